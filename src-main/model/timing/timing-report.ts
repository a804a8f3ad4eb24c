/** What static timing finds, as people read it. Times are in ns and capacitances in pF. */
import type { DesignLevel } from '../design/design-parts.ts'
import type { Diagnostic } from '../diagnostics.ts'
import type { Edge } from '../cells/liberty.ts'

export interface EndpointSlack {
  name: string
  /** With recovery. Null if no such check holds there. */
  setupSlack: number | null
  /** With removal. */
  holdSlack: number | null
  /** In a run of several corners: those that give the two. */
  setupCorner?: string
  holdCorner?: string
}

/** A pin on a path. Its delay includes the wire that leads to its cell. */
export interface PathPoint {
  pin: string
  cell: string
  edge: Edge
  delay: number
  time: number
  slew: number
  /** At a pin that drives. */
  net?: string
  fanout?: number
  load?: number
}

export interface PathClock {
  /** Null for a path that only a delay limit constrains. */
  name: string | null
  edge: Edge
  time: number
  latency: number
  propagated: boolean
}

export type CheckKind = 'setup' | 'hold' | 'recovery' | 'removal' | 'output' | 'gating' | 'data'

export interface TimingPath {
  type: 'max' | 'min'
  corner?: string
  check: CheckKind
  start: 'input' | 'register' | 'latch' | 'clock'
  launch: PathClock
  /** The input delay, or the time that a latch gives to the path. */
  startDelay: number
  points: PathPoint[]
  capture: PathClock
  /** Set by `set_max_delay` or `set_min_delay`, in place of a clock edge. */
  isDelayLimit: boolean
  /** These three are as they add to the required time. Format 1 may have no `pessimism`, which CRPR removes. */
  uncertainty: number
  pessimism?: number
  margin: number
  /** At a latch. */
  borrowed?: number
  arrival: number
  required: number
  slack: number
}

export interface PulseCheck {
  pin: string
  kind: 'high' | 'low' | 'period'
  required: number
  actual: number
  slack: number
}

export interface LimitViolation {
  net: string
  kind: 'transition' | 'capacitance' | 'fanout'
  limit: number
  value: number
  /** The limit is the constraints', and not the library's. */
  isConstraint: boolean
}

export interface SlackSummary {
  gates: number
  worstSlack: number | null
  totalNegativeSlack: number
  worstHoldSlack: number | null
  totalNegativeHoldSlack: number
  worstPulseSlack: number | null
}

export interface CornerSummary extends SlackSummary {
  name: string
  files: string[]
}

/** With several corners, each slack is the worst of them. */
export interface TimingReport extends SlackSummary {
  design: string
  corners?: CornerSummary[]
  clocks: { name: string; period: number; propagated: boolean }[]
  /** The worst setup slack first. */
  endpoints: EndpointSlack[]
  unconstrained: string[]
  /** The worst path to each of the worst endpoints: setup, and then hold. */
  paths: TimingPath[]
  /** The tightest first. */
  pulses: PulseCheck[]
  limits: LimitViolation[]
  /** Each with the pin at which it was broken, and its first nets. */
  loops: { brokenAt: string; nets: string[] }[]
}

export interface Histogram {
  from: number
  step: number
  counts: number[]
}

export function binOf({ from, step }: Omit<Histogram, 'counts'>, slack: number): number {
  return Math.floor(slack / step) - Math.round(from / step)
}

/** What was timed, and the path of its constraints. */
export interface TimingOrigin {
  level?: DesignLevel
  sdc?: string
  /** Where they are in several files: all of those, sourced ones too. */
  sdcFiles?: string[]
}

/**
 * What a project keeps for the window: the endpoints, the head of each other list, and how the slacks are spread.
 * Format 1 may have only the worst 1,000 endpoints.
 */
export interface StoredTiming extends TimingReport {
  endpointCount: number
  unconstrainedCount: number
  histograms: Record<'max' | 'min', Histogram>
  /** What the run left out. With any, it is incomplete. */
  omissions?: Diagnostic[]
  /** timing.rpt */
  text: string
  /** The SDC that it was timed against, which `build` may have made itself. */
  constraints?: string
}
