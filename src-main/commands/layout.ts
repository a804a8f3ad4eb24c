import type { CellLayout } from '../model/cells/cell-layout.ts'
import { fillersOption, layoutOptions, netlistOptions } from './framework/cell-options.ts'
import { defineCommand } from './framework/command.ts'
import type { CellRow } from './steps/cells/cell-report.ts'
import { exportFiles, layoutFormats } from './steps/export-formats.ts'

export default defineCommand({
  summary: 'Draw cells from their transistors, and run DRC, LVS and PEX on them',
  positional: ['netlist'],
  options: { ...netlistOptions, ...layoutOptions, fillers: fillersOption(false) },
  defaultOutput: 'cells',
  reference: {
    writes:
      'cells.gds, cells.lef, cells.tlef (technology LEF), cells.spice (as drawn), cells.cdl (the same for LVS), cells.pex.spice (with parasitics)',
    json: '`cells[]`: `name`, `status` (`ok`, `failed`), `sites`, `rows`, `lowerBound`, `placedSites`, `area`, `blockedTrack` (µm of upper-metal track), `accessPoints`, `walledPins`, `reason`. `fillers[]`: the same for tie, fill, tap, decap and diode cells',
    example: "resources/examples/cells.spice --cells 'nand*' -o cells",
  },
  async run(options, context) {
    const { readNetlist } = await import('./steps/cells/read-netlist.ts')
    const { layOutCells, layoutSummary } = await import('./steps/cells/lay-out-cells.ts')
    const { cellReport } = await import('./steps/cells/cell-report.ts')
    const { cells, fillers } = await layOutCells(await readNetlist(options, context), options, context)
    const row = (cell: CellLayout): CellRow => ({ name: cell.name, ...layoutSummary(cell) })
    return {
      ...cellReport(cells.map(row), fillers.map(row)),
      files: context.folder ? await exportFiles(context.project, layoutFormats) : {},
    }
  },
})
