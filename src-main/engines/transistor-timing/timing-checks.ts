/**
 * The five checks of Venkat et al. (1996). The paper asks for a factor times a slope; here the time that a node needs
 * to come within a fifth of its rail is simulated, and the factors cover what a cut-off edge loses.
 */
import type { CheckWindow, NodeCheck } from '../../model/dynamic-report.ts'
import { fall, rise } from '../../model/timing-constraints.ts'
import type { Experiment } from '../../solvers/transient/simulator.ts'
import type { Gating } from './clock-levels.ts'
import type { ClockWindows, Event, Window } from './clock-windows.ts'
import { settleTime, type Gate } from './gate-models.ts'
import type { MeasuredArc } from './stage-model.ts'

/** A check in SI units, with the means to explain it. */
export interface Finding extends Pick<NodeCheck, 'kind' | 'margin' | 'optimistic' | 'pessimistic'> {
  input?: number
  edge?: CheckWindow['edge']
  path?: () => string[]
  experiment?: () => Omit<Experiment, 'probes'>
}

/** Calibrated against ngspice: on the time to settle, and on the slews of the edges that bound a window or overlap another. */
export const marginFactors = { settle: 1.05, closingSlew: 0.1, releaseSlew: 0.15, overlapSlew: 0.5 }

const need = (arc: MeasuredArc, from: Event, until: Event, load: number): number =>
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

/** The worst of each kind. */
export function worstOf(findings: Finding[]): Finding[] {
  return [...Map.groupBy(findings, ({ kind }) => kind).values()].map((own) =>
    own.reduce((one, other) => (other.margin < one.margin ? other : one)),
  )
}

/** `netOf` gives the timer's net for one of the kind's. */
export function dynamicTiming(
  { kind, variant }: Gate,
  output: number,
  clock: number,
  window: Window,
  load: number,
  netOf: (net: number) => number,
  windows: ClockWindows,
): Finding[] {
  const { open, close, width, period } = window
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

  let released = close.late
  for (const arc of falls.filter(({ pin }) => pin !== clock)) {
    const { pin } = arc
    for (const event of windows.events(netOf(pin), rise)) {
      const opens = windows.opening(event, window)
      const available = opens + width + close.early - event.late
      findings.push({
        kind: 'evaluate setup',
        margin: available - need(arc, event, close, load),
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
      findings.push(
        {
          kind: 'precharge setup',
          margin: before - marginFactors.releaseSlew * (event.slew + open.slew),
          ...common,
          edge: falling(true),
          experiment: stillHigh,
        },
        {
          kind: 'hold',
          margin: after - marginFactors.overlapSlew * event.slew,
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
      if (kind.footless.has(output)) released = Math.max(released, close.late + after + event.late - event.early)
    }
  }
  const low = period - width + open.early - released
  findings.push({
    kind: 'precharge width',
    margin:
      low -
      need(precharge, close, open, load) -
      (kind.footless.has(output) ? 0 : marginFactors.overlapSlew * open.slew),
    input: clock,
    edge: { of: 'clock', rises: true, time: period + open.early, slew: open.slew, isDeadline: false },
    experiment: edges(precharge, [clock, false, close], [clock, true, open], low),
  })
  const high = width + close.early - open.late
  for (const arc of falls.filter(({ pin }) => pin === clock || kind.footless.has(output)))
    findings.push({
      kind: 'evaluate width',
      margin: high - need(arc, open, close, load) - (arc.pin === clock ? 0 : marginFactors.overlapSlew * open.slew),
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
