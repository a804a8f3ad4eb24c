<script setup lang="ts">
/** Transistors as a schematic. A click on a net chooses it for every view. */
import { computed, onBeforeUnmount, onMounted, ref, useTemplateRef, watch } from 'vue'
import type { Cell } from '../../src-preload/contract.ts'
import { placeSchematic } from '../canvas/transistor-schematic.ts'
import { Viewport } from '../canvas/viewport.ts'
import { useNavigation } from '../stores/navigation.ts'

const { circuit, prefix = '' } = defineProps<{
  circuit: Pick<Cell, 'name' | 'transistors' | 'ports'>
  prefix?: string
}>()
const [pitch, step] = [136, 64]
const navigation = useNavigation()
const surface = useTemplateRef('surface')
const transform = ref('')
const schematic = computed(() => placeSchematic(circuit))
const short = (name: string): string => (name.startsWith(prefix) ? name.slice(prefix.length) : name)
const lit = (net: string): { lit: boolean } => ({ lit: net === navigation.net })
let viewport: Viewport | undefined
const observer = new ResizeObserver(() => viewport?.resized())

function fit(): void {
  const { columns, levels } = schematic.value
  const spare = Math.max(0, 5 - levels) / 2
  viewport?.fit([-0.7 * pitch, -(levels + spare) * step, (columns - 0.4) * pitch, (spare + 0.2) * step])
}

onMounted(() => {
  viewport = new Viewport(surface.value!, () => {
    transform.value = `translate(${viewport!.x} ${viewport!.y}) scale(${viewport!.scale})`
  })
  observer.observe(surface.value!)
  fit()
})
onBeforeUnmount(() => observer.disconnect())
watch(schematic, fit)
</script>

<template>
  <div ref="surface" class="sheet" tabindex="0" @dblclick="fit" @keydown.f="fit">
    <svg role="img" :aria-label="`Schematic of ${circuit.name}`">
      <g :transform="transform">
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
      </g>
    </svg>
  </div>
</template>

<style scoped>
.sheet {
  position: relative;
  flex: 1;
  background: var(--canvas);
  touch-action: none;
  user-select: none;
}
svg {
  position: absolute;
  width: 100%;
  height: 100%;
}
path,
circle {
  fill: none;
  stroke: currentColor;
  stroke-width: 1.4;
}
text,
.joint {
  fill: currentColor;
  font-size: 12px;
  cursor: pointer;
}
.size {
  color: var(--muted);
  font-size: 9px;
}
.p {
  color: var(--bad);
}
.n {
  color: var(--accent);
}
.lit {
  color: var(--warn);
  font-weight: 700;
}
.lit path,
path.lit {
  stroke-width: 3;
}
</style>
