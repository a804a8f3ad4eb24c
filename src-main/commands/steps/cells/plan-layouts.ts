/** Turns a request for layouts into one task for each cell, with the cell's own constraints and its earlier layout. */
import type { LayoutOptions } from '../../../engines/cells/layout/layout-cell.ts'
import { parallelFingers } from '../../../engines/cells/layout/parallel-fingers.ts'
import {
  constraintsOf,
  readLayoutConstraints,
  unusedPatterns,
} from '../../../formats/constraints/read-layout-constraints.ts'
import { contentHash, task, type Task } from '../../../jobs/task.ts'
import type { DrawnCell } from '../../../model/cells/cell-layout.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import { warning } from '../../../model/diagnostics.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { LayoutRequest } from './lay-out-cells.ts'
import { namesOf, withoutPlaces, type Netlist } from './read-netlist.ts'

export interface LayoutJob {
  task: Task<'layoutCell'>
  origin: string
  /** The project's layout, where the cell is to stay close to it and nothing has changed. It is not drawn again. */
  kept?: DrawnCell
}

/** Search grows faster than the number of gate fingers. */
function expectedWork({ transistors }: Cell): number {
  return 1 + transistors.length ** 2
}

/** netgen 1.5 pairs such fingers in the order of extraction, and fails those of different lengths in any order. */
function warnOfUnequalFingers({ name, transistors }: Cell, flex: number, context: CommandContext): void {
  for (const [first, ...others] of parallelFingers(transistors, true)) {
    const other = others.find(({ length, width }) => length !== first.length || (!flex && width !== first.width))
    if (!other) continue
    const message = `${first.name} and ${other.name} are parallel fingers of different sizes, which LVS with netgen may fail though they are drawn as given`
    context.report(
      warning('layout.unequal-fingers', message, { cell: name, place: other.place, hint: 'Give them one size' }),
    )
  }
}

/** It reads the project's layouts, so it comes before they are cleared for the run. */
export function planLayouts(
  netlist: Netlist,
  request: LayoutRequest,
  technology: Technology,
  context: CommandContext,
): LayoutJob[] {
  const { rows, flex, effort, seed, prefer = 'routability', constraints: path } = request
  const file = path === undefined ? undefined : readLayoutConstraints(context.sources.text(path))
  const unused = file && !request.cells ? unusedPatterns(file, namesOf(netlist)) : []
  if (unused.length)
    context.report(
      warning('constraints.not-applied', `no cell is named ${unused.join(', ')}`, { place: { file: path! } }),
    )
  return netlist.cells.map((source) => {
    warnOfUnequalFingers(source, flex, context)
    const { stayClose, ...constraints } = file ? constraintsOf(source, file) : {}
    const cell = withoutPlaces(source)
    const options: LayoutOptions = { rows, flex, effort, seed, prefer, constraints }
    const origin = contentHash([cell, technology, options])
    const stored = stayClose ? context.project.result('layout', cell.name) : undefined
    const last = stored?.status === 'ok' ? stored : undefined
    if (last) options.earlier = { fingers: last.fingers, labels: last.layout.labels }
    return {
      task: task('layoutCell', { cell, technology, options }, { label: cell.name, cost: expectedWork(cell) }),
      origin,
      kept: last?.origin === origin ? last : undefined,
    }
  })
}
