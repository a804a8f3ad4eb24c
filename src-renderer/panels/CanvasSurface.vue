<script setup lang="ts">
/** A canvas that pans and zooms, with its buttons. Attributes and listeners go to the surface itself. */
import { onBeforeUnmount, onMounted, ref, shallowRef, useTemplateRef } from 'vue'
import { Stage } from '../canvas/stage.ts'
import { download } from '../stores/files.ts'
import AppIcon from './AppIcon.vue'

defineOptions({ inheritAttrs: false })
const props = defineProps<{ fileName: string; antialias?: boolean; svg?: () => string | Promise<string> }>()
const emit = defineEmits<{ ready: [stage: Stage]; pick: [x: number, y: number] }>()
const surface = useTemplateRef('surface')
const stage = shallowRef<Stage>()
const lacksWebGl = ref(false)
let pressed = [0, 0]

function pick({ offsetX, offsetY }: MouseEvent): void {
  if (stage.value && Math.hypot(offsetX - pressed[0], offsetY - pressed[1]) < 4) emit('pick', offsetX, offsetY)
}

async function save(ending: 'png' | 'svg'): Promise<void> {
  const content =
    ending === 'png' ? await stage.value!.picture() : new Blob([await props.svg!()], { type: 'image/svg+xml' })
  download(`${props.fileName}.${ending}`, content)
}

onMounted(async () => {
  const created = await Stage.create(surface.value!, !!props.antialias).catch(() => undefined)
  lacksWebGl.value = !created
  if (!surface.value) return created?.destroy()
  stage.value = created
  if (created) emit('ready', created)
})
onBeforeUnmount(() => stage.value?.destroy())
</script>

<template>
  <div class="viewer">
    <div
      ref="surface"
      class="surface"
      role="img"
      tabindex="0"
      data-focus
      v-bind="$attrs"
      @pointerdown="pressed = [$event.offsetX, $event.offsetY]"
      @click="pick"
      @keydown.f.exact="stage?.fit()"
    >
      <slot name="inside" />
    </div>
    <div v-if="lacksWebGl" class="empty over">
      <p>Drawings need WebGL. Turn on hardware acceleration, or export the files and open them elsewhere.</p>
    </div>
    <div class="readout ellipsis"><slot name="readout" /></div>
    <div class="tools">
      <slot name="tools" />
      <button title="Fit (F)" aria-label="Fit" @click="stage?.fit()"><AppIcon name="fit" /></button>
      <button v-if="svg" title="Save as SVG" @click="save('svg')">SVG</button>
      <button title="Save as PNG" :disabled="!stage" @click="save('png')">PNG</button>
    </div>
  </div>
</template>

<style scoped>
.over {
  position: absolute;
  inset: 0;
}
.surface :deep(canvas) {
  position: absolute;
  pointer-events: none;
}
.readout {
  position: absolute;
  bottom: 4px;
  left: 4px;
  max-width: calc(100% - 8px);
  padding: 0 6px;
  border-radius: 4px;
  background: color-mix(in srgb, var(--canvas) 85%, transparent);
  color: var(--muted);
  font-size: 11.5px;
  pointer-events: none;
}
</style>
