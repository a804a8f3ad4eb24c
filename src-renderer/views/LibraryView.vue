<script setup lang="ts">
/** The project's cells, and the chosen one's layout and timing. */
import { computed, ref } from 'vue'
import type { ResultEntry } from '../../src-preload/contract.ts'
import LayoutCanvas from '../panels/LayoutCanvas.vue'
import ResultTable from '../panels/ResultTable.vue'
import TimingPanel from '../panels/TimingPanel.vue'
import TransistorSchematic from '../panels/TransistorSchematic.vue'
import { useNavigation } from '../stores/navigation.ts'
import { useResult, useResults } from '../stores/results.ts'
import { describe, useSession } from '../stores/session.ts'

type Row = ResultEntry<'layout'> & ResultEntry<'timing'>

const session = useSession()
const navigation = useNavigation()
const layouts = useResults('layout')
const timings = useResults('timing')
const drawn = useResult('layout', () => navigation.cell)
const timing = useResult('timing', () => navigation.cell)
const tab = ref(session.project?.counts.timing && !session.project.counts.layout ? 'Timing' : 'Layout')
const columns: { key: keyof Row; title: string; digits?: number }[] = [
  { key: 'sites', title: 'Sites / bound' },
  { key: 'area', title: 'Area µm²', digits: 2 },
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
  return [...byName.values()].sort(
    (a, b) => +!!a.filler - +!!b.filler || a.name.localeCompare(b.name, 'en', { numeric: true }),
  )
})
const unrouted = computed(() => (drawn.value?.status === 'failed' ? drawn.value.unrouted : undefined))
const layout = computed(() => (drawn.value?.status === 'ok' ? drawn.value.layout : unrouted.value?.layout))
const pins = computed(() => (drawn.value?.status === 'ok' ? drawn.value.macro.pins : []))
const markers = computed(() =>
  unrouted.value
    ? [unrouted.value.region]
    : Object.values(pins.value.find(({ name }) => name === navigation.net)?.shapes ?? {}).flat(),
)
const imported = useResult('verification', () => navigation.cell)
const isBeside = ref(false)
const failures = computed(() =>
  [drawn.value, timing.value].flatMap((result) => (result?.status === 'failed' ? describe(result.diagnostic) : [])),
)
const facts = computed(() => {
  const cell = drawn.value?.status === 'ok' ? drawn.value : undefined
  const size =
    cell &&
    `${cell.macro.width / 1000} × ${cell.macro.height / 1000} µm · ${cell.fingers.length} fingers · rules and LVS pass`
  return [timing.value?.status === 'ok' && timing.value.kind, size].filter(Boolean).join(' · ')
})
const isWorking = computed(() => session.jobs.some(({ state }) => state === 'running'))
const isEmpty = computed(() => {
  const { layout, timing } = session.project!.counts
  // Tie and fill cells are finished first, and are not what the user is waiting to see.
  return (!layout && !timing) || (isWorking.value && rows.value.every(({ filler }) => filler))
})

function runAgain(): void {
  const { library, layout, characterize } = session.project!.options
  navigation.showForm(library || !layout ? 'library' : 'layout', {
    ...(library ?? layout ?? characterize),
    cells: navigation.cell,
  })
}
</script>

<template>
  <div v-if="isEmpty" class="empty">
    <h2>{{ isWorking ? 'Working on the first cells' : 'This project has no cells yet' }}</h2>
    <p>
      {{
        isWorking
          ? 'Each appears here as soon as it is finished.'
          : 'Give it SPICE or CDL netlists, and it draws and characterises every cell in them.'
      }}
    </p>
    <button v-if="!isWorking" class="primary" @click="navigation.showForm('library')">Build a library</button>
  </div>
  <div v-else class="split">
    <aside>
      <ResultTable v-model="navigation.cell" :rows="rows" :columns="columns">
        <template #value="{ row, column }">
          <template v-if="column === 'sites' && row.lowerBound">
            {{ row.sites }} <span class="bound muted">/ {{ row.lowerBound }}</span>
          </template>
        </template>
      </ResultTable>
    </aside>
    <section>
      <div class="bar">
        <h2>{{ navigation.cell }}</h2>
        <span class="facts muted">{{ facts }}</span>
        <button
          v-for="name in ['Layout', 'Schematic', 'Timing']"
          :key="name"
          class="quiet"
          :aria-current="tab === name"
          @click="tab = name"
        >
          {{ name }}
        </button>
        <button :disabled="rows.find(({ name }) => name === navigation.cell)?.filler" @click="runAgain">
          Run again…
        </button>
      </div>
      <p v-for="failure in failures" :key="failure" class="banner">
        <strong class="failed">Failed, and not exported.</strong> {{ failure }}
      </p>
      <template v-if="tab === 'Layout'">
        <template v-if="layout">
          <div class="pair">
            <LayoutCanvas :layout="layout" :markers="markers" />
            <LayoutCanvas v-if="isBeside && imported?.layout" :layout="imported.layout" />
          </div>
          <div class="bar pins">
            <button
              v-for="{ name } in pins"
              :key="name"
              class="quiet"
              :aria-current="name === navigation.net"
              @click="navigation.net = name === navigation.net ? undefined : name"
            >
              {{ name }}
            </button>
            <span class="spacer" />
            <label v-if="imported?.layout"><input v-model="isBeside" type="checkbox" /> Beside the verified GDS</label>
          </div>
        </template>
        <div v-else class="empty"><p>This cell has no layout. The library and layout commands draw one.</p></div>
      </template>
      <template v-else-if="tab === 'Schematic'">
        <TransistorSchematic v-if="drawn?.status === 'ok'" :circuit="drawn.circuit" />
        <div v-else class="empty"><p>A schematic shows the cell as drawn, and this one has no layout.</p></div>
      </template>
      <TimingPanel v-else-if="timing?.status === 'ok'" :cell="timing.cell" />
      <div v-else class="empty"><p>This cell has no timing yet. The library command characterises it as drawn.</p></div>
    </section>
  </div>
</template>

<style scoped>
aside {
  width: 384px;
}
.pair {
  display: flex;
  flex: 1;
  min-height: 0;
}
.pins {
  min-height: 36px;
  border-top: 1px solid var(--line);
  overflow-x: auto;
  white-space: nowrap;
}
.facts {
  flex: 1;
  overflow: hidden;
  text-overflow: ellipsis;
  white-space: nowrap;
}
.bound {
  display: inline-block;
  width: 28px;
  text-align: left;
}
</style>
