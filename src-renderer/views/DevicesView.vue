<script setup lang="ts">
/** A timed netlist of transistors, one level at a time, with the schematic of the chosen instance. */
import { computed, ref, watch } from 'vue'
import BreadCrumbs from '../panels/BreadCrumbs.vue'
import ResultTable from '../panels/ResultTable.vue'
import TransistorSchematic from '../panels/TransistorSchematic.vue'
import { useNavigation } from '../stores/navigation.ts'
import { useResult, useResults } from '../stores/results.ts'

const mostDrawn = 150
const whole = '(all)'
const navigation = useNavigation()
const circuits = useResults('circuit')
const circuit = useResult('circuit', () => circuits.value[0]?.name)
const path = ref<string[]>([])
const chosen = ref<string>()
const prefixOf = (parts: string[]): string => parts.map((part) => `${part}/`).join('')

const groups = computed(() => {
  const prefix = prefixOf(path.value)
  const inside = circuit.value?.transistors.filter(({ name }) => name.startsWith(prefix)) ?? []
  const children = Map.groupBy(inside, ({ name }) => /^(.+?)\//.exec(name.slice(prefix.length))?.[1] ?? '')
  children.delete('')
  return new Map([[whole, inside], ...children])
})
const rows = computed(() => {
  const [slacks, failing] = [new Map(circuit.value?.slacks), new Set(circuit.value?.failing)]
  return [...groups.value].map(([name, transistors]) => {
    const nets = transistors.flatMap(({ drain, source }) => [drain, source])
    const slack = nets.reduce((least, net) => Math.min(least, slacks.get(net) ?? Infinity), Infinity)
    return {
      name,
      status: slack < 0 || nets.some((net) => failing.has(net)) ? 'failed' : 'ok',
      transistors: transistors.length,
      area: transistors.reduce((sum, { width, length }) => sum + width * length, 0) / 1e6,
      slack: slack < Infinity ? slack : undefined,
    }
  })
})
const chosenPath = computed(() => (chosen.value && chosen.value !== whole ? [...path.value, chosen.value] : path.value))
const shown = computed(() => ({
  name: chosenPath.value.join('/') || circuit.value!.name,
  ports: circuit.value!.ports,
  transistors: groups.value.get(chosen.value ?? whole) ?? [],
}))

function goTo(parts: string[]): void {
  path.value = parts
  chosen.value = whole
}

// The view opens at the instance that drives the net chosen elsewhere.
watch(circuit, (now, before) => {
  const driver = now?.transistors.find(({ drain, source }) => drain === navigation.net || source === navigation.net)
  if (before || !driver) return
  const parts = driver.name.split('/')
  path.value = parts.slice(0, -2)
  chosen.value = parts.at(-2) ?? whole
})
</script>

<template>
  <div v-if="circuit" class="split">
    <aside>
      <BreadCrumbs :model-value="path" :top="circuit.name" @update:model-value="goTo" />
      <ResultTable
        v-model="chosen"
        noun="instance"
        :rows="rows"
        :columns="[
          { key: 'transistors', title: 'Devices' },
          { key: 'area', title: 'Gate µm²', digits: 2 },
          { key: 'slack', title: 'Slack ns', digits: 3 },
        ]"
        @open="goTo(chosenPath)"
      />
    </aside>
    <section>
      <div class="bar">
        <h2>{{ shown.name }}</h2>
        <span class="spacer" />
        <span v-if="navigation.net" class="muted">Net {{ navigation.net }}</span>
        <button v-if="circuit.failing.includes(navigation.net!)" @click="navigation.view = 'dynamic'">
          Show checks
        </button>
        <button v-if="shown.transistors[0]?.place" @click="navigation.showSource(shown.transistors[0].place)">
          Edit source
        </button>
      </div>
      <TransistorSchematic
        v-if="shown.transistors.length <= mostDrawn"
        :circuit="shown"
        :prefix="prefixOf(chosenPath)"
      />
      <div v-else class="empty">
        <p>
          {{ shown.transistors.length }} transistors are too many for one sheet. Double-click an instance to descend.
        </p>
      </div>
    </section>
  </div>
</template>

<style scoped>
aside {
  width: 384px;
}
</style>
