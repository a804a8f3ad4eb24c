<script setup lang="ts">
/** Open for as long as it is mounted. Escape, or a click outside, asks to close it. */
import { onBeforeUnmount, onMounted, useTemplateRef } from 'vue'

defineProps<{ title: string }>()
const emit = defineEmits<{ close: [] }>()
const dialog = useTemplateRef('dialog')
onMounted(() => dialog.value!.showModal())
// Closing gives the focus back to where it was.
onBeforeUnmount(() => dialog.value!.close())
</script>

<template>
  <dialog ref="dialog" class="card popup" closedby="any" :aria-label="title" @cancel.prevent="emit('close')">
    <slot />
  </dialog>
</template>

<style scoped>
dialog[open] {
  display: grid;
  grid-template-columns: 100%;
  gap: 10px;
  width: 620px;
  margin-top: 64px;
  max-height: calc(100% - 96px);
}
dialog::backdrop {
  background: #0005;
}
</style>
