<script setup lang="ts">
/** The gates of the chosen path, with its nets drawn heavier. */
import { watch } from 'vue'
import { asChain } from '../canvas/gate-drawing.ts'
import DesignSheet from '../panels/DesignSheet.vue'
import { ask } from '../stores/host.ts'
import { follow } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'
import { useTiming } from '../stores/timing.ts'

const [timing, selection] = [useTiming(), useSelection()]
const sheet = follow(
  undefined,
  () => [timing.gates, timing.nets],
  async () => {
    const [{ level, path, instances = [] } = {}, nets] = [timing.shown, timing.nets]
    if (!level) return undefined
    const parts = new Map((await ask('traced', { level, paths: timing.gates })).map((part) => [part.path, part]))
    const visits = instances.flatMap((own, at) => (own && own !== instances[at - 1] && parts.get(own)) || [])
    return {
      title: `Gates on the path to ${path!.points.at(-1)!.pin}`,
      parts: asChain(visits, nets),
      path: nets,
    }
  },
)
watch(
  () => timing.shown?.level,
  (level) => level && selection.chooseLevel(level),
  { immediate: true },
)
</script>

<template>
  <DesignSheet v-if="sheet" v-bind="sheet" />
  <div v-else class="empty">
    <p v-if="timing.shown">
      The project keeps the gates of the design that was timed last. Time this one again to see them.
    </p>
    <p v-else>Choose an endpoint to see the gates on its path.</p>
  </div>
</template>
