import { z } from 'zod'
import { defineCommand, described, type Outcome } from './framework/command.ts'
import type { ExportJson } from './framework/results.ts'
import { exportHeld, exportFormats, exportNames, flowNames, type ExportName } from './steps/export-formats.ts'

/** What these commands start from is the user's own work, which may have the name of an exported file. */
const generators = ['library', 'layout', 'variants', 'gate-matrix', 'stack', 'synth', 'build']

export default defineCommand({
  summary: "Write files from a project's results",
  positional: ['project'],
  options: {
    project: described(z.string(), 'the project file', { placeholder: 'PROJECT', endings: ['cwp'] }),
    format: described(
      z.array(z.enum([...exportNames, ...flowNames])).min(1),
      'what to write; several may be joined by commas',
    ),
    form: described(
      z.enum(['beside', 'whole']).optional(),
      "for a flow: cells beside the foundry's library, or a whole library; without it, each that can be made",
    ),
    name: described(z.string().optional(), "for a flow: the library's name; without it, TECHNOLOGY_custom", {
      placeholder: 'NAME',
    }),
    output: described(z.string().default('.'), 'the folder that receives the files', { short: '-o', folder: true }),
  },
  withoutProject: true,
  reference: {
    writes: `${exportNames.map((name) => `${exportFormats[name].file} (\`${name}\`)`).join(', ')}. With several corners, \`liberty\` adds cells__CORNER.lib. \`librelane\` and \`openroad\` are folders`,
    json: 'for a flow, `folders[]`, `corners[]`, and `lacks[]`: `what`, `isRequired`',
    example: 'cells/project.cwp --format gds,liberty -o tape-out',
  },
  async run(options, context): Promise<Outcome<ExportJson>> {
    const { project, sources } = context
    const lastRuns = project.setting('options') ?? {}
    for (const { netlist = [], design = [] } of generators.map((name) => lastRuns[name] ?? {}))
      for (const path of [netlist, design].flat() as string[]) sources.paths.add(path)
    const flows = flowNames.filter((name) => options.format.includes(name))
    const formats = options.format.filter((name): name is ExportName => Object.hasOwn(exportFormats, name))
    const files = await exportHeld(project, formats)
    if (formats.includes('liberty'))
      Object.assign(files, (await import('./steps/cells/cell-files.ts')).cornerFiles(project))
    if (!flows.length) return { passed: true, json: {}, lines: [], files }
    const { exportFlows } = await import('./steps/cells/export-flows.ts')
    return { ...exportFlows(flows, options, context), files }
  },
})
