import { netlistOptions, libraryOptions } from './framework/cell-options.ts'
import { defineCommand } from './framework/command.ts'
import { exportFiles, timingFormats } from './steps/export-formats.ts'

export default defineCommand({
  summary: 'Derive function, timing and power from netlists as given',
  positional: ['netlist'],
  options: { ...netlistOptions, ...libraryOptions },
  defaultOutput: 'cells',
  reference: {
    writes: 'cells.lib, cells.v, and with several corners cells__CORNER.lib for each',
    json: '`cells[]`: `name`, `status`, `kind`, `engine`, `area`, `delay` (the slowest arc at the middle of its table), its `transition` and `load` (pF), `reason`. `corners[]`: `name`, `process`, `voltage`, `temperature`, `cells[]`. `spotCheck`: the error of `fast` against ngspice',
    example: 'resources/examples/cells.spice --cells inv_1 --voltage 1.6 --temperature 100 -o slow',
  },
  async run(options, context) {
    const { namesOf, readNetlist } = await import('./steps/cells/read-netlist.ts')
    const { planCorners } = await import('./steps/cells/plan-timing.ts')
    const { cellsByCorner, characterizeCorners } = await import('./steps/cells/characterize-cells.ts')
    const { cellReport } = await import('./steps/cells/cell-report.ts')
    const { cornerFiles } = await import('./steps/cells/cell-files.ts')
    const netlist = await readNetlist({ ...options, keepsResistance: true }, context)
    const plans = await planCorners(options, context)
    const before = cellsByCorner(context)
    await context.beginResults(['timing'], namesOf(netlist))
    const unread = netlist.failures.map((failure) => ({ ...failure, status: 'failed' as const }))
    const subjects = netlist.cells.map((cell) => ({ cell }))
    const corners = await characterizeCorners(subjects, plans, { before, unread }, context)
    const { project, folder } = context
    return {
      ...cellReport(
        namesOf(netlist).map((name) => ({ name, status: 'ok' })),
        undefined,
        corners,
      ),
      files: folder
        ? { ...(await exportFiles(project, timingFormats)), ...cornerFiles(project, !!options.corners) }
        : {},
    }
  },
})
