import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { z } from 'zod'
import { InputError } from '../model/diagnostics.ts'
import { defineCommand, described } from './framework/command.ts'

export default defineCommand({
  summary: "Check that a library's views agree, its tables rise with the load, and its corners are in order",
  positional: ['library'],
  options: {
    library: described(z.array(z.string()).min(1), 'a folder, or Liberty, LEF, GDS, SPICE, CDL and Verilog files', {
      placeholder: 'LIBRARY',
      endings: ['lib', 'lef', 'gds', 'spice', 'cdl', 'v', 'gz'],
    }),
  },
  withoutProject: true,
  reference: {
    writes: 'check.json',
    json: '`views[]`: the files. `problems[]`: `kind` (`name`, `pin`, `direction`, `area`, `function`, `table`, `corner`), `file`, `cell`, `message`',
    example: 'cells',
  },
  async run(options, context) {
    const { viewRank } = await import('../jobs/tasks/cells/check-library.ts')
    const { checkViews } = await import('./steps/cells/check-views.ts')
    const { Project } = await import('../project/project.ts')
    const folders = options.library.filter((path) => statSync(path, { throwIfNoEntry: false })?.isDirectory())
    const paths = options.library.flatMap((path) => {
      if (!folders.includes(path)) return path
      // `build` leaves its design beside its cells.
      const names = readdirSync(path).filter((name) => viewRank(name) >= 0 && !name.startsWith('design.'))
      if (!names.length)
        throw new InputError('check.no-views', 'the folder holds no view of a library', { place: { file: path } })
      return names.sort().map((name) => join(path, name))
    })
    const made = folders.map((folder) => join(folder, 'project.cwp')).find(existsSync)
    const project = made && !options.tech ? Project.open(made) : undefined
    const own = project?.technology()
    project?.close()
    const files = paths.map((path) => ({ path, content: context.sources.bytes(path) }))
    const outcome = await checkViews({ files, technology: own ?? (await context.technology()) }, context)
    return { ...outcome, files: { 'check.json': `${JSON.stringify(outcome.json, undefined, 2)}\n` } }
  },
})
