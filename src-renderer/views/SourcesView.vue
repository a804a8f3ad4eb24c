<script setup lang="ts">
/** The project's input files, to edit. Saving runs again what read them, and the cache spares what did not change. */
import { computed, nextTick, ref, useTemplateRef, watch } from 'vue'
import { ask, Refusal } from '../stores/host.ts'
import { useNavigation } from '../stores/navigation.ts'
import { describe, useSession } from '../stores/session.ts'

const lineHeight = 18
const session = useSession()
const navigation = useNavigation()
const editor = useTemplateRef('editor')
const saved = ref<string>()
const problem = ref('')
const scrolled = ref(0)
const paths = computed(() => session.project!.sources)
const path = computed(() => paths.value.find((own) => own === navigation.place?.file) ?? paths.value[0])
const text = computed({
  get: () => navigation.edits[path.value] ?? saved.value ?? '',
  set: (value) => (navigation.edits[path.value] = value),
})
const findings = computed(
  () => session.jobs.at(-1)?.diagnostics.filter(({ place }) => place?.file === path.value) ?? [],
)
const numbers = computed(() =>
  text.value
    .split('\n')
    .map((_, at) => at + 1)
    .join('\n'),
)

function goTo(line: number): void {
  const start = text.value.split('\n', line - 1).reduce((sum, { length }) => sum + length + 1, 0)
  editor.value?.focus()
  editor.value?.setSelectionRange(start, start)
  editor.value?.scrollTo(0, (line - 6) * lineHeight)
}

async function load(): Promise<void> {
  if (!path.value) return
  try {
    saved.value = (await ask('source', { path: path.value })).replaceAll('\r\n', '\n')
    problem.value = ''
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    saved.value = undefined
    problem.value = describe(error.diagnostic)
  }
}

async function save(): Promise<void> {
  const edited = { path: path.value, text: text.value }
  await ask('saveSource', edited)
  saved.value = edited.text
  if (text.value === edited.text) delete navigation.edits[edited.path]
  await session.runStale()
}

watch(() => session.project!.revision, load)
watch(
  path,
  async () => {
    await load()
    await nextTick()
    if (navigation.place?.line) goTo(navigation.place.line)
  },
  { immediate: true },
)
</script>

<template>
  <div v-if="path" class="split">
    <aside role="group" aria-label="Files">
      <button
        v-for="file in paths"
        :key="file"
        class="quiet"
        :title="file"
        :aria-current="file === path"
        @click="navigation.showSource({ file })"
      >
        {{ file.split(/[/\\]/).at(-1) }}{{ file in navigation.edits ? ' •' : '' }}
      </button>
    </aside>
    <section @keydown.ctrl.s.prevent="save" @keydown.meta.s.prevent="save">
      <div class="bar">
        <code class="spacer">{{ path }}</code>
        <button :disabled="!(path in navigation.edits)" @click="delete navigation.edits[path]">Discard edits</button>
        <button class="primary" :disabled="saved === undefined || text === saved" @click="save">Save and run</button>
      </div>
      <button
        v-for="(finding, at) in findings.slice(0, 4)"
        :key="at"
        class="banner"
        @click="goTo(finding.place!.line ?? 1)"
      >
        Line {{ finding.place!.line }}: {{ finding.message }}
      </button>
      <div v-if="problem" class="empty">
        <p>{{ problem }}</p>
      </div>
      <div v-else class="editor">
        <div class="behind" aria-hidden="true" :style="{ top: `${-scrolled}px` }">
          <i
            v-for="({ place }, at) in findings"
            :key="at"
            :style="{ top: `${((place!.line ?? 1) - 1) * lineHeight}px` }"
          />
          <pre class="muted">{{ numbers }}</pre>
        </div>
        <textarea
          ref="editor"
          v-model="text"
          aria-label="Source"
          spellcheck="false"
          wrap="off"
          @scroll="scrolled = editor!.scrollTop"
        />
      </div>
    </section>
  </div>
  <div v-else class="empty"><p>The files that a command reads appear here, to be edited.</p></div>
</template>

<style scoped>
aside {
  width: 200px;
  padding: 6px;
  overflow: hidden auto;
}
button.banner {
  border-radius: 0;
}
.editor {
  position: relative;
  flex: 1;
  overflow: hidden;
  background: var(--canvas);
}
.behind,
i,
textarea {
  position: absolute;
  width: 100%;
}
i {
  height: 18px;
  background: color-mix(in srgb, var(--bad) 22%, transparent);
}
pre {
  width: 44px;
  margin: 0;
  text-align: right;
}
textarea {
  left: 52px;
  width: calc(100% - 52px);
  height: 100%;
  padding: 0 6px;
  border: 0;
  outline: 0;
  background: none;
  color: inherit;
  font: 12px/18px var(--mono);
  resize: none;
}
</style>
