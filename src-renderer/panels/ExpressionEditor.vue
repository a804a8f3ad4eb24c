<script setup lang="ts">
/** Edits the expression that a cell was made from, or adds one. It is checked as it is typed. */
import { onMounted, ref, useTemplateRef, watch } from 'vue'
import { useEdits } from '../stores/edits.ts'
import { ask, Refusal } from '../stores/host.ts'
import { describe } from '../stores/session.ts'

const { command, index, given = '' } = defineProps<{ command: string; index?: number; given?: string }>()
const emit = defineEmits<{ close: [] }>()
const edits = useEdits()
const field = useTemplateRef('field')
const text = ref(given)
const problem = ref('')

async function check(): Promise<boolean> {
  const checked = text.value
  let found = ''
  try {
    await ask('checkExpression', { text: checked })
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    found = describe({ ...error.diagnostic, place: undefined })
  }
  if (checked === text.value) problem.value = found
  return !found
}

async function regenerate(): Promise<void> {
  if (!(await check())) return
  const before = edits.optionsOf(command)
  const netlist = [...((before?.netlist ?? []) as string[])]
  netlist[index ?? netlist.length] = text.value
  if (before)
    await edits.changeOptions(`${index === undefined ? 'add' : 'change to'} ${text.value}`, command, { netlist })
  else await edits.rerun(command, { netlist })
  emit('close')
}

watch(text, check)
onMounted(() => field.value!.focus())
</script>

<template>
  <form class="bar" @submit.prevent="regenerate" @keydown.esc="emit('close')">
    <input
      ref="field"
      v-model="text"
      class="spacer"
      aria-label="Expression"
      placeholder="aoi: !(a*b + c)"
      spellcheck="false"
      :aria-invalid="!!problem"
    />
    <button class="primary" :disabled="!text || !!problem">Generate</button>
  </form>
  <p v-if="problem" class="banner" role="alert">{{ problem }}</p>
</template>

<style scoped>
input {
  font-family: var(--mono);
}
</style>
