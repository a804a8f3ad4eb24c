<script setup lang="ts">
/** One option of a command. */
import { computed, useId } from 'vue'
import { isBlank, type Field } from '../../src-preload/contract.ts'
import { useSession } from '../stores/session.ts'

const { field } = defineProps<{ field: Field }>()
const value = defineModel<unknown>()
const session = useSession()
const id = useId()
const title = computed(() =>
  field.key.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replace(/^./, (letter) => letter.toUpperCase()),
)
const isFileList = computed(() => field.type === 'file' && field.many)
const separator = computed(() => (isFileList.value ? '; ' : ','))
const items = computed(() => (isBlank(value.value) ? [] : [value.value].flat().map(String)))

function type({ target }: Event): void {
  const text = (target as HTMLInputElement).value
  value.value = isFileList.value && text ? text.split(separator.value) : text
}

async function browse(): Promise<void> {
  const paths = await session.choosePaths({
    title: title.value,
    mode: field.type === 'folder' ? 'folder' : field.many ? 'files' : 'file',
    endings: field.endings,
  })
  if (paths.length) value.value = field.many ? [...new Set([...items.value, ...paths])] : paths[0]
}
</script>

<template>
  <label :for="id">{{ title }}</label>
  <div class="control">
    <input
      v-if="field.type === 'switch'"
      :id="id"
      type="checkbox"
      :checked="!!(value ?? field.default)"
      @change="value = !(value ?? field.default)"
    />
    <select
      v-else-if="field.type === 'choice' && !field.many"
      :id="id"
      :value="value ?? field.default ?? ''"
      @change="type"
    >
      <option v-if="field.default === undefined" />
      <option v-for="choice in field.choices" :key="choice">{{ choice }}</option>
    </select>
    <input
      v-else
      :id="id"
      class="text"
      :value="items.join(separator)"
      :placeholder="String(field.default ?? field.choices?.join(',') ?? '')"
      :required="field.required"
      spellcheck="false"
      @input="type"
    />
    <button
      v-if="field.type === 'file' || field.type === 'folder'"
      type="button"
      :aria-label="`Browse for ${title}`"
      @click="browse"
    >
      {{ isFileList ? 'Add…' : 'Choose…' }}
    </button>
  </div>
  <span class="help muted">{{ field.help }}</span>
</template>

<style scoped>
.control {
  display: flex;
  align-items: center;
  gap: 6px;
  min-height: 28px;
}
.text,
select {
  flex: 1;
}
.help {
  font-size: 12px;
}
.help::first-letter {
  text-transform: uppercase;
}
</style>
