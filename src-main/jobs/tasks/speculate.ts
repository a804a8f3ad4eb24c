import { speculate, type SpeculationOptions } from '../../engines/speculation/speculate.ts'
import type { Design } from '../../model/design.ts'
import type { GateNetlist } from '../../model/gate-netlist.ts'
import type { RunContext } from '../../model/run-context.ts'
import { catalogueOf, type KeyedLibrary } from './correct-timing.ts'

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
