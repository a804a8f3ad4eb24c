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
