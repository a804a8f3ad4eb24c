<script setup lang="ts">
import TimingPanel from '../panels/TimingPanel.vue'
import { useResult } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'
import { describe } from '../stores/session.ts'

const selection = useSelection()
const timing = useResult('timing', () => selection.cell)
</script>

<template>
  <TimingPanel v-if="timing?.status === 'ok'" :cell="timing.cell" />
  <p v-else-if="timing" class="banner">
    <strong class="failed">Failed, and not exported.</strong> {{ describe(timing.diagnostic) }}
  </p>
  <div v-else class="empty">
    <p v-if="selection.cell">{{ selection.cell }} has no timing yet. The library command characterises it as drawn.</p>
    <p v-else>Choose a cell or a gate to plot its Liberty tables.</p>
  </div>
</template>
