/** Reads everything that sign-off asks for out of a timer. */
import { none } from '../../../model/design/database.ts'
import { warning, type Diagnostic } from '../../../model/diagnostics.ts'
import { early, late } from '../../../model/timing/timing-constraints.ts'
import type { LimitViolation, PulseCheck, TimingPath, TimingReport } from '../../../model/timing/timing-report.ts'
import { Settings } from './added-checks.ts'
import { idleConstraints } from './idle-constraints.ts'
import { excessOverLimits, pulseChecks } from './limits.ts'
import type { Timer } from './timer.ts'
import { tracePath } from './trace-path.ts'

/** Beyond this many points, no further path of a bound is traced. */
const mostPoints = 50_000

const inNanoseconds = (time: number): number | null => (time === Infinity ? null : time * 1e9)

/** The paths to the endpoints named in `to` come before the worst ones. */
export function reportTiming(timer: Timer, pathCount: number, to: string[] = []): TimingReport {
  const { design, state } = timer
  const all = [...timer.endpoints].filter((pin) => !state.arcs.isStill(pin))
  const worstFirst = (bound: number): number[] =>
    all
      .filter((pin) => timer.slack(pin, bound) < Infinity)
      .sort((a, b) => timer.slack(a, bound) - timer.slack(b, bound))
  const [bySetup, byHold] = [worstFirst(late), worstFirst(early)]
  const trace = (worst: number[], bound: number): TimingPath[] => {
    const paths: TimingPath[] = []
    const asked = to.length ? worst.filter((pin) => to.includes(design.pinName(pin))) : []
    const pins = [...new Set([...asked, ...worst.slice(0, pathCount)])]
    for (let points = 0; paths.length < pins.length && points < mostPoints;) {
      paths.push(tracePath(timer, pins[paths.length], bound)!)
      points += paths.at(-1)!.points.length
    }
    return paths
  }
  const pulses: PulseCheck[] = []
  const { pulseWidths } = state.constraints
  const stated = new Settings(state, pulseWidths)
  for (let pin = 0; pin < design.pinCount; pin++)
    if (
      (design.pinOf(pin).pulses.length || (pulseWidths.length && !design.pinOf(pin).drives)) &&
      !state.arcs.isStill(pin)
    )
      pulses.push(...pulseChecks(state, pin, stated))
  pulses.sort((a, b) => a.slack - b.slack)
  const limits: LimitViolation[] = []
  for (let net = 0; net < design.netCount; net++) excessOverLimits(state, net, limits)
  return {
    design: design.name,
    gates: design.cellInstances().length,
    clocks: state.tags.clocks.map(({ name, period, propagated }) => ({ name, period: period * 1e9, propagated })),
    worstSlack: inNanoseconds(timer.worstSlack(late)),
    totalNegativeSlack: timer.totalNegativeSlack(late) * 1e9,
    worstHoldSlack: inNanoseconds(timer.worstSlack(early)),
    totalNegativeHoldSlack: timer.totalNegativeSlack(early) * 1e9,
    worstPulseSlack: pulses[0]?.slack ?? null,
    endpoints: [...new Set([...bySetup, ...byHold])].map((pin) => ({
      name: design.pinName(pin),
      setupSlack: inNanoseconds(timer.slack(pin, late)),
      holdSlack: inNanoseconds(timer.slack(pin, early)),
    })),
    unconstrained: all.filter((pin) => timer.slack(pin, late) === Infinity).map((pin) => design.pinName(pin)),
    paths: [...trace(bySetup, late), ...trace(byHold, early)],
    pulses: pulses.filter(({ slack }, at) => at < pathCount || slack < 0),
    limits: limits.sort((a, b) => b.value / b.limit - a.value / a.limit),
    loops: state.levels.loops.map(({ brokenAt, nets }) => ({
      brokenAt: design.pinName(brokenAt),
      nets: nets.map((net) => design.netNames[net]),
    })),
  }
}

/** What may hide a failing path. */
export function timingWarnings(timer: Timer, { loops, unconstrained, limits }: TimingReport): Diagnostic[] {
  const { design, state } = timer
  const nets = [...design.netNames.keys()].slice(2)
  const undriven = nets.filter((net) => design.fanouts[net] && design.firstDriver[net] === none)
  const fought = nets.filter((net) => {
    const driver = design.firstDriver[net]
    const isPlain = (pin: number): boolean => design.masterOf(pin).role === 'gate' && !design.pinOf(pin).floatsWhen
    return driver !== none && design.nextPin[driver] !== none && design.driversOf(net).some(isPlain)
  })
  const untimed = [...state.circuit.inputs].filter(([, pin]) => {
    const net = design.pinNet[pin]
    return design.fanouts[net] && !state.arrivals.counts[net] && !state.arcs.isStill(pin)
  })
  const findings: [code: string, what: string, names: string[]][] = [
    ['timing.loop', 'loops broken', loops.map(({ brokenAt }) => brokenAt)],
    ['timing.undriven', 'nets without a driver', undriven.map((net) => design.netNames[net])],
    ['timing.several-drivers', 'nets with several drivers', fought.map((net) => design.netNames[net])],
    ['timing.no-input-delay', 'inputs without a delay', untimed.map(([name]) => name)],
    ['timing.unconstrained', 'endpoints without a setup check', unconstrained],
    ['timing.limit', 'nets over a slew, load or fanout limit', [...new Set(limits.map(({ net }) => net))]],
  ]
  const found = findings.flatMap(([code, what, names]) =>
    names.length
      ? warning(
          code,
          `${what}: ${names.slice(0, 3).join(', ')}${names.length > 3 ? ` and ${names.length - 3} more` : ''}`,
        )
      : [],
  )
  return [...idleConstraints(timer), ...found]
}
