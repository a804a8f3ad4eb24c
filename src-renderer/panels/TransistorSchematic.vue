<script setup lang="ts">
/** Transistors as a schematic. A click on a net chooses it for every view. */
import { computed } from 'vue'
import type { Cell, Rect } from '../../src-preload/contract.ts'
import { placeSchematic } from '../canvas/transistor-schematic.ts'
import { useNavigation } from '../stores/navigation.ts'
import PanSheet from './PanSheet.vue'

const { circuit, prefix = '' } = defineProps<{
  circuit: Pick<Cell, 'name' | 'transistors' | 'ports'>
  prefix?: string
}>()
const [pitch, step] = [152, 64]
const navigation = useNavigation()
const schematic = computed(() => placeSchematic(circuit))
const short = (name: string): string => (name.startsWith(prefix) ? name.slice(prefix.length) : name)
const lit = (net: string): { lit: boolean } => ({ lit: net === navigation.net })
const box = computed((): Rect => [
  -0.7 * pitch,
  -12,
  (schematic.value.columns - 0.4) * pitch,
  schematic.value.levels * step,
])
</script>

<template>
  <PanSheet :box="box" :title="`Schematic of ${circuit.name}`">
    <g
      v-for="({ net, level, from, to }, at) in schematic.wires"
      :key="at"
      :class="lit(net)"
      :transform="`translate(${from * pitch} ${level * step})`"
      @pointerdown="navigation.net = net"
    >
      <path :d="`M0 0H${(to - from) * pitch}`" />
      <text x="6" y="-4">{{ short(net) }}</text>
    </g>
    <g
      v-for="({ transistor, count, upper, lower, column, top, bottom }, at) in schematic.devices"
      :key="at"
      class="device"
      :transform="`translate(${column * pitch} ${top * step})`"
    >
      <title>{{ transistor.name }}: {{ transistor.device }}</title>
      <path :class="lit(upper)" d="M0 0V20" @pointerdown="navigation.net = upper" />
      <path :class="lit(lower)" :d="`M0 44V${(bottom - top) * step}`" @pointerdown="navigation.net = lower" />
      <circle v-for="y in [0, (bottom - top) * step]" :key="y" class="joint" :cy="y" r="2" />
      <g :class="transistor.polarity">
        <path d="M0 20H-12V44H0M-17 22V42" />
        <circle v-if="transistor.polarity === 'p'" cx="-21" cy="32" r="3.5" />
      </g>
      <g :class="lit(transistor.gate)" @pointerdown="navigation.net = transistor.gate">
        <path :d="`M${transistor.polarity === 'p' ? -25 : -17} 32H-32`" />
        <text x="-35" y="36" text-anchor="end">{{ short(transistor.gate) }}</text>
      </g>
      <text class="size" x="2" y="36">
        {{ count > 1 ? `${count}×` : '' }}{{ transistor.width / 1000 }}/{{ transistor.length / 1000 }}
      </text>
    </g>
  </PanSheet>
</template>

<style scoped>
g .joint {
  fill: currentColor;
}
g .size {
  color: var(--muted);
  font-size: 9px;
}
.p {
  color: var(--bad);
}
.n {
  color: var(--accent);
}
</style>
