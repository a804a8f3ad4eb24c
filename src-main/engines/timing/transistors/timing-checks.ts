/**
 * The five checks of Venkat et al. (1996). The paper asks for a factor times a slope; here the time that a node needs
 * to come within a fifth of its rail is simulated, and the factors cover what a cut-off edge loses.
 */
import type { CheckWindow, NodeCheck } from '../../../model/timing/dynamic-report.ts'
import { fall, rise } from '../../../model/timing/timing-constraints.ts'
import type { Experiment } from '../../../solvers/transient/simulator.ts'
import type { Gating } from './clock-levels.ts'
import type { ClockWindows, Event, Window } from './clock-windows.ts'
import { EdgeLimits } from './edge-limits.ts'
import { settleTime, type Gate } from './gate-models.ts'
import { openPath } from './pull-down-paths.ts'
import type { MeasuredArc } from './stage-model.ts'

/** A check in SI units, with the means to explain it. */
export interface Finding extends Pick<NodeCheck, 'kind' | 'margin' | 'optimistic' | 'pessimistic' | 'repair'> {
  input?: number
  edge?: CheckWindow['edge']
  path?: () => string[]
  experiment?: () => Omit<Experiment, 'probes'>
  /** What a simulation of the overlapping edges adds to the margin. */
  credit?: () => number
}

/** Calibrated against ngspice: on the time to settle, and on the slews of the edges that bound a window or overlap another. */
export const marginFactors = { settle: 1.05, closingSlew: 0.1, releaseSlew: 0.15, overlapSlew: 0.5 }

const need = (arc: MeasuredArc, from: Pick<Event, 'slew'>, until: Event, load: number): number =>
  marginFactors.settle * settleTime(arc, from.slew, load) + marginFactors.closingSlew * until.slew

type CheckedEdge = NonNullable<Finding['edge']>

/** An edge that belongs between two evaluations: late against the next one, or early against the last. */
function heldEdge(
  of: CheckedEdge['of'],
  rises: boolean,
  event: Event,
  window: Window,
  windows: ClockWindows,
  isDeadline: boolean,
): CheckedEdge {
  const time = (isDeadline ? event.late : event.early) - windows.nextOpening(event, window) + window.period
  return { of, rises, time, slew: event.slew, isDeadline }
}

/** In seconds: only a margin between these is worth the simulations of its credit. */
const nearFailing = [-0.4e-9, 0.05e-9]

/** The worst of each kind. */
export function worstOf(findings: Finding[]): Finding[] {
  return [...Map.groupBy(findings, ({ kind }) => kind).values()].map((own) => {
    for (;;) {
      const worst = own.reduce((one, other) => (other.margin < one.margin ? other : one))
      if (!worst.credit || worst.margin < nearFailing[0] || worst.margin > nearFailing[1]) return worst
      own[own.indexOf(worst)] = { ...worst, margin: worst.margin + worst.credit(), credit: undefined }
    }
  })
}

/** What a gate's checks need to know of the rest of the circuit. Nets are the kind's own. */
export interface Neighbourhood {
  /** The part of the load that goes to other signals, and is counted twice. */
  coupling: number
  restsLow(pin: number): boolean
}

/** The inputs that can keep a path to ground open all through precharge. */
function openInPrecharge({ kind: { bench, shape } }: Gate, output: number, { restsLow }: Neighbourhood): number[] {
  const mayStayHigh = (pin: number): boolean => !shape!.clocks.includes(pin) && !restsLow(pin)
  return openPath(bench, output, mayStayHigh) ?? []
}

/** `netOf` gives the timer's net for one of the kind's. */
export function dynamicTiming(
  gate: Gate,
  output: number,
  clock: number,
  window: Window,
  load: number,
  netOf: (net: number) => number,
  windows: ClockWindows,
  around: Neighbourhood = { coupling: 0, restsLow: () => true },
): Finding[] {
  const { kind, variant } = gate
  const { open, close, width, period } = window
  const isFootless = kind.footless.has(output)
  const { bench } = kind
  const arcs = variant.arcs.filter((arc) => arc.output === output)
  const [falls, precharge] = [
    arcs.filter(({ toEdge }) => toEdge === fall),
    arcs.find(({ toEdge, pin }) => toEdge === rise && pin === clock)!,
  ]
  const findings: Finding[] = []
  /** Two edges, the second this long after the first. */
  const edges =
    ({ start }: MeasuredArc, first: [number, boolean, Event], second: [number, boolean, Event], apart: number) =>
    (): Omit<Experiment, 'probes'> => {
      const [one, other] = [first, second].map(([, , { slew }]) => bench.rampTime(slew))
      const gap = first[0] === second[0] ? Math.max(apart, (one + other) / 2) : apart
      const time = Math.max(one, other) + Math.max(0, -gap)
      const ramps = [
        bench.ramp(first[0], first[1], time, first[2].slew),
        bench.ramp(second[0], second[1], time + gap, second[2].slew),
      ]
      return { start, goal: bench.endless, ramps, loads: variant.simulated(output, load), patience: 0.5e-9 }
    }

  const dataArcs = falls.filter(({ pin }) => pin !== clock)
  const slewOf = (pins: number[], edge: number): number =>
    Math.max(0, ...pins.flatMap((pin) => windows.events(netOf(pin), edge).map(({ slew }) => slew)))
  const limitsOf = (arc: MeasuredArc, pins = [arc.pin]): EdgeLimits => {
    const slews = { open: open.slew, close: close.slew, inputRise: slewOf(pins, rise), inputFall: slewOf(pins, fall) }
    return new EdgeLimits(gate, arc, { load, leastLoad: load - around.coupling }, slews)
  }
  /** By the tables. */
  const widthNeed = (arc: MeasuredArc): number =>
    need(arc, open, close, load) + (arc.pin === clock ? 0 : marginFactors.overlapSlew * open.slew)
  const widthArcs = falls.filter(({ pin }) => pin === clock || isFootless)
  const holdNeed = (arc: MeasuredArc): number => marginFactors.overlapSlew * slewOf([arc.pin], fall)
  const setupNeed = (arc: MeasuredArc): number => need(arc, { slew: slewOf([arc.pin], rise) }, close, load)
  /** Without a foot, the node goes on falling against its precharge. */
  const leastSetup = (arc: MeasuredArc): number =>
    isFootless ? limitsOf(arc).evaluateSetup(setupNeed(arc), holdNeed(arc)) : setupNeed(arc)
  const leastWidth = (arc: MeasuredArc): number =>
    arc.pin === clock ? widthNeed(arc) : limitsOf(arc).evaluateWidth(widthNeed(arc), holdNeed(arc))

  let released = close.late
  for (const arc of dataArcs) {
    const { pin } = arc
    for (const event of windows.events(netOf(pin), rise)) {
      const opens = windows.opening(event, window)
      const available = opens + width + close.early - event.late
      findings.push({
        kind: 'evaluate setup',
        margin: available - need(arc, event, close, load),
        credit: () => setupNeed(arc) - leastSetup(arc),
        optimistic: available,
        pessimistic: opens + open.early - event.late,
        input: pin,
        edge: { of: 'input', rises: true, time: event.late - opens, slew: event.slew, isDeadline: true },
        path: () => windows.path(netOf(pin), rise, event),
        experiment: edges(arc, [pin, true, event], [clock, false, close], available),
      })
    }
    for (const event of windows.events(netOf(pin), fall)) {
      const { after, before } = windows.whileHeld(event, window)
      const held = {
        ...arc,
        start: bench.state(bench.circuit.inputs.filter((own) => own !== clock && arc.goal[own] & 1)),
      }
      const common = { input: pin, path: () => windows.path(netOf(pin), fall, event) }
      const falling = (isDeadline: boolean): CheckedEdge => heldEdge('input', false, event, window, windows, isDeadline)
      const stillHigh = edges(
        held,
        [clock, true, open],
        [pin, false, event],
        Math.min(1e-9, before < 0 ? -before : width + after),
      )
      const release = marginFactors.releaseSlew * (event.slew + open.slew)
      findings.push(
        {
          kind: 'precharge setup',
          margin: before - release,
          credit: isFootless ? undefined : () => release - limitsOf(arc).prechargeSetup(release),
          ...common,
          edge: falling(true),
          experiment: stillHigh,
        },
        {
          kind: 'hold',
          margin: after - holdNeed(arc),
          credit: () => {
            const pulse = isFootless ? leastWidth(arc) : Math.max(...widthArcs.map(leastWidth))
            return holdNeed(arc) - limitsOf(arc).hold(holdNeed(arc), leastSetup(arc), pulse)
          },
          ...common,
          edge: falling(false),
          experiment: stillHigh,
        },
      )
      // Launched by the edge that starts evaluation, or during it: the input is not from precharged logic.
      if (windows.opening(event, window) <= 0 && !event.tag.isClock)
        findings.push({
          kind: 'monotonicity',
          margin: Math.min(after, before),
          ...common,
          edge: falling(before < after),
          experiment: stillHigh,
        })
      if (isFootless) released = Math.max(released, close.late + after + event.late - event.early)
    }
  }
  const low = period - width + open.early - released
  const dataPins = dataArcs.map(({ pin }) => pin)
  const refill =
    need(precharge, close, open, load) +
    marginFactors.overlapSlew * (open.slew + (isFootless ? slewOf(dataPins, fall) : 0))
  const [opening] = isFootless ? openInPrecharge(gate, output, around) : []
  if (opening !== undefined)
    findings.push({
      kind: 'precharge width',
      margin: Math.min(0, low) - refill,
      input: opening,
      repair:
        'Add a foot, or drive an input of this path from precharged logic: it can stay high all through precharge',
    })
  findings.push({
    kind: 'precharge width',
    margin: low - refill,
    credit: isFootless ? () => refill - limitsOf(precharge, dataPins).prechargeWidth(refill) : undefined,
    input: clock,
    edge: { of: 'clock', rises: true, time: period + open.early, slew: open.slew, isDeadline: false },
    experiment: edges(precharge, [clock, false, close], [clock, true, open], low),
  })
  const high = width + close.early - open.late
  for (const arc of widthArcs)
    findings.push({
      kind: 'evaluate width',
      margin: high - widthNeed(arc),
      credit: () => widthNeed(arc) - leastWidth(arc),
      input: clock,
      edge: { of: 'clock', rises: false, time: width + close.early, slew: close.slew, isDeadline: false },
      experiment: edges(arc, [arc.pin, true, open], [clock, false, close], high),
    })
  return worstOf(findings)
}

/** A complementary gate that a clock holds. Where it gates a clock, its data must also outlast that clock's latency. */
export function heldTiming(
  output: number,
  { level, data }: NonNullable<Gating['held']>,
  window: Window,
  gatesClock: boolean,
  netOf: (net: number) => number,
  windows: ClockWindows,
): Finding[] {
  const [towardsHeld, blocking] = level ? [rise, fall] : [fall, rise]
  const findings = data.flatMap((input) =>
    windows.events(netOf(input), blocking).map((event): Finding => {
      const { after, before } = windows.whileHeld(event, window)
      const margin = Math.min(before, after + (gatesClock ? 0 : window.close.late))
      return {
        kind: 'monotonicity',
        margin,
        input,
        edge: heldEdge('input', blocking === rise, event, window, windows, margin === before),
        path: () => windows.path(netOf(input), blocking, event),
      }
    }),
  )
  for (const event of gatesClock ? [] : windows.events(netOf(output), towardsHeld))
    findings.push({
      kind: 'precharge depth',
      margin: windows.nextOpening(event, window) - event.late - event.slew,
      edge: heldEdge('node', towardsHeld === rise, event, window, windows, true),
      path: () => windows.path(netOf(output), towardsHeld, event),
    })
  return worstOf(findings)
}
