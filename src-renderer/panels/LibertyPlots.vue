<script setup lang="ts">
/** A cell's Liberty tables as plots, with a cell of the second library dashed. */
import { computed, ref, watch } from 'vue'
import { formatFunction, type LibraryCell } from '../../src-preload/contract.ts'
import { shortCell } from '../canvas/drawing.ts'
import { useCorner } from '../stores/corner.ts'
import { ask } from '../stores/host.ts'
import { useResult, useResults } from '../stores/results.ts'
import { useSession } from '../stores/session.ts'
import CornerSelect from './CornerSelect.vue'
import { arcsOf, counterpart, plotsOf, transitionsOf } from './liberty-curves.ts'
import LinePlot from './LinePlot.vue'

const { cell } = defineProps<{ cell: LibraryCell }>()
const session = useSession()
const corner = useCorner()
const overlays = useResults('overlay')
const arcIndex = ref(0)
const row = ref(2)
const overlayName = ref('')
const overlay = useResult('overlay', () => overlayName.value)
const arcs = computed(() => arcsOf(cell))
const arc = computed(() => arcs.value[arcIndex.value] ?? arcs.value[0])
const transitions = computed(() => (arc.value ? transitionsOf(arc.value) : []))
const other = computed(() => arc.value && overlay.value && counterpart(arc.value, arcsOf(overlay.value)))
const plots = computed(() =>
  arc.value ? plotsOf(arc.value, other.value, transitions.value[row.value] ?? 0, corner.shown) : [],
)
const femto = (farads?: number): string => (farads === undefined ? '' : (farads * 1e15).toFixed(2))

watch(
  () => cell.name,
  () => (arcIndex.value = 0),
)
watch(transitions, ({ length }) => (row.value = row.value < length ? row.value : length >> 1), { immediate: true })
watch(
  [() => cell.name, overlays],
  () => (overlayName.value = overlays.value.find(({ name }) => shortCell(name) === shortCell(cell.name))?.name ?? ''),
)

async function chooseOverlay(): Promise<void> {
  const [library] = await session.choosePaths({ title: 'Overlay a Liberty file', mode: 'file', endings: ['lib', 'gz'] })
  if (library) await ask('run', { command: 'overlay', values: { library } })
}
</script>

<template>
  <div class="timing">
    <div v-if="arc" class="controls">
      <CornerSelect />
      <label
        >Arc
        <select v-model="arcIndex">
          <option v-for="({ title }, at) in arcs" :key="at" :value="at">{{ title }}</option>
        </select></label
      >
      <label v-if="transitions.length">
        Transition
        <select v-model="row">
          <option v-for="(time, at) in transitions" :key="at" :value="at">
            {{ Number((time * 1e9).toPrecision(3)) }} ns
          </option>
        </select>
      </label>
      <span class="spacer" />
      <select v-if="overlays.length" v-model="overlayName" aria-label="Overlaid cell" :title="overlays[0].library">
        <option value="">No overlay</option>
        <option v-for="{ name } in overlays" :key="name">{{ name }}</option>
      </select>
      <button @click="chooseOverlay">Overlay a library…</button>
    </div>
    <p v-else class="muted">This cell has no timing arcs.</p>
    <p v-if="arc && overlay && !other" class="warning">{{ overlay.name }} has no such arc.</p>
    <div class="plots"><LinePlot v-for="(plot, at) in plots" :key="at" v-bind="plot" /></div>
    <div class="card">
      <table aria-label="Pins">
        <thead>
          <tr>
            <th>Pin</th>
            <th>Direction</th>
            <th>Function</th>
            <th class="number">Capacitance at {{ corner.shown }} (fF)</th>
            <th class="number">Largest load (fF)</th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="pin in cell.pins" :key="pin.name">
            <td>{{ pin.name }}</td>
            <td>{{ pin.isClock ? 'clock' : pin.direction }}</td>
            <td>
              <code>{{ pin.function && formatFunction(pin.function) }}</code>
            </td>
            <td class="number">{{ femto(pin.capacitance && Math.max(pin.capacitance.rise, pin.capacitance.fall)) }}</td>
            <td class="number">{{ femto(pin.maxCapacitance) }}</td>
          </tr>
        </tbody>
      </table>
    </div>
    <p class="muted">{{ cell.name }} · leakage {{ (cell.leakage * 1e9).toPrecision(3) }} nW · {{ corner.shown }}</p>
  </div>
</template>

<style scoped>
.timing {
  display: grid;
  flex: 1;
  align-content: start;
  gap: 12px;
  padding: 12px;
  overflow-y: auto;
}
.controls {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 8px 12px;
}
select {
  max-width: 250px;
}
.plots {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(max(280px, 40%), 1fr));
  gap: 12px;
}
</style>
