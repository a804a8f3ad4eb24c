/** What an SDC file asks of a design, with its queries answered: plain data in seconds, farads and ohms. */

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

/** Names are paths from the top module. A pin is `instance/pin`. */
export interface DesignObject {
  kind: 'port' | 'pin' | 'cell' | 'net' | 'clock'
  name: string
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
  propagated: boolean
  /** Up to its sources. A propagated generated clock that has none takes the delay from its master. */
  sourceLatency?: Corners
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
  drivingCell?: DrivingCell
  pinLoad: number
  wireLoad: number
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
}

export interface Limits {
  transition?: number
  capacitance?: number
  fanout?: number
}

export interface TimingConstraints {
  clocks: Clock[]
  /** It replaces the capturing clock's own. */
  uncertainties: { from: string; to: string; bound: number; value: number }[]
  ports: Map<string, PortConstraints>
  exceptions: PathException[]
  cases: { at: DesignObject; value: boolean }[]
  disabled: { at: DesignObject; from?: string; to?: string }[]
  /** The whole capacitance of a net's wire, by its name. */
  netLoads: Map<string, number>
  /** Cells and nets that correction leaves alone. */
  untouchable: DesignObject[]
  wireLoadModel?: string
  /** Factors on every delay, by bound. */
  derates: [number, number]
  limits: Limits
}

export function noConstraints(): TimingConstraints {
  return {
    clocks: [],
    uncertainties: [],
    ports: new Map(),
    exceptions: [],
    cases: [],
    disabled: [],
    netLoads: new Map(),
    untouchable: [],
    derates: [1, 1],
    limits: {},
  }
}

export function idealClock(name: string, period: number, sources: DesignObject[]): Clock {
  const [latency, transition] = [everyCorner(0), everyCorner(0)]
  return { name, period, edges: [0, period / 2], sources, propagated: false, latency, transition, uncertainty: [0, 0] }
}

/** The port's entry, which is made if there is none. */
export function portConstraints({ ports }: TimingConstraints, name: string): PortConstraints {
  if (!ports.has(name))
    ports.set(name, { inputDelays: [], outputDelays: [], transition: everyCorner(0), pinLoad: 0, wireLoad: 0 })
  return ports.get(name)!
}
