/** From cells to a whole library: lays them out, characterises what was drawn, and makes every file. */
import type { CellLayout } from '../../model/cell-layout.ts'
import type { TimingOptions } from '../framework/cell-options.ts'
import type { Outcome } from '../framework/command.ts'
import type { CommandContext } from '../framework/context.ts'
import { cellReport, type CellRow } from './cell-report.ts'
import { characterizeCells, planTiming, timingSummary, type Subject } from './characterize-cells.ts'
import { exportFiles, layoutFormats, timingFormats } from './export-formats.ts'
import { layOutCells, layoutHash, layoutSummary, type LayoutRequest } from './lay-out-cells.ts'
import type { Netlist } from './read-netlist.ts'

export async function buildLibrary(
  netlist: Netlist,
  options: LayoutRequest & TimingOptions,
  context: CommandContext,
): Promise<Outcome> {
  const plan = await planTiming(options, context)
  const { cells, fillers } = await layOutCells(netlist, { ...options, replacesTiming: true }, context)
  const places = new Map(netlist.cells.map(({ name, place }) => [name, place]))
  const subjects = [...cells, ...fillers].flatMap((cell): Subject[] => {
    if (cell.status === 'failed') return []
    const { kind } = cell.macro
    const physical = kind === 'fill' || kind === 'tap' ? kind : undefined
    return [
      {
        cell: { ...cell.extracted, place: places.get(cell.name) },
        options: { area: layoutSummary(cell).area, physical },
        layoutHash: layoutHash(cell),
      },
    ]
  })
  const timings = await characterizeCells(subjects, plan, context)
  const summaries = new Map(timings.map((result) => [result.name, timingSummary(result)]))
  const row = (cell: CellLayout): CellRow => ({ name: cell.name, ...layoutSummary(cell), ...summaries.get(cell.name) })
  // An earlier `characterize` may have left timing for a cell that now has no layout.
  for (const { name, status } of cells) if (status === 'failed') context.project.removeResult('timing', name)
  return {
    ...cellReport(cells.map(row), fillers.map(row), timings),
    files: context.folder ? await exportFiles(context.project, [...layoutFormats, ...timingFormats, 'datasheet']) : {},
  }
}
