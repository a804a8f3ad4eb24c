/**
 * What a project can hold, by kind. A result has a name, a small summary that lists show, and a value that is read on
 * demand. A new kind is one more entry here: the file's schema does not change.
 */
import type { BlockFault } from '../model/physical/block-faults.ts'
import type { CellCharacterization } from '../engines/cells/characterization/characterize-cell.ts'
import type { LibraryComparison } from '../engines/cells/characterization/compare-libraries.ts'
import type { Violation } from '../engines/cells/verification/violations.ts'
import type { SourceText } from '../formats/text/source-text.ts'
import type { CellLayout } from '../model/cells/cell-layout.ts'
import type { ChainedCell } from '../model/cells/chained-cell.ts'
import type { TimedCircuit } from '../model/cells/circuit-stages.ts'
import type { CheckedNode, Evidence } from '../model/timing/dynamic-report.ts'
import type { Layout } from '../model/geometry.ts'
import type { Library, LibraryCell } from '../model/cells/liberty.ts'
import type { PlacementPicture, PlacementSummary } from '../model/physical/placement-report.ts'
import type { RoutingFigures, RoutingPicture } from '../model/physical/routing-report.ts'
import type { SpeculationReport, SpeculationSummary } from '../model/logic/speculation-report.ts'
import type { SynthesisReport, SynthesisSummary } from '../model/logic/synthesis-report.ts'
import type { TimedGates } from '../model/design/timed-gates.ts'
import type { SlackSummary, StoredTiming, TimingOrigin } from '../model/timing/timing-report.ts'
import type { SetArray } from '../model/logic/set-array.ts'

export interface Verdict {
  status: 'ok' | 'failed'
  reason?: string
}

export interface LayoutSummary extends Verdict {
  sites?: number
  rows?: number
  lowerBound?: number
  placedSites?: number
  /** In µm². */
  area?: number
  /** What it leaves to a block router: µm of upper-metal track blocked, crossings of tracks on its pins, and pins walled in. */
  blockedTrack?: number
  accessPoints?: number
  walledPins?: number
  /** A tie, fill or tap cell, which is in no netlist. */
  filler?: boolean
  /** Of what was drawn, so that timing can tell whether it still belongs to this layout. */
  hash?: string
}

export interface TimingSummary extends Verdict {
  kind?: string
  engine?: string
  area?: number
  /** The slowest arc at the middle of its table, in ns. */
  delay?: number
  /** Of that delay: the input transition in ns, and the load in pF. */
  transition?: number
  load?: number
  /** The `hash` of the layout that was characterised. A netlist characterised as given has none. */
  layoutHash?: string
  /** Of the circuit that was characterised, by which two corners tell that they are of the same cell. */
  circuitHash?: string
}

export interface CellVerification {
  layout?: Layout
  drc: Violation[]
  lvs: { match: boolean; problems: string[] }
  /** Of a block: all that is wrong with it, each at its place. */
  faults?: BlockFault[]
}

/** A gate order, a gate matrix or analog stacks, as people read it. */
export interface Arrangement {
  conclusion: string
  svg?: string
  tables: { title: string; headings: string[]; rows: (string | number)[][]; windowOnly?: boolean }[]
}

export const viewKeys = ['liberty', 'lef', 'gds', 'sdc'] as const

/** Paths, as the options of these names give them. */
export type DesignViews = Partial<Record<(typeof viewKeys)[number], string[]>>

/** The mapped design that the next command takes up, as the files that the design database is read from. */
export interface CurrentDesign {
  netlist: { files: SourceText[]; top?: string }
  def?: SourceText
  spef?: SourceText
  /** What `route` added to the constraints of `views`, or made in their place. */
  addedSdc?: string
  /** They hold on top of the netlist and of the DEF. */
  resizes?: [instance: string, cell: string][]
  /** The floorplan of its DEF is the user's own. */
  keepsFloorplan?: boolean
  views: DesignViews
}

export interface ResultKinds {
  /** The current design, in parts: see commands/steps/current-design.ts. */
  design: { summary: { hash: string }; value: Partial<CurrentDesign> }
  layout: { summary: LayoutSummary; value: CellLayout }
  timing: { summary: TimingSummary; value: CellCharacterization }
  /** The same at the other corners, named CORNER/CELL: see corners.ts. */
  cornerTiming: { summary: TimingSummary; value: CellCharacterization }
  /** One for each corner. That of the `timing` results is named `cells`. */
  conditions: { summary: { name: string }; value: Omit<Library, 'cells'> }
  /** The cells of a second library, which plots show beside the project's own. */
  overlay: { summary: { library: string }; value: LibraryCell }
  verification: { summary: Verdict & { violations: number; lvs: boolean }; value: CellVerification }
  chain: {
    summary: Verdict & { rows: number } & Pick<ChainedCell, 'width' | 'tracks' | 'optimal' | 'lowerBound'>
    value: ChainedCell & { svg: string }
  }
  /** Its rows have the names of their inputs. */
  setArray: {
    summary: Verdict & { hexagons: number }
    value: Omit<SetArray, 'rows'> & { rows: (string | null)[]; svg: string; viewBox: string }
  }
  /** The netlist of transistors that was last timed, with the slack of its nets, and its failing nodes. */
  circuit: { summary: { transistors: number; hash?: string }; value: TimedCircuit }
  /** Its least margins: in ns, and in volts. */
  dynamicNode: { summary: Verdict & { time?: number; noise?: number }; value: CheckedNode & { evidence: Evidence[] } }
  arrangement: { summary: Verdict & { style: string }; value: Arrangement }
  synthesis: { summary: Verdict & SynthesisSummary; value: SynthesisReport }
  /** Static timing of a design. The kind `timing` is a cell's characterisation. */
  slack: { summary: Verdict & SlackSummary & TimingOrigin & { hash?: string }; value: StoredTiming }
  /** The mapped design that was last timed. */
  gates: { summary: { hash: string }; value: TimedGates }
  /** The same as Verilog, if some of its gates were resized. */
  resizedNetlist: { summary: { resized: number }; value: string }
  speculation: { summary: Verdict & SpeculationSummary; value: SpeculationReport }
  placement: { summary: Verdict & PlacementSummary; value: PlacementPicture }
  /** The wiring of the placement of the same name. */
  routing: { summary: Verdict & RoutingFigures; value: RoutingPicture }
  /** The files of the last placement that was legal, by their names. */
  placedFile: { summary: Verdict; value: string | Uint8Array }
  comparison: { summary: Verdict; value: LibraryComparison }
}

export type ResultKind = keyof ResultKinds
export type ResultSummary<K extends ResultKind> = ResultKinds[K]['summary']
export type ResultValue<K extends ResultKind> = ResultKinds[K]['value']
export type ResultEntry<K extends ResultKind> = { name: string } & ResultSummary<K>
