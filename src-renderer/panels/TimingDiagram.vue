<script setup lang="ts">
/** One cycle at a dynamic gate: its clock, the edge that is checked, and the window in which that edge must lie. */
import { computed } from 'vue'
import type { CheckWindow } from '../../src-preload/contract.ts'
import { formatSlack } from '../canvas/slack-colors.ts'

const props = defineProps<{ window: CheckWindow; margin: number; clock: string; signal: string }>()
const [left, right, high] = [12, 428, 22]
const rows = { clock: 44, signal: 104 }

const edge = computed(() => props.window.edge)
const limit = computed(() => edge.value && edge.value.time + (edge.value.isDeadline ? props.margin : -props.margin))
const span = computed(() => {
  const { period, opens } = props.window
  const times = [opens, opens + period, edge.value?.time ?? opens, limit.value ?? opens]
  return [Math.min(...times) - 0.12 * period, Math.max(...times) + 0.12 * period]
})
const xOf = (time: number): number =>
  left + (right - left) * Math.max(0, Math.min(1, (time - span.value[0]) / (span.value[1] - span.value[0])))
const evaluations = computed(() => {
  const { period, opens, closes } = props.window
  const first = Math.floor((span.value[0] - opens) / period)
  const count = Math.min(40, Math.ceil((span.value[1] - span.value[0]) / period) + 1)
  return Array.from({ length: count }, (_, at) =>
    [opens, closes].map((time) => xOf(time + (first + at) * period)),
  ).filter(([from, to]) => to > from)
})
const clockPath = computed(() => {
  const [rest, active] = props.window.level ? [rows.clock + high, rows.clock] : [rows.clock, rows.clock + high]
  const pulse = ([from, to]: number[]): string =>
    `${from > left ? `H${from}V${active}` : `M${left} ${active}`}H${to}${to < right ? `V${rest}` : ''}`
  return `M${left} ${rest}${evaluations.value.map(pulse).join('')}H${right}`
})
const edgePath = computed(() => {
  const { time, slew, rises } = edge.value!
  const [before, after] = rises ? [rows.signal + high, rows.signal] : [rows.signal, rows.signal + high]
  return `M${left} ${before}H${xOf(time - slew / 2)}L${xOf(time + slew / 2)} ${after}H${right}`
})
const ticks = computed(() => {
  const least = (span.value[1] - span.value[0]) / 7
  const step = [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(least))).find((own) => own >= least)!
  const first = Math.ceil(span.value[0] / step)
  return Array.from({ length: Math.floor(span.value[1] / step) - first + 1 }, (_, at) =>
    Number(((first + at) * step).toPrecision(6)),
  )
})
const caption = computed(() => {
  const { opens, closes } = props.window
  if (!edge.value)
    return `${props.signal} floats from ${opens.toFixed(3)} to ${closes.toFixed(3)} ns unless its pull-down conducts. It must keep its charge that long.`
  const { rises, time, isDeadline } = edge.value
  return `${props.signal} ${rises ? 'rises' : 'falls'} at ${time.toFixed(3)} ns, and must ${isDeadline ? 'do so by' : 'not do so before'} ${limit.value!.toFixed(3)} ns.`
})
const marginMiddle = computed(() =>
  Math.max(left + 50, Math.min(right - 50, (xOf(edge.value!.time) + xOf(limit.value!)) / 2)),
)
</script>

<template>
  <figure aria-label="Timing diagram">
    <svg viewBox="0 0 440 182" :class="{ fails: margin < 0 }" aria-hidden="true">
      <g v-for="([from, to], at) in evaluations" :key="at">
        <rect class="evaluation" :x="from" y="4" :width="to - from" height="154" />
        <text v-if="to - from > 60" :x="(from + to) / 2" y="17" text-anchor="middle">evaluate</text>
        <text
          v-if="evaluations[at + 1]?.[0] - to > 66"
          :x="(evaluations[at + 1][0] + to) / 2"
          y="17"
          text-anchor="middle"
        >
          precharge
        </text>
      </g>
      <text class="name" :x="left" :y="rows.clock - 6">{{ clock }}</text>
      <path class="signal" :d="clockPath" />
      <text class="name" :x="left" :y="rows.signal - 10">{{ signal }}</text>
      <template v-if="edge && limit !== undefined">
        <rect
          class="allowed"
          :x="edge.isDeadline ? left : xOf(limit)"
          :y="rows.signal - 5"
          :width="edge.isDeadline ? xOf(limit) - left : right - xOf(limit)"
          :height="high + 10"
        />
        <rect
          class="margin"
          :x="Math.min(xOf(limit), xOf(edge.time))"
          y="135"
          :width="Math.max(1.5, Math.abs(xOf(limit) - xOf(edge.time)))"
          height="5"
        />
        <path class="limit" :d="`M${xOf(limit)} 24V140`" />
        <path class="signal" :d="edgePath" />
        <text class="verdict" :x="marginMiddle" y="153" text-anchor="middle">margin {{ formatSlack(margin) }} ns</text>
      </template>
      <template v-else>
        <path class="signal" :d="`M${left} ${rows.signal}H${right}`" />
        <rect
          class="margin"
          :x="xOf(window.opens)"
          :y="rows.signal + 4"
          :width="xOf(window.closes) - xOf(window.opens)"
          height="5"
        />
        <text
          class="verdict"
          :x="(xOf(window.opens) + xOf(window.closes)) / 2"
          :y="rows.signal + 24"
          text-anchor="middle"
        >
          margin {{ formatSlack(margin) }} V
        </text>
      </template>
      <path class="axis" :d="`M${left} 158H${right}${ticks.map((time) => `M${xOf(time)} 158v4`).join('')}`" />
      <text v-for="(time, at) in ticks" :key="time" :x="xOf(time)" y="175" text-anchor="middle">
        {{ time }}{{ at === ticks.length - 1 ? ' ns' : '' }}
      </text>
    </svg>
    <figcaption class="muted">{{ caption }}</figcaption>
  </figure>
</template>

<style scoped>
figure {
  margin: 0;
}
svg {
  display: block;
  width: 100%;
  max-width: 560px;
  color: var(--accent);
  overflow: visible;
}
.fails {
  color: var(--late);
}
text {
  fill: var(--muted);
  font-size: 11px;
}
.name {
  fill: var(--text);
  font-weight: 600;
}
.verdict,
.margin {
  fill: currentColor;
  font-weight: 600;
}
path {
  fill: none;
  stroke: var(--muted);
}
.signal {
  stroke: var(--text);
  stroke-width: 1.8;
}
.limit {
  stroke: currentColor;
  stroke-dasharray: 4 3;
}
.evaluation {
  fill: var(--hover);
}
.allowed {
  fill: var(--accent);
  opacity: 0.16;
}
</style>
