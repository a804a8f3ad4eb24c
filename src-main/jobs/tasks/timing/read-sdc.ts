import { readSdc } from '../../../formats/sdc/read-sdc.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import type { GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { KeyedLibrary } from './correct-timing.ts'

export default function run({
  sdc,
  netlist,
  cells,
}: {
  sdc: SourceText
  netlist: GateNetlist
  cells: KeyedLibrary
}): ReturnType<typeof readSdc> {
  return readSdc(sdc, netlist, cells.library)
}
