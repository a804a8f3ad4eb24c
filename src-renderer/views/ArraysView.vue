<script setup lang="ts">
/** A single-electron transistor array. Its inputs can be toggled, which lights what is joined to the detector. */
import { computed, reactive, ref } from 'vue'
import NoResults from '../panels/NoResults.vue'
import ResultTable from '../panels/ResultTable.vue'
import SvgPicture from '../panels/SvgPicture.vue'
import { useResult, useResults } from '../stores/results.ts'

const rows = useResults('setArray')
const output = ref<string>()
const array = useResult('setArray', () => output.value)
const levels = reactive(new Map<string, boolean>())
const inputs = computed(() => [...new Set(array.value?.rows)].filter((name) => name !== null))

const flow = computed(() => {
  const { rows: controls = [], nodes = [], sources = [] } = array.value ?? {}
  const edges = nodes.flatMap(([x, y, ...states]) =>
    states.flatMap((state, side) => {
      const conducts = state === 'short' || state === (levels.get(controls[y]!) ? 'high' : 'low')
      return conducts
        ? { ends: [`${x} ${y}`, `${x + 2 * side - 1} ${y + 1}`], line: `M${x} ${1.5 * y - 0.9}v.9l${2 * side - 1} .6` }
        : []
    }),
  )
  const around = Map.groupBy(
    edges.flatMap((edge) => edge.ends.map((end) => ({ end, edge }))),
    ({ end }) => end,
  )
  const paths = new Map([['0 0', '']])
  for (const [node, path] of paths)
    for (const { edge } of around.get(node) ?? [])
      for (const end of edge.ends) if (!paths.has(end)) paths.set(end, path + edge.line)
  const source = sources.find((x) => paths.has(`${x} ${controls.length}`))
  const deepest = [...paths.values()].at(-1)
  return source === undefined
    ? { conducts: false, path: deepest }
    : { conducts: true, path: `${paths.get(`${source} ${controls.length}`)}M${source} ${1.5 * controls.length}v-.9` }
})
</script>

<template>
  <NoResults v-if="!rows.length" command="set-array" />
  <div v-else class="split">
    <aside>
      <ResultTable v-model="output" noun="output" :rows="rows" :columns="[{ key: 'hexagons', title: 'Hexagons' }]" />
    </aside>
    <section v-if="array">
      <div class="bar">
        <h2>{{ output }} = {{ Number(flow.conducts) }}</h2>
        <span class="muted">Blue edges conduct at 1, dashed orange ones at 0, and grey ones always</span>
      </div>
      <div class="bar wraps">
        <label v-for="name in inputs" :key="name"
          ><input type="checkbox" :checked="levels.get(name)" @change="levels.set(name, !levels.get(name))" />{{
            name
          }}</label
        >
      </div>
      <SvgPicture :svg="array.svg" :title="`Array of ${output}`">
        <svg :viewBox="array.viewBox"><path :d="flow.path" :class="{ conducts: flow.conducts }" /></svg>
      </SvgPicture>
    </section>
  </div>
</template>

<style scoped>
path {
  fill: none;
  stroke: #ffffff55;
  stroke-width: 0.34;
  stroke-linecap: round;
}
.conducts {
  stroke: #5df08aaa;
}
</style>
