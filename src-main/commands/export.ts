import { z } from 'zod'
import { defineCommand, described } from './framework/command.ts'
import { exportHeld, exportFormats, exportNames } from './steps/export-formats.ts'

/** What these commands start from is the user's own work, which may have the name of an exported file. */
const generators = ['library', 'layout', 'variants', 'gate-matrix', 'stack', 'synth', 'build']

export default defineCommand({
  summary: "Write files from a project's results",
  positional: ['project'],
  options: {
    project: described(z.string(), 'the project file', { placeholder: 'PROJECT', endings: ['cwp'] }),
    format: described(z.array(z.enum(exportNames)).min(1), 'what to write; several may be joined by commas'),
    output: described(z.string().default('.'), 'the folder that receives the files', { short: '-o', folder: true }),
  },
  withoutProject: true,
  reference: {
    writes: exportNames.map((name) => `${exportFormats[name].file} (\`${name}\`)`).join(', '),
    example: 'cells/project.cwp --format gds,liberty -o tape-out',
  },
  async run({ format }, { project, sources }) {
    const lastRuns = project.setting('options') ?? {}
    for (const { netlist = [], design = [] } of generators.map((name) => lastRuns[name] ?? {}))
      for (const path of [netlist, design].flat() as string[]) sources.paths.add(path)
    return { passed: true, json: {}, lines: [], files: await exportHeld(project, format) }
  },
})
