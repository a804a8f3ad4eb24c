<script setup lang="ts">
/** Holds the dock, and mounts each visible view in its place. */
import 'dockview/dist/styles/dockview.css'
import { onBeforeUnmount, onMounted, useTemplateRef } from 'vue'
import { useDock } from '../stores/dock.ts'
import '../styles/dock.css'
import ViewFrame from './ViewFrame.vue'

const dock = useDock()
const area = useTemplateRef('area')
onMounted(() => dock.attach(area.value!))
onBeforeUnmount(dock.detach)
</script>

<template>
  <main>
    <div ref="area" class="dock" />
    <Teleport v-for="[id, element] in dock.visible" :key="`${dock.workspace.id} ${id}`" :to="element"
      ><ViewFrame :id="id"
    /></Teleport>
    <div v-if="!dock.docked.length" class="empty">
      <p>Every view of this workspace is closed.</p>
      <button class="primary" @click="dock.reset">Reset the views</button>
    </div>
  </main>
</template>

<style scoped>
main {
  position: relative;
  flex: 1;
  min-height: 0;
}
.dock,
.empty {
  position: absolute;
  inset: 0;
}
</style>
