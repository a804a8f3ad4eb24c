/** The estimator behind every driver: how much each place matters, and how late a signal is there. */
import { none } from '../../../model/design/database.ts'
import { late } from '../../../model/timing/timing-constraints.ts'
import { withRoom } from '../../../model/typed-arrays.ts'
import { findRequiredTimes, updateRequiredTimes } from '../sta/required-times.ts'
import { outputsBehind } from '../sta/timed-cell.ts'
import type { Timer } from '../sta/timer.ts'

/** A net of the design, or `~pin` for an endpoint. */
export type Point = number

export interface MoveEvaluator {
  /** The lateness, in seconds, by which a path comes to matter e times as much. */
  temperature: number
  /** What `measure` found. Only changes of the first mean anything. */
  lateness: number
  slack: number
  /** Times the whole circuit, and shares a weight of 1 among its paths. */
  analyse(): void
  /** The share of the paths through a point. */
  weight(point: Point): number
  /** From the present times of what feeds the point. Nothing is stored. */
  measure(point: Point): void
  /** Stores a net's times, from what feeds it. */
  retime(net: number): void
  /** Stores a net's weight, from what it feeds. */
  reweigh(net: number): void
  arrival(net: number): number
  /** Least for the sink that matters most. */
  sinkSlack(pin: number): number
}

/** What a second more of slew costs the gates that follow. */
export const slewCost = 0.3

/** Weighs paths by their setup slack: the weight flows back from the endpoints, and divides at each gate by a soft maximum. */
export class SlackEvaluator implements MoveEvaluator {
  temperature = 1e-11
  lateness = 0.5
  slack = 0.5
  private readonly timer: Timer
  private netWeights = new Float64Array(0)
  private endpointWeights = new Float64Array(0)
  /** For each of the fanin's ways: its slack, and then its share. */
  private shares = new Float64Array(64)

  constructor(timer: Timer) {
    this.timer = timer
  }

  analyse(): void {
    const { timer } = this
    const { design, fanin } = timer
    timer.updateAll()
    const worst = timer.worstSlack()
    const weights = (this.netWeights = new Float64Array(design.netCount))
    this.endpointWeights = new Float64Array(design.pinCount)
    const checked = [...timer.endpoints].filter((pin) => timer.slack(pin) < Infinity)
    const shares = checked.map((pin) => Math.exp((worst - timer.slack(pin)) / this.temperature))
    const total = shares.reduce((sum, share) => sum + share, 0)
    checked.forEach((pin, at) => (weights[design.pinNet[pin]] += this.endpointWeights[pin] = shares[at] / total))
    findRequiredTimes(timer, (net) => {
      if (weights[net] < 1e-12) return
      this.divide(net)
      for (let index = 0; index < fanin.count; index++) {
        const { arc, pin } = fanin.ways[index]
        if (arc?.kind === 'logic') weights[design.pinNet[pin]] += weights[net] * this.shares[index]
      }
    })
  }

  weight(point: Point): number {
    return (point < 0 ? this.endpointWeights[~point] : this.netWeights[point]) ?? 0
  }

  measure(point: Point): void {
    if (point < 0) this.lateness = -(this.slack = this.timer.checks.slack(~point, late))
    else {
      this.timer.fanin.gather(point, late)
      this.divide(point)
    }
  }

  retime(net: number): void {
    this.timer.retime(net)
  }

  reweigh(net: number): void {
    const { design, fanin } = this.timer
    updateRequiredTimes(this.timer, net)
    let weight = 0
    for (const sink of design.sinksOf(net)) {
      weight += this.weight(~sink)
      for (const output of outputsBehind(design, sink)) {
        this.measure(output)
        for (let index = 0; index < fanin.count; index++)
          if (fanin.ways[index].pin === sink) weight += this.weight(output) * this.shares[index]
      }
    }
    this.netWeights = withRoom(this.netWeights, design.netCount)
    this.netWeights[net] = weight
  }

  arrival(net: number): number {
    const { first, counts, times } = this.timer.state.arrivals
    let latest = 0
    for (let entry = first[net]; entry < first[net] + counts[net]; entry++)
      latest = Math.max(latest, times[4 * entry], times[4 * entry + 1])
    return latest
  }

  sinkSlack(pin: number): number {
    const { design, state, fanin, checks } = this.timer
    let slack = state.isEndpoint(pin) ? checks.slack(pin, late) : Infinity
    for (const output of outputsBehind(design, pin)) {
      fanin.gather(output, late)
      for (let index = 0; index < fanin.count; index++)
        if (fanin.ways[index].pin === pin) slack = Math.min(slack, this.waySlack(output, index))
    }
    return slack
  }

  private waySlack(net: number, index: number): number {
    const { fanin, state, design } = this.timer
    const { tag, edge, time } = fanin.ways[index]
    const entry = state.entryFor(net, tag, edge)
    if (entry === none) return Infinity
    const sink = design.firstSink[net]
    const feedsOnlyPort = design.fanouts[net] === 1 && design.masterOf(sink).role === 'output'
    const slower = feedsOnlyPort ? 0 : fanin.slews[edge] - state.delays.slews[4 * net + edge]
    return state.arrivals.required[2 * entry + edge] - time - slewCost * slower
  }

  /** The ways of the net have been gathered. */
  private divide(net: number): void {
    const { count } = this.timer.fanin
    const shares = (this.shares = withRoom(this.shares, count))
    let least = Infinity
    let total = 0
    for (let index = 0; index < count; index++) least = Math.min(least, (shares[index] = this.waySlack(net, index)))
    for (let index = 0; index < count; index++) {
      const behind = (shares[index] - least) / this.temperature
      total += shares[index] = behind < 16 ? Math.exp(-behind) : 0
    }
    for (let index = 0; index < count && total; index++) shares[index] /= total
    this.slack = least
    this.lateness = total ? this.temperature * Math.log(total) - least : -Infinity
  }
}
