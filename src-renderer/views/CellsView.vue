<script setup lang="ts">
/** The project's cells, and the ways to change the chosen one. */
import { computed, shallowRef } from 'vue'
import type { ResultEntry } from '../../src-preload/contract.ts'
import CornerSelect from '../panels/CornerSelect.vue'
import ExpressionEditor from '../panels/ExpressionEditor.vue'
import ResultTable from '../panels/ResultTable.vue'
import { useTimings } from '../stores/corner.ts'
import { ask } from '../stores/host.ts'
import { useImports } from '../stores/imports.ts'
import { useNavigation } from '../stores/navigation.ts'
import { useResults } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'
import { useSession } from '../stores/session.ts'

type Row = ResultEntry<'layout'> & ResultEntry<'timing'>

const [session, navigation, selection, imports] = [useSession(), useNavigation(), useSelection(), useImports()]
const layouts = useResults('layout')
const timings = useTimings()
const expression = shallowRef<{ command: string; index?: number; given?: string }>()
const columns: { key: keyof Row; title: string; digits?: number }[] = [
  { key: 'sites', title: 'Sites / bound' },
  { key: 'area', title: 'Area µm²', digits: 2 },
  { key: 'blockedTrack', title: 'Blocked µm', digits: 1 },
  { key: 'delay', title: 'Delay ns', digits: 3 },
]

const rows = computed(() => {
  const byName = new Map<string, Row>(timings.value.map((row) => [row.name, row]))
  for (const row of layouts.value)
    byName.set(row.name, {
      ...byName.get(row.name),
      ...row,
      status: byName.get(row.name)?.status === 'failed' ? 'failed' : row.status,
    })
  const all = [...byName.values()]
  // Tie and fill cells are finished first, and are not what the user is waiting to see.
  if (session.isWorking && all.every(({ filler }) => filler)) return []
  return all.sort((a, b) => +!!a.filler - +!!b.filler || a.name.localeCompare(b.name, 'en', { numeric: true }))
})
const isOwn = computed(() => rows.value.some(({ name, filler }) => name === selection.cell && !filler))
const chosen = computed(() => rows.value.find(({ name }) => name === selection.cell))
const command = computed(
  () => ['library', 'layout', 'characterize'].find((name) => session.project!.options[name]) ?? 'library',
)

const pointOf = ({ transition, load }: Row): string =>
  transition && load ? `at ${transition} ns slew, ${(load * 1000).toFixed(1)} fF` : ''

async function edit(): Promise<void> {
  const name = selection.cell!
  const found = await ask('cellExpression', { name })
  const place = found ? undefined : await ask('cellPlace', { name })
  expression.value = found && { command: found.command, index: found.index, given: found.text }
  if (place) navigation.showSource(place)
  else if (!found)
    session.inform(`${name} comes from no netlist of the project. Change the design that it was built for.`)
}
</script>

<template>
  <div v-if="!rows.length" class="empty">
    <template v-if="session.isWorking">
      <h2>Working on the first results</h2>
      <p>Each appears as soon as it is finished. The bar below shows how far the job is, and cancels it.</p>
    </template>
    <template v-else>
      <h2>This project has no cells yet</h2>
      <p>Drop SPICE or CDL netlists here, and it draws and characterises every cell in them.</p>
      <div class="buttons">
        <button class="primary" data-focus @click="navigation.showForm('library')">Build a library</button>
        <button @click="imports.choose">Import files…</button>
        <button @click="expression = { command }">New gate…</button>
      </div>
      <div v-if="expression"><ExpressionEditor v-bind="expression" @close="expression = undefined" /></div>
    </template>
  </div>
  <template v-else>
    <ResultTable
      :model-value="selection.cell"
      :rows="rows"
      :columns="columns"
      @update:model-value="selection.chooseCell"
    >
      <template #value="{ row, column }">
        <template v-if="column === 'sites' && row.lowerBound"
          >{{ row.sites }} <span class="bound muted">/ {{ row.lowerBound }}</span></template
        >
        <span v-else-if="column === 'delay' && row.delay" :title="pointOf(row)">{{ row.delay.toFixed(3) }}</span>
      </template>
    </ResultTable>
    <div class="footer">
      <div v-if="timings.length" class="bar">
        <CornerSelect />
        <span v-if="chosen?.delay" class="muted ellipsis">{{ pointOf(chosen) }}</span>
      </div>
      <ExpressionEditor v-if="expression" :key="expression.index" v-bind="expression" @close="expression = undefined" />
      <div class="bar">
        <button :disabled="!isOwn" title="Its netlist or its expression" @click="edit">Edit</button>
        <button
          :disabled="!isOwn || !session.project!.options[command]"
          @click="navigation.showForm(command, { ...session.project!.options[command], cells: selection.cell })"
        >
          Run again…
        </button>
        <span class="spacer" />
        <button @click="expression = { command }">New gate…</button>
      </div>
    </div>
  </template>
</template>

<style scoped>
.bound {
  display: inline-block;
  width: 28px;
  text-align: left;
}
.footer {
  margin-bottom: -1px;
  border-top: 1px solid var(--line);
}
</style>
