import { z } from 'zod'
import { fileOptions, timingOptions } from './framework/cell-options.ts'
import { defineCommand, described } from './framework/command.ts'

export default defineCommand({
  summary: 'Draw analog circuits as matched stacks, with the least capacitance on critical nets',
  positional: ['netlist'],
  options: {
    ...fileOptions,
    constraints: described(z.string().optional(), "matching, symmetry, weights and limits: our own file, or ALIGN's", {
      endings: ['json'],
    }),
    alternative: described(
      z.int().min(1).max(100).default(1),
      'which of the equal-cost alternatives of each row to draw',
    ),
    models: timingOptions.models,
  },
  defaultOutput: 'cells',
  reference: {
    writes: 'the files of `layout`',
    json: '`cells[]`: `name`, `status`, `area`, `width`, `height`, `cost`, `optimal`, `weights`, `rows[]` (`bulk`, `moduleWidth`, `cost`, `alternatives`), `matched[]` (`kind`, `devices`, `centroidDistance`), `symmetricNets[]` (`nets`, `capacitance`), `reason`',
    example: 'resources/examples/analog/ota.spice --constraints resources/examples/analog/ota.json -o ota',
  },
  async run(options, context) {
    const { drawStacks } = await import('./steps/cells/draw-stacks.ts')
    return drawStacks(options, context)
  },
})
