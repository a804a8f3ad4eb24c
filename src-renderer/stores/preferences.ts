/** What the window remembers between runs, and the theme. The main process keeps it in a file. */
import { defineStore } from 'pinia'
import { computed, shallowRef, watchEffect } from 'vue'
import type { Palette } from '../canvas/stage.ts'
import { ask } from './host.ts'

const mostRecent = 6

export const usePreferences = defineStore('preferences', () => {
  // The first release kept these two in the browser.
  const values = shallowRef<Record<string, unknown>>({
    theme: localStorage.getItem('theme'),
    recent: JSON.parse(localStorage.getItem('recent') ?? '[]'),
  })
  const isDark = computed(() =>
    values.value.theme ? values.value.theme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches,
  )
  const recent = computed(() => [values.value.recent].flat().filter((path) => typeof path === 'string'))
  const palette = shallowRef<Palette>()

  watchEffect(
    () => {
      document.documentElement.dataset.theme = isDark.value ? 'dark' : 'light'
      const style = getComputedStyle(document.body)
      const [ground, text, muted, line, accent, marker, lit] = [
        'canvas',
        'text',
        'muted',
        'line',
        'accent',
        'warn',
        'lit',
      ].map((name) => style.getPropertyValue(`--${name}`).replace(/^#(.)(.)(.)$/, '#$1$1$2$2$3$3'))
      palette.value = { ground, text, muted, line, accent, marker, lit, font: style.fontFamily, isDark: isDark.value }
    },
    { flush: 'sync' },
  )

  function load(saved: Record<string, unknown>): void {
    values.value = { ...values.value, ...saved }
  }

  /** A home folder that cannot be written costs only the memory of it. */
  function save(key: string, value: unknown): void {
    load({ [key]: value })
    ask('savePreference', { key, value }).catch(() => {})
  }

  return {
    values,
    isDark,
    recent,
    palette: computed(() => palette.value!),
    load,
    save,
    toggleTheme: () => save('theme', isDark.value ? 'light' : 'dark'),
    noteProject: (path: string) => save('recent', [...new Set([path, ...recent.value])].slice(0, mostRecent)),
  }
})
