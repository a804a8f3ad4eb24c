<script setup lang="ts">
/** What `verify` found: each cell's markers on its layout, and its differences from the netlist. */
import { computed, ref, watch } from 'vue'
import LayoutCanvas from '../panels/LayoutCanvas.vue'
import ResultTable from '../panels/ResultTable.vue'
import { useNavigation } from '../stores/navigation.ts'
import { useResult, useResults } from '../stores/results.ts'

const navigation = useNavigation()
const rows = useResults('verification')
const result = useResult('verification', () => navigation.cell)
const chosen = ref(-1)
const markers = computed(() => result.value?.drc.map(({ box }) => box))
watch(result, () => (chosen.value = -1))
</script>

<template>
  <div class="split">
    <aside>
      <ResultTable
        v-model="navigation.cell"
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
    <section v-if="result">
      <div class="bar">
        <h2>{{ navigation.cell }}</h2>
        <span v-if="!result.drc.length && result.lvs.match" class="ok"
          >Passes the design rules and matches its netlist</span
        >
      </div>
      <p v-for="problem in result.lvs.problems" :key="problem" class="banner">
        <strong class="failed">LVS</strong> {{ problem }}
      </p>
      <LayoutCanvas v-if="result.layout" :layout="result.layout" :markers="markers" :focus="markers?.[chosen]" />
      <div v-if="result.drc.length" class="violations" role="group" aria-label="Violations">
        <button
          v-for="({ name, rule, message, box }, at) in result.drc"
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
aside {
  width: 384px;
}
.violations {
  max-height: 25%;
  padding: 4px;
  border-top: 1px solid var(--line);
  background: var(--surface);
  overflow-y: auto;
}
.violations button {
  display: flex;
  width: 100%;
}
</style>
