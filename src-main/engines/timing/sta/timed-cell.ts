/**
 * A cell as the timer sees it: pins, arcs from one edge to another, and checks. Nothing here knows Liberty, so a stage
 * of transistors whose delays were simulated is a cell too.
 */
import { lookUp, type Table } from '../../../model/cells/liberty.ts'
import { none, type Design, type Master } from '../../../model/design/database.ts'
import type { Diagnostic } from '../../../model/diagnostics.ts'
import type { LogicFunction } from '../../../model/logic/logic-function.ts'
import type { Corners } from '../../../model/timing/timing-constraints.ts'

/** Delay and output slew on one grid of input slews and loads, so that one search serves both. */
export class ArcTable {
  readonly slews: Float64Array
  readonly loads: Float64Array
  /** The delay and then the slew, at each point of the grid. */
  readonly values: Float64Array

  constructor(delay: Table, slew: Table | undefined) {
    const merged = (a: number[], b: number[] = [], unit: number): Float64Array => {
      const points = [...new Set([...a, ...b])]
      return Float64Array.from(points.length > 1 ? points : [0, unit]).sort()
    }
    this.slews = merged(delay.rows, slew?.rows, 1e-9)
    this.loads = merged(delay.columns, slew?.columns, 1e-12)
    this.values = new Float64Array(2 * this.slews.length * this.loads.length)
    let at = 0
    for (const row of this.slews)
      for (const column of this.loads) {
        this.values[at++] = lookUp(delay, row, column)
        this.values[at++] = slew ? lookUp(slew, row, column) : 0
      }
  }
}

/** Pins are indices into the cell's. */
export interface Arc {
  /** `launch` starts a path at a clock edge; `transparent` leads through an open latch. */
  kind: 'logic' | 'launch' | 'transparent'
  from: number
  fromEdge: number
  toEdge: number
  table: ArcTable
  when: LogicFunction | undefined
  sdfCondition?: string
  threeState?: 'enable' | 'disable'
}

/** An input of an AND or OR that stops a clock on another. The clock passes while it is at `level`. */
export interface Gating {
  enable: number
  clock: number
  output: number
  level: number
}

export interface Check {
  /** The `clockPin` of a `data` check may carry any signal. */
  kind: 'setup' | 'hold' | 'recovery' | 'removal' | 'data'
  bound: number
  edge: number
  clockPin: number
  clockEdge: number
  /** By the clock's slew and the pin's own. */
  table: Table
  when: LogicFunction | undefined
}

export interface PulseLimit {
  /** The edge that opens the pulse, or none for a whole period. */
  edge?: number
  table: Table
}

export interface TimedPin {
  name: string
  drives: boolean
  capacitance: Corners
  /** Those that end here. */
  arcs: Arc[]
  /** From a clear or preset. No path takes them, but a simulator does. */
  asynchronousArcs?: Arc[]
  /** The pins whose arrivals must be known before this one's: all that have arcs to it, but for a latch's data. */
  after: number[]
  checks: Check[]
  pulses: PulseLimit[]
  /** The data pin of a latch, where a late signal borrows time. */
  borrows: boolean
  /** It launches paths and times checks, and no signal passes it or ends at it. */
  onlyClocks: boolean
  /** Of the cell's other pins, where it has no state. */
  logic: LogicFunction | undefined
  floatsWhen: LogicFunction | undefined
  maxTransition: number
  maxCapacitance: number
}

export interface TimedCell extends Master {
  pins: TimedPin[]
  /** It holds state or has checks. */
  isSequential: boolean
  gatings?: Gating[]
  omissions?: Diagnostic[]
}

export type TimedDesign = Design<TimedCell>

/** The nets that a sink has arcs to. */
export function outputsBehind(design: TimedDesign, sink: number): number[] {
  const gate = design.pinInstance[sink]
  const first = design.firstPin[gate]
  const { pins, inputCount } = design.masters[gate]
  const nets: number[] = []
  for (let at = inputCount; at < pins.length; at++)
    if (design.pinNet[first + at] !== none && pins[at].after.includes(sink - first))
      nets.push(design.pinNet[first + at])
  return nets
}

/** Gives one object for each name. */
export type CellSource = (name: string) => TimedCell | undefined

export function timedPin(name: string, drives: boolean, capacitance: [number, number] | Corners = [0, 0]): TimedPin {
  return {
    name,
    drives,
    capacitance: capacitance.length === 2 ? [...capacitance, ...capacitance] : capacitance,
    arcs: [],
    after: [],
    checks: [],
    pulses: [],
    borrows: false,
    onlyClocks: false,
    logic: undefined,
    floatsWhen: undefined,
    maxTransition: Infinity,
    maxCapacitance: Infinity,
  }
}

/** A port, with the load outside it, or a cell without arcs. Its fields are in the order of a Liberty cell's. */
export function untimedCell(
  { name, role, area, pins, inputCount, otherPins, macro }: Master,
  load?: Corners,
): TimedCell {
  const own = pins.map((pin) => timedPin(pin.name, pin.drives, load))
  return { name, role, area, pins: own, inputCount, isSequential: false, gatings: [], omissions: [], otherPins, macro }
}
