/**
 * The path by which each clock edge reaches each pin, for clock reconvergence pessimism removal (CRPR) and for what
 * constraints set on pins of the clock network. One edge cannot be both early and late at a pin that the launching and
 * the capturing path share, so a check gets back the spread of early and late at the last such pin.
 */
import { none } from '../../../model/design/database.ts'
import { early, late } from '../../../model/timing/timing-constraints.ts'
import { never } from './arrivals.ts'
import { atSource } from './path-tags.ts'
import type { TimingState } from './timing-state.ts'

export interface ClockPoint {
  /** None at the source, outside the design. */
  pin: number
  /** Of the net, or at the source what tells it from other clocks'. */
  net: number
  /** The net at which the first clock of its line starts. Edges from two such nets have nothing in common. */
  root: number
  /** On the way to a generated clock's source, the master. */
  clock: number
  isSink: boolean
  /** The late time less the early one. */
  spread: number
  before: ClockPoint | undefined
}

export class ClockPaths {
  /** Some clock has early and late times that differ within a common path. */
  readonly removesPessimism: boolean
  readonly isKept: boolean
  /** Paths remember their register. A data check needs that too, for the uncertainty at its reference's clock pin. */
  readonly needsOrigins: boolean
  private readonly state: TimingState
  /** By net, tag, bound and edge. */
  private readonly atDrivers = new Map<number, ClockPoint>()
  private readonly atSinks = new Map<number, ClockPoint | undefined>()
  private readonly latencies = new Map<number, { clock?: string; corner: number; value: number }[]>()
  private readonly uncertainties = new Map<number, Record<number, number | undefined>>()

  constructor(state: TimingState, keepsPessimism = false) {
    this.state = state
    const { circuit, constraints } = state
    const { clocks, pinLatencies, pinUncertainties } = constraints
    this.removesPessimism =
      !keepsPessimism && clocks.some(({ propagated, sourceLatency }) => propagated || sourceLatency)
    this.isKept = this.removesPessimism || pinLatencies.length + pinUncertainties.length > 0
    this.needsOrigins = this.removesPessimism || (constraints.dataChecks.length > 0 && pinUncertainties.length > 0)
    for (const { at, ...latency } of pinLatencies)
      for (const pin of circuit.pinsOf(at)) this.latencies.set(pin, [...(this.latencies.get(pin) ?? []), latency])
    for (const { at, bound, value } of pinUncertainties)
      for (const pin of circuit.pinsOf(at))
        this.uncertainties.set(pin, { ...this.uncertainties.get(pin), [bound]: value })
  }

  /** Once a net's times are known for both bounds. `before` is the point from which the worst way came. */
  record(net: number, entry: number, corner: number, driver: number, before: ClockPoint | undefined): void {
    const { arrivals } = this.state
    const times = [late, early].map((bound) => arrivals.times[4 * entry + 2 * bound + (corner & 1)])
    // What the load adds to a port's driving cell counts as wire, as it does for derates.
    const isFixed =
      !this.state.clockOf(entry)!.propagated || driver === none || this.state.design.masterOf(driver).role === 'input'
    const spread = isFixed ? (before?.spread ?? 0) : times.includes(never) ? 0 : times[0] + times[1]
    this.atDrivers.set(this.key(net, arrivals.tags[entry], corner), {
      pin: driver,
      net,
      root: before?.root ?? net,
      clock: this.state.tags.tags[arrivals.tags[entry]].clock,
      isSink: false,
      spread,
      before,
    })
    if (this.atSinks.size) this.atSinks.clear()
  }

  atDriver(net: number, tag: number, bound: number, edge: number): ClockPoint | undefined {
    return this.atDrivers.get(this.key(net, tag, 2 * bound + edge))
  }

  /** For a port's delay against a generated clock, whose source lies in the design. */
  atGeneratedSource(tag: number, bound: number): ClockPoint | undefined {
    const { tags, circuit } = this.state
    const { clock, edge } = tags.tags[tag]
    const { master, sources } = tags.clocks[clock] ?? {}
    return master && sources.length ? this.atDriver(circuit.netsOf(sources[0])[0], tag, bound, edge) : undefined
  }

  /** The end of a clock's worst path to a sink. */
  at(pin: number, tag: number, bound: number, edge: number): ClockPoint | undefined {
    const { state, atSinks } = this
    const key = this.key(pin, tag, 2 * bound + edge)
    if (!this.isKept || atSinks.has(key)) return atSinks.get(key)
    const net = state.design.pinNet[pin]
    const [before, entry] = [this.atDriver(net, tag, bound, edge), state.arrivals.find(net, tag)]
    if (!before || entry === none) return undefined
    const isFromGate = before.pin !== none && state.design.masterOf(before.pin).role === 'gate'
    const spread =
      state.clockOf(entry)!.propagated && isFromGate
        ? state.timeAt(entry, pin, late, edge) - state.timeAt(entry, pin, early, edge)
        : before.spread
    const point = {
      pin,
      net,
      root: before.root,
      clock: before.clock,
      isSink: true,
      spread: Number.isFinite(spread) ? spread : 0,
      before,
    }
    atSinks.set(key, point)
    return point
  }

  /** Where the path of a tag left the clock network. A clock that serves as data is still in it at `pin`. */
  launchOf(tag: number, pin: number, bound: number, edge: number): ClockPoint | undefined {
    const { tags } = this.state
    const { clock, edge: clockEdge, isClock, origin } = tags.tags[tag]
    if (isClock) return this.at(pin, tag, bound, edge)
    if (origin === atSource) return this.atGeneratedSource(tags.plain(clock, clockEdge, true), bound)
    return origin === none ? undefined : this.at(origin >> 1, tags.plain(clock, clockEdge, true), bound, origin & 1)
  }

  credit(launch: ClockPoint | undefined, capture: ClockPoint | undefined): number {
    if (!this.removesPessimism || launch?.root !== capture?.root) return 0
    const { of } = this.state.levels
    const depth = ({ net, isSink }: ClockPoint): number => (net < 0 ? -1 : of[net] + (isSink ? 1e-6 : 0))
    while (
      launch &&
      capture &&
      (launch.pin !== capture.pin || launch.net !== capture.net || launch.clock !== capture.clock)
    )
      if (depth(launch) > depth(capture) || (depth(launch) === depth(capture) && launch.clock > capture.clock))
        launch = launch.before
      else capture = capture.before
    return launch && capture ? Math.max(0, Math.min(launch.spread, capture.spread)) : 0
  }

  /** Of an ideal clock: that set on the nearest pin before this one, if any. */
  latencyAt(pin: number, tag: number, bound: number, edge: number): number | undefined {
    if (!this.latencies.size) return undefined
    const { tags, clocks } = this.state.tags
    const { clock, edge: clockEdge } = tags[tag]
    return this.nearest(this.at(pin, tag, bound, edge), clock, (own) => {
      const stated = this.latencies.get(own)?.filter(({ corner }) => corner === 2 * bound + clockEdge)
      return (stated?.findLast((each) => each.clock === clocks[clock].name) ?? stated?.findLast((each) => !each.clock))
        ?.value
    })
  }

  uncertaintyAt(capture: ClockPoint | undefined, clock: number, bound: number): number | undefined {
    return this.uncertainties.size
      ? this.nearest(capture, clock, (pin) => this.uncertainties.get(pin)?.[bound])
      : undefined
  }

  /** The search ends where the clock starts. */
  private nearest(
    point: ClockPoint | undefined,
    clock: number,
    valueAt: (pin: number) => number | undefined,
  ): number | undefined {
    for (; point; point = point.before) {
      const value = valueAt(point.pin)
      if (value !== undefined || (!point.isSink && this.state.clockSources.get(point.net)?.includes(clock)))
        return value
    }
    return undefined
  }

  private key(place: number, tag: number, corner: number): number {
    return 4 * (place * 4 * (this.state.tags.clocks.length + 1) + tag) + corner
  }
}
