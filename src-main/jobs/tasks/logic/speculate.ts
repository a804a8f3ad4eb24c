import { speculate, type SpeculationOptions } from '../../../engines/logic/speculation/speculate.ts'
import type { Design } from '../../../model/logic/logic-design.ts'
import type { GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { catalogueOf, type KeyedLibrary } from '../timing/correct-timing.ts'

export default function run(
  {
    baseline,
    design,
    cells,
    options,
  }: { baseline: GateNetlist; design?: Design; cells: KeyedLibrary; options: SpeculationOptions },
  context: RunContext,
): ReturnType<typeof speculate> {
  return speculate(baseline, design, cells.library, catalogueOf(cells), options, context)
}
