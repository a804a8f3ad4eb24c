<script setup lang="ts">
/** How many endpoints have each slack. A click keeps to one bin, and with Shift to all from the last one chosen. */
import { computed, ref } from 'vue'
import type { Histogram } from '../../src-preload/contract.ts'
import { slackColor, type SlackRange } from '../canvas/slack-colors.ts'

const { histogram, range } = defineProps<{ histogram: Histogram; range: SlackRange }>()
const chosen = defineModel<[number, number]>()
const focused = ref(0)
const tallest = computed(() => Math.max(1, ...histogram.counts))
const digits = computed(() => Math.max(0, -Math.floor(Math.log10(histogram.step) + 1e-9)))
const bins = computed(() =>
  histogram.counts.map((count, at) => {
    const from = Math.round(histogram.from / histogram.step + at) * histogram.step
    const [low, high] = [from, from + histogram.step].map((slack) => slack.toFixed(digits.value).replace('-', '−'))
    const isTicked = Math.round(from / histogram.step) % Math.ceil(histogram.counts.length / 5) === 0
    const title = `${count} ${count === 1 ? 'endpoint' : 'endpoints'} from ${low} to ${high} ns`
    return { count, title, tick: isTicked ? low : '', color: slackColor(from + histogram.step / 2, range) }
  }),
)
const isChosen = (at: number): boolean => !!chosen.value && at >= chosen.value[0] && at <= chosen.value[1]

function choose(at: number, extend: boolean): void {
  const [first, last] = chosen.value ?? [at, at]
  focused.value = at
  if (extend) chosen.value = [Math.min(first, at), Math.max(last, at)]
  else chosen.value = chosen.value && first === at && last === at ? undefined : [at, at]
}

function step({ currentTarget }: KeyboardEvent, by: number): void {
  focused.value = Math.max(0, Math.min(bins.value.length - 1, focused.value + by))
  ;((currentTarget as HTMLElement).children[focused.value] as HTMLElement).focus()
}
</script>

<template>
  <div
    class="bins"
    role="toolbar"
    aria-label="Endpoints by slack"
    @keydown.left="step($event, -1)"
    @keydown.right="step($event, 1)"
    @keydown.esc="chosen = undefined"
  >
    <button
      v-for="({ count, title, tick, color }, at) in bins"
      :key="at"
      class="quiet"
      :class="{ dim: chosen && !isChosen(at) }"
      :title="title"
      :aria-label="title"
      :aria-pressed="isChosen(at)"
      :tabindex="at === Math.min(focused, bins.length - 1) ? 0 : -1"
      @click="choose(at, $event.shiftKey)"
    >
      <span v-if="count && (count < 100 || count === tallest || isChosen(at))" class="muted">{{ count }}</span>
      <span class="column" :style="{ height: `${count && 3 + (70 * count) / tallest}px`, background: color }" />
      <span class="tick muted"
        ><span>{{ tick }}</span></span
      >
    </button>
  </div>
</template>

<style scoped>
.bins {
  display: flex;
  flex: none;
  justify-content: center;
  height: 116px;
  padding: 4px 14px 0 22px;
  border-bottom: 1px solid var(--line);
  font-size: 10px;
}
.bins button {
  flex: 1;
  flex-direction: column;
  justify-content: end;
  gap: 0;
  max-width: 48px;
  min-width: 0;
  padding: 0;
  border: 0;
  border-radius: 3px;
}
.column {
  width: calc(100% - 2px);
  border-radius: 2px 2px 0 0;
}
.dim .column {
  opacity: 0.25;
}
.tick {
  display: flex;
  width: 100%;
  height: 20px;
  padding-top: 2px;
  border-top: 1px solid var(--muted);
}
.tick span {
  translate: -50%;
}
</style>
