<script setup lang="ts">
/** One source of the project. Saving runs again what read it, and errors are marked on their lines. */
import { computed, nextTick, ref, useTemplateRef, watch } from 'vue'
import type { SourcePlace } from '../../src-preload/contract.ts'
import { useEdits } from '../stores/edits.ts'
import { fileName } from '../stores/files.ts'
import { ask, Refusal } from '../stores/host.ts'
import { follow } from '../stores/results.ts'
import { describe } from '../stores/session.ts'

const { place, label } = defineProps<{ place: SourcePlace; label: string }>()
const lineHeight = 18
const edits = useEdits()
const editor = useTemplateRef('editor')
const scrolled = ref(0)
const saves = ref(0)

/** A file that cannot be edited is shown around the line that was asked for. */
const source = follow<{ path: string; text: string; firstLine: number; refusal?: string } | undefined>(
  undefined,
  () => [place, saves.value],
  async () => {
    const { file: path, line = 1 } = place
    try {
      return { path, text: await edits.readSource(path), firstLine: 1 }
    } catch (error) {
      if (!(error instanceof Refusal) || error.diagnostic.code !== 'source.not-editable') throw error
      const excerpt = await ask('excerpt', { path, line }).catch(() => ({ text: '', firstLine: 1 }))
      return { path, ...excerpt, refusal: describe({ ...error.diagnostic, place: undefined }) }
    }
  },
)
const path = computed(() => source.value?.path ?? '')
const firstLine = computed(() => source.value?.firstLine ?? 1)
const text = computed({
  get: () => edits.unsaved[path.value]?.text ?? source.value?.text ?? '',
  set(value) {
    const from = edits.unsaved[path.value]?.from ?? source.value?.text ?? ''
    if (value === source.value?.text) delete edits.unsaved[path.value]
    else edits.unsaved[path.value] = { text: value, from }
  },
})
const isEdited = computed(() => path.value in edits.unsaved)
const isOvertaken = computed(() => isEdited.value && edits.unsaved[path.value].from !== source.value?.text)
const findings = computed(() => edits.findings.filter((own) => own.place?.file === path.value && own.place.line))
const lineCount = computed(() => text.value.split('\n').length)
/** Only the numbers that can be in view. */
const numbers = computed(() => {
  const first = Math.floor(scrolled.value / lineHeight)
  return {
    top: first * lineHeight,
    text: Array.from({ length: Math.min(120, lineCount.value - first) }, (_, at) => firstLine.value + first + at).join(
      '\n',
    ),
  }
})
const topOf = (line: number): { top: string } => ({ top: `${(line - firstLine.value) * lineHeight}px` })

function goTo(line: number): void {
  const start = text.value.split('\n', line - firstLine.value).reduce((sum, { length }) => sum + length + 1, 0)
  editor.value?.setSelectionRange(start, start)
  editor.value?.scrollTo(0, (line - firstLine.value + 0.5) * lineHeight - editor.value.clientHeight / 3)
}

async function save(): Promise<void> {
  if (!isEdited.value) return
  const [file, saved] = [path.value, text.value]
  await edits.saveSource(file, saved)
  if (source.value?.path === file) source.value = { ...source.value, text: saved }
  saves.value++
}

watch([() => place, path, firstLine], async () => {
  await nextTick()
  if (place.line && place.file === path.value) goTo(place.line)
})
</script>

<template>
  <div class="view" @keydown.ctrl.s.prevent="save" @keydown.meta.s.prevent="save">
    <div class="bar">
      <slot
        ><code class="spacer ellipsis" :title="path">{{ fileName(path) }}</code></slot
      >
      <button v-if="isEdited" @click="delete edits.unsaved[path]">Discard</button>
      <button class="primary" title="Ctrl+S" :disabled="!isEdited" @click="save">Save and run</button>
    </div>
    <p v-if="source?.refusal" class="banner caution">Read only: {{ source.refusal }}.</p>
    <p v-else-if="isOvertaken" class="banner caution">
      The file has changed since you began this edit. Saving replaces that change, and Discard shows it.
    </p>
    <button
      v-for="({ place: where, message, severity }, at) in findings.slice(0, 3)"
      :key="at"
      class="banner"
      :class="{ caution: severity === 'warning' }"
      @click="(editor?.focus(), goTo(where!.line!))"
    >
      Line {{ where!.line }}: {{ message }}
    </button>
    <div class="editor">
      <div class="behind" aria-hidden="true" :style="{ top: `${-scrolled}px` }">
        <i v-if="place.line && !isEdited" class="here" :data-line="place.line" :style="topOf(place.line)" />
        <i
          v-for="({ place: where, severity }, at) in findings"
          :key="at"
          :class="severity"
          :style="topOf(where!.line!)"
        />
        <pre class="muted" :style="{ top: `${numbers.top}px` }">{{ numbers.text }}</pre>
      </div>
      <textarea
        ref="editor"
        v-model="text"
        :aria-label="label"
        :readonly="!source || !!source.refusal"
        :data-saved="!isEdited"
        data-focus
        spellcheck="false"
        wrap="off"
        @scroll="scrolled = editor!.scrollTop"
      />
    </div>
  </div>
</template>

<style scoped>
button.banner {
  flex: none;
  border-width: 0 0 1px;
  border-radius: 0;
  text-align: left;
  white-space: normal;
}
.editor {
  position: relative;
  flex: 1;
  overflow: hidden;
  background: var(--canvas);
}
.behind,
i,
pre,
textarea {
  position: absolute;
  width: 100%;
}
i {
  height: 18px;
  background: color-mix(in srgb, currentColor 20%, transparent);
}
.here {
  color: var(--accent);
}
pre {
  width: 48px;
  margin: 0;
  text-align: right;
}
textarea {
  left: 54px;
  width: calc(100% - 54px);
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
