import { z } from 'zod'
import { defineCommand, described } from './framework/command.ts'
import { cellLibraryEndings, designOptions, proofOptions } from './framework/design-options.ts'

export default defineCommand({
  summary: 'Synthesise for a clock that is too fast for the rarest paths',
  positional: ['design'],
  options: {
    ...designOptions,
    liberty: described(z.array(z.string()).min(1), 'the cells', { placeholder: 'LIB', endings: cellLibraryEndings }),
    cycles: described(z.int().min(100).max(10_000_000).default(100_000), 'of the simulation that measures the result'),
    variation: described(z.number().min(0).max(50).default(10), "the deviation of a gate's delay, in percent", {
      placeholder: 'P',
    }),
    penalty: described(z.number().min(1).default(10), 'the cycles that an error takes', { placeholder: 'N' }),
    areaLimit: described(z.number().min(0).default(2), "the most area over the baseline's, in percent", {
      placeholder: 'P',
    }),
    conflicts: proofOptions.conflicts,
  },
  defaultOutput: 'design',
  reference: {
    writes: 'design.v, design.blif',
    json: '`throughputGainPercent`, `areaCostPercent`, `method`, `periods[]`; `baseline` and `optimized`: `area`, `staticPeriod`, `period`, `errorRate`, `throughput` (MHz), `errorRates[]`, `throughputs[]`; and the keys of `equiv`',
    example: 'resources/examples/uart.v --liberty cells/cells.lib -o uart',
  },
  async run(options, context) {
    const { speculateDesign } = await import('./steps/logic/speculate-design.ts')
    return speculateDesign(options, context)
  },
})
