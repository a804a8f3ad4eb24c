<script setup lang="ts">
/** A drawing that pans and zooms. As an image, it can run no script. An `svg` in the slot lies over it. */
import { onBeforeUnmount, onMounted, ref, useTemplateRef } from 'vue'
import { Viewport } from '../canvas/viewport.ts'
import { download } from '../stores/files.ts'
import AppIcon from './AppIcon.vue'

const { svg, title } = defineProps<{ svg: string; title: string }>()
/** The drawing is this high in the world, whatever its own units. */
const height = 1000
const surface = useTemplateRef('surface')
const image = useTemplateRef('image')
const place = ref<Record<string, string>>({})
let viewport: Viewport | undefined
const observer = new ResizeObserver(() => viewport?.resized())

/** The image may finish loading after the view has closed. */
const width = (): number => (image.value && (height * image.value.naturalWidth) / image.value.naturalHeight) || height
const fit = (): void => viewport?.fit([0, 0, width(), height])
const save = (): void => download(`${title}.svg`, new Blob([svg], { type: 'image/svg+xml' }))

onMounted(() => {
  viewport = new Viewport(surface.value!, () => {
    const { x, y, scale } = viewport!
    place.value = { left: `${x}px`, top: `${y}px`, width: `${width() * scale}px`, height: `${height * scale}px` }
  })
  viewport.ySign = 1
  observer.observe(surface.value!)
})
onBeforeUnmount(() => observer.disconnect())
</script>

<template>
  <div class="viewer">
    <div
      ref="surface"
      class="surface"
      tabindex="0"
      role="group"
      :aria-label="title"
      @dblclick="fit"
      @keydown.f.exact="fit"
    >
      <div class="picture" :style="place">
        <img ref="image" :src="`data:image/svg+xml,${encodeURIComponent(svg)}`" :alt="title" @load="fit" />
        <slot />
      </div>
    </div>
    <div class="tools">
      <button title="Fit (F)" aria-label="Fit" @click="fit"><AppIcon name="fit" /></button>
      <button title="Save as SVG" @click="save">SVG</button>
    </div>
  </div>
</template>

<style scoped>
.surface {
  background: #10131a;
}
/* The drawings are made for a dark ground. This turns their lightness round and keeps their hues. */
[data-theme='light'] .surface {
  filter: invert(1) hue-rotate(180deg) saturate(1.3) brightness(1.06);
}
.picture {
  position: absolute;
  pointer-events: none;
}
img,
:slotted(svg) {
  position: absolute;
  width: 100%;
  height: 100%;
}
</style>
