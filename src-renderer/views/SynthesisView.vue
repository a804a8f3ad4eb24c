<script setup lang="ts">
/** What `synth` made: its figures and proof, the cells that it used, its longest path, and the gates around it. */
import { computed, ref, watch } from 'vue'
import GateCone from '../panels/GateCone.vue'
import ResultTable from '../panels/ResultTable.vue'
import { useResult, useResults } from '../stores/results.ts'

const mostStages = 200
const designs = useResults('synthesis')
const name = ref<string>()
const gate = ref<string>()
const report = useResult('synthesis', () => name.value)
const summary = computed(() => designs.value.find((design) => design.name === name.value))
const path = computed(() => report.value?.longestPath ?? [])
const onPath = computed(() => new Set(path.value.map(({ instance }) => instance)))
const largest = computed(() => Math.max(...(report.value?.cells ?? []).map(({ area }) => area)))
watch(path, (stages) => (gate.value = stages.at(-1)?.instance))

const figures = computed(() => {
  const { style, gates, area, delay, power } = summary.value ?? {}
  const all =
    style === 'lut'
      ? [gates && `${gates} tables`, delay && `${delay} levels`]
      : [
          gates && `${gates} cells`,
          area && `${area.toFixed(1)} µm²`,
          delay && `${delay.toFixed(3)} ns`,
          power && `${power.toFixed(1)} µW`,
        ]
  return all.filter(Boolean).join(' · ')
})
const short = (cell: string): string => cell.replace(/^.*__/, '')
</script>

<template>
  <div class="split">
    <aside>
      <ResultTable
        v-model="name"
        :rows="designs"
        :columns="[
          { key: 'gates', title: 'Gates' },
          { key: 'area', title: 'Area', digits: 0 },
        ]"
      />
    </aside>
    <section v-if="summary && report">
      <div class="bar">
        <strong>{{ summary.name }}</strong>
        <span>{{ figures }}</span>
        <span class="muted">{{ summary.equivalent ? 'Proved equal to its source' : 'Not proved' }}</span>
      </div>
      <p v-if="summary.reason" class="banner">{{ summary.reason }}</p>
      <div class="cards">
        <div v-if="report.gates.length" class="card wide">
          <h2>Gates that feed {{ gate }}</h2>
          <GateCone v-model="gate" :gates="report.gates" :marked="onPath" />
        </div>
        <div v-if="path.length" class="card">
          <h2>Longest path</h2>
          <table>
            <thead>
              <tr>
                <th>Cell</th>
                <th>Net</th>
                <th class="number">Fanout</th>
                <th class="number">ns</th>
              </tr>
            </thead>
            <tbody>
              <tr
                v-for="stage in path.slice(-mostStages)"
                :key="stage.net"
                class="stage"
                @click="gate = stage.instance"
              >
                <td>{{ short(stage.cell) }}</td>
                <td class="muted">{{ stage.net }}</td>
                <td class="number">{{ stage.fanout }}</td>
                <td class="number">{{ stage.arrival.toFixed(3) }}</td>
              </tr>
            </tbody>
          </table>
        </div>
        <div v-if="report.cells.length" class="card">
          <h2>Cells</h2>
          <table>
            <thead>
              <tr>
                <th>Cell</th>
                <th class="number">Count</th>
                <th class="number">Area</th>
                <th />
              </tr>
            </thead>
            <tbody>
              <tr v-for="{ cell, count, area } in report.cells" :key="cell">
                <td>{{ short(cell) }}</td>
                <td class="number">{{ count }}</td>
                <td class="number">{{ area.toFixed(1) }}</td>
                <td><div class="share" :style="{ width: `${(80 * area) / largest}px` }" /></td>
              </tr>
            </tbody>
          </table>
        </div>
        <div v-if="report.modules.length > 1" class="card">
          <h2>Modules</h2>
          <table>
            <thead>
              <tr>
                <th>Module</th>
                <th class="number">Uses</th>
                <th class="number">Cells</th>
                <th class="number">Area</th>
              </tr>
            </thead>
            <tbody>
              <tr v-for="module in report.modules" :key="module.name">
                <td>{{ module.name }}</td>
                <td class="number">{{ module.uses }}</td>
                <td class="number">{{ module.gates }}</td>
                <td class="number">{{ module.area.toFixed(1) }}</td>
              </tr>
            </tbody>
          </table>
        </div>
      </div>
    </section>
  </div>
</template>

<style scoped>
aside {
  width: 320px;
}
.wide {
  grid-column: 1 / -1;
  max-height: 480px;
  overflow: auto;
}
.stage {
  cursor: pointer;
}
.share {
  height: 8px;
  border-radius: 2px;
  background: var(--accent);
}
</style>
