<script setup lang="ts">
/** What `chain` found: each cell's stick diagram, with its width against the lower bound. */
import { computed } from 'vue'
import ResultTable from '../panels/ResultTable.vue'
import { useNavigation } from '../stores/navigation.ts'
import { useResult, useResults } from '../stores/results.ts'

const navigation = useNavigation()
const rows = useResults('chain')
const result = useResult('chain', () => navigation.cell)
const picture = computed(() => `data:image/svg+xml,${encodeURIComponent(result.value?.svg ?? '')}`)
const columns = [
  { key: 'width', title: 'Width' },
  { key: 'lowerBound', title: 'Bound' },
  { key: 'tracks', title: 'Tracks' },
  { key: 'rows', title: 'Rows' },
] as const
</script>

<template>
  <div class="split">
    <aside>
      <ResultTable v-model="navigation.cell" :rows="rows" :columns="[...columns]" />
    </aside>
    <section v-if="result">
      <div class="bar">
        <h2>{{ result.name }}</h2>
        <span>Width {{ result.width }}, lower bound {{ result.lowerBound }}</span>
        <span v-if="result.optimal" class="ok">Proved least</span>
        <span v-else class="warning">Not proved: try a higher effort</span>
        <span class="muted">{{ result.tracks }} tracks{{ result.tracksOptimal ? ', proved fewest' : '' }}</span>
      </div>
      <div class="diagram"><img :src="picture" :alt="`Stick diagram of ${result.name}`" /></div>
    </section>
  </div>
</template>

<style scoped>
aside {
  width: 384px;
}
.diagram {
  flex: 1;
  min-height: 0;
  background: #10131a;
}
img {
  width: 100%;
  height: 100%;
  object-fit: contain;
}
</style>
