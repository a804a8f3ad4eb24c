/** The constraint file of the run that drew the project's cells. If that run had none, the project keeps one of its own. */
import { defineStore } from 'pinia'
import { computed } from 'vue'
import type { CellConstraints, LayoutConstraints } from '../../src-preload/contract.ts'
import { useEdits } from './edits.ts'
import { fileName } from './files.ts'
import { ask } from './host.ts'

export const useLayoutConstraints = defineStore('layout-constraints', () => {
  const edits = useEdits()
  const command = computed(() => ['library', 'layout', 'variants'].find((name) => edits.optionsOf(name)))
  const path = computed(() => (command.value && edits.optionsOf(command.value)?.constraints) as string | undefined)

  async function read(): Promise<LayoutConstraints> {
    if (!path.value) return { format: 1, cells: {} }
    const text = await edits.readSource(path.value)
    try {
      const file = JSON.parse(text)
      return { ...file, cells: { ...file.cells } }
    } catch {
      throw new Error(`${fileName(path.value)} is not JSON. Mend it under Sources.`)
    }
  }

  /** Replaces a cell's own entry, and runs the command again. The entry goes last, so that it wins over any pattern. */
  async function apply(cell: string, entry: CellConstraints): Promise<void> {
    const file = await read()
    delete file.cells[cell]
    if (Object.keys(entry).length) file.cells[cell] = entry
    const text = `${JSON.stringify(file, undefined, 2)}\n`
    if (path.value) return edits.saveSource(path.value, text)
    const content = new TextEncoder().encode(text)
    const constraints = await ask('upload', {
      name: 'layout-constraints.json',
      size: content.length,
      offset: 0,
      content,
    })
    return edits.changeOptions(`constrain ${cell}`, command.value!, { constraints })
  }

  return { command, path, read, apply }
})
