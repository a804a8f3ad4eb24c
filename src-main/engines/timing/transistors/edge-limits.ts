/**
 * Where an input's edge overlaps the clock's, no table tells how near they may come: the node discharges a little, or
 * the pull-down fights the precharge. These limits are found by bisection on the gate itself, with its slews and load.
 */
import type { NetLevels } from '../../../model/cells/indexed-circuit.ts'
import type { Gate } from './gate-models.ts'
import { pullDownPaths } from './pull-down-paths.ts'
import { settledShare } from './stage-bench.ts'
import type { MeasuredArc } from './stage-model.ts'

type Edge = { pins: number[]; rises: boolean; time: number; slew: number }

export interface EdgeSlews {
  open: number
  close: number
  inputRise: number
  inputFall: number
}

/** More load slows an edge of the node, and less deepens a droop. */
interface Loads {
  load: number
  leastLoad: number
}

/** In seconds: how near the bisection comes, what is added for the simulator's error, and how far it looks. */
const precision = 1e-12
const guard = { share: 0.03, time: 7e-12 }
/** How long the node is watched after the last edge. */
const afterEdges = 0.02e-9
const widest = 0.4e-9

/** Of one output of a gate, through one of its inputs. Each answer starts from the tables' `bound`, and is above it only if that fails. */
export class EdgeLimits {
  private readonly gate: Gate
  private readonly arc: MeasuredArc
  private readonly loads: Loads
  private readonly slews: EdgeSlews
  private readonly clocks: number[]
  private readonly data: number[]
  /** The inputs on the arc's path to ground. */
  private readonly path: number[]

  constructor(gate: Gate, arc: MeasuredArc, loads: Loads, slews: EdgeSlews) {
    this.gate = gate
    this.arc = arc
    this.loads = loads
    this.slews = slews
    this.clocks = gate.kind.shape!.clocks
    this.data = gate.kind.bench.circuit.inputs.filter((pin) => !this.clocks.includes(pin))
    this.path = this.data.filter((pin) => arc.goal[pin] & 1)
  }

  /** How long before evaluation the input must fall. All inputs are high, and one in each path falls with it. */
  prechargeSetup(bound: number): number {
    const falling = [this.arc.pin]
    for (const gates of pullDownPaths(this.gate.kind.bench, this.arc.output))
      if (!gates.some((pin) => falling.includes(pin)))
        falling.push(...gates.filter((pin) => this.data.includes(pin)).slice(0, 1))
    return this.least(bound, (time) => {
      const volts = this.run(
        this.state(this.data, 1),
        [this.clock(true, time), this.inputs(falling, false, 0)],
        this.loads.leastLoad,
      )
      return Math.min(...volts) > 1 - settledShare
    })
  }

  /** How long before evaluation ends the input must rise, if its path stays open for `hold` after that. */
  evaluateSetup(bound: number, hold: number): number {
    return this.least(bound, (time) => this.dischargesFromInput(time, hold))
  }

  evaluateWidth(bound: number, hold: number): number {
    return this.least(bound, (time) => this.dischargesFromClock(time, hold))
  }

  /** How long after evaluation ends the path must stay open, when the two times above are as short as they may be. */
  hold(bound: number, setup: number, width: number): number {
    return this.least(bound, (time) => this.dischargesFromInput(setup, time) && this.dischargesFromClock(width, time))
  }

  /** Without a foot: how long precharge takes when every input falls with the clock. */
  prechargeWidth(bound: number): number {
    const start = this.state([...this.clocks, ...this.data], 0)
    return this.least(bound, (time) => {
      const volts = this.run(start, [this.clock(false, 0), this.inputs(this.data, false, 0), this.clock(true, time)])
      return volts.at(-1)! > 1 - settledShare
    })
  }

  private dischargesFromInput(setup: number, hold: number): boolean {
    const { pin, start } = this.arc
    const edges = [this.inputs([pin], true, 0), this.clock(false, setup), this.inputs(this.path, false, setup + hold)]
    return Math.min(...this.run(start, edges)) < settledShare
  }

  /** Without a foot, the inputs can rise no sooner than the clock. */
  private dischargesFromClock(width: number, hold: number): boolean {
    const isFootless = this.gate.kind.footless.has(this.arc.output)
    const edges = [
      this.clock(true, 0),
      this.inputs(isFootless ? this.path : [], true, 0),
      this.clock(false, width),
      this.inputs(this.path, false, width + hold),
    ]
    return Math.min(...this.run(this.state(isFootless ? [] : this.path, 1), edges)) < settledShare
  }

  private clock(rises: boolean, time: number): Edge {
    return { pins: this.clocks, rises, time, slew: rises ? this.slews.open : this.slews.close }
  }

  private inputs(pins: number[], rises: boolean, time: number): Edge {
    return { pins, rises, time, slew: rises ? this.slews.inputRise : this.slews.inputFall }
  }

  private state(high: number[], level: number): NetLevels {
    const { bench, shape } = this.gate.kind
    return bench.state(high, new Map(shape!.precharged.map((net) => [net, level])))
  }

  /** The node's voltages as shares of the supply. A pulse that ends before it starts does nothing. */
  private run(start: NetLevels, edges: Edge[], load = this.loads.load): number[] {
    const { bench } = this.gate.kind
    const { output } = this.arc
    const lead = Math.max(...edges.map(({ time, slew }) => bench.rampTime(slew) / 2 - time))
    const ramps = edges.flatMap(({ pins, rises, time, slew }) =>
      pins.map((pin) => bench.ramp(pin, rises, lead + time, slew)),
    )
    const isReversed = edges.some(({ pins, time }, at) =>
      edges.slice(0, at).some((first) => first.pins.includes(pins[0]) && time <= first.time),
    )
    if (isReversed) return [start[output] & 1]
    const loads = this.gate.variant.simulated(output, load)
    const { voltages, count } = bench.run({
      start,
      goal: bench.endless,
      ramps,
      loads,
      probes: [output],
      patience: afterEdges,
    })
    return Array.from(voltages[0].subarray(0, count), (volts) => volts / bench.conditions.voltage)
  }

  private least(bound: number, works: (time: number) => boolean): number {
    const isSafe = works(bound)
    let [low, high] = isSafe ? [bound - Math.max(widest, Math.abs(bound)), bound] : [bound, bound + widest]
    while (high - low > precision) {
      const middle = (low + high) / 2
      if (works(middle)) high = middle
      else low = middle
    }
    return Math.min(isSafe ? bound : Infinity, high + guard.time + guard.share * Math.abs(high))
  }
}
