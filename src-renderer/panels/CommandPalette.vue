<script setup lang="ts">
/** Ctrl+K: every view, command and export, by name. */
import { computed, onBeforeUnmount, onMounted, ref, useTemplateRef, watch } from 'vue'
import { useNavigation } from '../stores/navigation.ts'
import { useSession } from '../stores/session.ts'
import type { View } from '../views/registry.ts'

const { views } = defineProps<{ views: View[] }>()
const mostShown = 12
const session = useSession()
const navigation = useNavigation()
const dialog = useTemplateRef('dialog')
const query = ref('')
const at = ref(0)

const entries = computed<{ title: string; detail?: string; act(): unknown }[]>(() => {
  const { host, project, actions } = session
  const always = [
    { title: 'Open a project', act: actions.open },
    { title: 'New project', act: actions.new },
    { title: 'Switch theme', act: navigation.toggleTheme },
  ]
  if (!host || !project) return always
  return [
    ...views.map(({ id, title }) => ({ title: `Show ${title}`, act: () => (navigation.view = id) })),
    ...host.forms.map(({ name, summary }) => ({
      title: `Run ${name}`,
      detail: summary,
      act: () => navigation.showForm(name),
    })),
    ...host.formats
      .filter(({ needs }) => project.counts[needs])
      .map(({ name, title }) => ({ title: `Export ${title}`, act: () => session.exportFile(name) })),
    ...always,
  ]
})
const matches = computed(() => {
  const words = query.value.toLowerCase().split(/\s+/)
  return entries.value
    .filter(({ title }) => words.every((word) => title.toLowerCase().includes(word)))
    .slice(0, mostShown)
})
watch(query, () => (at.value = 0))

function choose(index: number): unknown {
  dialog.value?.close()
  return matches.value[index]?.act()
}

function onKey(event: KeyboardEvent): void {
  if (event.key !== 'k' || !(event.ctrlKey || event.metaKey)) return
  event.preventDefault()
  query.value = ''
  dialog.value?.showModal()
}

onMounted(() => addEventListener('keydown', onKey))
onBeforeUnmount(() => removeEventListener('keydown', onKey))
</script>

<template>
  <dialog ref="dialog" class="card" aria-label="Palette" closedby="any">
    <input
      v-model="query"
      aria-label="Go to"
      placeholder="A view, a command or an export"
      @keydown.down.prevent="at = Math.min(at + 1, matches.length - 1)"
      @keydown.up.prevent="at = Math.max(at - 1, 0)"
      @keydown.enter.prevent="choose(at)"
    />
    <button
      v-for="({ title, detail }, index) in matches"
      :key="title"
      class="quiet"
      tabindex="-1"
      :aria-current="index === at"
      @click="choose(index)"
    >
      {{ title }}<span class="muted">{{ detail }}</span>
    </button>
    <p v-if="!matches.length" class="muted">Nothing has that name.</p>
  </dialog>
</template>

<style scoped>
dialog {
  width: 600px;
  margin-top: 80px;
  padding: 8px;
  color: inherit;
  box-shadow: 0 8px 28px #0004;
}
input {
  width: 100%;
  margin-bottom: 6px;
}
button {
  width: 100%;
}
span {
  overflow: hidden;
  text-overflow: ellipsis;
}
</style>
