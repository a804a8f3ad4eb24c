/** Times a placed block with wires estimated from its positions, and gives the slack through each cell. */
import { defBlock } from '../../../formats/def/def-block.ts'
import { parseDef } from '../../../formats/def/def-file.ts'
import { defNetlist } from '../../../formats/def/def-netlist.ts'
import { readLef } from '../../../formats/lef/read-abstracts.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { readGateNetlist } from '../../../formats/verilog/read-netlist.ts'
import type { Diagnostic } from '../../../model/diagnostics.ts'
import type { GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { TimingReport } from '../../../model/timing/timing-report.ts'
import type { BlockSource } from './place-cells.ts'
import timeDesign, { type TimingInput } from '../timing/time-design.ts'

interface Input extends Pick<TimingInput, 'sdc' | 'period' | 'paths'> {
  source: BlockSource
  lef: SourceText[]
  library: SourceText | SourceText[]
  placement: NonNullable<TimingInput['placement']>
  /** The cells whose slack is wanted, in ns. */
  cells: string[]
}

function netlistOf({ source, lef }: Input): GateNetlist {
  const abstracts = readLef(lef)
  if ('files' in source)
    return readGateNetlist(source.files, { top: source.top, isLibraryCell: (name) => abstracts.cells.has(name) })
  const def = parseDef(source.def)
  return defNetlist(def, defBlock(def, abstracts))
}

export default function run(input: Input): { report: TimingReport; warnings: Diagnostic[]; slack: Float32Array } {
  const { report, warnings, gates } = timeDesign({ ...input, netlist: netlistOf(input), listsGates: true })
  const { names, kinds, kindOf, slack } = gates!
  const slacks = new Map(
    names.flatMap((name, gate) => (kinds[kindOf[gate]].symbol === 'port' ? [] : [[name, slack[gate]]])),
  )
  return { report, warnings, slack: Float32Array.from(input.cells, (name) => slacks.get(name) ?? Infinity) }
}
