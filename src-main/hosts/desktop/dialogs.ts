/** The native file dialogs. */
import { dialog, type BrowserWindow } from 'electron'
import type { PathQuestion } from '../../../src-preload/contract.ts'

const properties = {
  file: ['openFile'],
  files: ['openFile', 'multiSelections'],
  folder: ['openDirectory', 'createDirectory'],
} as const

export async function choosePaths(
  window: BrowserWindow,
  { title, mode, endings, suggested }: PathQuestion,
): Promise<string[]> {
  const filters = endings && [
    { name: endings.map((ending) => `.${ending}`).join(' '), extensions: endings },
    { name: 'All files', extensions: ['*'] },
  ]
  const options = { title, filters, defaultPath: suggested }
  if (mode === 'save') {
    const { canceled, filePath } = await dialog.showSaveDialog(window, options)
    return canceled ? [] : [filePath]
  }
  const { canceled, filePaths } = await dialog.showOpenDialog(window, { ...options, properties: [...properties[mode]] })
  return canceled ? [] : filePaths
}

export function confirmDiscarding(window: BrowserWindow): boolean {
  const buttons = ['Keep Editing', 'Discard']
  const message = 'Some sources have edits that are not saved.'
  return dialog.showMessageBoxSync(window, { type: 'warning', message, buttons, defaultId: 0, cancelId: 0 }) === 1
}
