/** The checks at an endpoint: setup, hold, recovery, removal and output delays, with borrowing at latches. */
import { lookUp } from '../../model/liberty.ts'
import { late, type Clock } from '../../model/timing-constraints.ts'
import type { CheckKind } from '../../model/timing-report.ts'
import { never, signOf } from './arrivals.ts'
import { nearestEdge, type Relation } from './path-tags.ts'
import { none } from './timing-graph.ts'
import { outsideLatency, type TimingState } from './timing-state.ts'

/** One arrival against one clock edge. Times count from the launching edge, and hold at the pin. */
export class Comparison {
  kind: CheckKind = 'setup'
  entry = 0
  edge = 0
  /** The plain tag of the capturing edge. At a latch's setup check that is the opening one, as are the next two. */
  capture = 0
  edgeTime = 0.5
  latency = 0.5
  isDelayLimit = false
  uncertainty = 0.5
  margin = 0.5
  arrival = 0.5
  /** The last moment that passes, or the first for hold. */
  limit = 0.5
  /** When the latch opens, or `never`. */
  opens = never
  slack = 0.5
  clockPin = none
}

export type OnComparison = (comparison: Comparison) => void

export class Checks {
  private readonly state: TimingState
  /** Reused: a visitor copies what it keeps. */
  private readonly current = new Comparison()
  private readonly hasDelayLimits: boolean
  private worst = Infinity

  constructor(state: TimingState) {
    this.state = state
    this.hasDelayLimits = state.constraints.exceptions.some(({ kind }) => kind === 'delay')
  }

  /** The least slack, which is infinite if nothing is checked. */
  slack(pin: number, bound: number, visit?: OnComparison): number {
    const { graph, arcs } = this.state
    this.worst = Infinity
    if (arcs.isStill(pin)) return Infinity
    if (graph.cellOf(pin).role === 'output') this.checkPort(pin, bound, visit)
    else this.checkRegister(pin, bound, visit)
    return this.worst
  }

  private checkPort(pin: number, bound: number, visit?: OnComparison): void {
    const { state, current } = this
    const { tags } = state
    const stated = state.ports.get(pin)?.outputDelays ?? []
    current.kind = 'output'
    current.clockPin = none
    for (let edge = 0; edge < 2; edge++) {
      for (const { clock: name, clockEdge, delay } of stated) {
        const outside = delay[2 * bound + edge]
        if (outside === null) continue
        const clock = tags.clockNamed(name)
        current.margin = -outside
        this.compare(
          pin,
          bound,
          edge,
          tags.plain(clock, clockEdge, true),
          outsideLatency(tags.clocks[clock], 1 - bound, clockEdge),
          visit,
        )
      }
      current.margin = 0
      if (!stated.length && this.hasDelayLimits) this.compare(pin, bound, edge, tags.plain(none, 0, true), 0, visit)
    }
  }

  private checkRegister(pin: number, bound: number, visit?: OnComparison): void {
    const { state, current } = this
    const { graph, arrivals, delays, arcs, tags } = state
    const gate = graph.pinGate[pin]
    for (const check of graph.pinOf(pin).checks) {
      const clockPin = graph.firstPin[gate] + check.clockPin
      if (check.bound !== bound || arcs.isStill(clockPin) || !arcs.allows(gate, check.when)) continue
      const clockSlew = state.clockSlew(clockPin, 1 - bound, check.clockEdge)
      delays.toSink(pin, bound, check.edge)
      const margin = -signOf(bound) * lookUp(check.table, clockSlew, delays.slew)
      const net = graph.pinNet[clockPin]
      for (let entry = arrivals.first[net], end = entry + arrivals.counts[net]; entry < end; entry++) {
        if (!state.clockOf(entry) || arrivals.times[4 * entry + check.clockEdge] === never) continue
        const { clock, edge } = tags.tags[arrivals.tags[entry]]
        const latency = state.clockLatency(entry, clockPin, 1 - bound, check.clockEdge)
        current.kind = check.kind
        current.margin = margin
        current.clockPin = clockPin
        const opening =
          check.kind === 'setup' && graph.pinOf(pin).borrows
            ? arrivals.find(net, tags.plain(clock, 1 - edge, true))
            : none
        const openLatency =
          opening === none ? undefined : state.clockLatency(opening, clockPin, 1 - bound, 1 - check.clockEdge)
        this.compare(pin, bound, check.edge, tags.plain(clock, edge, true), latency, visit, openLatency)
      }
    }
  }

  private compare(
    pin: number,
    bound: number,
    edge: number,
    capture: number,
    latency: number,
    visit?: OnComparison,
    openLatency?: number,
  ): void {
    const { state, current } = this
    const { arrivals, tags } = state
    const net = state.graph.pinNet[pin]
    const sign = signOf(bound)
    for (let entry = arrivals.first[net], end = entry + arrivals.counts[net]; entry < end; entry++) {
      if (arrivals.times[4 * entry + 2 * bound + edge] === never) continue
      const relation = tags.relation(arrivals.tags[entry], capture, pin, edge, bound)
      if (!relation) continue
      current.entry = entry
      current.edge = edge
      current.capture = capture
      current.edgeTime = relation.time
      current.isDelayLimit = relation.isDelayLimit
      current.latency = latency
      current.uncertainty = -sign * relation.uncertainty
      current.arrival = state.timeAt(entry, pin, bound, edge)
      current.limit = relation.time + latency + current.uncertainty + current.margin
      current.slack = sign * (current.limit - current.arrival)
      current.opens = never
      if (openLatency !== undefined && !relation.isDelayLimit) this.borrow(relation, openLatency)
      this.worst = Math.min(this.worst, current.slack)
      visit?.(current)
    }
  }

  /** Slack counts to the opening edge. A signal that comes while the latch is open has none, and is passed on. */
  private borrow(closing: Relation, openLatency: number): void {
    const { current } = this
    const { tags } = this.state
    const { clock, edge } = tags.tags[current.capture]
    const own: Clock = tags.clocks[clock]
    current.capture = tags.plain(clock, 1 - edge, true)
    current.edgeTime = closing.time - nearestEdge(own, 1 - edge, own, edge, late)
    current.latency = openLatency
    current.opens = current.edgeTime + openLatency + current.uncertainty
    current.slack = Math.min(current.slack, Math.max(0, current.opens - current.arrival))
  }
}
