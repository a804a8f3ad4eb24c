/** An endpoint's checks: setup, hold, recovery, removal, clock gating, data, output delay, and time borrowing. */
import { lookUp } from '../../../model/cells/liberty.ts'
import { none } from '../../../model/design/database.ts'
import { early, late, type TimingConstraints } from '../../../model/timing/timing-constraints.ts'
import type { CheckKind } from '../../../model/timing/timing-report.ts'
import { AddedChecks, Settings } from './added-checks.ts'
import { never, signOf } from './arrivals.ts'
import type { ClockPoint } from './clock-paths.ts'
import { atSource, nearestEdge, type Relation } from './path-tags.ts'
import type { TimingState } from './timing-state.ts'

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
  /** The clock reconvergence pessimism that is removed, as it adds to the limit. */
  pessimism = 0.5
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

/** The edge that arrivals are checked against. */
class Capture {
  /** A clock's plain tag. */
  tag = 0
  latency = 0.5
  point: ClockPoint | undefined = undefined
  /** At a latch's setup check: the entry of the opening edge, and that edge at the pin. */
  opening = none
  openingEdge = 0
}

export class Checks {
  readonly added: AddedChecks
  private readonly state: TimingState
  /** Reused: a visitor copies what it keeps. */
  private readonly current = new Comparison()
  private readonly capture = new Capture()
  private readonly hasDelayLimits: boolean
  private readonly gatingMargins: Settings<TimingConstraints['gatingChecks'][number]>
  private readonly borrowLimits: Settings<TimingConstraints['borrowLimits'][number]>
  private worst = Infinity

  constructor(state: TimingState) {
    const { exceptions, gatingChecks, borrowLimits } = state.constraints
    this.state = state
    this.added = new AddedChecks(state)
    this.hasDelayLimits = exceptions.some(({ kind }) => kind === 'delay')
    this.gatingMargins = new Settings(state, gatingChecks)
    this.borrowLimits = new Settings(state, borrowLimits)
  }

  /** The least slack, which is infinite if nothing is checked. */
  slack(pin: number, bound: number, visit?: OnComparison): number {
    const { design, arcs } = this.state
    this.worst = Infinity
    if (arcs.isStill(pin)) return Infinity
    if (design.masterOf(pin).role === 'output') this.checkPort(pin, bound, visit)
    else this.checkRegister(pin, bound, visit)
    if (this.state.otherEndpoints.size) this.checkAdded(pin, bound, visit)
    return this.worst
  }

  private captureAt(tag: number, latency: number, point?: ClockPoint): void {
    const { capture } = this
    capture.tag = tag
    capture.latency = latency
    capture.point = point
    capture.opening = none
  }

  private captureClock(entry: number, clockPin: number, clockEdge: number, bound: number): void {
    const { state } = this
    const tag = state.arrivals.tags[entry]
    this.current.clockPin = clockPin
    this.captureAt(
      tag,
      state.clockLatency(entry, clockPin, 1 - bound, clockEdge),
      state.clockPaths.at(clockPin, tag, 1 - bound, clockEdge),
    )
  }

  private checkPort(pin: number, bound: number, visit?: OnComparison): void {
    const { state, current } = this
    const { tags } = state
    const delays = state.ports.get(pin)?.outputDelays ?? []
    current.kind = 'output'
    current.clockPin = none
    for (let edge = 0; edge < 2; edge++) {
      for (const stated of delays) {
        const outside = stated.delay[2 * bound + edge]
        if (outside === null) continue
        const clock = tags.clockNamed(stated.clock)
        const tag = tags.plain(clock, stated.clockEdge, true)
        current.margin = -outside
        this.captureAt(
          tag,
          state.outsideLatency(clock, 1 - bound, stated.clockEdge, stated),
          state.clockPaths.atGeneratedSource(tag, 1 - bound),
        )
        this.compare(pin, bound, edge, visit)
      }
      if (delays.length || !this.hasDelayLimits) continue
      current.margin = 0
      this.captureAt(tags.plain(none, 0, true), 0)
      this.compare(pin, bound, edge, visit)
    }
  }

  private checkRegister(pin: number, bound: number, visit?: OnComparison): void {
    const { state, current, capture } = this
    const { design, arrivals, delays, arcs, tags } = state
    const gate = design.pinInstance[pin]
    for (const check of design.pinOf(pin).checks) {
      const clockPin = design.firstPin[gate] + check.clockPin
      if (
        check.bound !== bound ||
        arcs.isStill(clockPin) ||
        !arcs.allows(gate, check.when) ||
        arcs.isDisabled(clockPin, pin)
      )
        continue
      const clockSlew = state.clockSlew(clockPin, 1 - bound, check.clockEdge)
      delays.toSink(pin, bound, check.edge)
      const margin = lookUp(check.table, clockSlew, delays.slew) * state.derates.check(gate, 2 * bound + check.edge)
      current.kind = check.kind
      current.margin = -signOf(bound) * margin
      if (check.kind === 'data') {
        this.againstData(pin, bound, check.edge, clockPin, check.clockEdge, none, visit)
        continue
      }
      const net = design.pinNet[clockPin]
      let isClocked = false
      for (let entry = arrivals.first[net], end = entry + arrivals.counts[net]; entry < end; entry++) {
        if (!state.clocks(entry, clockPin, check.clockEdge)) continue
        isClocked = true
        this.captureClock(entry, clockPin, check.clockEdge, bound)
        if (check.kind === 'setup' && design.pinOf(pin).borrows) {
          const { clock, edge } = tags.tags[capture.tag]
          capture.opening = arrivals.find(net, tags.plain(clock, 1 - edge, true))
          capture.openingEdge = 1 - check.clockEdge
        }
        this.compare(pin, bound, check.edge, visit)
      }
      if (isClocked || !this.hasDelayLimits) continue
      this.captureAt(tags.plain(none, 0, true), 0)
      this.compare(pin, bound, check.edge, visit)
    }
  }

  private checkAdded(pin: number, bound: number, visit?: OnComparison): void {
    const { state, current, added } = this
    const { design, arrivals, tags } = state
    current.kind = 'gating'
    for (const { clockPin, level } of added.gatings.get(pin) ?? []) {
      // The enable is set up before the clock comes to its level, and held until it leaves.
      const clockEdge = bound === late ? 1 - level : level
      const net = design.pinNet[clockPin]
      for (let entry = arrivals.first[net], end = entry + arrivals.counts[net]; entry < end; entry++) {
        if (!state.clocks(entry, clockPin, clockEdge) || state.arcs.isStill(clockPin)) continue
        for (let edge = 0; edge < 2; edge++) {
          const { clock } = tags.tags[arrivals.tags[entry]]
          const margin = this.gatingMargins.find(
            [pin, clockPin],
            clock,
            (own) => own.bound === bound && own.edge === edge,
          )
          current.margin = -signOf(bound) * (margin?.value ?? 0)
          this.captureClock(entry, clockPin, clockEdge, bound)
          this.compare(pin, bound, edge, visit)
        }
      }
    }
    current.kind = 'data'
    for (const check of added.dataChecks.get(pin) ?? []) {
      current.margin = -signOf(bound) * check.margin
      if (check.bound === bound && !state.arcs.isStill(check.related))
        this.againstData(pin, bound, check.toEdge, check.related, check.fromEdge, tags.clockNamed(check.clock), visit)
    }
  }

  /** Against each signal at the related pin that a clock times, or that `onlyClock` does. */
  private againstData(
    pin: number,
    bound: number,
    edge: number,
    related: number,
    relatedEdge: number,
    onlyClock: number,
    visit?: OnComparison,
  ): void {
    const { state } = this
    const { arrivals, tags } = state
    const net = state.design.pinNet[related]
    this.current.clockPin = related
    for (let entry = arrivals.first[net], end = entry + arrivals.counts[net]; entry < end; entry++) {
      const tag = arrivals.tags[entry]
      const { clock, edge: clockEdge, isClock, lacksLatency } = tags.tags[tag]
      const isThere = arrivals.times[4 * entry + 2 * (1 - bound) + relatedEdge] !== never
      if (!isThere || clock === none || lacksLatency || (onlyClock !== none && clock !== onlyClock)) continue
      const time = isClock
        ? state.clockLatency(entry, related, 1 - bound, relatedEdge)
        : state.timeAt(entry, related, 1 - bound, relatedEdge)
      this.captureAt(
        tags.plain(clock, clockEdge, true),
        time,
        state.clockPaths.launchOf(tag, related, 1 - bound, relatedEdge),
      )
      this.compare(pin, bound, edge, visit)
    }
  }

  private compare(pin: number, bound: number, edge: number, visit?: OnComparison): void {
    const { state, current, capture } = this
    const { arrivals, tags, clockPaths } = state
    const net = state.design.pinNet[pin]
    const sign = signOf(bound)
    for (let entry = arrivals.first[net], end = entry + arrivals.counts[net]; entry < end; entry++) {
      if (arrivals.times[4 * entry + 2 * bound + edge] === never) continue
      const tag = arrivals.tags[entry]
      const checked = tags.relation(tag, capture.tag, pin, edge, bound)
      if (!checked) continue
      // Constraints on a latch name its opening edge, except for false paths.
      const named = capture.opening === none ? capture.tag : arrivals.tags[capture.opening]
      const relation = (named !== capture.tag && tags.relation(tag, named, pin, edge, bound)) || checked
      // Between two ports, both ends of the clock's path lie outside.
      const isOutside = current.kind === 'output' && tags.tags[tag].origin === atSource
      const launch =
        capture.point && !relation.ignoresLatency && !isOutside ? clockPaths.launchOf(tag, pin, bound, edge) : undefined
      const { clock } = tags.tags[named]
      current.entry = entry
      current.edge = edge
      current.capture = named
      current.edgeTime = this.edgeTime(relation, tag, bound)
      current.isDelayLimit = relation.isDelayLimit
      // A delay limit to a port is no matter of the clock outside.
      const ignoresClock = relation.ignoresLatency || (relation.isDelayLimit && current.kind === 'output')
      current.latency = ignoresClock ? 0 : capture.latency
      current.uncertainty = ignoresClock
        ? 0
        : -sign *
          (relation.uncertainty ??
            clockPaths.uncertaintyAt(capture.point, clock, bound) ??
            tags.clocks[clock]?.uncertainty[bound] ??
            0)
      current.pessimism = launch && !ignoresClock ? sign * clockPaths.credit(launch, capture.point) : 0
      current.arrival = state.timeAt(entry, pin, bound, edge)
      current.limit = current.edgeTime + current.latency + current.uncertainty + current.pessimism + current.margin
      current.slack = sign * (current.limit - current.arrival)
      current.opens = never
      if (capture.opening !== none && !relation.ignoresLatency) this.borrow(pin, launch)
      this.worst = Math.min(this.worst, current.slack)
      visit?.(current)
    }
  }

  /** When the capturing edge comes. At a latch that is the closing one. */
  private edgeTime({ time, shift, isDelayLimit, ignoresLatency }: Relation, tag: number, bound: number): number {
    const { current, capture } = this
    const isPlain = capture.opening === none && current.kind !== 'data' && (current.kind !== 'gating' || bound === late)
    if (isPlain || ignoresLatency || (isDelayLimit && capture.opening === none)) return time
    const { tags, clocks } = this.state.tags
    const [launch, { clock, edge }] = [tags[tag], tags[capture.tag]]
    const [from, to] = [clocks[launch.clock], clocks[clock]]
    const pulse = nearestEdge(to, 1 - edge, to, edge, late)
    if (capture.opening !== none)
      return isDelayLimit ? time + pulse : shift + nearestEdge(from, launch.edge, to, edge, late)
    // An enable is held to the end of the pulse in which it is launched.
    if (current.kind === 'gating') return shift + nearestEdge(from, launch.edge, to, 1 - edge, early) + pulse
    // Two signals are set up within one cycle, and held against the cycle before.
    const [next, same] = [late, early].map((own) => nearestEdge(from, launch.edge, to, edge, own))
    return shift + (bound === late ? same : 2 * same - next)
  }

  /** Slack counts to the opening edge. A signal that comes while the latch is open has none, and is passed on. */
  private borrow(pin: number, launch: ClockPoint | undefined): void {
    const { state, current, capture } = this
    const { tags, clockPaths } = state
    const { clock, edge } = tags.tags[current.capture]
    const own = tags.clocks[clock]
    current.edgeTime -= nearestEdge(own, edge, own, 1 - edge, late)
    current.latency = state.clockLatency(capture.opening, current.clockPin, early, capture.openingEdge)
    current.pessimism = launch
      ? clockPaths.credit(launch, clockPaths.at(current.clockPin, current.capture, early, capture.openingEdge))
      : 0
    current.opens = current.edgeTime + current.latency + current.uncertainty + current.pessimism
    current.limit = Math.min(
      current.limit,
      current.opens + (this.borrowLimits.find([pin, current.clockPin], clock)?.value ?? Infinity),
    )
    current.slack = Math.min(current.limit - current.arrival, Math.max(0, current.opens - current.arrival))
  }
}
