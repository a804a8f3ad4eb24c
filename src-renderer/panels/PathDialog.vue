<script setup lang="ts">
/** The file dialog in a browser: it lists the folders of the machine that serves the window. */
import { computed, onMounted, ref, shallowRef } from 'vue'
import type { FolderListing, PathQuestion } from '../../src-preload/contract.ts'
import { ask, Refusal } from '../stores/host.ts'
import { describe } from '../stores/session.ts'
import AppIcon from './AppIcon.vue'
import ModalDialog from './ModalDialog.vue'

const { question } = defineProps<{ question: PathQuestion }>()
const emit = defineEmits<{ answer: [paths: string[]] }>()
const listing = shallowRef<FolderListing>()
const typed = ref(question.suggested ?? '')
/** Where several may be chosen: those that were, with Ctrl or Shift, before the typed one. */
const others = ref<string[]>([])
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

function whole(name: string): string {
  return /^([/\\]|[a-z]:)/i.test(name) ? name : [listing.value?.path, name].filter(Boolean).join('/')
}

function choose(name: string, { ctrlKey, metaKey, shiftKey }: MouseEvent): void {
  const adds = question.mode === 'files' && typed.value && (ctrlKey || metaKey || shiftKey)
  others.value = adds ? [...others.value, whole(typed.value)] : []
  typed.value = name
}

function accept(): void {
  emit('answer', [...new Set([...others.value, whole(typed.value)])])
}

onMounted(() => enter())
</script>

<template>
  <ModalDialog :title="question.title" @close="emit('answer', [])">
    <h2>{{ question.title }}</h2>
    <div class="row">
      <button aria-label="Parent folder" @click="enter(listing?.parent)"><AppIcon name="up" /></button>
      <input aria-label="Folder" :value="listing?.path" @change="enter(($event.target as HTMLInputElement).value)" />
      <label v-if="question.endings"><input v-model="showAll" type="checkbox" /> All files</label>
    </div>
    <div class="entries list">
      <p v-if="problem" class="error">{{ problem }}</p>
      <button
        v-for="{ name, path, isFolder } in entries"
        :key="path"
        class="quiet"
        :aria-current="name === typed || others.includes(whole(name))"
        @click="isFolder ? enter(path) : choose(name, $event)"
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
  </ModalDialog>
</template>

<style scoped>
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
</style>
