import { z } from 'zod'
import { InputError } from '../model/diagnostics.ts'
import { defineCommand, described } from './framework/command.ts'
import { exportFiles, exportFormats, exportNames } from './steps/export-formats.ts'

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
  async run({ format }, { project }) {
    for (const { title, needs } of format.map((name) => exportFormats[name]))
      if (!project.results(needs).some((result) => !('status' in result) || result.status === 'ok'))
        throw new InputError('export.nothing', `the project holds no ${needs} to make ${title} from`, {
          place: { file: project.path! },
        })
    return { passed: true, json: {}, lines: [], files: await exportFiles(project, format) }
  },
})
