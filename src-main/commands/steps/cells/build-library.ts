/** From cells to a whole library: lays them out, characterises what was drawn, and makes every file. */
import { withDiodeJunction } from '../../../engines/cells/layout/supply-cells.ts'
import type { CellLayout } from '../../../model/cells/cell-layout.ts'
import { cornerName } from '../../../model/technology/corner.ts'
import { removeTiming } from '../../../project/corners.ts'
import type { TimingOptions } from '../../framework/cell-options.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { LibraryJson } from '../../framework/results.ts'
import { cornerFiles } from './cell-files.ts'
import { cellReport, type CellRow } from './cell-report.ts'
import { cellsByCorner, characterizeCorners, type Subject } from './characterize-cells.ts'
import { checkViews } from './check-views.ts'
import { exportFiles, layoutFormats, timingFormats } from '../export-formats.ts'
import { layOutCells, layoutHash, layoutSummary, type LayoutRequest } from './lay-out-cells.ts'
import { planCorners } from './plan-timing.ts'
import type { Netlist } from './read-netlist.ts'

export async function buildLibrary(
  netlist: Netlist,
  options: LayoutRequest & TimingOptions,
  context: CommandContext,
): Promise<Outcome<LibraryJson>> {
  const plans = await planCorners(options, context)
  const before = cellsByCorner(context)
  const { cells, fillers } = await layOutCells(netlist, { ...options, replacesTiming: true }, context)
  const technology = await context.technology()
  const places = new Map(netlist.cells.map(({ name, place }) => [name, place]))
  const subjects = [...cells, ...fillers].flatMap((cell): Subject[] => {
    if (cell.status === 'failed') return []
    const { kind } = cell.macro
    const physical = kind === 'fill' || kind === 'tap' || kind === 'diode' ? kind : undefined
    return [
      {
        cell: {
          ...(kind === 'diode' ? withDiodeJunction(cell, technology) : cell.extracted),
          place: places.get(cell.name),
        },
        options: { area: layoutSummary(cell).area, physical },
        layoutHash: layoutHash(cell),
      },
    ]
  })
  const { project, folder } = context
  // An earlier `characterize` may have left timing for a cell that now has no layout.
  for (const { name, status } of cells) if (status === 'failed') removeTiming(project, name)
  const corners = await characterizeCorners(subjects, plans, { before }, context)
  const row = (cell: CellLayout): CellRow => ({ name: cell.name, ...layoutSummary(cell) })
  const files = {
    ...(await exportFiles(project, [...layoutFormats, ...timingFormats, 'datasheet'])),
    ...cornerFiles(project, !!options.corners),
  }
  const report = cellReport(cells.map(row), fillers.map(row), corners)
  // The project may hold cells and corners of other runs, and a cell that failed has been reported.
  const only = subjects
    .map(({ cell }) => cell.name)
    .filter((_, at) => corners.every(({ results }) => results[at].status === 'ok'))
  const further = corners.slice(1).map(({ setup }) => `cells__${cornerName(setup)}.lib`)
  const views = ['cells.lib', ...further, 'cells.lef', 'cells.v', 'cells.spice', 'cells.cdl', 'cells.gds']
  const check = only.length
    ? await checkViews({ files: views.map((path) => ({ path, content: files[path] })), technology, only }, context)
    : undefined
  return {
    passed: report.passed && (check?.passed ?? true),
    json: { ...report.json, problems: check?.json.problems ?? [] },
    lines: report.lines.toSpliced(check?.passed ? -1 : Infinity, 0, ...(check?.lines ?? [])),
    files: folder ? files : {},
  }
}
