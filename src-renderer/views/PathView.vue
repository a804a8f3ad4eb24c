<script setup lang="ts">
/** One path, stage by stage, with each delay drawn where it falls between the launch and the required time. */
import { computed, nextTick, useTemplateRef, watch } from 'vue'
import type { TimingPath } from '../../src-preload/contract.ts'
import { shortCell } from '../canvas/drawing.ts'
import NoTiming from '../panels/NoTiming.vue'
import SlackFigure from '../panels/SlackFigure.vue'
import { useEdits } from '../stores/edits.ts'
import { useNavigation } from '../stores/navigation.ts'
import { useSelection } from '../stores/selection.ts'
import { useTiming } from '../stores/timing.ts'

const mostStages = 400
const [timing, selection, navigation, edits] = [useTiming(), useSelection(), useNavigation(), useEdits()]
const table = useTemplateRef('table')
const path = computed(() => timing.shown?.path)
/** The timer's own names for the pins of a stage of transistors mean nothing in the netlist. */
const isCircuit = computed(() => timing.shown?.level === 'circuit')
const stages = computed(() =>
  path.value!.points.map((point, at) => ({ ...point, at, instance: timing.shown!.instances[at] })).slice(-mostStages),
)
const current = computed(() => {
  const own = path.value ? stages.value.filter(({ instance }) => instance === selection.instance && instance) : []
  const isOnNet = ({ at, net }: (typeof own)[number]): boolean =>
    (net ?? path.value!.points[at - 1]?.net) === selection.net
  return (
    own.find(isOnNet) ??
    own.at(-1) ??
    (path.value && stages.value.find(({ net }) => net && net === selection.net))
  )?.at
})
/** A required time that is far off is left out, so that the stages can be told apart. */
const span = computed(() => {
  const { launch, arrival, required } = path.value!
  const reach = 1.5 * (arrival - launch.time)
  return [
    Math.max(Math.min(launch.time, required), launch.time - reach),
    Math.min(Math.max(arrival, required), arrival + reach),
  ]
})
const place = (time: number): number => (100 * (time - span.value[0])) / (span.value[1] - span.value[0] || 1)
const clock = ({ name, edge, time }: TimingPath['launch']): string =>
  `${name ? `${name} ${edge}` : 'no clock'} at ${time.toFixed(3)}`
const summary = computed(() => {
  const { launch, capture, arrival, required, type, borrowed, corner, pessimism } = path.value!
  const loan = borrowed ? `, borrowing ${borrowed.toFixed(3)}` : ''
  const credit = pessimism ? `, with ${Math.abs(pessimism).toFixed(3)} of clock pessimism removed` : ''
  return `From ${clock(launch)} to ${clock(capture)}. It arrives at ${arrival.toFixed(3)}, and is required ${type === 'max' ? 'by' : 'after'} ${required.toFixed(3)} ns${loan}${credit}${corner ? `, in the corner ${corner}` : ''}.`
})

function step(by: number): void {
  const at = current.value === undefined ? stages.value[0].at : current.value + by
  if (stages.value.some((stage) => stage.at === at)) timing.choosePoint(at)
}

function trace(): void {
  selection.chooseLevel(timing.shown!.level)
  selection.traced = timing.gates
  navigation.show('schematic')
}

watch(current, async () => {
  await nextTick()
  table.value?.querySelector('[aria-selected="true"]')?.scrollIntoView({ block: 'nearest' })
})
</script>

<template>
  <template v-if="path">
    <div class="bar">
      <h2 class="ellipsis">{{ path.type === 'max' ? 'Latest' : 'Earliest' }} path to {{ path.points.at(-1)!.pin }}</h2>
      <SlackFigure :slack="path.slack" :range="selection.range" aria-label="Slack of the path" />
      <span class="spacer" />
      <button :disabled="!timing.shown!.level" title="Show only these gates in the schematic" @click="trace">
        Trace
      </button>
    </div>
    <div class="scroller">
      <table
        ref="table"
        class="rows"
        role="grid"
        aria-label="Stages"
        tabindex="0"
        data-focus
        @keydown.down.prevent="step(1)"
        @keydown.up.prevent="step(-1)"
        @keydown.enter="timing.shown!.level && trace()"
      >
        <thead>
          <tr>
            <th>{{ isCircuit ? 'Net' : 'Pin' }}</th>
            <th>{{ isCircuit ? 'Driver' : 'Cell' }}</th>
            <th
              v-for="title in ['Fanout', 'Load fF', 'Slew']"
              :key="title"
              class="number"
              :class="{ roomy: title !== 'Fanout' }"
            >
              {{ title }}
            </th>
            <th class="number">Delay</th>
            <th class="number">Time</th>
            <th class="lane" />
          </tr>
        </thead>
        <tbody>
          <tr
            v-for="stage in stages"
            :key="stage.at"
            :aria-selected="stage.at === current"
            @click="timing.choosePoint(stage.at)"
            @dblclick="timing.shown!.level && trace()"
          >
            <td
              :class="{ lit: stage.net && stage.net === selection.net }"
              :title="`${stage.pin}${stage.net ? `, net ${stage.net}` : ''}`"
            >
              <span class="muted" :title="stage.edge">{{ stage.edge === 'rise' ? '↑' : '↓' }}</span>
              <span class="tail ellipsis"
                ><bdi>{{ (isCircuit && stage.net) || stage.pin }}</bdi></span
              >
            </td>
            <td class="muted pin ellipsis" :title="stage.cell">
              {{ isCircuit && stage.net && stage.cell !== 'in' ? stage.instance : shortCell(stage.cell) }}
            </td>
            <td class="number">{{ stage.fanout }}</td>
            <td class="number roomy">{{ stage.net && (1000 * (stage.load ?? 0)).toFixed(1) }}</td>
            <td
              v-for="key in ['slew', 'delay', 'time'] as const"
              :key="key"
              class="number"
              :class="{ roomy: key === 'slew' }"
            >
              {{ stage[key].toFixed(3) }}
            </td>
            <td class="lane">
              <div class="track">
                <div
                  class="delay"
                  :class="{ late: path.type === 'max' && stage.time > path.required }"
                  :style="{ left: `${place(stage.time - stage.delay)}%`, right: `${100 - place(stage.time)}%` }"
                />
                <div
                  v-if="path.required >= span[0] && path.required <= span[1]"
                  class="required"
                  title="Required time"
                  :style="{ left: `${place(path.required)}%` }"
                />
              </div>
            </td>
          </tr>
        </tbody>
      </table>
      <p class="note">
        {{ summary }}
        <template v-if="stages.length < path.points.length"
          >These are the last {{ mostStages }} of its {{ path.points.length }} stages.</template
        >
      </p>
    </div>
  </template>
  <div v-else-if="timing.endpoint" class="empty">
    <p>Only the 100 worst paths are kept, and the one to {{ timing.endpoint }} is not among them.</p>
    <button
      v-if="edits.optionsOf('timing')"
      class="primary"
      data-focus
      @click="edits.rerun('timing', { to: [timing.endpoint] })"
    >
      Find this path
    </button>
    <button v-else @click="navigation.showForm('timing')">Run timing…</button>
  </div>
  <div v-else-if="timing.endpoints" class="empty">
    <p>There is no endpoint to show. Clear the filter of the endpoints, or constrain some.</p>
  </div>
  <NoTiming v-else :is-known="timing.reports?.length === 0" />
</template>

<style scoped>
td {
  padding: 0 6px;
}
th {
  padding-inline: 6px;
}
.pin {
  max-width: 26cqw;
}
/* The end of a long name says the most. */
.tail {
  display: inline-block;
  max-width: 30cqw;
  margin-left: 4px;
  direction: rtl;
  vertical-align: bottom;
}
.lane {
  width: 100%;
  min-width: 50px;
  padding-right: 12px;
}
.track {
  position: relative;
  height: 21px;
}
.delay {
  position: absolute;
  top: 6px;
  min-width: 1px;
  height: 9px;
  border-radius: 2px;
  background: var(--accent);
}
.delay.late {
  background: #ec7a1c;
}
.required {
  position: absolute;
  height: 100%;
  border-left: 1.5px solid var(--text);
}
@container (width < 540px) {
  .roomy {
    display: none;
  }
}
</style>
