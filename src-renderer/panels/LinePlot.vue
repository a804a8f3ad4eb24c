<script setup lang="ts">
/** Curves over one shared axis. The legend reads out the values under the pointer. */
import uPlot from 'uplot'
import 'uplot/dist/uPlot.min.css'
import { onBeforeUnmount, onMounted, useTemplateRef, watch } from 'vue'
import { usePreferences } from '../stores/preferences.ts'

export interface Curve {
  label: string
  color: string
  dashed?: boolean
  /** Null leaves a gap. */
  values: (number | null)[]
}

const props = defineProps<{ title: string; axis: string; positions: number[]; curves: Curve[]; height?: number }>()
/** More points than this are a waveform, and not a table. */
const mostMarked = 24
const preferences = usePreferences()
const holder = useTemplateRef('holder')
const height = props.height ?? 186
let plot: uPlot | undefined
const observer = new ResizeObserver(() => plot?.setSize({ width: holder.value?.clientWidth ?? 0, height }))
const value = (_plot: uPlot, number: number | null): string =>
  number === null ? '' : String(Number(number.toPrecision(3)))

function draw(): void {
  const theme = getComputedStyle(document.documentElement)
  const line = { stroke: theme.getPropertyValue('--line'), width: 1 }
  const font = `11px ${getComputedStyle(document.body).fontFamily}`
  const axis = { stroke: theme.getPropertyValue('--muted'), grid: line, ticks: line, font, labelFont: font }
  const series = props.curves.map(({ label, color, dashed }) => ({
    label,
    value,
    stroke: color,
    width: dashed ? 1.5 : 2,
    dash: dashed ? [5, 4] : undefined,
    points: { show: !dashed && props.positions.length <= mostMarked, fill: color, size: 5 },
  }))
  plot?.destroy()
  plot = new uPlot(
    {
      width: holder.value!.clientWidth,
      height,
      legend: { markers: { dash: (_plot, index) => (props.curves[index - 1]?.dashed ? 'dotted' : 'solid') } },
      scales: { x: { time: false } },
      axes: [
        { ...axis, label: props.axis, size: 28, labelSize: 16 },
        { ...axis, size: (_plot, ticks) => 18 + 7 * Math.max(3, ...(ticks ?? []).map((tick) => tick?.length ?? 0)) },
      ],
      series: [{ label: ' ', value }, ...series],
    },
    [props.positions, ...props.curves.map(({ values }) => values)],
    holder.value!,
  )
}

watch([() => props.curves, () => preferences.isDark], draw)
onMounted(() => {
  draw()
  observer.observe(holder.value!)
})
onBeforeUnmount(() => {
  observer.disconnect()
  plot?.destroy()
})
</script>

<template>
  <figure class="card" :aria-label="title">
    <figcaption>{{ title }}</figcaption>
    <div ref="holder" />
  </figure>
</template>

<style scoped>
figure {
  min-width: 0;
  margin: 0;
  padding-bottom: 6px;
  overflow: hidden;
}
figcaption {
  font-weight: 600;
}
:deep(.uplot) {
  font-family: inherit;
}
:deep(.u-legend) {
  font-size: 11px;
}
:deep(.u-legend th) {
  border: 0;
  font-size: inherit;
  font-weight: 400;
}
:deep(.u-legend .u-marker) {
  height: 0;
  border-bottom-width: 0 !important;
  border-inline-width: 0 !important;
}
:deep(.u-legend .u-series > *) {
  padding: 2px;
}
:deep(.u-legend .u-series) {
  margin-right: 2px;
}
:deep(.u-legend.u-live th::after) {
  content: none;
}
</style>
