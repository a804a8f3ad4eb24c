<script setup lang="ts">
/** Says which results are older than their input files, and runs their commands again. */
import { computed } from 'vue'
import { useEdits } from '../stores/edits.ts'
import { fileName } from '../stores/files.ts'
import { useSession } from '../stores/session.ts'

const [session, edits] = [useSession(), useEdits()]
const commands = computed(() => session.stale.map(({ command }) => command))
const paths = computed(() => [...new Set(session.stale.flatMap((run) => run.paths))])
</script>

<template>
  <div v-if="commands.length" class="bar caution" role="status" aria-label="Stale results">
    <strong class="warning">Stale</strong>
    <span class="spacer ellipsis" :title="paths.join('\n')">
      The results of {{ commands.join(' and ') }} are older than {{ paths.map(fileName).join(', ') }}.
    </span>
    <button @click="edits.runStale">Bring up to date</button>
  </div>
</template>
