/** What the window shows, and the selection that all views share. */
import { defineStore } from 'pinia'
import { ref, watchEffect } from 'vue'
import type { Diagnostic, FormValues } from '../../src-preload/contract.ts'

export const useNavigation = defineStore('navigation', () => {
  const view = ref('library')
  const cell = ref<string>()
  const net = ref<string>()
  const instance = ref<string>()
  /** The file, and the line, that the editor shows. */
  const place = ref<Diagnostic['place']>()
  /** Text that has not been saved, by path. */
  const edits = ref<Record<string, string>>({})
  const command = ref('library')
  /** What has been typed into each command's form. */
  const drafts = ref<Record<string, FormValues>>({})
  const isDark = ref(
    (localStorage.getItem('theme') ?? (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light')) ===
      'dark',
  )
  watchEffect(() => (document.documentElement.dataset.theme = isDark.value ? 'dark' : 'light'), { flush: 'sync' })

  function toggleTheme(): void {
    isDark.value = !isDark.value
    localStorage.setItem('theme', isDark.value ? 'dark' : 'light')
  }

  function showForm(name: string, values?: FormValues): void {
    if (values) drafts.value[name] = values
    command.value = name
    view.value = 'commands'
  }

  function showSource(wanted: Diagnostic['place']): void {
    place.value = wanted
    view.value = 'sources'
  }

  function reset(): void {
    view.value = 'library'
    cell.value = net.value = instance.value = place.value = undefined
    drafts.value = {}
  }

  return { view, cell, net, instance, place, edits, command, drafts, isDark, toggleTheme, showForm, showSource, reset }
})
