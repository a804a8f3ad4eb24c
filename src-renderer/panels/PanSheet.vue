<script setup lang="ts">
/** An SVG drawing that pans and zooms as a layout does. `box` is its extent, with y downwards. */
import { onBeforeUnmount, onMounted, ref, useTemplateRef, watch } from 'vue'
import type { Rect } from '../../src-preload/contract.ts'
import { Viewport } from '../canvas/viewport.ts'

const { box } = defineProps<{ box: Rect; title: string }>()
/** A small drawing is not blown up to fill the room. */
const leastHeight = 320
const surface = useTemplateRef('surface')
const transform = ref('')
let viewport: Viewport | undefined
const observer = new ResizeObserver(() => viewport?.resized())

function fit(): void {
  const [x0, y0, x1, y1] = box
  const spare = Math.max(0, leastHeight - (y1 - y0)) / 2
  viewport?.fit([x0, -y1 - spare, x1, -y0 + spare])
}

onMounted(() => {
  viewport = new Viewport(surface.value!, () => {
    transform.value = `translate(${viewport!.x} ${viewport!.y}) scale(${viewport!.scale})`
  })
  observer.observe(surface.value!)
  fit()
})
onBeforeUnmount(() => observer.disconnect())
watch(() => box, fit)
</script>

<template>
  <div ref="surface" class="sheet" tabindex="0" @dblclick="fit" @keydown.f="fit">
    <svg role="img" :aria-label="title">
      <g :transform="transform"><slot /></g>
    </svg>
  </div>
</template>

<style scoped>
.sheet {
  position: relative;
  flex: 1;
  background: var(--canvas);
  touch-action: none;
  user-select: none;
}
svg {
  position: absolute;
  width: 100%;
  height: 100%;
}
:slotted(path),
:slotted(circle) {
  fill: none;
  stroke: currentColor;
  stroke-width: 1.4;
}
:slotted(text) {
  fill: currentColor;
  font-size: 12px;
  cursor: pointer;
}
:slotted(.lit) {
  color: var(--warn);
  font-weight: 700;
}
:slotted(.lit path),
:slotted(path.lit) {
  stroke-width: 3;
}
</style>
