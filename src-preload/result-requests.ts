/** What the window asks about results. Each answer is about as large as what can be shown. */
import type { LayoutNets } from '../src-main/jobs/tasks/cells/layout-nets.ts'
import type { Cell, Transistor } from '../src-main/model/cells/circuit.ts'
import type { TimedCircuit } from '../src-main/model/cells/circuit-stages.ts'
import type { DesignLevel, GateMap, Inspection, NetEnds, Part, TreeRow } from '../src-main/model/design/design-parts.ts'
import type { SourcePlace } from '../src-main/model/diagnostics.ts'
import type { NodeCheck } from '../src-main/model/timing/dynamic-report.ts'
import type { Rect } from '../src-main/model/geometry.ts'
import type { Cone, InstanceRow } from '../src-main/model/design/design-cones.ts'
import type { GateKind } from '../src-main/model/design/timed-gates.ts'
import type { StoredTiming, TimingPath } from '../src-main/model/timing/timing-report.ts'

export type { LayoutNets }

export interface DesignSummary {
  level: DesignLevel
  top: TreeRow
  /** The slacks lie between these, as does zero. */
  least: number
  most: number
  canResize: boolean
}

export interface MapTile {
  column: number
  row: number
  part: Part
}

export interface TransistorSheet extends TimedCircuit {
  /** What the names on it start with. */
  prefix: string
  /** If there are too many to draw, `transistors` is empty. */
  count: number
}

/** The first of `total`. */
export interface Page<Row> {
  rows: Row[]
  total: number
}

type At = { level: DesignLevel; path: string }

export interface DesignRequests {
  /** Of the mapped design that was last timed. */
  instances(request: { prefix: string; search: string }): InstanceRow[]
  cone(request: { path: string; depth: number }): Cone
  designs(): DesignSummary[]
  children(request: At & { limit: number }): Page<TreeRow>
  search(request: { level: DesignLevel; text: string }): Page<TreeRow>
  inspect(request: At): Inspection | undefined
  netEnds(request: { level: DesignLevel; net: string }): NetEnds
  /** Of a module: its parts, or else a map of its gates. */
  sheet(request: At & { expanded: string[] }): { parts?: Part[]; map?: GateMap }
  traced(request: { level: DesignLevel; paths: string[] }): Part[]
  neighbours(request: At & { forward: boolean; net?: string; known: string[] }): { paths: string[]; leftOut: number }
  /** `box` holds columns and rows. */
  mapTiles(request: At & { box: Rect }): MapTile[]
  mapPlace(request: At & { gate: string }): [column: number, row: number] | undefined
  /** These two are of the circuit. */
  stageTransistors(request: { path: string }): Transistor[]
  transistorSheet(request: { path: string }): TransistorSheet | undefined
}

export type TimingOverview = { level?: DesignLevel } & Pick<
  StoredTiming,
  'clocks' | 'histograms' | 'endpointCount' | 'unconstrained' | 'pulses' | 'limits' | 'loops' | 'corners' | 'omissions'
>

export interface ShownPath {
  path: TimingPath
  level?: DesignLevel
  /** By point. */
  instances: (string | undefined)[]
}

type Bound = { design: string; type: TimingPath['type'] }

export interface TimingRequests {
  timingOverview(request: { design: string }): TimingOverview | undefined
  /** The least slack first. `bins` are the first and the last of the histogram's. */
  endpoints(
    request: Bound & { text: string; bins?: [number, number] },
  ): Page<{ name: string; slack: number; corner?: string }>
  timingPath(request: Bound & { endpoint: string }): ShownPath | undefined
  checks(): ({ net: string } & Pick<NodeCheck, 'kind' | 'margin'>)[]
}

/** One that was generated, or one that `verify` read. */
export interface LayoutName {
  kind: 'layout' | 'verification'
  name: string
}

export interface CellRequests {
  cellCircuit(request: { name: string }): Cell | undefined
  cellPlace(request: { name: string }): SourcePlace | undefined
  /** If the cell was given as an expression: the command, and the place among its netlists. */
  cellExpression(request: { name: string }): { command: string; index: number; text: string } | undefined
  /** It is refused if the text is no expression. Gives the name in it, if it has one. */
  checkExpression(request: { text: string }): string
  /** Of those that synthesis used. */
  cellShapes(request: { names: string[] }): GateKind[]
  layoutNets(request: LayoutName): LayoutNets
  layoutSvg(request: LayoutName & { hidden: string[] }): string
}
