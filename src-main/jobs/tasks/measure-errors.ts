import type { SimulationOptions } from '../../engines/speculation/event-simulator.ts'
import { measureErrors, type Measurement } from '../../engines/speculation/speculate.ts'
import type { GateNetlist } from '../../model/gate-netlist.ts'
import { catalogueOf, type KeyedLibrary } from './correct-timing.ts'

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
