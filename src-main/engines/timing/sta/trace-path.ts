/** The worst path to an endpoint, pin by pin. */
import { edges } from '../../../model/cells/liberty.ts'
import { none } from '../../../model/design/database.ts'
import { late } from '../../../model/timing/timing-constraints.ts'
import type { PathClock, PathPoint, TimingPath } from '../../../model/timing/timing-report.ts'
import { never, signOf } from './arrivals.ts'
import type { Comparison } from './checks.ts'
import type { Way } from './fanin.ts'
import type { Tag } from './path-tags.ts'
import type { Timer } from './timer.ts'

const ns = 1e9

export function tracePath(timer: Timer, endpoint: number, bound: number): TimingPath | undefined {
  const { state, design } = timer
  const { tags, arrivals, delays, wires } = state
  const comparisons: Comparison[] = []
  timer.checks.slack(endpoint, bound, (comparison) => comparisons.push({ ...comparison }))
  // Of the paths that borrow, and so have no slack, the latest.
  const [end] = comparisons.sort((a, b) => a.slack - b.slack || b.arrival - b.limit - (a.arrival - a.limit))
  if (!end) return undefined
  const [launch, capture] = [tags.tags[arrivals.tags[end.entry]], tags.tags[end.capture]]
  const origin = launchTime(timer, launch, capture, end)
  const steps = stepsTo(timer, design.pinNet[endpoint], arrivals.tags[end.entry], bound, end.edge)
  const [first] = steps

  const points: PathPoint[] = []
  const addPoint = (pin: number, edge: number, time: number, slew: number, delay: number, net?: number): void => {
    const load =
      net === undefined
        ? {}
        : {
            net: design.netNames[net],
            fanout: design.fanouts[net],
            load: 1e12 * wires.loads[4 * net + 2 * bound + edge],
          }
    const place =
      pin === none
        ? { pin: design.netNames[net!], cell: 'net' }
        : { pin: design.pinName(pin), cell: design.masterOf(pin).name }
    points.push({
      ...place,
      edge: edges[edge],
      delay: ns * delay,
      time: ns * (origin + time),
      slew: ns * slew,
      ...load,
    })
  }
  const addSink = (pin: number, edge: number, time: number, delay: number): void => {
    delays.toSink(pin, bound, edge)
    addPoint(pin, edge, time, delays.slew, delay)
  }
  const start = first.arc ? (first.arc.kind === 'launch' ? 'register' : 'latch') : launch.isClock ? 'clock' : 'input'
  const begins = first.time - first.delay
  const latency = launch.lacksLatency
    ? 0
    : start === 'input' || start === 'latch'
      ? state.outsideLatency(launch.clock, bound, launch.edge)
      : begins
  if (start === 'latch') addSink(first.pin, first.arc!.fromEdge, begins, 0)
  if (start === 'register')
    addPoint(first.pin, first.arc!.fromEdge, begins, state.clockSlew(first.pin, bound, first.arc!.fromEdge), 0)
  for (const { driver, net, edge, time, delay } of steps)
    addPoint(driver, edge, time, delays.slews[4 * net + 2 * bound + edge], delay, net)
  addSink(endpoint, end.edge, end.arrival, end.arrival - steps.at(-1)!.time)

  const describe = ({ clock, edge }: Tag, time: number, delay: number): PathClock => ({
    name: tags.clocks[clock]?.name ?? null,
    edge: edges[edge],
    time: ns * time,
    latency: ns * delay,
    propagated: !!tags.clocks[clock]?.propagated,
  })
  const required = end.arrival + signOf(bound) * end.slack
  return {
    type: bound === late ? 'max' : 'min',
    check: end.kind,
    start,
    launch: describe(launch, origin, latency),
    startDelay: ns * (begins - latency),
    points,
    capture: describe(capture, origin + end.edgeTime, end.latency),
    isDelayLimit: end.isDelayLimit,
    uncertainty: ns * end.uncertainty,
    pessimism: ns * end.pessimism,
    margin: end.opens === never ? ns * end.margin : 0,
    borrowed: end.opens === never ? undefined : ns * (required - end.opens),
    arrival: ns * (origin + end.arrival),
    required: ns * (origin + required),
    slack: ns * end.slack,
  }
}

/** From the start of the path. Times have their true sign. */
function stepsTo(
  { fanin, design, state }: Timer,
  net: number,
  tag: number,
  bound: number,
  edge: number,
): (Way & { net: number })[] {
  const steps: (Way & { net: number })[] = []
  for (;;) {
    fanin.gather(net, bound)
    const ways = fanin.ways.slice(0, fanin.count).filter((way) => way.tag === tag && way.edge === edge)
    const way = ways.reduce((worst, other) => (other.time > worst.time ? other : worst))
    steps.push({ ...way, net, time: signOf(bound) * way.time })
    if (way.arc?.kind !== 'logic') return steps.reverse()
    ;[net, tag, edge] = [design.pinNet[way.pin], state.arrivals.tags[way.entry], way.arc.fromEdge]
  }
}

/** The first launching edge that has a capturing edge at the distance that was checked. */
function launchTime({ state }: Timer, launch: Tag, capture: Tag, { edgeTime, isDelayLimit }: Comparison): number {
  if (isDelayLimit) return 0
  const [from, to] = [state.tags.clocks[launch.clock], state.tags.clocks[capture.clock]]
  for (let cycle = 0; cycle < 1000; cycle++) {
    const time = from.edges[launch.edge] + cycle * from.period
    const captures = (time + edgeTime - to.edges[capture.edge]) / to.period
    if (captures > -1e-4 && Math.abs(captures - Math.round(captures)) < 1e-4) return time
  }
  return from.edges[launch.edge]
}
