<script setup lang="ts">
/** The chosen check of a dynamic node: its repair, its window in the cycle, and the simulation that shows it fail. */
import { computed } from 'vue'
import { unitOf } from '../../src-preload/contract.ts'
import { formatSlack } from '../canvas/slack-colors.ts'
import LinePlot from '../panels/LinePlot.vue'
import TimingDiagram from '../panels/TimingDiagram.vue'
import { useNodeChecks } from '../stores/node-checks.ts'
import { useResult } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'

const colors = ['#ec7a1c', '#3b8cf0', '#8a93a8', '#009e73', '#cc79a7', '#56b4e9']
const [checks, selection] = [useNodeChecks(), useSelection()]
const node = useResult('dynamicNode', () => checks.chosen?.net)
const check = computed(() => node.value?.checks.find(({ kind }) => kind === checks.chosen?.kind))
const evidence = computed(() => node.value?.evidence.find(({ kind }) => kind === check.value?.kind))
const curves = computed(() =>
  (evidence.value?.curves ?? [])
    .slice(0, colors.length)
    .map(({ net, volts }, at) => ({ label: net, color: colors[at], dashed: at > 0, values: volts })),
)
const signal = computed(() => {
  const of = check.value!.window!.edge?.of
  return of === 'input' || of === 'clock' ? (check.value!.input ?? node.value!.clock) : node.value!.net
})
</script>

<template>
  <template v-if="node && check">
    <div class="bar wraps" :class="{ banner: check.margin < 0 }">
      <h2 class="ellipsis">{{ node.net }}: {{ check.kind }}</h2>
      <strong :class="check.margin < 0 ? 'failed' : 'ok'"
        >{{ formatSlack(check.margin) }} {{ unitOf(check.kind) }}</strong
      >
      <span v-if="check.repair" class="repair"><strong>To repair it:</strong> {{ check.repair }}.</span>
    </div>
    <div class="cards">
      <TimingDiagram
        v-if="check.window"
        :window="check.window"
        :margin="check.margin"
        :clock="node.clock"
        :signal="signal"
      />
      <p v-else class="muted">This result holds no timing diagram. Run timing again to get one.</p>
      <LinePlot
        v-if="evidence"
        :title="`Waveform of ${check.kind}, in volts`"
        axis="Time (ns)"
        :positions="evidence.time"
        :curves="curves"
        :height="140"
      />
      <p v-else class="muted">
        {{
          check.margin < 0
            ? 'No waveform was simulated: coupling and static gates have none, nor failures after the first 20.'
            : 'It passes. A waveform is simulated for each check that fails.'
        }}
      </p>
      <div class="notes">
        <div v-if="check.path" class="chips" role="group" aria-label="Path to the input">
          <button
            v-for="(net, at) in check.path"
            :key="at"
            :aria-pressed="net === selection.net"
            @click="selection.chooseNet(net, 'circuit')"
          >
            {{ at ? '→' : '' }} {{ net }}
          </button>
        </div>
        <p class="muted">
          A {{ node.kind }} node on {{ node.clock }}.
          <template v-if="check.optimistic !== undefined">
            By the optimistic rule its margin is {{ formatSlack(check.optimistic) }} ns, and by the pessimistic one
            {{ formatSlack(check.pessimistic!) }}.
          </template>
          <template v-if="evidence">With an output folder, timing writes the deck as {{ evidence.file }}.</template>
        </p>
      </div>
    </div>
  </template>
  <div v-else class="empty"><p>Choose a check of a dynamic node to see its timing diagram and its waveform.</p></div>
</template>

<style scoped>
.repair {
  white-space: normal;
}
.cards {
  padding-block: 6px 0;
}
.cards .card {
  padding-top: 6px;
}
.notes {
  display: grid;
  gap: 8px;
}
</style>
