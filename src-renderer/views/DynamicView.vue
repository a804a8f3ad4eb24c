<script setup lang="ts">
/** Every precharged node with its checks and margins. A check that fails has its repair, its path and its waveform. */
import { computed } from 'vue'
import LinePlot from '../panels/LinePlot.vue'
import ResultTable from '../panels/ResultTable.vue'
import { useNavigation } from '../stores/navigation.ts'
import { useResult, useResults } from '../stores/results.ts'

const rows = useResults('dynamicNode')
const navigation = useNavigation()
const node = useResult('dynamicNode', () => navigation.net)
const colors = ['#e5484d', '#3b9df5', '#ffb45c', '#3fae5a', '#a678e2', '#35c9c0']
const noise = ['charge sharing', 'coupling', 'leakage', 'keeper contention']
const checks = computed(() => node.value?.checks.toSorted((a, b) => Number(b.margin < 0) - Number(a.margin < 0)))
const plots = computed(() =>
  node.value?.evidence.map(({ kind, file, time, curves }) => ({
    title: `${kind} (${file})`,
    time,
    curves: curves
      .slice(0, colors.length)
      .map((curve, at) => ({ label: curve.net, color: colors[at], dashed: at > 0, values: curve.volts })),
  })),
)
const columns = [
  { key: 'time', title: 'ns', digits: 3 },
  { key: 'noise', title: 'V', digits: 2 },
] as const
</script>

<template>
  <div class="split">
    <aside>
      <ResultTable v-model="navigation.net" noun="node" :rows="rows" :columns="[...columns]" />
    </aside>
    <section v-if="node">
      <div class="bar">
        <h2>{{ node.net }}</h2>
        <span>{{ node.kind }}, on {{ node.clock }}</span>
        <span class="muted devices spacer">{{ node.devices.join(' ') }}</span>
        <button @click="navigation.view = 'devices'">Show gate</button>
      </div>
      <div class="cards">
        <div class="card wide">
          <table>
            <thead>
              <tr>
                <th>Check</th>
                <th class="number">Margin</th>
                <th />
                <th>Input</th>
                <th />
              </tr>
            </thead>
            <tbody>
              <tr v-for="check in checks" :key="check.kind">
                <td>{{ check.kind }}</td>
                <td class="number" :class="check.margin < 0 ? 'failed' : 'ok'">{{ check.margin.toFixed(3) }}</td>
                <td class="muted">{{ noise.includes(check.kind) ? 'V' : 'ns' }}</td>
                <td>{{ check.path?.join(' → ') ?? check.input }}</td>
                <td v-if="check.repair" class="repair">{{ check.repair }}</td>
                <td v-else-if="check.optimistic !== undefined" class="muted">
                  optimistic {{ check.optimistic.toFixed(3) }}, pessimistic {{ check.pessimistic?.toFixed(3) }}
                </td>
              </tr>
            </tbody>
          </table>
        </div>
        <LinePlot
          v-for="plot in plots"
          :key="plot.title"
          :title="plot.title"
          axis="ns"
          :positions="plot.time"
          :curves="plot.curves"
        />
      </div>
    </section>
  </div>
</template>

<style scoped>
aside {
  width: 320px;
}
.devices {
  overflow: hidden;
  text-overflow: ellipsis;
  white-space: nowrap;
}
.repair {
  white-space: normal;
}
td {
  padding-block: 2px;
}
.wide {
  grid-column: 1 / -1;
}
</style>
