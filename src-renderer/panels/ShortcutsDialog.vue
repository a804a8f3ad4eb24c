<script setup lang="ts">
import { computed } from 'vue'
import { useActions } from '../stores/actions.ts'
import { useNavigation } from '../stores/navigation.ts'
import ModalDialog from './ModalDialog.vue'

const [actions, navigation] = [useActions(), useNavigation()]
const groups = computed(() => ({
  Anywhere: [
    ...actions.all.flatMap(({ keys, title }) => (keys && !keys.includes('Alt') ? [[keys, title]] : [])),
    ['Alt+1 to 9', 'Go to a workspace'],
    ['Ctrl+Alt+Shift+Arrow', 'Move the view'],
    ['Ctrl+S', 'Save a source, and run again'],
  ],
  'On a drawing': [
    ['Arrows + − F', 'Pan, zoom and fit'],
    ['N', 'Next part; with Shift, back'],
    ['W', 'Next net; with Shift, back'],
    ['Enter', 'Descend, or trace around a gate'],
    ['Backspace', 'Go up, or leave the trace'],
    ['E', 'Expand or collapse a block'],
    ['I O', 'Add the fan-in, or the fan-out'],
    ['S', 'Show the source line'],
    ['R', 'Start or end a ruler'],
    ['Escape', 'Clear rulers, then the selection'],
  ],
}))
</script>

<template>
  <ModalDialog title="Keyboard shortcuts" class="wide" @close="navigation.dialog = undefined">
    <div class="groups">
      <table v-for="(rows, title) in groups" :key="title">
        <caption>
          <h3>{{ title }}</h3>
        </caption>
        <tbody>
          <tr v-for="[keys, action] in rows" :key="keys">
            <td>
              <kbd>{{ keys }}</kbd>
            </td>
            <td>{{ action }}</td>
          </tr>
        </tbody>
      </table>
    </div>
    <div class="buttons"><button @click="navigation.dialog = undefined">Close</button></div>
  </ModalDialog>
</template>

<style scoped>
dialog.wide[open] {
  width: 820px;
}
.groups {
  display: flex;
  align-items: start;
  gap: 16px;
}
</style>
