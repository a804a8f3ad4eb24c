import { netlistOptions, timingOptions } from './framework/cell-options.ts'
import { defineCommand } from './framework/command.ts'
import { exportFiles, timingFormats } from './steps/export-formats.ts'

export default defineCommand({
  summary: 'Derive function, timing and power from netlists as given',
  positional: ['netlist'],
  options: { ...netlistOptions, ...timingOptions },
  defaultOutput: 'cells',
  reference: {
    writes: 'cells.lib, cells.v',
    json: '`cells[]`: `name`, `status`, `kind`, `engine`, `area`, `delay` (the slowest arc at the middle of its table), `reason`. `spotCheck`: the error of `fast` against ngspice',
    example: 'resources/examples/cells.spice --cells inv_1 --voltage 1.6 --temperature 100 -o slow',
  },
  async run(options, context) {
    const { namesOf, readNetlist } = await import('./steps/read-netlist.ts')
    const { characterizeCells, planTiming, storeTiming, timingSummary } = await import('./steps/characterize-cells.ts')
    const { cellReport } = await import('./steps/cell-report.ts')
    const netlist = await readNetlist({ ...options, keepsResistance: true }, context)
    const plan = await planTiming(options, context)
    await context.beginResults(['timing'], namesOf(netlist))
    const results = await characterizeCells(
      netlist.cells.map((cell) => ({ cell })),
      plan,
      context,
    )
    const unread = netlist.failures.map((failure) => ({ ...failure, status: 'failed' as const }))
    for (const result of unread) storeTiming(context.project, result)
    const rows = [...results, ...unread].map((result) => ({ name: result.name, ...timingSummary(result) }))
    return {
      ...cellReport(rows, undefined, results),
      files: context.folder ? await exportFiles(context.project, timingFormats) : {},
    }
  },
})
