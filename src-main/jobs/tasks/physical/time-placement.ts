/** Times a placed block with wires estimated from its positions, and gives the slack through each cell. */
import { resizedNetlist } from '../../../engines/timing/sta/sizing.ts'
import { readBlock, type BlockSource } from '../../../formats/design/read-block.ts'
import { readLef } from '../../../formats/lef/read-lef.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { readGateNetlist } from '../../../formats/verilog/read-netlist.ts'
import { netlistOf } from '../../../model/design/design-netlist.ts'
import type { GateNetlist } from '../../../model/design/gate-netlist.ts'
import { lefMasters } from '../../../model/design/masters.ts'
import type { Diagnostic } from '../../../model/diagnostics.ts'
import type { TimingReport } from '../../../model/timing/timing-report.ts'
import timeDesign, { type TimingInput } from '../timing/time-design.ts'

interface Input extends Pick<TimingInput, 'sdc' | 'period' | 'paths'> {
  source: BlockSource
  lef: SourceText[]
  library: SourceText | SourceText[]
  placement: NonNullable<TimingInput['placement']>
  /** The cells whose slack is wanted, in ns. */
  cells: string[]
}

function timedNetlist({ source, lef: files }: Input): GateNetlist {
  const lef = readLef(files)
  if ('def' in source) return netlistOf(readBlock(source, lef, lefMasters(lef)).design)
  const netlist = readGateNetlist(source.files, { top: source.top, isLibraryCell: (name) => lef.macros.has(name) })
  return source.resizes?.length ? resizedNetlist(netlist, source.resizes) : netlist
}

export default function run(input: Input): { report: TimingReport; warnings: Diagnostic[]; slack: Float32Array } {
  const { report, warnings, gates } = timeDesign({ ...input, netlist: timedNetlist(input), listsGates: true })
  const { names, kinds, kindOf, slack } = gates!
  const slacks = new Map(
    names.flatMap((name, gate) => (kinds[kindOf[gate]].symbol === 'port' ? [] : [[name, slack[gate]]])),
  )
  return { report, warnings, slack: Float32Array.from(input.cells, (name) => slacks.get(name) ?? Infinity) }
}
