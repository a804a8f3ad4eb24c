<script setup lang="ts">
/** Gate orders, gate matrices and analog stacks: the drawing, with the other shapes or stacks on offer. */
import { computed } from 'vue'
import ResultTable from '../panels/ResultTable.vue'
import SvgPicture from '../panels/SvgPicture.vue'
import { useNavigation } from '../stores/navigation.ts'
import { useResult, useResults } from '../stores/results.ts'

const navigation = useNavigation()
const rows = useResults('arrangement')
const result = useResult('arrangement', () => navigation.cell)
const tables = computed(() => result.value?.tables.filter((table) => table.rows.length) ?? [])
</script>

<template>
  <div class="split">
    <aside>
      <ResultTable v-model="navigation.cell" noun="block" :rows="rows" :columns="[{ key: 'style', title: 'Style' }]" />
    </aside>
    <section v-if="result">
      <div class="bar">
        <h2>{{ navigation.cell }}</h2>
        <span>{{ result.conclusion }}</span>
      </div>
      <SvgPicture v-if="result.svg" :svg="result.svg" :title="`Drawing of ${navigation.cell}`" />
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
aside {
  width: 288px;
}
.tables {
  flex: 0.7;
  min-height: 0;
  overflow: auto;
  padding: 0 12px;
}
table {
  width: auto;
}
caption {
  padding: 12px 0 4px;
  font-weight: 600;
  text-align: left;
}
th,
td {
  padding: 2px 16px 2px 0;
  text-align: left;
  white-space: pre;
}
</style>
