<script setup lang="ts">
/** The file dialog in a browser: it lists the folders of the machine that serves the window. */
import { computed, onMounted, ref, shallowRef, useTemplateRef } from 'vue'
import type { FolderListing, PathQuestion } from '../../src-preload/contract.ts'
import { ask, Refusal } from '../stores/host.ts'
import { describe } from '../stores/session.ts'
import AppIcon from './AppIcon.vue'

const { question } = defineProps<{ question: PathQuestion }>()
const emit = defineEmits<{ answer: [paths: string[]] }>()
const dialog = useTemplateRef('dialog')
const listing = shallowRef<FolderListing>()
const typed = ref(question.suggested ?? '')
const showAll = ref(false)
const problem = ref('')
const fits = (name: string): boolean =>
  question.mode !== 'folder' &&
  (showAll.value || !question.endings || question.endings.some((ending) => name.toLowerCase().endsWith(`.${ending}`)))
const entries = computed(() => listing.value?.entries.filter(({ name, isFolder }) => isFolder || fits(name)) ?? [])

async function enter(path?: string): Promise<void> {
  try {
    listing.value = await ask('listFolder', { path })
    problem.value = ''
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    problem.value = describe(error.diagnostic)
  }
}

function accept(): void {
  const isAbsolute = /^([/\\]|[a-z]:)/i.test(typed.value)
  emit('answer', [isAbsolute ? typed.value : [listing.value?.path, typed.value].filter(Boolean).join('/')])
}

onMounted(() => {
  dialog.value!.showModal()
  return enter()
})
</script>

<template>
  <dialog ref="dialog" class="card" :aria-label="question.title" @close="emit('answer', [])">
    <h2>{{ question.title }}</h2>
    <div class="row">
      <button aria-label="Parent folder" @click="enter(listing?.parent)"><AppIcon name="up" /></button>
      <input aria-label="Folder" :value="listing?.path" @change="enter(($event.target as HTMLInputElement).value)" />
      <label v-if="question.endings"><input v-model="showAll" type="checkbox" /> All files</label>
    </div>
    <div class="entries">
      <p v-if="problem" class="error">{{ problem }}</p>
      <button
        v-for="{ name, path, isFolder } in entries"
        :key="path"
        class="quiet"
        :aria-current="name === typed"
        @click="isFolder ? enter(path) : (typed = name)"
        @dblclick="isFolder || accept()"
      >
        <AppIcon :name="isFolder ? 'folder' : 'file'" />{{ name }}
      </button>
    </div>
    <form class="row" @submit.prevent="accept">
      <input v-model="typed" aria-label="Name or path" placeholder="Name or path" autofocus />
      <button type="button" @click="emit('answer', [])">Cancel</button>
      <button class="primary" :disabled="!typed && question.mode !== 'folder'">
        {{ question.mode === 'save' ? 'Create' : 'Choose' }}
      </button>
    </form>
  </dialog>
</template>

<style scoped>
dialog[open] {
  display: grid;
  gap: 12px;
  width: 600px;
  color: inherit;
}
dialog::backdrop {
  background: #0007;
}
.row {
  display: flex;
  align-items: center;
  gap: 8px;
}
.row > input {
  flex: 1;
}
.entries {
  height: 300px;
  padding: 4px;
  border: 1px solid var(--line);
  border-radius: 6px;
  overflow: auto;
}
.entries button {
  display: flex;
  width: 100%;
}
</style>
