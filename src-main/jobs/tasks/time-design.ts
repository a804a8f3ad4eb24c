/** Reads what is still text and times it, in one task: a large netlist then never crosses between threads. */
import { defaultConstraints } from '../../engines/timing/default-constraints.ts'
import { Circuit } from '../../engines/timing/elaborate.ts'
import { libertyCells } from '../../engines/timing/liberty-cells.ts'
import { listGates } from '../../engines/timing/list-gates.ts'
import { reportTiming, timingWarnings } from '../../engines/timing/report-timing.ts'
import { Timer } from '../../engines/timing/timer.ts'
import { readPositions } from '../../formats/def/read-positions.ts'
import { readSdc } from '../../formats/sdc/read-sdc.ts'
import { readSpef } from '../../formats/spef/read-spef.ts'
import type { SourceText } from '../../formats/spice/statements.ts'
import { readGateNetlist } from '../../formats/verilog/read-netlist.ts'
import type { Diagnostic } from '../../model/diagnostics.ts'
import type { GateNetlist } from '../../model/gate-netlist.ts'
import type { Library } from '../../model/liberty.ts'
import type { TimedGates } from '../../model/timed-gates.ts'
import type { TimingReport } from '../../model/timing-report.ts'
import readLibrary from './read-liberty.ts'

export interface TimingInput {
  /** A netlist, or files of structural Verilog. */
  netlist: GateNetlist | { files: SourceText[]; top?: string }
  library: Library | SourceText
  sdc?: SourceText
  /** Of the default clock, in seconds, where there is no SDC. */
  period: number
  spef?: SourceText
  /** DEF, with the farads and ohms of a nanometre of wire. */
  placement?: { def: SourceText; capacitance: number; resistance: number }
  /** To trace, for setup and again for hold. */
  paths: number
  /** Also give every gate with its slack. */
  listsGates?: boolean
}

export default function run(input: TimingInput): { report: TimingReport; warnings: Diagnostic[]; gates?: TimedGates } {
  const { sdc, spef, placement } = input
  const library = 'text' in input.library ? readLibrary(input.library) : input.library
  const cells = new Set(library.cells.map(({ name }) => name))
  const netlist =
    'files' in input.netlist
      ? readGateNetlist(input.netlist.files, { top: input.netlist.top, isLibraryCell: (name) => cells.has(name) })
      : input.netlist
  const circuit = new Circuit(netlist, libertyCells(library))
  const { constraints, warnings } = sdc
    ? readSdc(sdc, netlist, library)
    : { constraints: defaultConstraints(circuit, input.period), warnings: [] }
  const wiring = {
    extracted: spef && { file: spef.path, networks: readSpef(spef) },
    placed: placement && {
      ...readPositions(placement.def),
      capacitance: placement.capacitance,
      resistance: placement.resistance,
    },
  }
  const timer = new Timer(circuit, constraints, library, { wiring })
  const report = reportTiming(timer, input.paths)
  return {
    report,
    warnings: [...warnings, ...circuit.warnings, ...timingWarnings(timer, report)],
    gates: input.listsGates ? listGates(timer) : undefined,
  }
}
