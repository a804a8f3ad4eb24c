import type { SimulationOptions } from '../../../engines/logic/speculation/event-simulator.ts'
import { measureErrors, type Measurement } from '../../../engines/logic/speculation/speculate.ts'
import type { GateNetlist } from '../../../model/design/gate-netlist.ts'
import { catalogueOf, type KeyedLibrary } from '../timing/correct-timing.ts'

export default function run({
  netlist,
  cells,
  options,
}: {
  netlist: GateNetlist
  cells: KeyedLibrary
  options: SimulationOptions
}): Measurement {
  return measureErrors(netlist, cells.library, catalogueOf(cells), options)
}
