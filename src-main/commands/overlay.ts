import { z } from 'zod'
import { InputError } from '../model/diagnostics.ts'
import { libertyEndings } from './framework/cell-options.ts'
import { defineCommand, described } from './framework/command.ts'

export default defineCommand({
  summary: "Keep a second library in the project, for the window's plots",
  positional: ['library'],
  options: { library: described(z.string(), 'a Liberty file', { placeholder: 'LIB', endings: libertyEndings }) },
  reference: { json: '`library`: its name. `cells[]`: `name`', example: 'slow/cells.lib --project cells/project.cwp' },
  async run(options, context) {
    if (!context.hasProjectFile)
      throw new InputError('usage.bad-option', 'there is no project to keep it in', { hint: 'Give --project' })
    const { readLibertyFile } = await import('./steps/read-liberty-file.ts')
    const { name: library, cells } = await readLibertyFile(options.library, context)
    const { project } = context
    project.transaction(() => {
      project.clearResults('overlay')
      for (const cell of cells) project.putResult('overlay', cell.name, { library }, cell)
    })
    return {
      passed: true,
      json: { library, cells: cells.map(({ name }) => ({ name })) },
      lines: [`The plots now show ${library}, with ${cells.length} cells.`],
    }
  },
})
