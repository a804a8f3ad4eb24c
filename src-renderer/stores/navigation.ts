/** Which workspace and which views the window shows. */
import { defineStore } from 'pinia'
import { ref, shallowRef } from 'vue'
import type { FormValues, SourcePlace } from '../../src-preload/contract.ts'

export const useNavigation = defineStore('navigation', () => {
  /** Until one is chosen, it is the first that the project has results for. */
  const workspace = ref<string>()
  /** The view that was last asked for. The dock brings it forward, in this workspace if it is there. */
  const wanted = shallowRef<{ view: string }>()
  /** The file, and the line, that the editor shows. */
  const place = shallowRef<SourcePlace>()
  const command = ref('library')
  /** What has been typed into each command's form. */
  const drafts = ref<Record<string, FormValues>>({})
  const dialog = ref<'palette' | 'shortcuts'>()

  function show(view: string): void {
    wanted.value = { view }
  }

  function showForm(name: string, values?: FormValues): void {
    if (values) drafts.value[name] = values
    command.value = name
    show('commands')
  }

  function showSource(source: SourcePlace): void {
    place.value = { ...source }
    show('sources')
  }

  function reset(): void {
    workspace.value = wanted.value = place.value = undefined
    drafts.value = {}
  }

  return { workspace, wanted, place, command, drafts, dialog, show, showForm, showSource, reset }
})
