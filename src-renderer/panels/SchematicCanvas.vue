<script setup lang="ts">
/** A drawing of gates or transistors. To the keyboard and to a screen reader it is a list of its parts. */
import { computed, ref, shallowRef, useId, watch } from 'vue'
import { grow, type GateMap, type Rect } from '../../src-preload/contract.ts'
import { drawingSvg } from '../canvas/drawing-look.ts'
import type { Drawing, DrawnPart, Handle, Hit } from '../canvas/drawing.ts'
import { SchematicScene } from '../canvas/schematic-scene.ts'
import type { SlackRange } from '../canvas/slack-colors.ts'
import type { Stage } from '../canvas/stage.ts'
import { usePreferences } from '../stores/preferences.ts'
import CanvasSurface from './CanvasSurface.vue'

const props = defineProps<{
  /** Another title is another sheet, which is fitted anew. */
  title: string
  drawing: Drawing
  range?: SlackRange
  part?: string
  net?: string
  path?: string[]
  /** It lies under the drawing, and `tile` is where the chosen part is on it. */
  map?: GateMap
  tile?: Rect
}>()
const emit = defineEmits<{
  part: [id: string]
  net: [name: string]
  open: [id: string]
  handle: [handle: Handle]
  clear: []
  /** On a map: a click that met no drawn part, and each frame. */
  point: [x: number, y: number]
  frame: [box: Rect, scale: number]
}>()

/** A sheet is fitted down to the first zoom. A part is shown at no less than the second, at which all texts can be read. */
const [leastFit, readableScale] = [0.55, 0.8]
const handleTitles = {
  expand: 'Expand',
  collapse: 'Collapse',
  'fan-in': 'Add the driver of',
  'fan-out': 'Add the loads of',
}
const preferences = usePreferences()
const id = useId()
const scene = shallowRef<SchematicScene>()
const hovered = ref('')
let stage: Stage | undefined
/** What the user has just clicked is in view already. */
let isPicking = false
let pickedFrom = ''

const look = computed(() => ({ palette: preferences.palette, range: props.range ?? { least: 0, most: 0 } }))
const parts = computed(() => props.drawing.parts.toSorted((a, b) => a.box[0] - b.box[0] || a.y - b.y))
const chosen = computed(() =>
  parts.value.find(({ id: own, aliases }) => own === props.part || aliases?.includes(props.part!)),
)
const isLit = computed(() => props.drawing.nets.has(props.net!))

function start(created: Stage): void {
  stage = created
  stage.scene = scene.value = new SchematicScene(stage)
  scene.value.onFrame = () => props.map && emit('frame', created.viewport.box, created.viewport.scale)
}

function describe({ handle, part, net }: Hit): string {
  return handle
    ? `${handleTitles[handle.action]} ${handle.net ?? handle.part}`
    : (part?.title ?? (net ? `Net ${net}` : ''))
}

function pick(x: number, y: number): void {
  const far = scene.value!.minimap.pointAt(x, y)
  if (far) return stage!.viewport.centre([...far, ...far])
  const { handle, part, net } = scene.value!.hitAt(x, y)
  isPicking = !!part && part !== chosen.value
  pickedFrom = String(props.tile)
  if (handle) emit('handle', handle)
  else if (net) emit('net', net)
  else if (part) emit('part', part.id)
  else if (props.map) emit('point', ...stage!.viewport.toWorld(x, y))
  else emit('clear')
}

function open({ offsetX, offsetY }: MouseEvent): void {
  const { part, net, handle } = scene.value?.hitAt(offsetX, offsetY) ?? {}
  if (part) emit('open', part.id)
  else if (!net && !handle) stage?.fit()
}

const after = <T,>(list: T[], item: T | undefined, by: number): T | undefined =>
  list.at(list.includes(item!) ? (list.indexOf(item!) + by) % list.length : Math.min(0, by))

function stepPart(by: number): void {
  const next = after(parts.value, chosen.value, by)
  if (next) emit('part', next.id)
}

function stepNet(by: number): void {
  const next = after([...new Set(chosen.value?.nets ?? props.drawing.nets.keys())], props.net, by)
  if (next) emit('net', next)
}

/** All of the sheet if it can then be read. Otherwise the chosen part, where it was `before`, or else the latest part. */
function goHome(before?: DrawnPart): void {
  const { viewport } = stage!
  const [scale, was] = [viewport.scale, before && viewport.toScreen(before.x, before.y)]
  const latest = parts.value
    .filter(({ slack }) => slack !== undefined)
    .sort((a, b) => a.slack! - b.slack! || b.nets.length - a.nets.length)[0]
  const part = chosen.value ?? (props.path ? parts.value[0] : latest)
  stage!.fit()
  if (props.tile) viewport.centre(props.tile, readableScale)
  else if (viewport.scale < leastFit && part && !props.map) {
    if (part.isFrame) viewport.fit(grow(part.box, 30))
    else viewport.centre(part.box, Math.max(was ? scale : 0, readableScale))
    const [x, y] = viewport.toScreen(part.x, part.y)
    if (was && !part.isFrame && !before?.isFrame) viewport.pan(was[0] - x, was[1] - y)
    else viewport.keepTo(props.drawing.box)
  }
  viewport.home = goHome
}

watch([scene, () => props.map, look], () => scene.value?.paintMap(props.map, look.value))
watch([scene, () => props.drawing, look], () => scene.value?.paint(props.drawing, look.value))
watch(
  [scene, () => props.title, () => props.drawing, () => !props.map],
  ([now, title, drawing, isSheet], [before, oldTitle, old, wasSheet]) => {
    if (!now) return
    const shapeOf = ({ parts: all, box }: Drawing): string => `${all.length} ${all.at(-1)?.id} ${box[3]}`
    if (!before || title !== oldTitle || isSheet !== wasSheet) goHome()
    else if (isSheet && shapeOf(drawing) !== shapeOf(old)) goHome(old.parts.find((own) => own.id === chosen.value?.id))
  },
  { flush: 'post' },
)
watch([scene, chosen, () => props.net, () => props.path, () => props.tile], () => {
  const box = props.map ? props.tile : chosen.value?.box
  scene.value?.mark({ boxes: box ? [box] : [], net: props.net, path: props.path })
})
watch(
  [() => props.part, () => String(props.tile)],
  () => {
    const box = props.map ? props.tile : chosen.value?.box
    if (box && stage && !isPicking) {
      const [{ viewport }, before] = [stage, String(stage.viewport.box)]
      viewport.reveal(
        box,
        chosen.value?.isFrame ? 0 : Math.min(readableScale, (0.8 * stage.size[1]) / (box[3] - box[1])),
      )
      if (before !== String(viewport.box)) viewport.keepTo(scene.value!.bounds)
      if (!props.map) viewport.home = goHome
    }
    // On a map, the chosen gate's tile is known only a moment after the click.
    isPicking &&= !!props.map && String(props.tile) === pickedFrom
  },
  { flush: 'post' },
)
</script>

<template>
  <CanvasSurface
    antialias
    role="listbox"
    :aria-label="title"
    :aria-activedescendant="chosen && `${id}-${parts.indexOf(chosen)}`"
    :file-name="title"
    :svg="map ? undefined : () => drawingSvg(drawing, look)"
    :class="{ pointing: hovered }"
    @ready="start"
    @pick="pick"
    @dblclick="open"
    @pointermove="$event.buttons || (hovered = describe(scene?.hitAt($event.offsetX, $event.offsetY) ?? {}))"
    @pointerleave="hovered = ''"
    @keydown.n.exact="stepPart(1)"
    @keydown.shift.n.exact="stepPart(-1)"
    @keydown.w.exact="stepNet(1)"
    @keydown.shift.w.exact="stepNet(-1)"
    @keydown.enter.exact="chosen && emit('open', chosen.id)"
    @keydown.esc="emit('clear')"
  >
    <template #inside>
      <div v-if="scene" v-memo="[parts, chosen]" class="unseen">
        <div
          v-for="(own, at) in parts"
          :id="`${id}-${at}`"
          :key="at"
          role="option"
          :aria-selected="own === chosen"
          :data-box="own.box.join(' ')"
        >
          {{ own.title }}
        </div>
      </div>
    </template>
    <template #readout>
      <template v-if="hovered">{{ hovered }}</template>
      <span v-else-if="isLit" class="lit">Net {{ net }}</span>
    </template>
  </CanvasSurface>
</template>

<style scoped>
:deep(.pointing) {
  cursor: pointer;
}
</style>
