<script setup lang="ts">
/** A schematic of the gates that feed one gate, a few levels deep. A click on a gate moves there. */
import { computed } from 'vue'
import type { ResultValue } from '../../src-preload/contract.ts'

type Gate = ResultValue<'synthesis'>['gates'][number]

const { gates, marked } = defineProps<{ gates: Gate[]; marked: Set<string> }>()
const root = defineModel<string>()
const [levels, width, pitch, pinPitch, gap] = [3, 104, 200, 15, 16]

const shortName = (net: string): string => net.replace(/^.*\//, '').replace(/^.+(.{12})$/, '…$1')

const drivers = computed(() => new Map(gates.flatMap((gate) => gate.outputs.map(([, net]) => [net, gate] as const))))
const drawing = computed(() => {
  const boxes: { gate: Gate; x: number; y: number; height: number }[] = []
  const wires: { path: string; isMarked: boolean }[] = []
  const labels: { text: string; x: number; y: number }[] = []
  const bottoms = Array<number>(levels).fill(gap)
  const place = (gate: Gate, level: number): (typeof boxes)[number] => {
    const box = {
      gate,
      x: (levels - level) * pitch - 64,
      y: bottoms[level],
      height: 22 + pinPitch * Math.max(1, gate.inputs.length),
    }
    boxes.push(box)
    const sources = gate.inputs.map(([, net]) => {
      const driver = level + 1 < levels && (!level || !gate.isRegister) ? drivers.value.get(net) : undefined
      return driver && (boxes.find((other) => other.gate === driver && other.x < box.x) ?? place(driver, level + 1))
    })
    const middles = sources.flatMap((source) => (source ? [source.y + source.height / 2] : []))
    if (middles.length) box.y = Math.max(box.y, (Math.min(...middles) + Math.max(...middles) - box.height) / 2)
    bottoms[level] = box.y + box.height + gap
    sources.forEach((source, at) => {
      const y = box.y + 26 + at * pinPitch
      const from = source
        ? `M${source.x + width} ${source.y + source.height / 2}H${box.x - 16 - 8 * at}V${y}`
        : `M${box.x - 8} ${y}`
      wires.push({
        path: `${from}H${box.x}`,
        isMarked: !!source && marked.has(gate.name) && marked.has(source.gate.name),
      })
      if (!source) labels.push({ text: shortName(gate.inputs[at][1]), x: box.x - 11, y: y + 3 })
    })
    return box
  }
  const top = gates.find(({ name }) => name === root.value)
  if (top) place(top, 0)
  return { boxes, wires, labels, height: Math.max(...bottoms) }
})
</script>

<template>
  <svg
    :width="levels * pitch + 160"
    :height="drawing.height"
    role="img"
    aria-label="The gates that feed the chosen one"
  >
    <path v-for="({ path, isMarked }, at) in drawing.wires" :key="at" :d="path" :class="{ marked: isMarked }" />
    <text v-for="({ text, x, y }, at) in drawing.labels" :key="at" :x :y text-anchor="end">{{ text }}</text>
    <g
      v-for="({ gate, x, y, height }, at) in drawing.boxes"
      :key="at"
      :transform="`translate(${x} ${y})`"
      :class="{ marked: marked.has(gate.name) }"
      @click="root = gate.name"
    >
      <title>{{ gate.name }}, at {{ gate.arrival.toFixed(3) }} ns</title>
      <rect :width :height rx="4" />
      <text :x="width / 2" y="14" text-anchor="middle" class="cell">{{ gate.cell.replace(/^.*__/, '') }}</text>
      <text v-for="([pin], row) in gate.inputs" :key="pin" x="4" :y="29 + row * pinPitch">{{ pin }}</text>
      <text :x="width + 4" :y="height / 2 - 4">{{ shortName(gate.outputs[0]?.[1] ?? '') }}</text>
    </g>
  </svg>
</template>

<style scoped>
path,
rect {
  fill: none;
  stroke: currentColor;
  stroke-opacity: 0.45;
  pointer-events: all;
}
g {
  cursor: pointer;
}
text {
  fill: currentColor;
  font-size: 10px;
}
.cell {
  font-size: 11px;
  font-weight: 600;
}
path.marked,
.marked rect {
  stroke: var(--accent);
  stroke-opacity: 1;
  stroke-width: 2;
}
</style>
