<script setup lang="ts">
/** A slack with its colour. A failing one is also bold and has a square mark, so colour is never the only sign. */
import { formatSlack, slackColor, type SlackRange } from '../canvas/slack-colors.ts'

defineProps<{ slack?: number | null; range: SlackRange }>()
</script>

<template>
  <span v-if="typeof slack === 'number'" class="slack" :class="{ fails: slack < 0 }">
    {{ formatSlack(slack) }}<i :style="{ background: slackColor(slack, range) }" />
  </span>
</template>

<style scoped>
.slack {
  white-space: nowrap;
}
i {
  display: inline-block;
  width: 9px;
  height: 9px;
  margin-left: 5px;
  border-radius: 50%;
}
.fails {
  color: var(--late);
  font-weight: 600;
}
.fails i {
  border-radius: 1px;
}
</style>
