<script setup lang="ts">
/** Ctrl+K: every action, and every cell, instance and net, by name. */
import { computed, nextTick, ref, shallowRef, watch } from 'vue'
import { useActions, type Action } from '../stores/actions.ts'
import { ask } from '../stores/host.ts'
import { useNavigation } from '../stores/navigation.ts'
import { useSelection } from '../stores/selection.ts'
import { useSession } from '../stores/session.ts'
import ModalDialog from './ModalDialog.vue'

const mostShown = 12
const [session, navigation, selection, actions] = [useSession(), useNavigation(), useSelection(), useActions()]
const query = ref('')
const at = ref(0)
const found = shallowRef<Action[]>([])
let searching: Promise<void> | undefined

const matches = computed(() => {
  const words = query.value.toLowerCase().split(/\s+/)
  const fitting = actions.all.filter(({ title }) => words.every((word) => title.toLowerCase().includes(word)))
  const isWhole = ({ title }: Action): number => +(title.toLowerCase() === query.value.toLowerCase())
  return [...fitting, ...found.value].sort((a, b) => isWhole(b) - isWhole(a)).slice(0, mostShown)
})

async function search(text: string): Promise<void> {
  if (!session.project || !text) return
  const cells = (await ask('results', { kind: session.project.counts.layout ? 'layout' : 'timing' })) as {
    name: string
  }[]
  const { rows = [] } = selection.level ? await ask('search', { level: selection.level, text }) : {}
  if (text !== query.value.trim()) return
  found.value = [
    ...cells
      .filter(({ name }) => name.toLowerCase().includes(text.toLowerCase()))
      .map(({ name }) => ({
        title: name,
        detail: 'cell',
        run: () => [selection.chooseCell(name), navigation.show('cells')],
      })),
    ...rows.map(({ name, type, of, path, net, device }) => ({
      title: name,
      detail: of ?? type,
      run: () => [selection.chooseInstance(path, { net, device }), navigation.show('schematic')],
    })),
  ]
}

async function choose(index: number): Promise<unknown> {
  if (!matches.value.length) await searching
  const action = matches.value[index]
  navigation.dialog = undefined
  await nextTick()
  return action?.run()
}

watch(query, (text) => {
  at.value = 0
  found.value = []
  searching = search(text.trim())
})
</script>

<template>
  <ModalDialog title="Palette" @close="navigation.dialog = undefined">
    <input
      v-model="query"
      role="combobox"
      aria-label="Go to"
      aria-controls="matches"
      aria-expanded="true"
      :aria-activedescendant="`match-${at}`"
      placeholder="A view, a command, an export, a cell, an instance or a net"
      @keydown.down.prevent="at = Math.min(at + 1, matches.length - 1)"
      @keydown.up.prevent="at = Math.max(at - 1, 0)"
      @keydown.enter.prevent="choose(at)"
    />
    <div id="matches" class="list" role="listbox">
      <button
        v-for="({ title, detail, keys }, index) in matches"
        :id="`match-${index}`"
        :key="index"
        class="quiet"
        role="option"
        tabindex="-1"
        :aria-current="index === at"
        @click="choose(index)"
      >
        {{ title }}<span class="muted spacer ellipsis">{{ detail }}</span
        ><kbd v-if="keys">{{ keys }}</kbd>
      </button>
    </div>
    <p v-if="!matches.length" class="muted">Nothing has that name. Try a part of it.</p>
  </ModalDialog>
</template>
