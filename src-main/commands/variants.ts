import { z } from 'zod'
import { InputError } from '../model/diagnostics.ts'
import { fillersOption, layoutOptions, netlistOptions, libraryOptions } from './framework/cell-options.ts'
import { defineCommand, described } from './framework/command.ts'

export default defineCommand({
  summary: 'Build a library of other drive strengths, P/N ratios or thresholds',
  positional: ['netlist'],
  options: {
    ...netlistOptions,
    drives: described(
      z.array(z.number().positive().max(64)).optional(),
      "drive strengths, as multiples of the netlist's",
      { placeholder: '2,4' },
    ),
    pnRatios: described(z.array(z.number().positive().max(16)).optional(), 'ratios of P width to N width', {
      placeholder: '1,2',
    }),
    flavours: described(z.array(z.string()).optional(), "threshold flavours, by the technology's names", {
      placeholder: 'A,B',
    }),
    ...layoutOptions,
    fillers: fillersOption(false),
    ...libraryOptions,
  },
  defaultOutput: 'cells',
  reference: {
    writes: 'the files of `library`, for the variants',
    json: 'those of `library`',
    example: 'resources/examples/cells.spice --cells nand2_1 --drives 2,4 -o variants',
  },
  async run(options, context) {
    const { drives, pnRatios, flavours } = options
    if (!drives && !pnRatios && !flavours)
      throw new InputError('usage.bad-option', 'no variant is asked for', {
        hint: 'Give --drives, --pn-ratios or --flavours',
      })
    const { task } = await import('../jobs/task.ts')
    const { readNetlist } = await import('./steps/cells/read-netlist.ts')
    const { buildLibrary } = await import('./steps/cells/build-library.ts')
    const { cells, failures } = await readNetlist(options, context)
    const input = { cells, technology: await context.technology(), wanted: { drives, pnRatios, flavours } }
    const variants = await context.runTask('Variants', task('cellVariants', input, { local: true }))
    const distinct = [...new Map(variants.map((cell) => [cell.name, cell])).values()]
    return buildLibrary({ cells: distinct, failures }, options, context)
  },
})
