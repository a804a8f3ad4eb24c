/** Writes a netlist as Verilog and reads that text back, so that the proof is about what the user receives. */
import { conform } from '../../../engines/logic/synthesis/conform.ts'
import { netlistFigures, type NetlistFigures } from '../../../engines/logic/synthesis/netlist-figures.ts'
import { readGateNetlist } from '../../../formats/verilog/read-netlist.ts'
import { writeGateNetlist } from '../../../formats/verilog/write-netlist.ts'
import type { LogicModule } from '../../../model/logic/logic-design.ts'
import { flattenDesign } from '../../../model/logic/flatten-design.ts'
import type { GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { Library } from '../../../model/cells/liberty.ts'
import { netlistLogic } from '../../../model/logic/netlist-logic.ts'

interface Input {
  netlist: GateNetlist
  source: LogicModule
  library: Library
  /** In hertz. */
  frequency: number
}

export default function run({ netlist, source, library, frequency }: Input): {
  verilog: string
  mapped: LogicModule
  figures: NetlistFigures
} {
  const verilog = writeGateNetlist(netlist)
  const written = readGateNetlist([{ path: 'design.v', text: verilog }])
  const mapped = conform(flattenDesign(netlistLogic(written, library)), source)
  return { verilog, mapped, figures: netlistFigures(written, library, frequency) }
}
