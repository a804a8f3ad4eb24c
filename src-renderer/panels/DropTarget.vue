<script setup lang="ts">
/** Takes files that are dropped anywhere on the window. */
import { onBeforeUnmount, ref } from 'vue'
import { useImports } from '../stores/imports.ts'
import AppIcon from './AppIcon.vue'

const imports = useImports()
const isOver = ref(false)
const listening = new AbortController()

/** The dock drags its tabs with the same events. */
function on(type: 'dragover' | 'dragleave' | 'drop', act: (event: DragEvent) => unknown): void {
  const listener = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes('Files')) return
    event.preventDefault()
    event.stopPropagation()
    act(event)
  }
  addEventListener(type, listener, { capture: true, signal: listening.signal })
}

on('dragover', () => (isOver.value = true))
on('dragleave', ({ relatedTarget }) => (isOver.value = !!relatedTarget))
on('drop', ({ dataTransfer }) => {
  isOver.value = false
  return imports.takeDropped([...dataTransfer!.files])
})
onBeforeUnmount(() => listening.abort())
</script>

<template>
  <div v-if="isOver" class="empty">
    <AppIcon name="upload" />
    <h2>Drop to import</h2>
    <p>Netlists, designs, libraries, constraints and layouts. You then choose what to do with them.</p>
  </div>
</template>

<style scoped>
.empty {
  position: fixed;
  z-index: 2000;
  inset: 12px;
  height: auto;
  border: 2px dashed var(--accent);
  border-radius: 14px;
  background: color-mix(in srgb, var(--surface) 92%, transparent);
  pointer-events: none;
}
svg {
  color: var(--accent);
  font-size: 32px;
}
</style>
