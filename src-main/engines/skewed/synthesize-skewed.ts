/** The two steps of Cao et al. (2005), repeated until the ordering of every non-alternating gate holds after sizing. */
import type { Effort, RunContext } from '../../model/run-context.ts'
import type { MilpSolver } from '../../solvers/milp.ts'
import type { UnitInverter } from '../networks/unit-inverter.ts'
import { chooseSizings, clockLateGates, timeSkewed, type PhaseLimits, type SkewedTiming } from './selective-clocking.ts'
import {
  assignDirections,
  nonAlternatingPins,
  orderingViolations,
  type SkewedNetwork,
  type StaticNetwork,
} from './skew-directions.ts'
import { delaysOf, skewValues, type Sizing } from './skewed-sizes.ts'

export interface SkewedOptions {
  /** The time for each phase, in seconds. Without it, a tenth more than the fastest evaluation. */
  phase?: number
  effort: Effort
}

export interface SkewedLogic {
  network: SkewedNetwork
  sizings: Sizing[]
  timing: SkewedTiming
  /** The time that each phase was given. The timing may exceed it. */
  phase: number
  duplicationPercent: number
  nonAlternatingGates: number
}

const milpNodes: Record<Effort, number> = { quick: 1, normal: 30, high: 3000 }
const middle: Sizing = { skew: skewValues[1], clocked: false }

/** Before directions are known, each gate is given the mean of its delays in the two. */
function nominalArrivals({ inputs, gates }: StaticNetwork, unit: UnitInverter): Float64Array {
  const arrival = new Float64Array(inputs + gates.length)
  const loads = new Float64Array(arrival.length)
  for (const { fanins } of gates)
    for (const signal of fanins) loads[signal] += 1.3 * (unit.gate.n + unit.gate.p) + unit.wire
  gates.forEach((gate, at) => {
    const [up, down] = ([0, 1] as const).map(
      (rest) => delaysOf({ ...gate, rest }, middle, loads[inputs + at], unit).evaluate,
    )
    arrival[inputs + at] = Math.max(...gate.fanins.map((signal) => arrival[signal])) + (up + down) / 2
  })
  return arrival
}

function sizeFor(
  network: SkewedNetwork,
  limits: PhaseLimits,
  unit: UnitInverter,
): { sizings: Sizing[]; timing: SkewedTiming } {
  let sizings = network.gates.map(() => middle)
  let best: { sizings: Sizing[]; timing: SkewedTiming } | undefined
  for (let round = 0, evaluate = limits.evaluate; round < 5; round++) {
    sizings = clockLateGates(
      network,
      chooseSizings(network, { ...limits, evaluate }, sizings, unit),
      limits.precharge,
      unit,
    )
    const timing = timeSkewed(network, sizings, unit)
    if (timing.evaluate < (best?.timing.evaluate ?? Infinity)) best = { sizings, timing }
    if (timing.evaluate <= limits.evaluate) break
    evaluate *= (0.99 * limits.evaluate) / timing.evaluate
  }
  return best!
}

export function synthesizeSkewed(
  source: StaticNetwork,
  options: SkewedOptions,
  unit: UnitInverter,
  solve: MilpSolver,
  context: RunContext,
): SkewedLogic {
  const nominal = nominalArrivals(source, unit)
  // The slowest input of each gate alternates; so does any other that turns out not to be ahead of it.
  const mustAlternate = source.gates.map(({ fanins }) => {
    const times = fanins.map((signal) => nominal[signal])
    return times.map((_, pin) => pin === times.lastIndexOf(Math.max(...times)))
  })
  let phase = options.phase
  for (let round = 0; ; round++) {
    context.checkCancelled()
    const network = assignDirections(source, mustAlternate, milpNodes[options.effort], solve)
    const unhurried = 10 * nominal.reduce((latest, time) => Math.max(latest, time), 0)
    const fastest = (): number => sizeFor(network, { precharge: unhurried, evaluate: 0 }, unit).timing.evaluate
    const limit = (phase ??= Math.max(
      1.1 * fastest(),
      1.5 *
        timeSkewed(
          network,
          network.gates.map(() => ({ ...middle, clocked: true })),
          unit,
        ).precharge,
    ))
    const { sizings, timing } = sizeFor(network, { precharge: limit, evaluate: limit }, unit)
    const violations = orderingViolations(network, timing.evaluated)
    if (!violations.length) {
      const nonAlternatingGates = network.gates.filter((gate) => nonAlternatingPins(network, gate).length).length
      const duplicationPercent = source.gates.length && 100 * (network.gates.length / source.gates.length - 1)
      return { network, sizings, timing, phase: limit, duplicationPercent, nonAlternatingGates }
    }
    // At first the late input takes over as the one that holds the gate; later both must alternate, which ends the loop.
    for (const [gate, pin] of violations) {
      const pins = mustAlternate[network.gates[gate].original]
      if (round < 3) pins.fill(false)
      pins[pin] = true
    }
  }
}
