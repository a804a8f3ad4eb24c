<script setup lang="ts">
/** What `timing` found: slack by endpoint, its spread, the worst path to each endpoint, and what was not checked. */
import { computed, ref, watchEffect } from 'vue'
import PathStages from '../panels/PathStages.vue'
import ResultTable from '../panels/ResultTable.vue'
import SlackHistogram from '../panels/SlackHistogram.vue'
import { useResult, useResults } from '../stores/results.ts'

const designs = useResults('slack')
const name = ref<string>()
const type = ref<'max' | 'min'>('max')
const endpoint = ref<string>()
const report = useResult('slack', () => name.value)
const summary = computed(() => designs.value.find((design) => design.name === name.value))
watchEffect(() => (name.value = summary.value?.name ?? designs.value[0]?.name))

const rows = computed(() =>
  (report.value?.endpoints ?? [])
    .flatMap(({ name, setupSlack, holdSlack }) => {
      const slack = type.value === 'max' ? setupSlack : holdSlack
      return slack === null ? [] : { name, slack, status: slack < 0 ? 'failed' : 'ok' }
    })
    .sort((a, b) => a.slack - b.slack),
)
const path = computed(() =>
  report.value?.paths.find((own) => own.type === type.value && own.points.at(-1)!.pin === endpoint.value),
)
const figure = (time: number | null): string => (time === null ? 'none' : `${time.toFixed(3)} ns`)
const findings = computed(() => {
  const { pulses = [], limits = [], loops = [], unconstrained = [] } = report.value ?? {}
  return Object.entries({
    'Pulses that are too short': pulses
      .filter(({ slack }) => slack < 0)
      .map(({ pin, kind, slack }) => `${pin} (${kind}): ${figure(slack)}`),
    'Nets over a limit': limits.map(
      ({ net, kind, value, limit }) => `${net}: ${kind} ${value.toPrecision(3)} over ${limit.toPrecision(3)}`,
    ),
    'Loops that were broken': loops.map(({ brokenAt, nets }) => `At ${brokenAt}: ${nets.join(', ')}`),
    'Endpoints without a setup check': unconstrained,
  }).filter(([, lines]) => lines.length)
})

function show(chosen: 'max' | 'min'): void {
  type.value = chosen
  endpoint.value = rows.value[0]?.name
}

function chooseFrom(least: number): void {
  endpoint.value = rows.value.find(({ slack }) => slack >= least)?.name ?? endpoint.value
}
</script>

<template>
  <div v-if="report && summary" class="split">
    <aside>
      <ResultTable
        v-model="endpoint"
        noun="endpoint"
        :rows="rows"
        :columns="[{ key: 'slack', title: 'Slack ns', digits: 3 }]"
      />
    </aside>
    <section>
      <div class="bar">
        <select v-if="designs.length > 1" v-model="name" aria-label="Design">
          <option v-for="design in designs" :key="design.name">{{ design.name }}</option>
        </select>
        <strong v-else>{{ name }}</strong>
        <button class="quiet" :aria-current="type === 'max'" @click="show('max')">Setup</button>
        <button class="quiet" :aria-current="type === 'min'" @click="show('min')">Hold</button>
        <span>
          Worst slack {{ figure(type === 'max' ? report.worstSlack : report.worstHoldSlack) }} · total negative
          {{ figure(type === 'max' ? report.totalNegativeSlack : report.totalNegativeHoldSlack) }}
        </span>
        <span class="spacer" />
        <span class="muted">{{
          report.clocks
            .slice(0, 3)
            .map((clock) => `${clock.name} ${figure(clock.period)}`)
            .join(', ')
        }}</span>
      </div>
      <p v-if="summary.reason" class="banner">Timing fails: {{ summary.reason }}.</p>
      <div class="cards">
        <div class="card">
          <h2>{{ report.endpointCount }} endpoints by slack, in ns</h2>
          <SlackHistogram :histogram="report.histograms[type]" @choose="chooseFrom" />
        </div>
        <div v-if="endpoint" class="card">
          <h2>Worst path to {{ endpoint }}</h2>
          <PathStages v-if="path" :path="path" />
          <p v-else class="muted">
            Only the worst endpoints have their paths kept. Run timing with a larger --paths to see this one.
          </p>
        </div>
        <div v-for="[title, lines] in findings" :key="title" class="card">
          <h2>{{ title }}</h2>
          <pre>{{ lines.join('\n') }}</pre>
        </div>
      </div>
    </section>
  </div>
</template>

<style scoped>
aside {
  width: 320px;
}
.cards {
  grid-template-columns: 100%;
}
.card {
  overflow-x: auto;
}
pre {
  max-height: 200px;
  margin: 6px 0 0;
  overflow: auto;
}
</style>
