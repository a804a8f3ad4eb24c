<script setup lang="ts">
/** The Liberty tables of the chosen cell. */
import { computed } from 'vue'
import LibertyPlots from '../panels/LibertyPlots.vue'
import { useCellTiming, useCorner, useTimings } from '../stores/corner.ts'
import { useResults } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'
import { describe } from '../stores/session.ts'

const [selection, corner] = [useSelection(), useCorner()]
const timing = useCellTiming(() => selection.cell)
const [layouts, timings] = [useResults('layout'), useTimings()]
const isOfOtherLayout = computed(() => {
  const drawn = layouts.value.find(({ name }) => name === selection.cell)?.hash
  const timed = timings.value.find(({ name }) => name === selection.cell)?.layoutHash
  return !!drawn && drawn !== timed && timing.value?.status === 'ok'
})
</script>

<template>
  <p v-if="isOfOtherLayout" class="banner caution">
    These tables were not measured on the cell's present layout. The library command characterises it as drawn.
  </p>
  <LibertyPlots v-if="timing?.status === 'ok'" :cell="timing.cell" />
  <p v-else-if="timing" class="banner">
    <strong class="failed">Failed, and not exported.</strong> {{ describe(timing.diagnostic) }}
  </p>
  <div v-else class="empty">
    <p v-if="selection.cell">
      {{ selection.cell }} has no timing{{ corner.shown && ` at ${corner.shown}` }} yet. The library command
      characterises it as drawn.
    </p>
    <p v-else>Choose a cell or a gate to plot its Liberty tables.</p>
  </div>
</template>
