<script setup lang="ts">
/** What `verify` found: each cell's or block's markers on its layout, and its differences from the netlist. */
import { computed, ref, useTemplateRef, watch } from 'vue'
import LayoutCanvas from '../panels/LayoutCanvas.vue'
import NoResults from '../panels/NoResults.vue'
import ResultTable from '../panels/ResultTable.vue'
import { useResult, useResults } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'

const selection = useSelection()
const rows = useResults('verification')
const result = useResult('verification', () => selection.cell)
const list = useTemplateRef('list')
const chosen = ref(-1)
const faults = computed(() => result.value?.faults ?? result.value?.drc ?? [])
const markers = computed(() => faults.value.map(({ box }) => box))

function step(by: number): void {
  const { length } = faults.value
  chosen.value = chosen.value < 0 && by < 0 ? length - 1 : (chosen.value + by + length) % length
}

watch(chosen, () => list.value?.children[chosen.value]?.scrollIntoView({ block: 'nearest' }))
watch(result, () => (chosen.value = -1))
</script>

<template>
  <NoResults v-if="!rows.length" command="verify" />
  <div v-else class="split">
    <aside>
      <ResultTable
        :model-value="selection.cell"
        @update:model-value="selection.chooseCell"
        :rows="rows"
        :columns="[
          { key: 'violations', title: 'Violations' },
          { key: 'lvs', title: 'LVS' },
        ]"
      >
        <template #value="{ row, column }">
          <span v-if="column === 'lvs'" :class="{ failed: !row.lvs }">{{ row.lvs ? 'match' : 'differs' }}</span>
        </template>
      </ResultTable>
    </aside>
    <section
      v-if="result"
      @keydown.n.exact="faults.length && step(1)"
      @keydown.shift.n.exact="faults.length && step(-1)"
    >
      <div class="bar">
        <h2>{{ selection.cell }}</h2>
        <span v-if="!faults.length && result.lvs.match" class="ok"
          >Passes the design rules and matches its netlist</span
        >
        <template v-if="faults.length">
          <span class="spacer" />
          <span class="muted">{{ chosen < 0 ? '' : `${chosen + 1} of` }} {{ faults.length }} markers</span>
          <button title="Shift+N" @click="step(-1)">Previous</button>
          <button title="N" @click="step(1)">Next</button>
        </template>
      </div>
      <p v-for="problem in result.faults ? [] : result.lvs.problems" :key="problem" class="banner">
        <strong class="failed">LVS</strong> {{ problem }}
      </p>
      <LayoutCanvas
        v-if="result.layout"
        :layout="result.layout"
        :source="{ kind: 'verification', name: result.layout.name }"
        :markers="markers"
        :focus="markers?.[chosen]"
      />
      <div v-if="faults.length" ref="list" class="violations list" role="group" aria-label="Violations">
        <button
          v-for="({ name, rule, message, box }, at) in faults"
          :key="at"
          class="quiet"
          :aria-current="at === chosen"
          @click="chosen = at === chosen ? -1 : at"
        >
          <strong class="warning">{{ name ?? rule }}</strong> {{ message }} <span class="spacer" /><code class="muted"
            >{{ box[0] / 1000 }}, {{ box[1] / 1000 }} µm</code
          >
        </button>
      </div>
    </section>
  </div>
</template>

<style scoped>
.violations {
  max-height: 25%;
  padding: 4px;
  border-top: 1px solid var(--line);
  background: var(--surface);
  overflow-y: auto;
}
</style>
