<script setup lang="ts">
/** What `compare` found: how far each cell's numbers lie from the reference's. */
import { computed, ref, watch } from 'vue'
import NoResults from '../panels/NoResults.vue'
import ResultTable from '../panels/ResultTable.vue'
import { useResult, useResults } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'

const comparisons = useResults('comparison')
const name = ref<string>()
const selection = useSelection()
const cellName = computed({ get: () => selection.cell, set: selection.chooseCell })
const comparison = useResult('comparison', () => name.value)
watch(comparisons, (list) => (name.value ??= list[0]?.name))

const percent = (share?: number): number | undefined => (share === undefined ? undefined : share * 100)
const rows = computed(() =>
  (comparison.value?.cells ?? []).map(({ name, behaviour, differences }) => ({
    name,
    status: behaviour.length ? 'failed' : 'ok',
    area: percent(differences.area?.mean),
    delay: percent(differences.delay?.mean),
  })),
)
const cell = computed(() => comparison.value?.cells.find(({ name }) => name === cellName.value))
const tables = computed(() => [
  { title: cellName.value, differences: cell.value?.differences },
  { title: 'All cells', differences: comparison.value?.differences },
])
</script>

<template>
  <NoResults v-if="!comparisons.length" command="compare" />
  <div v-else class="split">
    <aside>
      <ResultTable
        v-model="cellName"
        :rows="rows"
        :columns="[
          { key: 'area', title: 'Area %', digits: 1 },
          { key: 'delay', title: 'Delay %', digits: 1 },
        ]"
      />
    </aside>
    <section>
      <div class="bar">
        <select v-model="name" aria-label="Comparison">
          <option v-for="entry in comparisons" :key="entry.name">{{ entry.name }}</option>
        </select>
        <span class="muted">Differences are shares of the reference's value.</span>
      </div>
      <p v-for="difference in cell?.behaviour" :key="difference" class="banner">{{ difference }}</p>
      <div class="cards">
        <div v-for="{ title, differences } in tables" :key="title" class="card wide">
          <h2>{{ title }}</h2>
          <table>
            <thead>
              <tr>
                <th>Quantity</th>
                <th v-for="heading in ['Mean', 'Mean size', 'Worst']" :key="heading" class="number">{{ heading }}</th>
                <th>Worst at</th>
              </tr>
            </thead>
            <tbody>
              <tr v-for="(difference, quantity) in differences" :key="quantity">
                <td>{{ quantity }}</td>
                <td
                  v-for="(share, at) in [difference?.mean, difference?.meanAbsolute, difference?.worst]"
                  :key="at"
                  class="number"
                >
                  {{ percent(share)?.toFixed(1) }}%
                </td>
                <td class="muted">{{ difference?.worstAt }}</td>
              </tr>
            </tbody>
          </table>
        </div>
      </div>
    </section>
  </div>
</template>
