<script setup lang="ts">
/** The project's input files, to edit. */
import { computed } from 'vue'
import SourceEditor from '../panels/SourceEditor.vue'
import { useEdits } from '../stores/edits.ts'
import { fileName } from '../stores/files.ts'
import { useImports } from '../stores/imports.ts'
import { useNavigation } from '../stores/navigation.ts'
import { useSession } from '../stores/session.ts'

const [session, navigation, edits, imports] = [useSession(), useNavigation(), useEdits(), useImports()]
const paths = computed(() => session.project!.sources)
/** Format 1 names a file as the command line did, which may be from another folder. */
const asked = computed(() => {
  const { file } = navigation.place ?? {}
  return (
    file && (paths.value.find((own) => own === file) ?? paths.value.find((own) => fileName(own) === fileName(file)))
  )
})
const file = computed(
  () => asked.value || (paths.value.find((own) => /\.(s?v|spice|sp|cdl)$/i.test(own)) ?? paths.value[0]),
)
const place = computed(() => ({ file: file.value, line: asked.value ? navigation.place!.line : undefined }))
</script>

<template>
  <template v-if="file">
    <p v-if="navigation.place && !asked" class="banner caution">
      That part was generated, and has no line in the project's files.
    </p>
    <SourceEditor label="Source" :place="place">
      <select
        aria-label="File"
        :value="file"
        @change="navigation.place = { file: ($event.target as HTMLSelectElement).value }"
      >
        <option v-for="path in paths" :key="path" :value="path" :title="path">
          {{ fileName(path) }}{{ path in edits.unsaved ? ' •' : '' }}
        </option>
      </select>
      <span class="spacer ellipsis muted" :title="file">{{ file }}</span>
    </SourceEditor>
  </template>
  <div v-else class="empty">
    <p>The files that a command reads appear here, to be edited.</p>
    <button class="primary" data-focus @click="imports.choose">Import files…</button>
  </div>
</template>

<style scoped>
select {
  max-width: 45%;
}
</style>
