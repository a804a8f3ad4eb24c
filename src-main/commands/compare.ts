import { basename } from 'node:path'
import { z } from 'zod'
import { InputError } from '../model/diagnostics.ts'
import { libertyEndings } from './framework/cell-options.ts'
import { defineCommand, described } from './framework/command.ts'
import { textTable } from './framework/text-table.ts'

const percent = (share: number): string => `${(share * 100).toFixed(1)}%`

export default defineCommand({
  summary: 'Compare the behaviour and the numbers of two Liberty files',
  positional: ['library', 'reference'],
  options: {
    library: described(z.string(), 'the library under test', { placeholder: 'LIB', endings: libertyEndings }),
    reference: described(z.string(), 'the library to compare it with', {
      placeholder: 'REFERENCE',
      endings: libertyEndings,
    }),
  },
  reference: {
    writes: 'comparison.json',
    json: '`cells[]`: `name`, `behaviour[]` (empty when alike; any entry gives exit status 1), `arcsOnlyInLibrary[]`, `arcsOnlyInReference[]`, `differences`. `differences`: by quantity, `mean`, `meanAbsolute` and `worst` as fractions of the reference. `onlyInLibrary[]`, `onlyInReference[]`',
    example: 'slow/cells.lib cells/cells.lib',
  },
  async run(options, context) {
    const { task } = await import('../jobs/task.ts')
    const { readLibertyFile } = await import('./steps/read-liberty-file.ts')
    const library = await readLibertyFile(options.library, context)
    const reference = await readLibertyFile(options.reference, context)
    const comparison = await context.runTask(
      'Comparison',
      task('compareLibraries', { library, reference }, { local: true }),
    )
    const { cells, differences, onlyInLibrary, onlyInReference } = comparison
    if (!cells.length)
      throw new InputError('compare.no-cells', 'the two libraries have no cell name in common', {
        place: { file: options.library },
      })
    const unlike = cells.filter(({ behaviour }) => behaviour.length)
    const name = `${basename(options.library)} against ${basename(options.reference)}`
    context.project.putResult('comparison', name, { status: unlike.length ? 'failed' : 'ok' }, comparison)
    const rows = Object.entries(differences).map(([quantity, { values, mean, meanAbsolute, worst, worstAt }]) => [
      quantity,
      values,
      ...[mean, meanAbsolute, worst].map(percent),
      worstAt,
    ])
    return {
      passed: !unlike.length,
      json: { ...comparison },
      lines: [
        ...textTable(['Quantity', 'Values', 'Mean', 'Mean size', 'Worst', 'Worst at'], rows),
        ...unlike.flatMap((cell) => cell.behaviour.map((difference) => `${cell.name}: ${difference}`)),
        `${cells.length - unlike.length} of ${cells.length} shared cells behave alike; ${onlyInLibrary.length} are only in the library, ${onlyInReference.length} only in the reference.`,
      ],
      files: { 'comparison.json': `${JSON.stringify(comparison, undefined, 2)}\n` },
    }
  },
})
