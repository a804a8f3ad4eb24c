<script setup lang="ts">
/** What `timing` found: the spread of slack, the endpoints in any part of it, and what else failed or was not checked. */
import { computed } from 'vue'
import { formatSlack } from '../canvas/slack-colors.ts'
import NoTiming from '../panels/NoTiming.vue'
import ResultTable from '../panels/ResultTable.vue'
import SlackFigure from '../panels/SlackFigure.vue'
import SlackHistogram from '../panels/SlackHistogram.vue'
import { fileName } from '../stores/files.ts'
import { useTiming } from '../stores/timing.ts'

const timing = useTiming()
const rows = computed(
  () => timing.endpoints?.rows.map((row) => ({ ...row, status: row.slack < 0 ? 'failed' : 'ok' })) ?? [],
)
const columns = computed(() => [
  ...(timing.overview?.corners ? [{ key: 'corner' as const, title: 'Corner', isText: true }] : []),
  { key: 'slack' as const, title: 'Slack ns' },
])
const omissions = computed(() =>
  (timing.overview?.omissions ?? []).map(({ place, cell, message }) =>
    [place && [fileName(place.file), place.line].filter(Boolean).join(':'), cell, message].filter(Boolean).join(': '),
  ),
)
const failure = computed(() => (timing.report!.reason?.startsWith('incomplete') ? undefined : timing.report!.reason))
const histogram = computed(() => timing.overview!.histograms[timing.type])
const totals = computed(() => {
  const { worstSlack, worstHoldSlack, totalNegativeSlack, totalNegativeHoldSlack } = timing.report!
  return timing.type === 'max'
    ? { worst: worstSlack, total: totalNegativeSlack }
    : { worst: worstHoldSlack, total: totalNegativeHoldSlack }
})
const range = computed(() => {
  const { from, step, counts } = histogram.value
  return { least: Math.min(0, totals.value.worst ?? 0), most: Math.max(0, from + step * counts.length) }
})
const findings = computed(() => {
  const { pulses = [], limits = [], loops = [], unconstrained = [] } = timing.overview ?? {}
  return Object.entries({
    'Pulses that are too short': pulses
      .filter(({ slack }) => slack < 0)
      .map(({ pin, kind, slack }) => `${pin} (${kind}): ${formatSlack(slack)} ns`),
    'Nets over a limit': limits.map(
      ({ net, kind, value, limit }) => `${net}: ${kind} ${value.toPrecision(3)} over ${limit.toPrecision(3)}`,
    ),
    'Loops that were broken': loops.map(({ brokenAt, nets }) => `At ${brokenAt}: ${nets.join(', ')}`),
    'Endpoints without a setup check': unconstrained,
  }).filter(([, lines]) => lines.length)
})
</script>

<template>
  <template v-if="timing.report && timing.overview">
    <div class="bar">
      <select
        v-if="timing.reports!.length > 1"
        class="spacer"
        aria-label="Design"
        :value="timing.report.name"
        @change="timing.chooseReport(($event.target as HTMLSelectElement).value)"
      >
        <option v-for="{ name } in timing.reports" :key="name">{{ name }}</option>
      </select>
      <h2 v-else class="spacer ellipsis">{{ timing.report.name }}</h2>
      <button class="quiet" :aria-current="timing.type === 'max'" @click="timing.type = 'max'">Setup</button>
      <button class="quiet" :aria-current="timing.type === 'min'" @click="timing.type = 'min'">Hold</button>
    </div>
    <p v-if="failure" class="banner">Timing fails: {{ failure }}.</p>
    <details v-if="omissions.length" class="banner" open aria-label="Left out">
      <summary>Incomplete: these slacks rest on input that was left out</summary>
      <pre>{{ omissions.join('\n') }}</pre>
    </details>
    <dl>
      <div>
        <dt>Worst, ns</dt>
        <dd aria-label="Worst slack">{{ totals.worst === null ? 'none' : formatSlack(totals.worst) }}</dd>
      </div>
      <div>
        <dt>Total negative</dt>
        <dd>{{ formatSlack(totals.total) }}</dd>
      </div>
      <div
        v-for="{ name, period } in timing.overview.clocks.slice(0, 1)"
        :key="name"
        :title="timing.overview.clocks.map((own) => `${own.name}: ${own.period.toFixed(3)} ns`).join('\n')"
      >
        <dt class="ellipsis">Period of {{ name }}</dt>
        <dd>{{ period.toFixed(3) }}</dd>
      </div>
    </dl>
    <table v-if="timing.overview.corners" aria-label="Corners">
      <tbody>
        <tr
          v-for="{ name, files, worstSlack, worstHoldSlack } in timing.overview.corners"
          :key="name"
          :title="files.join('\n')"
        >
          <td>{{ name }}</td>
          <td v-for="slack in [timing.type === 'max' ? worstSlack : worstHoldSlack]" :key="timing.type + slack">
            <SlackFigure v-if="slack !== null" :slack="slack" :range="range" />
          </td>
        </tr>
      </tbody>
    </table>
    <SlackHistogram v-if="histogram.counts.length" v-model="timing.bins" :histogram="histogram" :range="range" />
    <ResultTable
      v-model="timing.endpoint"
      v-model:filter="timing.text"
      noun="endpoint"
      :rows="rows"
      :total="timing.endpoints?.total"
      :columns="columns"
    >
      <template #value="{ row, column }"
        ><SlackFigure v-if="column === 'slack'" :slack="row.slack" :range="range" /><template v-else>{{
          row.corner
        }}</template></template
      >
    </ResultTable>
    <details v-for="[title, lines] in findings" :key="title">
      <summary class="warning">{{ title }}: {{ lines.length }}{{ lines.length < 1000 ? '' : ' or more' }}</summary>
      <pre>{{ lines.join('\n') }}</pre>
    </details>
  </template>
  <NoTiming v-else :is-known="timing.reports?.length === 0" />
</template>

<style scoped>
dl {
  display: grid;
  grid-template-columns: repeat(3, minmax(0, 1fr));
  margin: 0;
  padding: 8px 10px 0;
}
table {
  margin-top: 6px;
  border-collapse: collapse;
}
td:last-child {
  text-align: right;
}
details.banner {
  display: block;
}
.banner pre {
  white-space: pre-wrap;
}
dt {
  color: var(--muted);
  font-size: 11.5px;
}
dd {
  margin: 0;
  font-size: 16px;
  font-weight: 600;
}
details {
  padding: 4px 8px;
  border-top: 1px solid var(--line);
}
pre {
  max-height: 140px;
  margin: 4px 0;
  overflow: auto;
}
</style>
