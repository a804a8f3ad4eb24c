<script setup lang="ts">
/** A timed design, one level of its hierarchy at a time, and the gates around the chosen instance. */
import { computed, ref, watch } from 'vue'
import BreadCrumbs from '../panels/BreadCrumbs.vue'
import GateSchematic from '../panels/GateSchematic.vue'
import ResultTable from '../panels/ResultTable.vue'
import { ask } from '../stores/host.ts'
import { useNavigation } from '../stores/navigation.ts'
import { follow, useResults } from '../stores/results.ts'

const navigation = useNavigation()
const designs = useResults('gates')
const cells = useResults('layout')
const path = ref<string[]>([])
const search = ref('')
const chosen = ref<string>()
const depth = ref(2)
/** A gate reached through the schematic or another view may lie in any module. */
const centre = ref(navigation.instance)
const prefix = computed(() => path.value.map((part) => `${part}/`).join(''))

const instances = follow(
  [],
  () => [prefix.value, search.value],
  () => ask('instances', { prefix: prefix.value, search: search.value }),
)
const rows = computed(() => instances.value.map((row) => ({ ...row, status: row.slack! < 0 ? 'failed' : 'ok' })))
const cone = follow(
  undefined,
  () => [centre.value, depth.value],
  async () => (centre.value ? ask('cone', { path: centre.value, depth: depth.value }) : undefined),
)
const root = computed(() => cone.value?.gates[0])

watch(chosen, (name, before) => {
  if (before || !centre.value) centre.value = prefix.value + name
})
watch(centre, (name) => (navigation.instance = name))

function descend(): void {
  if (rows.value.some(({ name, cell }) => name === chosen.value && !cell)) path.value = [...path.value, chosen.value!]
}

function showCell(): void {
  navigation.cell = root.value!.kind.name
  navigation.view = 'library'
}
</script>

<template>
  <div class="split">
    <aside>
      <BreadCrumbs v-model="path" :top="designs[0]?.name" />
      <ResultTable
        v-model="chosen"
        v-model:filter="search"
        noun="instance"
        :rows="rows"
        :columns="[
          { key: 'gates', title: 'Gates' },
          { key: 'area', title: 'Area µm²', digits: 1 },
          { key: 'slack', title: 'Slack ns', digits: 3 },
        ]"
        @open="descend"
      />
    </aside>
    <section>
      <div class="bar">
        <h2>{{ root?.name }}</h2>
        <span class="muted spacer">{{ root?.kind.name }}</span>
        <span v-if="cone?.leftOut" class="muted">{{ cone.leftOut }} with more slack are left out</span>
        <button v-if="cells.some(({ name }) => name === root?.kind.name)" @click="showCell">Show cell</button>
        <select v-model="depth" aria-label="Depth">
          <option v-for="levels in 5" :key="levels" :value="levels">Depth {{ levels }}</option>
        </select>
      </div>
      <GateSchematic v-if="cone && root" :cone="cone" @choose="centre = $event" />
      <div v-else class="empty"><p>Choose an instance to see the gates around it.</p></div>
    </section>
  </div>
</template>

<style scoped>
aside {
  width: 384px;
}
</style>
