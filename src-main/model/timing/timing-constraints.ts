/** What an SDC file asks of a design, with its queries answered: plain data in seconds, farads and ohms. */
import type { SourcePlace } from '../diagnostics.ts'

/** Edges and bounds are small numbers, so that they index arrays. */
export const rise = 0
export const fall = 1
/** The latest arrivals, which setup checks take, and the earliest, which hold checks take. */
export const late = 0
export const early = 1

/** A value for each bound and edge, at `2 * bound + edge`. */
export type Corners<T = number> = [lateRise: T, lateFall: T, earlyRise: T, earlyFall: T]

export function everyCorner<T>(value: T): Corners<T> {
  return [value, value, value, value]
}

/** Names are paths from the top module. A pin is `instance/pin`, and a library's pin `cell/pin`. */
export interface DesignObject {
  kind: 'port' | 'pin' | 'cell' | 'net' | 'clock' | 'libcell' | 'libpin'
  name: string
}

/** Which paths from its master may make a generated clock's edges. */
export interface Derivation {
  /** By its own edge: the master's edge that causes it, where the constraints say so. */
  masterEdges?: [number, number]
  /** No register lies between the two. */
  isCombinational: boolean
}

export interface Clock {
  name: string
  period: number
  /** When it rises and when it falls. */
  edges: [number, number]
  /** None for a virtual clock. */
  sources: DesignObject[]
  /** Of a generated clock. */
  master?: string
  derivation?: Derivation
  propagated: boolean
  /** Up to its sources. A generated clock that has none takes the delay from its master, if that is propagated. */
  sourceLatency?: Corners<number | null>
  /** From its sources to the registers, while it is ideal. So is `transition`. */
  latency: Corners
  transition: Corners
  /** By bound. */
  uncertainty: [number, number]
}

export interface PortDelay {
  clock?: string
  clockEdge: number
  delay: Corners<number | null>
  /** The delay already holds that latency of its clock. */
  hasSourceLatency?: boolean
  hasNetworkLatency?: boolean
}

export interface DrivingCell {
  cell: string
  pin?: string
  fromPin?: string
  /** At that cell's input, by edge. */
  transition: [number, number]
}

export interface PortConstraints {
  inputDelays: PortDelay[]
  outputDelays: PortDelay[]
  transition: Corners
  drivingCells: Corners<DrivingCell | null>
  /** Of `set_drive`. */
  resistance: Corners
  pinLoad: Corners
  wireLoad: Corners
}

export interface PathPoints {
  objects: DesignObject[]
  edge?: number
}

export interface PathException {
  kind: 'false' | 'delay' | 'multicycle'
  /** Without one, a false path holds for both. */
  bound?: number
  /** The delay, or the number of cycles. */
  value: number
  /** Cycles are those of the launching clock, and not of the capturing one. */
  countsLaunches?: boolean
  from?: PathPoints
  through: PathPoints[]
  to?: PathPoints
  /** Of the data at the endpoint. */
  endEdge?: number
  /** A delay limit that counts from the launching register's clock pin, and not from the clock's edge. */
  ignoresLatency?: boolean
  /** The name of the `set_clock_groups` that it comes from, or '' if that has none. */
  group?: string
  place?: SourcePlace
}

export interface Limits {
  transition?: number
  capacitance?: number
  fanout?: number
}

/** A limit on the nets of a port or pin, or on those that a clock times. */
export interface LocalLimit {
  kind: keyof Limits
  at: DesignObject
  value: number
  path?: 'clock' | 'data'
  edge?: number
}

/** Later ones replace earlier ones. One on an instance or net comes before one on a library cell, and that before the design's. */
export interface Derate {
  at?: DesignObject
  delay: 'cell' | 'net' | 'check'
  isClock: boolean
  /** `2 * bound + edge`. */
  corner: number
  factor: number
}

/** A setting on a clock, on pins or cells, or without `at` on the whole design. */
export interface Setting {
  at?: DesignObject
  value: number
}

/** The pin `to` must be still around an edge of the pin `from`, which need carry no clock. */
export interface DataCheck {
  from: DesignObject
  to: DesignObject
  fromEdge: number
  toEdge: number
  bound: number
  clock?: string
  margin: number
}

export interface NetLoad {
  /** By bound. */
  capacitance: [number | null, number | null]
  includesPins?: boolean
}

/** In each list, a later entry replaces an earlier one on the same thing. */
export interface TimingConstraints {
  clocks: Clock[]
  /** It replaces the capturing clock's own. */
  uncertainties: { from: string; to: string; fromEdge: number; toEdge: number; bound: number; value: number }[]
  /** These two hold for the registers behind a pin, in place of the clock's own. */
  pinUncertainties: { at: DesignObject; bound: number; value: number }[]
  pinLatencies: { at: DesignObject; clock?: string; corner: number; value: number }[]
  /** Pins beyond which a clock, or every clock, is data. */
  clockStops: { at: DesignObject; clock?: string }[]
  /** Margins of clock-gating checks, by the enable's edge. `level` is that of the clock while the gate passes it. */
  gatingChecks: (Setting & { bound: number; edge: number; level?: number; place?: SourcePlace })[]
  ungated: DesignObject[]
  dataChecks: DataCheck[]
  borrowLimits: Setting[]
  /** By the edge that opens the pulse. */
  pulseWidths: (Setting & { edge: number })[]
  ports: Map<string, PortConstraints>
  exceptions: PathException[]
  /** The last at a pin holds. Ties, from `set_logic_zero` and `set_logic_one`, come first. */
  cases: { at: DesignObject; value: boolean; isTie?: boolean }[]
  disabled: { at: DesignObject; from?: string; to?: string }[]
  /** The whole capacitance of a net's wire, by its name. */
  netLoads: Map<string, NetLoad>
  /** Cells and nets that correction leaves alone. */
  untouchable: DesignObject[]
  wireLoadModel?: string
  operatingConditions?: { name: string; place: SourcePlace }
  derates: Derate[]
  limits: Limits
  localLimits: LocalLimit[]
}

export function noConstraints(): TimingConstraints {
  return {
    clocks: [],
    uncertainties: [],
    pinUncertainties: [],
    pinLatencies: [],
    clockStops: [],
    gatingChecks: [],
    ungated: [],
    dataChecks: [],
    borrowLimits: [],
    pulseWidths: [],
    ports: new Map(),
    exceptions: [],
    cases: [],
    disabled: [],
    netLoads: new Map(),
    untouchable: [],
    derates: [],
    limits: {},
    localLimits: [],
  }
}

export function isSameObject(a: DesignObject | undefined, b: DesignObject | undefined): boolean {
  return a?.kind === b?.kind && a?.name === b?.name
}

/** The pins, cells and nets on which something is set, and which an edit of the netlist must therefore keep. */
export function constrainedObjects(constraints: TimingConstraints): DesignObject[] {
  const { exceptions, clocks, netLoads, dataChecks, ungated } = constraints
  const settings = (
    [
      'cases',
      'disabled',
      'pinUncertainties',
      'pinLatencies',
      'clockStops',
      'gatingChecks',
      'borrowLimits',
      'pulseWidths',
      'derates',
      'localLimits',
    ] as const
  ).flatMap((key): { at?: DesignObject }[] => constraints[key])
  return [
    ...exceptions.flatMap(({ from, through, to }) => [from, ...through, to].flatMap((points) => points?.objects ?? [])),
    ...settings.flatMap(({ at }) => (at && at.kind !== 'libcell' ? at : [])),
    ...dataChecks.flatMap(({ from, to }) => [from, to]),
    ...ungated,
    ...clocks.flatMap(({ sources }) => sources),
    ...[...netLoads.keys()].map((name) => ({ kind: 'net' as const, name })),
  ]
}

export function idealClock(name: string, period: number, sources: DesignObject[]): Clock {
  const [latency, transition] = [everyCorner(0), everyCorner(0)]
  return { name, period, edges: [0, period / 2], sources, propagated: false, latency, transition, uncertainty: [0, 0] }
}

/** The port's entry, which is made if there is none. */
export function portConstraints({ ports }: TimingConstraints, name: string): PortConstraints {
  if (!ports.has(name))
    ports.set(name, {
      inputDelays: [],
      outputDelays: [],
      transition: everyCorner(0),
      drivingCells: everyCorner(null),
      resistance: everyCorner(0),
      pinLoad: everyCorner(0),
      wireLoad: everyCorner(0),
    })
  return ports.get(name)!
}
