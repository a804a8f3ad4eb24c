<script setup lang="ts">
/** A form for every command of the registry, with the command line that does the same. */
import { computed, ref, watch } from 'vue'
import { commandLine } from '../../src-preload/contract.ts'
import AppIcon from '../panels/AppIcon.vue'
import FormField from '../panels/FormField.vue'
import { ask, Refusal } from '../stores/host.ts'
import { useNavigation } from '../stores/navigation.ts'
import { useSession } from '../stores/session.ts'

const session = useSession()
const navigation = useNavigation()
const problem = ref('')
const form = computed(() => session.host!.forms.find(({ name }) => name === navigation.command)!)
const fields = computed(() => form.value.fields.filter(({ key }) => key !== 'project'))
const values = computed(() => navigation.drafts[navigation.command])
const line = computed(() => commandLine(form.value, { ...values.value, project: session.project!.path }))

/** A form starts from the command's last run, or else from the files that another command was given. */
watch(
  form,
  ({ name }) => {
    const { options } = session.project!
    const used = Object.assign({}, ...Object.values(options))
    const files = fields.value
      .filter(({ type, isInput }) => type === 'file' && isInput)
      .map(({ key }) => [key, used[key]])
    const known = Object.entries(navigation.drafts[name] ?? options[name] ?? Object.fromEntries(files))
    navigation.drafts[name] = Object.fromEntries(
      known.filter(([key]) => fields.value.some((field) => field.key === key)),
    )
    problem.value = ''
  },
  { immediate: true },
)

async function run(): Promise<void> {
  try {
    await ask('run', { command: form.value.name, values: values.value })
    problem.value = ''
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    problem.value = error.diagnostic.message
  }
}

async function copy(): Promise<void> {
  await navigator.clipboard.writeText(line.value)
  session.inform('Copied the command line')
}
</script>

<template>
  <div class="split">
    <aside class="list" role="group" aria-label="Commands">
      <button
        v-for="{ name, summary } in session.host!.forms"
        :key="name"
        class="quiet"
        :aria-current="name === form.name"
        :data-focus="name === form.name || undefined"
        :title="summary"
        @click="navigation.command = name"
      >
        {{ name }}
      </button>
    </aside>
    <section>
      <div class="bar">
        <h2>{{ form.name }}</h2>
        <span class="muted ellipsis">{{ form.summary }}</span>
      </div>
      <form :key="form.name" @submit.prevent="run">
        <div class="sheet">
          <div class="fields card">
            <FormField
              v-for="field in fields.filter(({ common }) => !common)"
              :key="field.key"
              v-model="values[field.key]"
              :field="field"
            />
          </div>
          <details class="card">
            <summary>Output, technology, effort and cluster</summary>
            <div class="fields">
              <FormField
                v-for="field in fields.filter(({ common }) => common)"
                :key="field.key"
                v-model="values[field.key]"
                :field="field"
              />
            </div>
          </details>
        </div>
        <p v-if="problem" class="banner" role="alert">{{ problem }}</p>
        <div class="launch">
          <code aria-label="Command line">{{ line }}</code>
          <button type="button" @click="copy">Copy</button>
          <button class="primary"><AppIcon name="play" />Run</button>
        </div>
      </form>
    </section>
  </div>
</template>

<style scoped>
form {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-height: 0;
}
.sheet {
  display: grid;
  flex: 1;
  align-content: start;
  gap: 12px;
  padding: 12px;
  overflow-y: auto;
}
.fields {
  display: grid;
  grid-template-columns: 110px minmax(220px, 400px) minmax(160px, 1fr);
  align-items: center;
  gap: 8px 16px;
}
summary {
  cursor: pointer;
}
details .fields {
  margin-top: 12px;
}
.launch {
  display: flex;
  align-items: center;
  gap: 8px;
  padding: 10px 12px;
  border-top: 1px solid var(--line);
  background: var(--surface);
}
code {
  flex: 1;
  padding: 6px 10px;
  border-radius: 6px;
  background: var(--ground);
  overflow-wrap: anywhere;
}
</style>
