<script setup lang="ts">
/** Every check of every precharged node, with its margin. */
import { watch } from 'vue'
import { unitOf } from '../../src-preload/contract.ts'
import { formatSlack } from '../canvas/slack-colors.ts'
import NoTiming from '../panels/NoTiming.vue'
import ResultTable from '../panels/ResultTable.vue'
import { useNodeChecks } from '../stores/node-checks.ts'

const checks = useNodeChecks()
// The other views show the gate of the check from the start.
watch(
  () => !!checks.rows?.length,
  () => checks.choose(checks.chosen?.name),
  { immediate: true },
)
</script>

<template>
  <ResultTable
    v-if="checks.rows?.length"
    :model-value="checks.chosen?.name"
    noun="check"
    heading="Node"
    :rows="checks.rows"
    :columns="[
      { key: 'kind', title: 'Check', isText: true },
      { key: 'margin', title: 'Margin' },
    ]"
    @update:model-value="checks.choose"
  >
    <template #name="{ row }">{{ row.net }}</template>
    <template #value="{ row, column }">
      <span v-if="column === 'margin'" :class="{ failed: row.margin < 0 }"
        >{{ formatSlack(row.margin) }} <span class="unit muted">{{ unitOf(row.kind) }}</span></span
      >
    </template>
  </ResultTable>
  <NoTiming v-else :is-known="!!checks.rows"
    >No dynamic node has been checked. Give timing a netlist of transistors, and its constraints.</NoTiming
  >
</template>

<style scoped>
.unit {
  display: inline-block;
  width: 15px;
  text-align: left;
}
</style>
