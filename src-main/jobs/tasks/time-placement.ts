/** Times a placed block with wires estimated from its positions, and gives the slack through each cell. */
import { defaultConstraints } from '../../engines/timing/default-constraints.ts'
import { Circuit } from '../../engines/timing/elaborate.ts'
import { libertyCells } from '../../engines/timing/liberty-cells.ts'
import { reportTiming, timingWarnings } from '../../engines/timing/report-timing.ts'
import { findRequiredTimes, netSlack } from '../../engines/timing/required-times.ts'
import { Timer } from '../../engines/timing/timer.ts'
import { none } from '../../engines/timing/timing-graph.ts'
import { defBlock } from '../../formats/def/def-block.ts'
import { readDef } from '../../formats/def/def-file.ts'
import { defNetlist } from '../../formats/def/def-netlist.ts'
import { readPositions } from '../../formats/def/read-positions.ts'
import { readLef } from '../../formats/lef/read-lef.ts'
import { readSdc } from '../../formats/sdc/read-sdc.ts'
import type { SourceText } from '../../formats/spice/statements.ts'
import { readGateNetlist } from '../../formats/verilog/read-netlist.ts'
import type { Diagnostic } from '../../model/diagnostics.ts'
import type { GateNetlist } from '../../model/gate-netlist.ts'
import type { TimingReport } from '../../model/timing-report.ts'
import type { BlockSource } from './place-cells.ts'
import readLibrary from './read-liberty.ts'
import type { TimingInput } from './time-design.ts'

interface Input extends Pick<TimingInput, 'sdc' | 'period' | 'paths'> {
  source: BlockSource
  lef: SourceText[]
  library: SourceText
  placement: NonNullable<TimingInput['placement']>
  /** The cells whose slack is wanted, in ns. */
  cells: string[]
}

function netlistOf({ source, lef }: Input): GateNetlist {
  const abstracts = readLef(lef)
  if ('files' in source)
    return readGateNetlist(source.files, { top: source.top, isLibraryCell: (name) => abstracts.cells.has(name) })
  const def = readDef(source.def)
  return defNetlist(def, defBlock(def, abstracts))
}

export default function run(input: Input): { report: TimingReport; warnings: Diagnostic[]; slack: Float32Array } {
  const { def, capacitance, resistance } = input.placement
  const [netlist, library] = [netlistOf(input), readLibrary(input.library)]
  const circuit = new Circuit(netlist, libertyCells(library))
  const { constraints, warnings } = input.sdc
    ? readSdc(input.sdc, netlist, library)
    : { constraints: defaultConstraints(circuit, input.period), warnings: [] }
  const timer = new Timer(circuit, constraints, library, {
    wiring: { placed: { ...readPositions(def), capacitance, resistance } },
  })
  const report = reportTiming(timer, input.paths)
  findRequiredTimes(timer)
  const { graph } = circuit
  const slack = Float32Array.from(input.cells, (name) => {
    const gate = circuit.gateNamed(name)
    if (gate === undefined) return Infinity
    const slacks = graph.pinsOf(gate).map((pin, at) => {
      if (at < graph.cells[gate].inputCount) return graph.isEndpoint(pin) ? timer.slack(pin) : Infinity
      return graph.pinNet[pin] === none ? Infinity : netSlack(timer, graph.pinNet[pin])
    })
    return 1e9 * Math.min(...slacks)
  })
  return { report, warnings: [...warnings, ...circuit.warnings, ...timingWarnings(timer, report)], slack }
}
