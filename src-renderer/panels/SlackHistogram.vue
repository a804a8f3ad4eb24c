<script setup lang="ts">
/** How many endpoints have each slack. Failing bins stand out, and a click chooses one. */
import { computed } from 'vue'

const { histogram } = defineProps<{ histogram: { from: number; step: number; counts: number[] } }>()
const emit = defineEmits<{ choose: [from: number] }>()
const tallest = computed(() => Math.max(1, ...histogram.counts))
const digits = computed(() => Math.max(0, -Math.floor(Math.log10(histogram.step) + 1e-9)))
const bins = computed(() =>
  histogram.counts.map((count, at) => {
    const from = Math.round(histogram.from / histogram.step + at) * histogram.step
    const range = `${from.toFixed(digits.value)} to ${(from + histogram.step).toFixed(digits.value)} ns`
    return { count, from, title: `${count} endpoints from ${range}` }
  }),
)
const labelEvery = computed(() => Math.ceil(bins.value.length / 12))
</script>

<template>
  <div class="bins" role="group" aria-label="Endpoints by slack">
    <button
      v-for="({ count, from, title }, at) in bins"
      :key="at"
      class="quiet"
      :title="title"
      @click="emit('choose', from)"
    >
      <span class="muted">{{ count || '' }}</span>
      <span
        class="column"
        :class="{ fails: from < 0 }"
        :style="{ height: `${count && 2 + (76 * count) / tallest}px` }"
      />
      <span class="tick muted">{{ at % labelEvery ? '' : from.toFixed(digits) }}</span>
    </button>
  </div>
</template>

<style scoped>
.bins {
  display: flex;
  height: 118px;
  padding-left: 14px;
  font-size: 11px;
}
.bins button {
  flex: 1;
  flex-direction: column;
  justify-content: end;
  gap: 0;
  min-width: 0;
  padding: 0;
  border: 0;
}
.column {
  width: calc(100% - 2px);
  border-radius: 2px 2px 0 0;
  background: var(--accent);
}
.fails {
  background: var(--bad);
}
.tick {
  width: 100%;
  height: 18px;
  border-top: 1px solid var(--line);
  translate: -50%;
}
</style>
