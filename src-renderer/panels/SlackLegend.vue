<script setup lang="ts">
import { computed } from 'vue'
import { failingColors, formatSlack, meetingColors, type SlackRange } from '../canvas/slack-colors.ts'

const { range } = defineProps<{ range: SlackRange }>()
const colors = computed(() => [...(range.least < 0 ? failingColors : []), ...(range.most > 0 ? meetingColors : [])])
</script>

<template>
  <span v-if="colors.length" class="legend muted" title="Setup slack in ns. Orange misses its time, and blue meets it.">
    {{ formatSlack(range.least) }}
    <span><i v-for="background in colors" :key="background" :style="{ background }" /></span>
    {{ formatSlack(range.most) }} ns
  </span>
</template>

<style scoped>
span {
  display: flex;
  flex: none;
  align-items: center;
}
.legend {
  gap: 5px;
  font-size: 11px;
}
i {
  width: 11px;
  height: 9px;
}
</style>
