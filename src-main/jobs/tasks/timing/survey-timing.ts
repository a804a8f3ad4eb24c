import { surveyPieces, type Survey } from '../../../engines/timing/correction/correct-hierarchy.ts'
import { setupTimer, type CorrectionGoal } from '../../../engines/timing/correction/correct-timing.ts'
import type { GateNetlist } from '../../../model/design/gate-netlist.ts'
import { catalogueOf, type KeyedLibrary } from './correct-timing.ts'

export default function run({
  netlist,
  cells,
  goal,
}: {
  netlist: GateNetlist
  cells: KeyedLibrary
  goal: CorrectionGoal
}): Survey {
  return surveyPieces(setupTimer(netlist, catalogueOf(cells).cellNamed, cells.library, goal))
}
