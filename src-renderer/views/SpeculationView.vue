<script setup lang="ts">
/** What `speculate` gained: error rate and throughput against the clock period, for the baseline and the result. */
import { computed, ref } from 'vue'
import LinePlot, { type Curve } from '../panels/LinePlot.vue'
import NoResults from '../panels/NoResults.vue'
import ResultTable from '../panels/ResultTable.vue'
import { useResult, useResults } from '../stores/results.ts'

const designs = useResults('speculation')
const name = ref<string>()
const report = useResult('speculation', () => name.value)
const summary = computed(() => designs.value.find((design) => design.name === name.value))
const netlists = computed(() =>
  report.value
    ? [
        { label: 'Baseline', color: '#e08a2e', dashed: true, ...report.value.baseline },
        { label: 'Result', color: '#3b82f6', dashed: false, ...report.value.optimized },
      ]
    : [],
)
const errors = computed((): Curve[] =>
  netlists.value.map((own) => ({ ...own, values: own.errorRates.map((rate) => 100 * rate) })),
)
const throughputs = computed((): Curve[] => netlists.value.map((own) => ({ ...own, values: own.throughputs })))
</script>

<template>
  <NoResults v-if="!designs.length" command="speculate" />
  <div v-else class="split">
    <aside>
      <ResultTable
        v-model="name"
        noun="design"
        :rows="designs"
        :columns="[
          { key: 'throughputGainPercent', title: 'Gain %', digits: 1 },
          { key: 'areaCostPercent', title: 'Area %', digits: 1 },
        ]"
      />
    </aside>
    <section v-if="summary && report">
      <div class="bar">
        <h2>{{ summary.name }}</h2>
        <span>Throughput up by {{ report.throughputGainPercent.toFixed(1) }}%</span>
        <span class="muted">Over {{ report.cycles.toLocaleString('en') }} simulated cycles</span>
      </div>
      <p v-if="summary.reason" class="banner">{{ summary.reason }}</p>
      <div class="cards">
        <LinePlot
          title="Cycles with an error, %"
          axis="Clock period, ns"
          :positions="report.periods"
          :curves="errors"
        />
        <LinePlot title="Throughput, MHz" axis="Clock period, ns" :positions="report.periods" :curves="throughputs" />
        <div class="card wide">
          <table>
            <thead>
              <tr>
                <th>Netlist</th>
                <th
                  v-for="title in ['Area µm²', 'Static period ns', 'Best period ns', 'Errors %', 'Throughput MHz']"
                  :key="title"
                  class="number"
                >
                  {{ title }}
                </th>
              </tr>
            </thead>
            <tbody>
              <tr v-for="own in netlists" :key="own.label">
                <td>{{ own.label }}</td>
                <td class="number">{{ own.area.toFixed(1) }}</td>
                <td class="number">{{ own.staticPeriod.toFixed(3) }}</td>
                <td class="number">{{ own.period.toFixed(3) }}</td>
                <td class="number">{{ (100 * own.errorRate).toFixed(2) }}</td>
                <td class="number">{{ own.throughput.toFixed(1) }}</td>
              </tr>
            </tbody>
          </table>
        </div>
      </div>
    </section>
  </div>
</template>
