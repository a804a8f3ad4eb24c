<script setup lang="ts">
/** The bar of jobs, which opens to their command lines and messages. */
import { computed, ref, watch } from 'vue'
import { formatDiagnostic, type Job } from '../../src-preload/contract.ts'
import { ask } from '../stores/host.ts'
import { isActive, useSession } from '../stores/session.ts'
import AppIcon from './AppIcon.vue'

const session = useSession()
const isOpen = ref(false)
const openedItself = ref(false)
const newestFirst = computed(() => session.jobs.toReversed())
const shown = computed(() =>
  isOpen.value ? newestFirst.value : newestFirst.value.filter((job, at) => at === 0 || isActive(job)),
)
/** A check that fails is shown by its view. Only a run that gave no results, or left input out, opens its log. */
watch(
  () => session.jobs.findLast((job) => !isActive(job)),
  (job, before) => {
    if (job?.id === before?.id) return
    const isRefused = job?.state === 'failed' && (!job.lines.length || !!job.isIncomplete)
    if (isRefused || openedItself.value) isOpen.value = openedItself.value = isRefused
  },
)

function headline(job: Job): string {
  if (job.state !== 'running') return job.lines.at(-1) ?? job.diagnostics.at(-1)?.message ?? ''
  if (!job.progress) return 'Reading'
  const { stage, done, total, active } = job.progress
  return `${stage}: ${done} of ${total}${active.length ? ` · ${active.join(', ')}` : ''}`
}
</script>

<template>
  <footer aria-label="Jobs" :class="{ open: isOpen }">
    <button class="quiet" :aria-expanded="isOpen" @click="((isOpen = !isOpen), (openedItself = false))">
      <AppIcon :name="isOpen ? 'down' : 'up'" />Jobs
    </button>
    <div class="jobs">
      <p v-if="!shown.length" class="job muted">Nothing has run in this window yet.</p>
      <article v-for="job in shown" :key="job.id" :data-state="job.state">
        <div class="job">
          <strong>{{ job.command }}</strong>
          <progress v-if="job.state === 'running'" :value="job.progress?.fraction ?? 0" :aria-label="job.command" />
          <span v-else-if="job.isIncomplete" class="warning">incomplete</span>
          <span v-else :class="job.state">{{ job.state }}</span>
          <span class="spacer ellipsis muted">{{ headline(job) }}</span>
          <button v-if="isActive(job)" @click="ask('cancel', { id: job.id })">Cancel</button>
          <span v-else-if="job.seconds" class="muted">{{ job.seconds.toFixed(1) }} s</span>
        </div>
        <div v-if="isOpen" class="log">
          <pre class="muted">$ {{ job.commandLine }}</pre>
          <pre v-for="(diagnostic, at) in job.diagnostics" :key="at" :class="diagnostic.severity">{{
            formatDiagnostic(diagnostic)
          }}</pre>
          <pre>{{ job.lines.slice(0, -1).join('\n') }}</pre>
        </div>
      </article>
    </div>
  </footer>
</template>

<style scoped>
footer {
  display: flex;
  align-items: start;
  gap: 8px;
  padding: 2px 12px 2px 4px;
  border-top: 1px solid var(--line);
  background: var(--surface);
}
.jobs {
  flex: 1;
  min-width: 0;
  max-height: 28vh;
  overflow-y: auto;
}
.job {
  display: flex;
  align-items: center;
  gap: 12px;
  min-height: 26px;
}
progress {
  width: 200px;
  accent-color: var(--accent);
}
.log {
  margin-bottom: 8px;
  padding-left: 10px;
  border-left: 2px solid var(--line);
}
pre {
  margin: 0;
  white-space: pre-wrap;
  overflow-wrap: anywhere;
}
</style>
