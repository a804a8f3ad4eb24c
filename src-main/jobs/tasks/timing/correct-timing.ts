import { CellCatalogue } from '../../../engines/timing/correction/cell-catalogue.ts'
import {
  correctTiming,
  type CorrectionGoal,
  type CorrectionPlan,
} from '../../../engines/timing/correction/correct-timing.ts'
import type { GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { Library } from '../../../model/cells/liberty.ts'
import type { RunContext } from '../../../model/run-context.ts'

/** With a hash of its content, by which a worker knows one that it has already indexed. */
export interface KeyedLibrary {
  library: Library
  key: string
}

let last: { key: string; cells: CellCatalogue } | undefined

export function catalogueOf({ library, key }: KeyedLibrary): CellCatalogue {
  if (last?.key !== key) last = { key, cells: new CellCatalogue(library) }
  return last.cells
}

export default function run(
  {
    netlist,
    cells,
    goal,
    plan,
  }: { netlist: GateNetlist; cells: KeyedLibrary; goal: CorrectionGoal; plan: CorrectionPlan },
  context: RunContext,
): ReturnType<typeof correctTiming> {
  return correctTiming(netlist, catalogueOf(cells), cells.library, goal, plan, context)
}
