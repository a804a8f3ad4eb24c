<script setup lang="ts">
/** What `synth` made: its figures and proof, the cells that it used, its longest path, and the gates along that. */
import { computed, ref, shallowRef, watch } from 'vue'
import type { Part } from '../../src-preload/contract.ts'
import { shortCell, type Handle } from '../canvas/drawing.ts'
import { asChain, drawGates } from '../canvas/gate-drawing.ts'
import NoResults from '../panels/NoResults.vue'
import SchematicCanvas from '../panels/SchematicCanvas.vue'
import { ask } from '../stores/host.ts'
import { useNavigation } from '../stores/navigation.ts'
import { followProject, useResult, useResults } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'
import { timeSynthesis } from '../stores/time-synthesis.ts'

const mostStages = 200
const [navigation, selection] = [useNavigation(), useSelection()]
const designs = useResults('synthesis')
const name = ref<string>()
const latest = computed(() => designs.value.toSorted((a, b) => b.run - a.run)[0])
const summary = computed(() => designs.value.find((design) => design.name === name.value) ?? latest.value)
const report = useResult('synthesis', () => summary.value?.name)
const path = computed(() => report.value?.longestPath.slice(-mostStages) ?? [])
const nets = computed(() => path.value.map(({ net }) => net))
const cells = computed(() => report.value?.cells.toSorted((a, b) => b.area - a.area) ?? [])
const added = shallowRef<string[]>([])
const shapes = followProject(
  [],
  () => report.value?.cells,
  () => ask('cellShapes', { names: report.value?.cells.map(({ cell }) => cell) ?? [] }),
)
watch(path, () => (added.value = []))

const drivers = computed(
  () => new Map(report.value?.gates.flatMap((gate) => gate.outputs.map(([, net]) => [net, gate.name]))),
)
const drawing = computed(() => {
  const shown = new Set([...path.value.map(({ instance }) => instance), ...added.value])
  const parts = (report.value?.gates ?? [])
    .filter((gate) => shown.has(gate.name))
    .map(({ name: own, cell, inputs, outputs }): Part => {
      const known = shapes.value.find((shape) => shape.name === cell)
      const shape = known?.pins.length === inputs.length + outputs.length ? known.shape : undefined
      const ordered = shape ? inputs.toSorted(([a], [b]) => known!.pins.indexOf(a) - known!.pins.indexOf(b)) : inputs
      const pins = [
        ...ordered.map(([pin, net]) => ({
          name: pin,
          net,
          isOutput: false,
          isClock: known?.clockPins?.includes(known.pins.indexOf(pin)),
          leadsOn: drivers.value.has(net) && !shown.has(drivers.value.get(net)!),
        })),
        ...outputs.map(([pin, net]) => ({ name: pin, net, isOutput: true })),
      ]
      return { path: own, name: own, type: 'gate', of: cell, pins, shape }
    })
  const place = ({ path: own }: Part): number => path.value.findIndex(({ instance }) => instance === own)
  return drawGates(
    added.value.length
      ? parts
      : asChain(
          parts.sort((a, b) => place(a) - place(b)),
          nets.value,
        ),
  )
})
const figures = computed(() => {
  const { style, gates, area, delay, power } = summary.value
  const count = cells.value.reduce((sum, own) => sum + own.count, 0)
  const all =
    style === 'lut'
      ? [gates && `${gates} LUTs`, delay && `${delay} levels`]
      : [
          gates && (count && count < gates ? `${gates} gates in ${count} cells` : `${gates} cells`),
          area && `${area.toFixed(1)} µm²`,
          delay && `${delay.toFixed(3)} ns`,
          power && `${power.toFixed(1)} µW`,
        ]
  return all.filter(Boolean).join(' · ')
})
const canTime = computed(
  () => summary.value === latest.value && summary.value.style === 'static' && summary.value.status === 'ok',
)

function addDrivers(wanted: (string | undefined)[]): void {
  added.value = [...added.value, ...wanted.flatMap((net) => drivers.value.get(net!) ?? [])]
}

const addFanIn = (gate?: string): void =>
  addDrivers(report.value!.gates.find((own) => own.name === gate)?.inputs.map(([, net]) => net) ?? [])
const act = ({ net }: Handle): void => addDrivers([net])

async function time(): Promise<void> {
  await timeSynthesis()
  navigation.workspace = 'design'
}
</script>

<template>
  <template v-if="summary && report">
    <div class="bar">
      <select
        v-if="designs.length > 1"
        aria-label="Design"
        :value="summary.name"
        @change="name = ($event.target as HTMLSelectElement).value"
      >
        <option v-for="design in designs" :key="design.name">{{ design.name }}</option>
      </select>
      <h2 v-else>{{ summary.name }}</h2>
      <span>{{ figures }}</span>
      <span class="spacer ellipsis" :class="summary.equivalent ? 'ok' : 'warning'">{{
        summary.equivalent ? 'Proved equal to its source' : 'Not proved'
      }}</span>
      <button v-if="canTime" @click="time">Time and browse it</button>
    </div>
    <p v-if="summary.reason" class="banner">{{ summary.reason }}</p>
    <div v-if="drawing.parts.length" class="view sheet" @keydown.i.exact="addFanIn(selection.instance)">
      <SchematicCanvas
        :title="`Longest path of ${summary.name}`"
        :drawing="drawing"
        :part="selection.instance"
        :net="selection.net"
        :path="nets"
        @part="selection.chooseInstance"
        @net="selection.net = $event"
        @open="addFanIn"
        @handle="act"
        @clear="selection.clear"
      />
    </div>
    <div class="cards">
      <div v-if="path.length" class="card">
        <h2>Longest path</h2>
        <table class="rows">
          <thead>
            <tr>
              <th>Cell</th>
              <th>Net</th>
              <th class="number">Fanout</th>
              <th class="number">ns</th>
            </tr>
          </thead>
          <tbody>
            <tr
              v-for="{ instance, cell, net, fanout, arrival } in path"
              :key="net"
              :aria-selected="instance === selection.instance"
              @click="selection.chooseInstance(instance, { net })"
            >
              <td>{{ shortCell(cell) }}</td>
              <td class="muted">{{ net }}</td>
              <td class="number">{{ fanout }}</td>
              <td class="number">{{ arrival.toFixed(3) }}</td>
            </tr>
          </tbody>
        </table>
      </div>
      <div v-if="cells.length" class="card">
        <h2>Cells</h2>
        <table>
          <thead>
            <tr>
              <th>Cell</th>
              <th class="number">Count</th>
              <th class="number">Area</th>
              <th />
            </tr>
          </thead>
          <tbody>
            <tr v-for="{ cell, count, area } in cells" :key="cell">
              <td>{{ shortCell(cell) }}</td>
              <td class="number">{{ count }}</td>
              <td class="number">{{ area.toFixed(1) }}</td>
              <td><div class="share" :style="{ width: `${(80 * area) / cells[0].area}px` }" /></td>
            </tr>
          </tbody>
        </table>
      </div>
      <div v-if="report.modules.length > 1" class="card">
        <h2>Modules</h2>
        <table>
          <thead>
            <tr>
              <th>Module</th>
              <th class="number">Uses</th>
              <th class="number">Cells</th>
              <th class="number">Area</th>
            </tr>
          </thead>
          <tbody>
            <tr v-for="module in report.modules" :key="module.name">
              <td>{{ module.name }}</td>
              <td class="number">{{ module.uses }}</td>
              <td class="number">{{ module.gates }}</td>
              <td class="number">{{ module.area.toFixed(1) }}</td>
            </tr>
          </tbody>
        </table>
      </div>
    </div>
  </template>
  <NoResults v-else-if="!summary" command="synth" />
</template>

<style scoped>
.sheet {
  flex: 0 0 42%;
  border-bottom: 1px solid var(--line);
}
.share {
  height: 8px;
  border-radius: 2px;
  background: var(--accent);
}
</style>
