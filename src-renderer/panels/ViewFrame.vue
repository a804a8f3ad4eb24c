<script setup lang="ts">
/** Around each view. It says when the view is loading, and what to do when it has failed. */
import { computed, provide, ref, shallowReactive, shallowRef, useTemplateRef, watch, type Component } from 'vue'
import { inquiriesKey, type Inquiries } from '../stores/results.ts'
import { wording } from '../stores/session.ts'
import { viewComponents } from '../views/registry.ts'
import { viewTitles, type ViewId } from '../views/titles.ts'

const { id } = defineProps<{ id: ViewId }>()
const frame = useTemplateRef('frame')
const component = shallowRef<Component>()
const attempt = ref(0)
const entries = ref(0)
const inquiries: Inquiries = {
  unanswered: shallowReactive(new Set()),
  pending: shallowReactive(new Set()),
  failures: shallowReactive(new Map()),
}
provide(inquiriesKey, inquiries)
const failure = computed(() => [...inquiries.failures.values()].at(0))
const isLoading = computed(() => !failure.value && (!component.value || inquiries.unanswered.size > 0))

async function load(): Promise<void> {
  inquiries.failures.clear()
  attempt.value++
  try {
    component.value = (await viewComponents[id]()).default
  } catch {
    inquiries.failures.set(id, 'its code did not load. If the server has stopped, start cellwright serve again')
  }
}

/** The frame holds the focus until the view has something better to give it to. */
function enter(): void {
  if (frame.value!.contains(document.activeElement)) return
  frame.value!.focus()
  entries.value++
}

watch(
  [entries, isLoading, () => inquiries.pending.size],
  () => {
    if (!isLoading.value && document.activeElement === frame.value)
      frame.value!.querySelector<HTMLElement>('[data-focus]')?.focus({ preventScroll: true })
  },
  { flush: 'post' },
)
void load()
</script>

<template>
  <div ref="frame" class="frame" tabindex="-1" :data-title="viewTitles[id]" :aria-busy="isLoading" @enter="enter">
    <div v-if="failure" class="banner" role="alert">
      <span class="spacer"><strong>This cannot be shown:</strong> {{ wording(failure) }}.</span>
      <button @click="load">Try again</button>
    </div>
    <div v-else-if="isLoading" class="empty over">
      <p class="late">Loading {{ viewTitles[id].toLowerCase() }}…</p>
    </div>
    <div v-else-if="inquiries.pending.size" class="busy late" />
    <component :is="component" v-if="component" :key="attempt" />
  </div>
</template>

<style scoped>
.frame {
  position: relative;
  display: flex;
  flex-direction: column;
  height: 100%;
  container-type: size;
  background: var(--surface);
  overflow: hidden;
}
.banner {
  display: flex;
  align-items: center;
  gap: 8px;
}
.over {
  position: absolute;
  z-index: 3;
  inset: 0;
  background: var(--surface);
}
.busy {
  position: absolute;
  z-index: 3;
  width: 100%;
  height: 2px;
  background: var(--accent);
}
/* An answer that comes at once shows no sign of waiting. */
.late {
  animation: appear 0.2s 0.3s backwards;
}
@keyframes appear {
  from {
    opacity: 0;
  }
}
</style>
