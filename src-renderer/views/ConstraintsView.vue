<script setup lang="ts">
/** The constraints of the timed design. A change times it again. */
import { computed, ref } from 'vue'
import NoTiming from '../panels/NoTiming.vue'
import SourceEditor from '../panels/SourceEditor.vue'
import { useEdits } from '../stores/edits.ts'
import { fileName } from '../stores/files.ts'
import { useNavigation } from '../stores/navigation.ts'
import { useSession } from '../stores/session.ts'
import { useTiming } from '../stores/timing.ts'

const [session, navigation, timing, edits] = [useSession(), useNavigation(), useTiming(), useEdits()]
const command = computed(() => ['timing', 'build', 'place'].find((name) => edits.optionsOf(name)) ?? 'timing')
const options = computed(() => edits.optionsOf(command.value))
const files = computed(() => {
  const named = timing.report?.level ? (timing.report.sdcFiles ?? timing.report.sdc) : options.value?.sdc
  return ([named].flat() as string[]).filter((path) => session.project!.sources.includes(path))
})
const chosen = ref<string>()
const file = computed(() => files.value.find((path) => path === chosen.value) ?? files.value[0])
const place = computed(() => ({ file: file.value! }))

async function setPeriod({ target }: Event): Promise<void> {
  const field = target as HTMLInputElement
  if (field.reportValidity())
    await edits.changeOptions(`set the period to ${field.value} ns`, command.value, { period: field.valueAsNumber })
}
</script>

<template>
  <div v-if="files.length > 1" class="bar">
    <button
      v-for="path in files"
      :key="path"
      class="quiet"
      :title="path"
      :aria-current="path === file"
      @click="chosen = path"
    >
      {{ fileName(path) }}
    </button>
  </div>
  <SourceEditor v-if="file" label="Constraints" :place="place" />
  <div v-else-if="options" class="empty">
    <p v-if="command === 'build'">Without an SDC file, build makes constraints for this period.</p>
    <p v-else>Without an SDC file, one ideal clock times all registers and ports.</p>
    <label>
      Period
      <input
        type="number"
        min="0.001"
        step="any"
        required
        data-focus
        data-saved="true"
        :value="options.period ?? timing.overview?.clocks[0]?.period"
        @change="setPeriod"
      />
      ns
    </label>
    <button @click="navigation.showForm(command)">Give an SDC file…</button>
  </div>
  <NoTiming v-else is-known />
</template>

<style scoped>
input {
  width: 90px;
}
</style>
