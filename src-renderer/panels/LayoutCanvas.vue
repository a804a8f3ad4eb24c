<script setup lang="ts">
/** A layout with its layer list. `focus` zooms to one of the markers. */
import { computed, onBeforeUnmount, onMounted, reactive, ref, shallowRef, useTemplateRef, watch } from 'vue'
import { grow, type Layout, type Rect } from '../../src-preload/contract.ts'
import { layerStyles } from '../canvas/layer-styles.ts'
import { labelsKey, LayoutScene } from '../canvas/layout-scene.ts'
import { useNavigation } from '../stores/navigation.ts'
import { useSession } from '../stores/session.ts'
import AppIcon from './AppIcon.vue'

const props = defineProps<{ layout: Layout; markers?: Rect[]; focus?: Rect }>()
const session = useSession()
const navigation = useNavigation()
const surface = useTemplateRef('surface')
const scene = shallowRef<LayoutScene>()
const pointer = ref('')
const anchor = shallowRef<number[]>()
let point: number[] | undefined
const problem = ref('')
const chosen = reactive(new Map<string, boolean>())
const styles = computed(() =>
  layerStyles(session.project!.technology!, navigation.isDark).filter(({ name }) => props.layout.shapes[name]?.length),
)
const isShown = (name: string): boolean =>
  chosen.get(name) ?? !styles.value.find((style) => style.name === name)?.isMask

function placeRuler(): void {
  anchor.value = anchor.value ? undefined : point
  if (!anchor.value) scene.value?.showRuler(undefined)
}

function savePicture(): void {
  const href = scene.value?.picture()
  Object.assign(document.createElement('a'), { href, download: `${props.layout.name}.png` }).click()
}

function track({ offsetX, offsetY }: PointerEvent): void {
  const { grid } = session.project!.technology!
  point = scene.value?.viewport.toWorld(offsetX, offsetY).map((length) => Math.round(length / grid) * grid)
  if (point && anchor.value) scene.value?.showRuler([anchor.value[0], anchor.value[1], point[0], point[1]])
  pointer.value = point ? `${point.map((length) => (length / 1000).toFixed(3)).join(', ')} µm` : ''
}

watch([scene, () => props.layout, () => props.markers, () => navigation.isDark], () => {
  const theme = getComputedStyle(document.documentElement)
  const [ground, text, marker] = ['--canvas', '--text', '--warn'].map((name) => theme.getPropertyValue(name))
  scene.value?.paint({
    layout: props.layout,
    styles: styles.value,
    markers: props.markers ?? [],
    colors: { ground, text, marker },
  })
  scene.value?.showLayers(isShown)
})
watch([scene, () => props.layout, () => props.focus], () => scene.value?.fit(props.focus && grow(props.focus, 700)), {
  flush: 'post',
})
watch(chosen, () => scene.value?.showLayers(isShown))

onMounted(async () => {
  const created = await LayoutScene.create(surface.value!).catch(() => undefined)
  if (!created) problem.value = 'Layouts need WebGL. Turn on hardware acceleration, or export the GDS.'
  if (surface.value) scene.value = created
  else created?.destroy()
})
onBeforeUnmount(() => scene.value?.destroy())
</script>

<template>
  <div class="viewer">
    <div
      ref="surface"
      class="surface"
      role="img"
      :aria-label="`Layout of ${layout.name}`"
      tabindex="0"
      @pointermove="track"
      @pointerleave="pointer = ''"
      @dblclick="scene?.fit()"
      @keydown.f="scene?.fit()"
      @keydown.r="placeRuler"
      @contextmenu.prevent="placeRuler"
    >
      <p v-if="problem" class="empty">{{ problem }}</p>
    </div>
    <code class="pointer muted">{{ pointer }}</code>
    <div class="layers" role="group" aria-label="Layers">
      <h3>Layers</h3>
      <label v-for="{ name, color, stipple } in styles.toReversed()" :key="name" :class="{ muted: !isShown(name) }">
        <input type="checkbox" :checked="isShown(name)" @change="chosen.set(name, !isShown(name))" />
        <i :class="stipple" :style="{ color }" />{{ name }}
      </label>
      <label
        ><input type="checkbox" :checked="isShown(labelsKey)" @change="chosen.set(labelsKey, !isShown(labelsKey))" />{{
          labelsKey
        }}</label
      >
      <span class="spacer" />
      <button @click="savePicture"><AppIcon name="download" />PNG</button>
      <button title="Fit (F)" @click="scene?.fit()"><AppIcon name="fit" />Fit</button>
    </div>
  </div>
</template>

<style scoped>
.viewer {
  position: relative;
  display: flex;
  flex: 1;
  min-height: 0;
}
.surface {
  position: relative;
  flex: 1;
  overflow: hidden;
  background: var(--canvas);
  cursor: crosshair;
  touch-action: none;
}
.surface :deep(canvas) {
  position: absolute;
}
.pointer {
  position: absolute;
  bottom: 8px;
  left: 12px;
  pointer-events: none;
}
.layers {
  display: flex;
  flex-direction: column;
  gap: 5px;
  width: 144px;
  padding: 12px;
  border-left: 1px solid var(--line);
  background: var(--surface);
  overflow-y: auto;
}
label {
  display: flex;
  align-items: center;
  gap: 7px;
  cursor: pointer;
}
label input {
  margin: 0;
}
button {
  justify-content: center;
}
i {
  flex: none;
  width: 18px;
  height: 13px;
  border: 1px solid;
  background-color: color-mix(in srgb, currentColor 30%, transparent);
}
.rising {
  background-image: repeating-linear-gradient(135deg, currentColor 0 1px, transparent 1px 3px);
}
.falling {
  background-image: repeating-linear-gradient(45deg, currentColor 0 1.5px, transparent 1.5px 5px);
}
.dense {
  background-color: color-mix(in srgb, currentColor 70%, transparent);
}
.dots,
.sparse {
  background-image: radial-gradient(currentColor 0.7px, transparent 0.8px);
  background-size: 4px 4px;
}
</style>
