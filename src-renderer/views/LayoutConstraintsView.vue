<script setup lang="ts">
/** The chosen cell's entry in the constraint file of `layout` or `library`. Applying it draws the cell again. */
import { computed, ref, watch } from 'vue'
import { isSignal, pinSides, type CellConstraints, type PinConstraint } from '../../src-preload/contract.ts'
import { ask } from '../stores/host.ts'
import { useLayoutConstraints } from '../stores/layout-constraints.ts'
import { follow, useResult } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'
import { describe, useSession } from '../stores/session.ts'

const [session, selection, constraints] = [useSession(), useSelection(), useLayoutConstraints()]
const drawn = useResult('layout', () => selection.cell)
const circuit = follow(
  undefined,
  () => selection.cell,
  async () => (selection.cell ? ask('cellCircuit', { name: selection.cell }) : undefined),
)
const saved = follow<CellConstraints>(
  {},
  () => [selection.cell, constraints.path],
  async () => (await constraints.read()).cells[selection.cell ?? ''],
)
const layers = computed(() => session.project!.technology?.metals.slice(0, 2).map(({ layer }) => layer) ?? [])
const pins = ref<Record<string, PinConstraint>>({})
const order = ref('')
const width = ref<{ kind?: 'sites' | 'maxSites'; count?: number }>({})
const forbidsUpper = ref(false)
const stayClose = ref(false)
const places = computed(() =>
  Object.fromEntries(
    (drawn.value?.status === 'ok' ? drawn.value.layout.labels : []).map((label) => [label.text, label]),
  ),
)
const drawnOrder = computed(() => {
  const fingers = drawn.value?.status === 'ok' ? drawn.value.fingers : []
  return [...new Set(fingers.toSorted((a, b) => a.row - b.row || a.x - b.x).map(({ transistor }) => transistor))].join(
    ' ',
  )
})

watch(
  [saved, () => JSON.stringify([selection.cell, circuit.value?.ports])],
  ([own]) => {
    const names = circuit.value?.ports.filter(isSignal).map(({ name }) => name) ?? []
    pins.value = Object.fromEntries(
      [...names, ...Object.keys(own.pins ?? {})].map((name) => [name, { ...own.pins?.[name] }]),
    )
    order.value = own.order?.join(' ') ?? ''
    width.value = {
      kind: own.sites ? 'sites' : own.maxSites ? 'maxSites' : undefined,
      count: own.sites ?? own.maxSites,
    }
    forbidsUpper.value = !!own.forbiddenLayers?.includes(layers.value[1])
    stayClose.value = !!own.stayClose
  },
  { immediate: true },
)

/** An emptied field is an empty text. */
const filled = <T extends object>(values: T): T =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined && value !== '')) as T

function apply(): Promise<void> {
  const wishes = Object.entries(pins.value).flatMap(([name, pin]) =>
    Object.keys(filled(pin)).length ? [[name, filled(pin)]] : [],
  )
  const names = order.value.split(/[\s,]+/).filter(Boolean)
  const entry: CellConstraints = {
    pins: wishes.length ? Object.fromEntries(wishes) : undefined,
    order: names.length ? names : undefined,
    forbiddenLayers: forbidsUpper.value ? [layers.value[1]] : undefined,
    ...(width.value.kind && { [width.value.kind]: width.value.count }),
    stayClose: stayClose.value || undefined,
  }
  return constraints.apply(selection.cell!, filled(entry))
}
</script>

<template>
  <form v-if="selection.cell && drawn && constraints.command" class="scroller" @submit.prevent="apply">
    <h2 class="ellipsis">{{ selection.cell }}</h2>
    <p v-if="drawn.status === 'failed'" class="banner" role="alert">{{ describe(drawn.diagnostic) }}</p>
    <table>
      <thead>
        <tr>
          <th v-for="title in ['Pin', 'Side', 'x µm', 'y µm', 'Layer']" :key="title">{{ title }}</th>
        </tr>
      </thead>
      <tbody>
        <tr v-for="(pin, name) in pins" :key="name">
          <th>{{ name }}</th>
          <td>
            <select v-model="pin.side" :aria-label="`Side of ${name}`">
              <option :value="undefined">any</option>
              <option v-for="side in pinSides" :key="side">{{ side }}</option>
            </select>
          </td>
          <td v-for="axis in ['x', 'y'] as const" :key="axis">
            <input
              v-model.number="pin[axis]"
              type="number"
              min="0"
              step="any"
              :aria-label="`${axis} of ${name}`"
              :placeholder="places[name] && String(places[name][axis] / 1000)"
            />
          </td>
          <td>
            <select v-model="pin.layer" :aria-label="`Layer of ${name}`">
              <option :value="undefined">any</option>
              <option v-for="layer in layers" :key="layer">{{ layer }}</option>
            </select>
          </td>
        </tr>
      </tbody>
    </table>
    <label
      >Order
      <input
        v-model="order"
        class="spacer"
        spellcheck="false"
        :placeholder="drawnOrder"
        title="Transistors from left to right"
    /></label>
    <div class="row">
      <select v-model="width.kind" aria-label="Width">
        <option :value="undefined">Any width</option>
        <option value="maxSites">At most</option>
        <option value="sites">Exactly</option>
      </select>
      <label v-if="width.kind"><input v-model.number="width.count" type="number" min="1" required /> sites</label>
    </div>
    <label><input v-model="forbidsUpper" type="checkbox" /> No signal on {{ layers[1] }}</label>
    <label><input v-model="stayClose" type="checkbox" /> Stay close to the last layout</label>
    <div><button class="primary">Apply and draw</button></div>
  </form>
  <div v-else class="empty">
    <p>Choose a cell that the library or layout command has drawn, to constrain its layout.</p>
  </div>
</template>

<style scoped>
form {
  display: grid;
  grid-template-columns: minmax(0, 520px);
  align-content: start;
  gap: 10px;
  padding: 10px;
}
label,
.row {
  display: flex;
  align-items: center;
  gap: 6px;
}
input[type='number'] {
  width: 84px;
}
</style>
