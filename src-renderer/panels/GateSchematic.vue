<script setup lang="ts">
/** A cone of gates. One that misses its time is orange and drawn heavier, and one that meets it is blue. */
import { computed } from 'vue'
import type { Cone } from '../../src-preload/contract.ts'
import { gateWidth, outline, placeCone } from '../canvas/gate-schematic.ts'
import { useNavigation } from '../stores/navigation.ts'
import PanSheet from './PanSheet.vue'

const { cone } = defineProps<{ cone: Cone }>()
const emit = defineEmits<{ choose: [gate: string] }>()
const navigation = useNavigation()
const drawing = computed(() => placeCone(cone))
const short = (name = ''): string => name.replace(/^.*\//, '').replace(/^.+(.{11})$/, '…$1')
</script>

<template>
  <PanSheet :box="drawing.box" :title="`Gates around ${cone.gates[0]?.name}`">
    <path
      v-for="({ net, path }, at) in drawing.wires"
      :key="at"
      :d="path"
      :class="net === navigation.net ? 'lit' : 'muted'"
      @pointerdown="navigation.net = net"
    >
      <title>{{ net }}</title>
    </path>
    <g v-for="gate in drawing.gates" :key="gate.name" :transform="`translate(${gate.x} ${gate.y})`">
      <g
        class="gate"
        :class="{ late: gate.slack! < 0, early: gate.slack! >= 0, root: !gate.column }"
        @pointerdown="emit('choose', gate.name)"
      >
        <title>{{ gate.name }}: {{ gate.kind.name }}</title>
        <path :d="outline(gate)" />
        <circle v-if="gate.kind.inverts" :cx="gateWidth + 3" :cy="gate.height / 2" r="3" />
        <text y="-4">{{ gate.kind.symbol === 'port' ? short(gate.name) : gate.kind.name.replace(/^.*__/, '') }}</text>
        <text :y="gate.height + 11">{{ gate.slack?.toFixed(3) }}</text>
      </g>
      <g
        v-for="(net, at) in gate.nets"
        :key="at"
        :class="net && net === navigation.net ? 'lit' : 'muted'"
        :transform="`translate(${at < gate.kind.inputCount ? 0 : gateWidth} ${gate.pinY[at] + 3})`"
        @pointerdown="navigation.net = net"
      >
        <text v-if="!gate.isWired[at]" v-bind="at < gate.kind.inputCount ? { x: -5, 'text-anchor': 'end' } : { x: 9 }">
          {{ short(net) }}
        </text>
        <text v-if="['box', 'register'].includes(gate.kind.symbol) && at < gate.kind.inputCount" x="3">
          {{ gate.kind.pins[at] }}
        </text>
      </g>
    </g>
  </PanSheet>
</template>

<style scoped>
g text {
  font-size: 9px;
}
.gate {
  cursor: pointer;
}
.gate path {
  fill: color-mix(in srgb, currentColor 12%, var(--canvas));
}
.gate circle {
  fill: var(--canvas);
}
.root path {
  fill: color-mix(in srgb, currentColor 40%, var(--canvas));
}
.early {
  color: var(--accent);
}
.late {
  color: #e06a00;
}
.late path {
  stroke-width: 2.6;
}
</style>
