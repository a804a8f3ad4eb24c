/** All that the window can be told to do, for its buttons, its shortcuts, the palette and the native menu alike. */
import { defineStore } from 'pinia'
import { computed } from 'vue'
import type { MenuAction } from '../../src-preload/contract.ts'
import { viewTitles, type ViewId } from '../views/titles.ts'
import { useDock, type Side } from './dock.ts'
import { useEdits } from './edits.ts'
import { ask } from './host.ts'
import { useImports } from './imports.ts'
import { useNavigation } from './navigation.ts'
import { usePreferences } from './preferences.ts'
import { useSession } from './session.ts'

export interface Action {
  title: string
  detail?: string
  /** Such as `Ctrl+Shift+Z`. Ctrl also stands for the Command key. */
  keys?: string
  menu?: MenuAction
  run(): unknown
}

const sides: [Side, string][] = [
  ['left', 'Left'],
  ['right', 'Right'],
  ['top', 'Up'],
  ['bottom', 'Down'],
]

function keysOf({ ctrlKey, metaKey, altKey, shiftKey, key, code }: KeyboardEvent): string {
  const name = /^Digit/.test(code) ? code.slice(5) : key.length === 1 ? key.toUpperCase() : key.replace('Arrow', '')
  return [(ctrlKey || metaKey) && 'Ctrl', altKey && 'Alt', shiftKey && 'Shift', name].filter(Boolean).join('+')
}

/** While a field holds typing that is not yet an edit, undo belongs to the field. */
function isTyping(): boolean {
  const field = document.activeElement
  return !!field?.matches('input:not([type=checkbox]), textarea') && !field.matches('[data-saved=true]')
}

export const flowTitles = { librelane: 'LibreLane', openroad: 'OpenROAD' }

export const useActions = defineStore('actions', () => {
  const [session, navigation, preferences] = [useSession(), useNavigation(), usePreferences()]
  const [dock, edits, imports] = [useDock(), useEdits(), useImports()]

  /** A flow gets a folder, so the command's form asks where. It starts beside the project. */
  const exportFlow = (format: string): void =>
    navigation.showForm('export', { format, output: session.project!.path.replace(/[^/\\]*$/, '') })

  const always: Action[] = [
    { title: 'Open a project', keys: 'Ctrl+O', menu: 'open', run: () => session.openProject() },
    { title: 'New project', menu: 'new', run: () => session.openProject(true) },
    { title: 'Import files', keys: 'Ctrl+I', menu: 'import', run: imports.choose },
    { title: 'Open the example', menu: 'example', run: () => ask('openExample') },
    { title: 'Go to anything', keys: 'Ctrl+K', menu: 'palette', run: () => (navigation.dialog = 'palette') },
    { title: 'Keyboard shortcuts', keys: 'F1', menu: 'shortcuts', run: () => (navigation.dialog = 'shortcuts') },
    { title: 'Switch theme', menu: 'theme', run: preferences.toggleTheme },
  ]
  const inProject: Action[] = [
    {
      title: 'Undo',
      keys: 'Ctrl+Z',
      menu: 'undo',
      run: () => (isTyping() ? document.execCommand('undo') : edits.undo()),
    },
    {
      title: 'Redo',
      keys: 'Ctrl+Shift+Z',
      menu: 'redo',
      run: () => (isTyping() || !edits.undone.length ? document.execCommand('redo') : edits.redo()),
    },
    { title: 'Run a command', menu: 'commands', run: () => navigation.showForm(navigation.command) },
    { title: 'Bring stale results up to date', run: edits.runStale },
    { title: 'Next view', keys: 'F6', menu: 'next-view', run: () => dock.step(1) },
    { title: 'Previous view', keys: 'Shift+F6', run: () => dock.step(-1) },
    { title: 'Maximise or restore the view', keys: 'Ctrl+Shift+Enter', menu: 'maximize-view', run: dock.maximize },
    ...sides.map(([side, key]) => ({
      title: `Move the view ${key.toLowerCase()}`,
      keys: `Ctrl+Alt+Shift+${key}`,
      run: () => dock.move(side),
    })),
    { title: 'Make the view wider', run: () => dock.resize(1, 0) },
    { title: 'Make the view narrower', run: () => dock.resize(-1, 0) },
    { title: 'Make the view taller', run: () => dock.resize(0, 1) },
    { title: 'Make the view shorter', run: () => dock.resize(0, -1) },
    { title: 'Close the view', run: dock.close },
    { title: 'Reset the views', menu: 'reset-views', run: dock.reset },
  ]

  const all = computed((): Action[] => {
    const { host, project } = session
    if (!host || !project) return always
    const views = Object.entries(viewTitles) as [ViewId, string][]
    return [
      ...dock.workspaces.map(({ id, title }, at) => ({
        title: `Show ${title}`,
        keys: at < 9 ? `Alt+${at + 1}` : undefined,
        run: () => dock.enter(id),
      })),
      ...host.forms.map(({ name, summary }) => ({
        title: `Run ${name}`,
        detail: summary,
        run: () => navigation.showForm(name),
      })),
      ...host.formats.map(({ name, title, file }) => ({
        title: `Export ${title}`,
        detail: file,
        menu: `export-${name}` as MenuAction,
        run: () => session.exportFile(name),
      })),
      ...Object.entries(flowTitles).map(([format, title]) => ({
        title: `Export for ${title}`,
        run: () => exportFlow(format),
      })),
      ...inProject,
      ...always,
      ...views.map(([id, title]) => ({ title: `View ${title}`, detail: 'in this workspace', run: () => dock.add(id) })),
    ]
  })

  function perform(menu: MenuAction): unknown {
    const action = all.value.find((own) => own.menu === menu)
    if (action) return action.run()
    return menu === 'undo' || menu === 'redo' ? document.execCommand(menu) : session.inform('Open a project first.')
  }

  function onKey(event: KeyboardEvent): unknown {
    const keys = keysOf(event).replace(/^Ctrl\+Y$/, 'Ctrl+Shift+Z')
    const action = all.value.find((own) => own.keys === keys)
    // Option and a digit types a sign on a Mac.
    if (
      !action ||
      document.querySelector('dialog:modal') ||
      (/^Alt\+\d/.test(keys) && !/\d/.test(event.key) && isTyping())
    )
      return
    event.preventDefault()
    event.stopPropagation()
    return action.run()
  }

  addEventListener('keydown', onKey, { capture: true })
  session.onMenu(perform)

  return { all, exportFlow, perform }
})
