<script setup lang="ts">
/** What `chain` found: each cell's stick diagram, with its width against the lower bound. */
import NoResults from '../panels/NoResults.vue'
import ResultTable from '../panels/ResultTable.vue'
import SvgPicture from '../panels/SvgPicture.vue'
import { useResult, useResults } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'

const selection = useSelection()
const rows = useResults('chain')
const result = useResult('chain', () => selection.cell)
const columns = [
  { key: 'width', title: 'Width' },
  { key: 'lowerBound', title: 'Bound' },
  { key: 'tracks', title: 'Tracks' },
  { key: 'rows', title: 'Rows' },
] as const
</script>

<template>
  <NoResults v-if="!rows.length" command="chain" />
  <div v-else class="split">
    <aside>
      <ResultTable
        :model-value="selection.cell"
        @update:model-value="selection.chooseCell"
        :rows="rows"
        :columns="[...columns]"
      />
    </aside>
    <section v-if="result">
      <div class="bar">
        <h2>{{ result.name }}</h2>
        <span>Width {{ result.width }}, lower bound {{ result.lowerBound }}</span>
        <span v-if="result.optimal" class="ok">Proved least</span>
        <span v-else class="warning">Not proved: try a higher effort</span>
        <span class="muted"
          >{{ result.tracks }} {{ result.tracks === 1 ? 'track' : 'tracks'
          }}{{ result.tracksOptimal ? ', proved fewest' : '' }}</span
        >
      </div>
      <SvgPicture :svg="result.svg" :title="`Stick diagram of ${result.name}`" />
    </section>
  </div>
</template>
