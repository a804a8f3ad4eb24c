/** Reads what is still text and times it, in one task: a large netlist then never crosses between threads. */
import { defaultConstraints } from '../../engines/timing/default-constraints.ts'
import { Circuit } from '../../engines/timing/elaborate.ts'
import { libertyCells } from '../../engines/timing/liberty-cells.ts'
import { listGates } from '../../engines/timing/list-gates.ts'
import { reportTiming, timingWarnings } from '../../engines/timing/report-timing.ts'
import { resizedNetlist, Sizing, type Resize } from '../../engines/timing/sizing.ts'
import { Timer } from '../../engines/timing/timer.ts'
import { readPositions } from '../../formats/def/read-positions.ts'
import { readSdc } from '../../formats/sdc/read-sdc.ts'
import { readSpef } from '../../formats/spef/read-spef.ts'
import type { SourceText } from '../../formats/spice/statements.ts'
import { readGateNetlist } from '../../formats/verilog/read-netlist.ts'
import { writeGateNetlist } from '../../formats/verilog/write-netlist.ts'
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
  /** Endpoints whose paths are traced as well. */
  to?: string[]
  /** Gates to time as other cells. With it, the listed gates say which cells can stand in for theirs. */
  resizes?: Resize[]
  /** This thread will be asked again, so it keeps what it has read and timed. The answer is the same either way. */
  staysWarm?: boolean
}

interface Output {
  report: TimingReport
  warnings: Diagnostic[]
  gates?: TimedGates
  /** The netlist with its resizes, if there are any. */
  verilog?: string
}

type Step = <T>(name: string, inputs: unknown[], make: () => T) => T

const kept = new Map<string, { inputs: unknown[]; value: unknown }>()

/** Does a step again only when one of its inputs is another. */
const keptStep: Step = <T>(name: string, inputs: unknown[], make: () => T): T => {
  const last = kept.get(name)
  if (last?.inputs.length === inputs.length && inputs.every((input, at) => input === last.inputs[at]))
    return last.value as T
  kept.delete(name)
  const value = make()
  kept.set(name, { inputs, value })
  return value
}

const texts = (...files: (SourceText | undefined)[]): unknown[] => files.flatMap((file) => [file?.path, file?.text])

function startTimer(
  input: TimingInput,
  netlist: GateNetlist,
  library: Library,
): { sizing: Sizing; warnings: Diagnostic[] } {
  const { sdc, spef, placement } = input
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
  return { sizing: new Sizing(timer, library), warnings: [...warnings, ...circuit.warnings] }
}

export default function run(input: TimingInput): Output {
  const { library: cells, netlist: design, sdc, spef, placement, period, resizes } = input
  const step: Step = input.staysWarm ? keptStep : (_name, _inputs, make) => make()
  const library = 'text' in cells ? step('library', texts(cells), () => readLibrary(cells)) : cells
  const names = new Set(library.cells.map(({ name }) => name))
  const netlist =
    'files' in design
      ? step('netlist', [library, design.top, ...texts(...design.files)], () =>
          readGateNetlist(design.files, { top: design.top, isLibraryCell: (name) => names.has(name) }),
        )
      : design
  const { sizing, warnings } = step(
    'timer',
    [library, netlist, period, placement?.capacitance, placement?.resistance, ...texts(sdc, spef, placement?.def)],
    () => startTimer(input, netlist, library),
  )
  const { timer } = sizing
  sizing.apply(resizes ?? [])
  const report = reportTiming(timer, input.paths, input.to)
  const gates = input.listsGates ? listGates(timer) : undefined
  return {
    report,
    warnings: [...warnings, ...timingWarnings(timer, report)],
    gates: gates && resizes ? sizing.described(gates) : gates,
    verilog: resizes?.length ? writeGateNetlist(resizedNetlist(netlist, resizes)) : undefined,
  }
}
