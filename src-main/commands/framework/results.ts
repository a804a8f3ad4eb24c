/** What `--json` prints for each command. Times are in ns, lengths in µm, areas in µm², and power in µW. */
import type { BlockFault } from '../../model/physical/block-faults.ts'
import type { StackReport } from '../../engines/cells/analog/stack-cell.ts'
import type { Folding } from '../../engines/cells/folding/fold-cell.ts'
import type { LibraryProblem } from '../../engines/cells/characterization/check-library.ts'
import type { SpotCheck } from '../../engines/cells/characterization/spot-check.ts'
import type { MatrixShape } from '../../engines/cells/gate-matrix/gate-matrix.ts'
import type { GateOrder } from '../../engines/cells/gate-matrix/ordering/order-gates.ts'
import type { Counterexample } from '../../engines/logic/proof/compare-designs.ts'
import type { Violation } from '../../engines/cells/verification/violations.ts'
import type { Lack } from '../../formats/flows/cell-roles.ts'
import type { ChainedCell } from '../../model/cells/chained-cell.ts'
import type { Diagnostic } from '../../model/diagnostics.ts'
import type { CheckedNode } from '../../model/timing/dynamic-report.ts'
import type { RoutingFigures, RoutingViolation } from '../../model/physical/routing-report.ts'
import type { PlacementSummary } from '../../model/physical/placement-report.ts'
import type { SpeculationReport } from '../../model/logic/speculation-report.ts'
import type { CellUse, SynthesisReport } from '../../model/logic/synthesis-report.ts'
import type { TimingReport } from '../../model/timing/timing-report.ts'
import type { LayoutSummary, TimingSummary } from '../../project/result-kinds.ts'

/** Every command has these. */
export interface RunKeys {
  /** The paths that were written. */
  files: string[]
  tasks: { computed: number; reused: number }
  diagnostics: Diagnostic[]
  incomplete?: true
  leftOut?: { code: string; message: string; file?: string; line?: number; cell?: string }[]
}

interface Row {
  name: string
  status: 'ok' | 'failed'
  reason?: string
}

type Absent<Keys extends PropertyKey> = { [Key in Keys]?: undefined }

type OkOrFailed<Figures> =
  | (Row & { status: 'ok' } & Figures)
  | (Required<Row> & { status: 'failed' } & Absent<Exclude<keyof Figures, keyof Row>>)

export type CellRow = { name: string } & LayoutSummary & TimingSummary

export interface CellsJson {
  cells: CellRow[]
  fillers?: CellRow[]
  spotCheck?: SpotCheck
  corners?: { name: string; process: string; voltage: number; temperature: number; cells: CellRow[] }[]
}

export interface LibraryJson extends CellsJson {
  problems?: LibraryProblem[]
}

export interface CheckJson {
  views: string[]
  problems: LibraryProblem[]
}

export interface VerifyJson {
  cells: (Row & { drc: (Omit<Violation, 'box'> & { box: number[] })[]; lvs: boolean; lvsProblems: string[] })[]
  unchecked: string[]
  /** Of a block. */
  faults?: (Omit<BlockFault, 'box'> & { box: number[] })[]
}

export interface FoldJson {
  slots: number
  cells: OkOrFailed<
    Pick<Folding, 'slots' | 'optimal' | 'lowerBound' | 'pTracks' | 'nTracks'> & {
      solutions: Folding['solutions'][number]['transistors'][]
    }
  >[]
}

export interface ChainJson {
  cells: OkOrFailed<ChainedCell>[]
}

export interface OrderJson extends GateOrder {
  gates: string[]
}

export interface BlocksJson<Figures> {
  cells: (Row & { area?: number; width?: number; height?: number } & Partial<Figures>)[]
}

export type ShapeJson = MatrixShape & { aspect: number; area: number }
export type MatrixFigures = ShapeJson & { shapes: ShapeJson[] }
export type StackFigures = StackReport & { weights: Record<string, number> }

export interface SetArrayJson {
  hexagons: number
  verified: boolean
  arrays: (Omit<Row, 'name'> & { output: string; hexagons: number; rows: number })[]
}

export interface ProofJson {
  /** Null when the budget ran out. */
  equivalent: boolean | null
  counterexample: Counterexample | null
  undecided: string[]
}

export interface StyleJson {
  gates: number
  registers: number
  area: number
  delay: number
  cells: (CellUse & { transistors?: number })[]
  /** Not for LUTs. */
  power?: number
  // Static logic on a library.
  modules?: SynthesisReport['modules']
  correctedModules?: string[]
  worstSlack?: number | null
  worstSlackBefore?: number | null
  // Logic on custom cells.
  leastPeriod?: number
  transistors?: number
  allTransistors?: number
  duplicationPercent?: number
  logicPower?: number
  clockPower?: number
  phasePort?: string
  // LUTs.
  blocks?: number
  devices?: { size: number; pins: number }[]
}

export interface SynthJson extends StyleJson, Partial<ProofJson> {
  design: string
  style: string
  equivalent: boolean | null
}

export interface TimingJson extends TimingReport {
  dynamicNodes: CheckedNode[]
  /** These two for a netlist of transistors. */
  heldNodes?: CheckedNode[]
  problems?: string[]
}

export type SizingFigures = Record<'width' | 'area' | 'coupling' | 'delay' | 'power', number>
export type BuiltFigures = Record<'transistors' | 'area' | 'delay' | 'logicPower' | 'clockPower', number>

export interface BuiltSynthJson extends SynthJson {
  npSeparate?: Partial<Record<'standard' | 'separate' | 'overlapped', SizingFigures>> & {
    overlap?: { groups?: number; wireLength: number; wireLengthBefore?: number; worstSlack?: number | null }
  }
}

/** A build that fails has only the keys of the steps that it came to. */
export interface BuildJson
  extends
    Omit<BuiltSynthJson, 'cells'>,
    Omit<LibraryJson, 'cells' | 'corners' | 'problems'>,
    Partial<Omit<TimingJson, keyof SynthJson | keyof LibraryJson>>,
    Partial<Omit<RoutedJson, keyof SynthJson | keyof TimingJson | 'fillers'>> {
  cells: (Partial<CellRow & CellUse> & { count: number })[]
  corners?: LibraryJson['corners'] | TimingJson['corners']
  problems?: LibraryJson['problems'] | TimingJson['problems']
  styles?: (BuiltFigures & { style: string })[]
}

export interface SpeculateJson extends SpeculationReport, ProofJson {
  design: string
  gates: number
}

export interface PlacedJson extends PlacementSummary {
  design: string
  legal: boolean
  /** These three but for Bookshelf. */
  taps?: number
  fillers?: number
  die?: number[]
  /** Where the design was mapped first. */
  equivalent?: true
}

/** A design whose mapping is not proved is not placed, and has the keys of `synth`. */
export type PlaceJson = PlacedJson | (SynthJson & Absent<Exclude<keyof PlacedJson, keyof SynthJson>>)

export interface RoutedJson extends RoutingFigures {
  design: string
  /** Their boxes are in µm. */
  violations: (Omit<RoutingViolation, 'box'> & { box: number[] })[]
  /** These four are null without a library, or if the block could not be routed. */
  worstSlack: number | null
  worstHoldSlack: number | null
  skew: number | null
  /** The routed netlist to the one that was given. */
  equivalent: boolean | null
  suggestedUtilization?: number
}

/** A design whose mapping is not proved is not routed, and has the keys of `synth`. */
export type RouteJson = RoutedJson | (SynthJson & Absent<Exclude<keyof RoutedJson, keyof SynthJson>>)

/** Only a flow has these. */
export interface ExportJson {
  folders?: string[]
  corners?: string[]
  lacks?: Lack[]
}
