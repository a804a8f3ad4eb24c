<script setup lang="ts">
/** What a view shows until its command has run. */
import { useNavigation } from '../stores/navigation.ts'

defineProps<{ command: string }>()
const navigation = useNavigation()
</script>

<template>
  <div class="empty">
    <p>This shows the results of {{ command }}, which the project has none of yet.</p>
    <button class="primary" data-focus @click="navigation.showForm(command)">Run {{ command }}…</button>
  </div>
</template>
