/** Reads what is still text and times it, in one task: a large netlist then never crosses between threads. */
import { annotateDelays } from '../../../engines/timing/sta/annotate-delays.ts'
import { Circuit } from '../../../engines/timing/sta/circuit.ts'
import { defaultConstraints } from '../../../engines/timing/sta/default-constraints.ts'
import { libertyCells } from '../../../engines/timing/sta/liberty-cells.ts'
import { listGates } from '../../../engines/timing/sta/list-gates.ts'
import { reportTiming, timingWarnings } from '../../../engines/timing/sta/report-timing.ts'
import { resizedNetlist, Sizing } from '../../../engines/timing/sta/sizing.ts'
import { Timer } from '../../../engines/timing/sta/timer.ts'
import { takePositions } from '../../../formats/def/read-positions.ts'
import type { Resize } from '../../../formats/design/read-block.ts'
import { readSdc } from '../../../formats/sdc/read-sdc.ts'
import type { SdcScript } from '../../../formats/sdc/sdc-script.ts'
import { writeSdf } from '../../../formats/sdf/write-sdf.ts'
import { readSpef } from '../../../formats/spef/read-spef.ts'
import type { SourceText } from '../../../formats/spice/statements.ts'
import { readGateNetlist } from '../../../formats/verilog/read-netlist.ts'
import { writeGateNetlist } from '../../../formats/verilog/write-netlist.ts'
import type { Library } from '../../../model/cells/liberty.ts'
import { atConditions } from '../../../model/cells/liberty-scaling.ts'
import { alternatives } from '../../../model/cells/merge-libraries.ts'
import type { GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { TimedGates } from '../../../model/design/timed-gates.ts'
import { formatDiagnostic, type Diagnostic } from '../../../model/diagnostics.ts'
import { cornersOf, worstOfCorners } from '../../../model/timing/timing-corners.ts'
import type { TimingReport } from '../../../model/timing/timing-report.ts'
import { libraryCorners } from '../cells/read-liberty.ts'

export interface TimingInput {
  /** A netlist, or files of structural Verilog. */
  netlist: GateNetlist | { files: SourceText[]; top?: string }
  library: Library | SourceText | SourceText[]
  sdc?: SdcScript
  /** Of the default clock, in seconds, where there is no SDC. */
  period: number
  spef?: SourceText | SourceText[]
  writesSdf?: boolean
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
  /** A lone corner has no name. */
  sdf: { corner: string; text: string }[]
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

interface Corner {
  name: string
  files: string[]
  library: Library
  extracted: ReturnType<typeof readSpef>[]
}

/** Each corner of the libraries, with each of the parasitics. */
function readCorners({ library, spef = [] }: TimingInput, step: Step): Corner[] {
  const libraries =
    'cells' in library
      ? [{ name: '', files: [], library }]
      : step('libraries', texts(...[library].flat()), () => libraryCorners(library))
  const files = [spef].flat()
  const wirings = step('wirings', texts(...files), () =>
    cornersOf(
      alternatives(files.map(readSpef), ({ design, networks }) => networks.map(({ net }) => `${design} ${net}`)),
    ),
  )
  return libraries.flatMap((own) =>
    wirings.map(({ name, members }) => ({
      name: [own.name, name].filter(Boolean).join('_'),
      files: [...own.files, ...members.map(({ file }) => file)],
      library: own.library,
      extracted: members,
    })),
  )
}

function startTimer(
  input: TimingInput,
  netlist: GateNetlist,
  corner: Corner,
): { sizing: Sizing; warnings: Diagnostic[] } {
  const { sdc, placement } = input
  const { extracted } = corner
  const read = sdc && readSdc(sdc, netlist, corner.library, { choosesConditions: true })
  const library = atConditions(corner.library, read?.constraints.operatingConditions?.name)
  const circuit = new Circuit(netlist, libertyCells(library))
  if (placement) takePositions(circuit.design, placement.def)
  const timer = new Timer(circuit, read?.constraints ?? defaultConstraints(circuit, input.period), library, {
    wiring: { extracted, placed: placement },
  })
  return {
    sizing: new Sizing(timer, library),
    warnings: [read ?? [], extracted, circuit].flat().flatMap(({ warnings }) => warnings),
  }
}

export default function run(input: TimingInput): Output {
  const { netlist: design, sdc, placement, period, resizes } = input
  const step: Step = input.staysWarm ? keptStep : (_name, _inputs, make) => make()
  const corners = readCorners(input, step)
  const names = new Set(corners[0].library.cells.map(({ name }) => name))
  const netlist =
    'files' in design
      ? step('netlist', [corners[0].library, design.top, ...texts(...design.files)], () =>
          readGateNetlist(design.files, { top: design.top, isLibraryCell: (name) => names.has(name) }),
        )
      : design
  const settings = [
    netlist,
    period,
    placement?.capacitance,
    placement?.resistance,
    JSON.stringify(sdc),
    ...texts(placement?.def),
  ]
  const warnings = new Map<string, Diagnostic>()
  let worst: { slack: number; gates?: TimedGates } | undefined
  const timed = corners.map((corner, at) => {
    const started = step(`timer ${at}`, [corner.library, corner.extracted, ...settings], () =>
      startTimer(input, netlist, corner),
    )
    const { sizing } = started
    const { timer } = sizing
    sizing.apply(resizes ?? [])
    const report = reportTiming(timer, input.paths, input.to)
    for (const found of [...started.warnings, ...timingWarnings(timer, report)])
      warnings.set(formatDiagnostic(found), found)
    const slack = report.worstSlack ?? Infinity
    if (input.listsGates && (!worst || slack < worst.slack))
      worst = { slack, gates: resizes ? sizing.described(listGates(timer)) : listGates(timer) }
    const sdf = input.writesSdf ? writeSdf(annotateDelays(timer.state), corner.library) : undefined
    return { name: corner.name, files: corner.files, report, sdf }
  })
  return {
    report: worstOfCorners(timed, input.to),
    warnings: [...warnings.values()],
    gates: worst?.gates,
    verilog: resizes?.length ? writeGateNetlist(resizedNetlist(netlist, resizes)) : undefined,
    sdf: timed.flatMap(({ name, sdf }) => (sdf ? { corner: name, text: sdf } : [])),
  }
}
