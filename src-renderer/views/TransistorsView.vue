<script setup lang="ts">
/** The transistors of the chosen cell, or of the chosen part of a circuit: each stage with its pull-up over its pull-down. */
import { computed, onBeforeUnmount, onMounted, ref, useTemplateRef } from 'vue'
import { mostTransistorsDrawn, type TransistorSheet } from '../../src-preload/contract.ts'
import { drawTransistors } from '../canvas/transistor-drawing.ts'
import SchematicCanvas from '../panels/SchematicCanvas.vue'
import { ask } from '../stores/host.ts'
import { useNavigation } from '../stores/navigation.ts'
import { follow } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'

const [navigation, selection] = [useNavigation(), useSelection()]
const root = useTemplateRef('root')
const aspect = ref(1.5)
const observer = new ResizeObserver(
  ([
    {
      contentRect: { width, height },
    },
  ]) => {
    if (width && height > 60) aspect.value = 1.3 ** Math.round(Math.log(width / (height - 36)) / Math.log(1.3))
  },
)
const path = computed(() =>
  selection.level === 'circuit' ? (selection.instance ?? (selection.cell ? undefined : selection.module)) : undefined,
)
const sheet = follow<(TransistorSheet & { isCell?: boolean }) | undefined>(
  undefined,
  () => [path.value, selection.cell],
  async () => {
    if (path.value !== undefined) return ask('transistorSheet', { path: path.value })
    const cell = selection.cell ? await ask('cellCircuit', { name: selection.cell }) : undefined
    return cell && { ...cell, prefix: '', count: cell.transistors.length, slacks: [], failing: [], isCell: true }
  },
)
const drawing = computed(() => {
  if (!sheet.value?.count || sheet.value.count > mostTransistorsDrawn) return undefined
  const drawn = drawTransistors(sheet.value, sheet.value.prefix, aspect.value)
  for (const [net, slack] of sheet.value.slacks) Object.assign(drawn.nets.get(net) ?? {}, { slack })
  for (const label of drawn.labels) if (sheet.value.failing.includes(label.net!)) label.role = 'alarm'
  return drawn
})

async function showSource(): Promise<void> {
  const { transistors, isCell, name } = sheet.value!
  const own = (
    transistors.find((transistor) => transistor.name === selection.device) ?? (isCell ? undefined : transistors[0])
  )?.place
  const place = own ?? (isCell ? await ask('cellPlace', { name }) : undefined)
  navigation.showSource(place ?? { file: '' })
}

onMounted(() => observer.observe(root.value!))
onBeforeUnmount(() => observer.disconnect())
</script>

<template>
  <div ref="root" class="view" @keydown.s.exact="drawing && showSource()">
    <template v-if="sheet && drawing">
      <div class="bar">
        <h2 class="ellipsis">{{ sheet.name }}</h2>
        <span class="spacer ellipsis muted">{{ sheet.count }} transistors, W/L in µm</span>
        <button title="S" @click="showSource">Source</button>
      </div>
      <SchematicCanvas
        :title="`Transistors of ${sheet.name}`"
        :drawing="drawing"
        :range="selection.range"
        :part="selection.device"
        :net="sheet.isCell ? selection.cellNet : selection.net"
        @part="selection.device = $event"
        @net="sheet.isCell ? selection.chooseCellNet($event) : (selection.net = $event)"
        @open="showSource"
        @clear="selection.net = selection.device = undefined"
      />
    </template>
    <div v-else class="empty">
      <p v-if="sheet?.count">
        {{ sheet.count.toLocaleString('en') }} transistors are too many for one sheet. Choose a part of
        {{ sheet.name }}.
      </p>
      <p v-else-if="sheet">{{ sheet.name }} has no transistors.</p>
      <p v-else-if="selection.cell && path === undefined">
        The project has no netlist of {{ selection.cell }}. Give the cells' SPICE or CDL to timing as its cell netlist.
      </p>
      <p v-else>Choose a gate or a cell to see its transistors.</p>
    </div>
  </div>
</template>
