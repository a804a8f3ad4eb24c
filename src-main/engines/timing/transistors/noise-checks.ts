/** What can take the charge of a dynamic node while it evaluates, against the threshold of the gate that reads it. */
import { fall } from '../../../model/timing/timing-constraints.ts'
import type { Experiment, Ramp } from '../../../solvers/transient/simulator.ts'
import type { Gate } from './gate-models.ts'
import { settledShare } from './stage-bench.ts'
import { sharingInputs } from './stage-model.ts'
import { ends } from './stages.ts'
import type { Finding } from './timing-checks.ts'

/** A gate passes noise on well before its input reaches the trip point, so only this share of the way is allowed. */
export const toleratedShare = 0.75
/** Falling inputs can leave inner nodes below ground. */
const sharingFactor = 1.3
/** The fast engine's leakage can be half the true one. */
const leakageFactor = 2

export interface Surroundings {
  load: number
  /** The part of the load that goes to other signals. */
  coupling: number
  trip: number
  evaluateTime: number
}

export function noiseFindings(
  { kind, variant }: Gate,
  output: number,
  { load, coupling, trip, evaluateTime }: Surroundings,
): Finding[] {
  const { bench, shape } = kind
  const { voltage, transitions } = bench.conditions
  const { clocks, precharged } = shape!
  // Coupling counts twice in the load, for delay.
  const loads = variant.simulated(output, load - coupling)
  const stackNodes = bench.circuit.transistors
    .filter(({ polarity }) => polarity === 'n')
    .flatMap(ends)
    .filter((net) => net > 1 && !bench.circuit.outputs.includes(net))
  const charges = new Map([
    ...stackNodes.map((net) => [net, 0] as const),
    ...precharged.map((net) => [net, 1] as const),
  ])
  const goal = bench.endless
  const droop = (experiment: Omit<Experiment, 'probes'>): number => {
    const { voltages, count } = bench.run({ ...experiment, probes: [output] })
    return voltage - voltages[0].subarray(0, count).reduce((least, volts) => Math.min(least, volts))
  }
  const raised = (pin: number): Ramp => bench.ramp(pin, true, bench.rampTime(transitions[1]), transitions[1])
  const high = sharingInputs(bench, shape!, output)
  // A rising gate pushes charge in, so the worst case has only those rise that must: the ones on a precharged node.
  const rising = high.filter((pin) =>
    bench.circuit.transistors.some((own) => own.gate === pin && ends(own).some((net) => precharged.includes(net))),
  )
  const sharing = {
    start: bench.state([...clocks, ...high.filter((pin) => !rising.includes(pin))], charges),
    goal,
    loads,
    patience: 1e-9,
    ramps: rising.map(raised),
  }
  const leaking = {
    start: bench.state(high),
    goal,
    loads,
    patience: leakageFactor * evaluateTime,
    ramps: clocks.map(raised),
  }
  const allowed = toleratedShare * (voltage - trip)
  const shared = rising.length ? sharingFactor * droop(sharing) : 0
  const [worst] = variant.arcs
    .filter((arc) => arc.output === output && arc.toEdge === fall)
    .sort((a, b) => b.probed.final - a.probed.final)
  const fighting = { start: worst.start, goal, loads, patience: 2e-9, ramps: [raised(worst.pin)] }
  return [
    { kind: 'charge sharing', margin: allowed - shared, experiment: () => sharing },
    { kind: 'coupling', margin: allowed - shared - (coupling && (voltage * coupling) / (load - coupling)) },
    { kind: 'leakage', margin: allowed - droop(leaking), experiment: () => leaking },
    {
      kind: 'keeper contention',
      margin: settledShare * voltage - worst.probed.final,
      input: worst.pin,
      experiment: () => fighting,
    },
  ]
}

/** What the neighbours of a low input can do to it. Times are in seconds. */
export interface Disturbance {
  /** Of the supply: the share of the input's capacitance that is to other signals. */
  share: number
  /** How quickly its driver pulls it back. */
  timeConstant: number
}

/** A glitch of less than this share of the supply turns no transistor on. */
const harmlessGlitch = 0.08

/**
 * All neighbours rise together, as quickly as the fastest signals do. The glitch is that of a capacitive divider which
 * leaks through the driver, and it is held at its peak for as long as it would take to die away.
 */
export function inputCoupling(
  { kind: { bench }, variant }: Gate,
  output: number,
  pin: number,
  { load, coupling, trip }: Surroundings,
  { share, timeConstant }: Disturbance,
): Finding | undefined {
  const { voltage, transitions } = bench.conditions
  const edge = bench.rampTime(transitions[1])
  const height = ((share * timeConstant) / edge) * (1 - Math.exp(-edge / timeConstant))
  const arcs = variant.arcs.filter((arc) => arc.output === output && arc.pin === pin && arc.toEdge === fall)
  if (!(height > harmlessGlitch) || !arcs.length) return undefined
  const duration = (edge + timeConstant) / Math.max(0.1, 1 - height)
  const ramps = [true, false].map((rising): Ramp => ({
    net: pin,
    rising,
    duration,
    start: rising ? 0 : height * duration,
  }))
  const loads = variant.simulated(output, load - coupling)
  const lowest = arcs.map(({ start }) => {
    const { voltages, count } = bench.run({
      start,
      goal: bench.endless,
      loads,
      patience: duration,
      ramps,
      probes: [output],
    })
    return voltages[0].subarray(0, count).reduce((least, volts) => Math.min(least, volts))
  })
  const own = coupling && (voltage * coupling) / (load - coupling)
  const margin = toleratedShare * (voltage - trip) - (voltage - Math.min(...lowest)) - own
  return { kind: 'coupling', margin, input: pin, repair: 'Space or shield the input, or strengthen its driver' }
}
