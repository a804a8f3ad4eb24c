<script setup lang="ts">
/** Gate orders, gate matrices and analog stacks: the drawing, with the other shapes or stacks on offer. */
import { computed } from 'vue'
import NoResults from '../panels/NoResults.vue'
import ResultTable from '../panels/ResultTable.vue'
import SvgPicture from '../panels/SvgPicture.vue'
import { useResult, useResults } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'

const selection = useSelection()
const rows = useResults('arrangement')
const result = useResult('arrangement', () => selection.cell)
const tables = computed(() => result.value?.tables.filter((table) => table.rows.length) ?? [])
</script>

<template>
  <NoResults v-if="!rows.length" command="gate-matrix" />
  <div v-else class="split">
    <aside>
      <ResultTable
        :model-value="selection.cell"
        @update:model-value="selection.chooseCell"
        noun="block"
        :rows="rows"
        :columns="[{ key: 'style', title: 'Style' }]"
      />
    </aside>
    <section v-if="result">
      <div class="bar">
        <h2>{{ selection.cell }}</h2>
        <span>{{ result.conclusion }}</span>
      </div>
      <SvgPicture v-if="result.svg" :svg="result.svg" :title="`Drawing of ${selection.cell}`" />
      <div v-if="tables.length" class="tables">
        <table v-for="table in tables" :key="table.title">
          <caption>
            {{
              table.title
            }}
          </caption>
          <thead>
            <tr>
              <th v-for="heading in table.headings" :key="heading">{{ heading }}</th>
            </tr>
          </thead>
          <tbody>
            <tr v-for="(row, at) in table.rows" :key="at">
              <td v-for="(value, column) in row" :key="column">{{ value }}</td>
            </tr>
          </tbody>
        </table>
      </div>
    </section>
  </div>
</template>

<style scoped>
.tables {
  flex: 0.7;
  min-height: 0;
  overflow: auto;
  padding: 0 12px;
}
table {
  width: auto;
}
td {
  white-space: pre;
}
</style>
