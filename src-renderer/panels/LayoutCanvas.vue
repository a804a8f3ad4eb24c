<script setup lang="ts">
/** A layout with its layers and nets. A click lights the net under it, and again the next one below. */
import { computed, reactive, ref, shallowRef, watch } from 'vue'
import { grow, type Layout, type LayoutName, type Rect } from '../../src-preload/contract.ts'
import { layerStyles } from '../canvas/layer-styles.ts'
import { labelsKey, LayoutScene, microns } from '../canvas/layout-scene.ts'
import type { Stage } from '../canvas/stage.ts'
import { ask } from '../stores/host.ts'
import { usePreferences } from '../stores/preferences.ts'
import { followProject } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'
import { useSession } from '../stores/session.ts'
import AppIcon from './AppIcon.vue'
import CanvasSurface from './CanvasSurface.vue'
import LayerList from './LayerList.vue'

/** `focus` zooms to one of the markers. */
const props = defineProps<{ layout: Layout; source: LayoutName; markers?: Rect[]; focus?: Rect; caption?: string }>()
const [session, preferences, selection] = [useSession(), usePreferences(), useSelection()]
const scene = shallowRef<LayoutScene>()
const chosenLayers = reactive(new Map<string, boolean>())
const isListOpen = ref(false)
/** On the manufacturing grid. The keyboard points at the middle of the view. */
const pointer = shallowRef<[number, number]>()
const anchor = shallowRef<[number, number]>()
const rulers = shallowRef<Rect[]>([])
let stage: Stage | undefined

const found = followProject(
  undefined,
  () => props.source,
  async () => ({
    name: props.source.name,
    ...(await ask('layoutNets', props.source).catch(() => ({ nets: [], fingers: [] }))),
  }),
)
const extracted = computed(() => (found.value?.name === props.source.name ? found.value : undefined))
const nets = computed(
  () => extracted.value?.nets.toSorted((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true })) ?? [],
)
const lit = computed(() => nets.value.find(({ name }) => name === selection.cellNet))
const fingers = computed(
  () => extracted.value?.fingers.filter(({ transistors }) => transistors.includes(selection.cellDevice!)) ?? [],
)
const styles = computed(() =>
  layerStyles(session.project!.technology!, preferences.isDark).filter(({ name }) => props.layout.shapes[name]?.length),
)
const isShown = (name: string): boolean =>
  chosenLayers.get(name) ?? !styles.value.find((style) => style.name === name)?.isMask

function start(created: Stage): void {
  stage = created
  stage.scene = scene.value = new LayoutScene(stage)
}

function point([x, y]: [number, number]): [number, number] {
  const { grid } = session.project!.technology!
  return (pointer.value = [Math.round(x / grid) * grid, Math.round(y / grid) * grid])
}

/** With Shift, a ruler keeps to the nearer axis. */
function track({ offsetX, offsetY, shiftKey }: PointerEvent): void {
  const [[x, y], from] = [stage?.viewport.toWorld(offsetX, offsetY) ?? [0, 0], anchor.value]
  point(!from || !shiftKey ? [x, y] : Math.abs(x - from[0]) > Math.abs(y - from[1]) ? [x, from[1]] : [from[0], y])
}

function placeRuler(): void {
  const here = pointer.value ?? point(stage!.viewport.middle)
  if (anchor.value) rulers.value = [...rulers.value, [...anchor.value, ...here]]
  anchor.value = anchor.value ? undefined : here
}

function followKeys({ key }: KeyboardEvent): void {
  if (stage && key.startsWith('Arrow')) point(stage.viewport.middle)
}

function clear(): void {
  if (!anchor.value && !rulers.value.length) selection.net = selection.device = undefined
  anchor.value = undefined
  rulers.value = []
}

function pick(screenX: number, screenY: number): void {
  if (anchor.value) return placeRuler()
  const [x, y] = stage!.viewport.toWorld(screenX, screenY)
  const holds = ([x0, y0, x1, y1]: Rect): boolean => x >= x0 && x <= x1 && y >= y0 && y <= y1
  const layers = styles.value.toReversed().filter(({ name }) => isShown(name))
  const under = [...new Set(layers.flatMap(({ name }) => nets.value.filter(({ shapes }) => shapes[name]?.some(holds))))]
  selection.chooseCellNet(under[under.indexOf(lit.value!) + 1]?.name)
  selection.cellDevice = extracted.value?.fingers.find(({ box }) => holds(box))?.transistors[0]
}

function stepNet(by: number): void {
  const at = lit.value ? nets.value.indexOf(lit.value) + by : Math.min(0, by)
  selection.chooseCellNet(nets.value.at(at % nets.value.length)?.name)
}

function svg(): Promise<string> {
  return ask('layoutSvg', {
    ...props.source,
    hidden: styles.value.map(({ name }) => name).filter((name) => !isShown(name)),
  })
}

watch([scene, () => props.layout, styles], () => scene.value?.paint(props.layout, styles.value, preferences.palette))
watch([scene, styles, chosenLayers], () => scene.value?.showLayers(isShown))
watch([scene, lit, fingers, () => props.markers, () => props.focus], () =>
  scene.value?.highlight({
    shapes: lit.value?.shapes,
    gates: fingers.value.map(({ box }) => box),
    markers: props.markers ?? [],
    focus: props.focus,
  }),
)
watch(
  [scene, () => props.layout, () => props.focus],
  () => (props.focus ? stage?.viewport.fit(grow(props.focus, 700)) : stage?.fit()),
  { flush: 'post' },
)
watch(
  () => props.layout.name,
  () => ([anchor.value, rulers.value] = [undefined, []]),
)
watch([rulers, anchor, () => anchor.value && pointer.value], () => {
  if (scene.value)
    scene.value.rulers =
      anchor.value && pointer.value ? [...rulers.value, [...anchor.value, ...pointer.value]] : rulers.value
  stage?.invalidate()
})
</script>

<template>
  <div class="layout">
    <div class="row">
      <CanvasSurface
        class="crosshair"
        :aria-label="`Layout of ${layout.name}`"
        :file-name="layout.name"
        :svg="svg"
        @ready="start"
        @pick="pick"
        @pointermove="track"
        @pointerleave="pointer = undefined"
        @dblclick="stage?.fit()"
        @keydown.r.exact="placeRuler"
        @keydown.w.exact="stepNet(1)"
        @keydown.shift.w.exact="stepNet(-1)"
        @keydown.esc="clear"
        @keyup="followKeys"
        @contextmenu.prevent="placeRuler"
      >
        <template #tools>
          <button
            class="opener"
            title="Layers and nets"
            aria-label="Layers and nets"
            :aria-expanded="isListOpen"
            @click="isListOpen = !isListOpen"
          >
            <AppIcon name="layers" />
          </button>
        </template>
        <template #readout>
          <strong v-if="caption">{{ caption }}&ensp;</strong>
          <span v-if="lit" class="lit">Net {{ lit.name }}&ensp;</span>
          <span v-if="fingers.length" class="lit">{{ selection.cellDevice }}&ensp;</span>
          <span v-if="pointer">{{ pointer.map(microns).join(', ') }} µm&ensp;</span>
          <span v-if="rulers.length" class="unseen"
            >Ruler
            {{ microns(Math.hypot(rulers.at(-1)![2] - rulers.at(-1)![0], rulers.at(-1)![3] - rulers.at(-1)![1])) }}
            µm</span
          >
        </template>
      </CanvasSurface>
      <LayerList
        :class="{ open: isListOpen }"
        :styles="styles"
        :others="[labelsKey]"
        :is-shown="isShown"
        :nets="nets.map(({ name }) => name)"
        :net="lit?.name"
        @toggle="chosenLayers.set($event, !isShown($event))"
        @net="selection.chooseCellNet($event === lit?.name ? undefined : $event)"
      />
    </div>
  </div>
</template>

<style scoped>
.layout {
  flex: 1;
  min-width: 0;
  min-height: 0;
  container-type: size;
}
.row {
  display: flex;
  height: 100%;
}
:deep(.crosshair) {
  cursor: crosshair;
}
@container (width < 560px) {
  .layers:not(.open) {
    display: none;
  }
}
@container (width >= 560px) {
  .opener {
    display: none;
  }
}
</style>
