/** Limits that are no path's: slew, load and fanout of nets, and the width of clock pulses. */
import { lookUp } from '../../../model/cells/liberty.ts'
import { none } from '../../../model/design/database.ts'
import {
  early,
  late,
  type Limits,
  type LocalLimit,
  type TimingConstraints,
} from '../../../model/timing/timing-constraints.ts'
import type { LimitViolation, PulseCheck } from '../../../model/timing/timing-report.ts'
import type { Settings } from './added-checks.ts'
import { never } from './arrivals.ts'
import { nearestEdge } from './path-tags.ts'
import type { PulseLimit } from './timed-cell.ts'
import type { TimingState } from './timing-state.ts'

const limitedNets = new WeakMap<TimingState, Map<number | undefined, LocalLimit[]>>()

/** The least of the design's limits, and of those on the net's pins and on the clocks that time it. */
function limitsOf(state: TimingState, net: number): Limits {
  const { constraints, circuit, arrivals, tags, delays } = state
  if (!constraints.localLimits.length) return constraints.limits
  if (!limitedNets.has(state)) {
    const placed = constraints.localLimits.flatMap((limit) =>
      (limit.at.kind === 'clock' ? [undefined] : circuit.netsOf(limit.at)).map((own) => ({ ...limit, own })),
    )
    limitedNets.set(
      state,
      Map.groupBy(placed, ({ own }) => own),
    )
  }
  const timed = Array.from(
    { length: arrivals.counts[net] },
    (_, at) => tags.tags[arrivals.tags[arrivals.first[net] + at]],
  )
  const byClock = (limitedNets.get(state)!.get(undefined) ?? []).filter(({ at, path }) =>
    timed.some(({ clock, isClock }) => tags.clocks[clock]?.name === at.name && path !== (isClock ? 'data' : 'clock')),
  )
  const limits = { ...constraints.limits }
  for (const { kind, value, edge } of [...byClock, ...(limitedNets.get(state)!.get(net) ?? [])])
    if (edge === undefined || delays.slews[4 * net + edge] > value)
      limits[kind] = Math.min(value, limits[kind] ?? Infinity)
  return limits
}

/** The tightest of the constraints, and of the library's on the pins of a driven net. */
export function netLimits(state: TimingState, net: number, limits = limitsOf(state, net)): Required<Limits> {
  const { design } = state
  const { maxTransition = Infinity, maxCapacitance = Infinity } =
    design.firstDriver[net] === none ? {} : design.pinOf(design.firstDriver[net])
  let transition = Math.min(maxTransition, limits.transition ?? Infinity)
  for (let sink = design.firstSink[net]; sink !== none; sink = design.nextPin[sink])
    transition = Math.min(transition, design.pinOf(sink).maxTransition)
  // A limit of zero is none.
  return {
    transition: transition || Infinity,
    capacitance: Math.min(maxCapacitance, limits.capacitance ?? Infinity) || Infinity,
    fanout: limits.fanout || Infinity,
  }
}

/** The sum of the shares by which a net is over its limits. Ideal clocks have none, since their tree is yet to come. */
export function excessOverLimits(state: TimingState, net: number, violations?: LimitViolation[]): number {
  const { design, wires, delays } = state
  const limits = limitsOf(state, net)
  const driver = design.firstDriver[net]
  if (driver === none || state.arcs.isConstant(net)) return 0
  const { transition: slewLimit, capacitance: loadLimit, fanout: fanoutLimit } = netLimits(state, net, limits)
  const slew = Math.max(delays.slews[4 * net], delays.slews[4 * net + 1])
  const load = Math.max(wires.loads[4 * net], wires.loads[4 * net + 1])
  const fanout = design.fanouts[net]
  if ((slew <= slewLimit && load <= loadLimit && fanout <= fanoutLimit) || isIdealClock(state, net)) return 0
  const measures = [
    ['transition', slew, slewLimit, 1e9],
    ['capacitance', load, loadLimit, 1e12],
    ['fanout', fanout, fanoutLimit, 1],
  ] as const
  let excess = 0
  for (const [kind, value, limit, unit] of measures) {
    if (value <= limit || limit <= 0) continue
    excess += value / limit - 1
    const isConstraint = value > (limits[kind] ?? Infinity)
    violations?.push({ net: design.netNames[net], kind, limit: limit * unit, value: value * unit, isConstraint })
  }
  return excess
}

function isIdealClock(state: TimingState, net: number): boolean {
  const { first, counts } = state.arrivals
  for (let entry = first[net]; entry < first[net] + counts[net]; entry++)
    if (state.clockOf(entry)?.propagated === false) return true
  return false
}

/** A pulse runs from the latest opening edge to the earliest closing one. */
export function pulseChecks(
  state: TimingState,
  pin: number,
  stated: Settings<TimingConstraints['pulseWidths'][number]>,
): PulseCheck[] {
  const { design, arrivals, tags, clockPaths } = state
  const net = design.pinNet[pin]
  const worst = new Map<PulseCheck['kind'], PulseCheck>()
  const limits: Partial<PulseLimit>[] = [...design.pinOf(pin).pulses, { edge: 0 }, { edge: 1 }]
  for (const { edge: opening, table } of limits) {
    const edge = opening ?? 0
    for (let entry = arrivals.first[net]; entry < arrivals.first[net] + arrivals.counts[net]; entry++) {
      const clock = state.clockOf(entry)
      const tag = tags.tags[arrivals.tags[entry]]
      const closing = arrivals.find(net, tags.plain(tag.clock, 1 - tag.edge, true))
      if (!clock || closing === none) continue
      if (arrivals.times[4 * entry + edge] === never || arrivals.times[4 * closing + 1 - edge] === never) continue
      const least = table
        ? lookUp(table, state.clockSlew(pin, late, edge), state.clockSlew(pin, late, 1 - edge))
        : stated.find([pin], tag.clock, (own) => own.edge === edge)?.value
      if (least === undefined) continue
      const credit = clockPaths.credit(
        clockPaths.at(pin, arrivals.tags[entry], late, edge),
        clockPaths.at(pin, arrivals.tags[closing], early, 1 - edge),
      )
      const skew =
        state.clockLatency(closing, pin, early, 1 - edge) - state.clockLatency(entry, pin, late, edge) + credit
      const actual =
        1e9 * (opening === undefined ? clock.period : nearestEdge(clock, tag.edge, clock, 1 - tag.edge, late) + skew)
      const required = 1e9 * least
      const kind = opening === undefined ? 'period' : opening ? 'low' : 'high'
      if (actual - required < (worst.get(kind)?.slack ?? Infinity))
        worst.set(kind, { pin: design.pinName(pin), kind, required, actual, slack: actual - required })
    }
  }
  return [...worst.values()]
}
