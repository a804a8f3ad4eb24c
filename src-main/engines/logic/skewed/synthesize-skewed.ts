/** Skewed logic: the two steps of Cao et al. (2005), until each non-alternating gate's order holds after sizing. */
import { Random } from '../../../model/random.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import type { MilpSolver } from '../../../solvers/milp.ts'
import type { UnitInverter } from '../../cells/networks/unit-inverter.ts'
import { chooseSizings, clockSlowGates, type PhaseLimits } from './selective-clocking.ts'
import {
  assignDirections,
  nonAlternatingPins,
  type DirectionSearch,
  type SkewedNetwork,
  type StaticNetwork,
} from './skew-directions.ts'
import { delaysOf, skewValues, type Sizing } from './skewed-sizes.ts'
import { orderingViolations, timeSkewed, type SkewedTiming } from './skewed-timing.ts'

export interface SkewedOptions {
  /** The time for each phase, in seconds. Without it, a tenth more than the fastest evaluation. */
  phase?: number
  /** Whether a gate may wait for a delayed clock, where that saves duplicating the logic before it. */
  lateClocks: boolean
  effort: Effort
  seed: number
}

export interface SkewedLogic {
  network: SkewedNetwork
  sizings: Sizing[]
  timing: SkewedTiming
  /** The time that each phase was given. The timing may exceed it. */
  phase: number
  /** The gates added to the static network, with those of the delay chain. */
  duplicationPercent: number
  nonAlternatingGates: number
}

const searches: Record<Effort, Pick<DirectionSearch, 'sweeps' | 'exactUpTo'>> = {
  quick: { sweeps: 200, exactUpTo: 0 },
  normal: { sweeps: 1500, exactUpTo: 60 },
  high: { sweeps: 15_000, exactUpTo: 400 },
}
const middle: Sizing = { skew: skewValues[1], clocked: false }

/** Before directions are known, each gate is given the mean of its delays in the two. */
function nominalTimes(
  { inputs, gates }: StaticNetwork,
  unit: UnitInverter,
): { arrival: Float64Array; criticality: number[] } {
  const [arrival, remaining, loads] = [0, 1, 2].map(() => new Float64Array(inputs + gates.length))
  for (const { fanins } of gates)
    for (const signal of fanins) loads[signal] += 1.3 * (unit.gate.n + unit.gate.p) + unit.wire
  const delays = gates.map((gate, at) =>
    ([0, 1] as const).reduce(
      (mean: number, rest) => mean + delaysOf({ ...gate, rest }, middle, loads[inputs + at], unit).evaluate / 2,
      0,
    ),
  )
  gates.forEach(
    ({ fanins }, at) => (arrival[inputs + at] = Math.max(...fanins.map((signal) => arrival[signal])) + delays[at]),
  )
  for (let at = gates.length - 1; at >= 0; at--)
    for (const signal of gates[at].fanins)
      remaining[signal] = Math.max(remaining[signal], remaining[inputs + at] + delays[at])
  const longest = arrival.reduce((latest, time) => Math.max(latest, time), 0)
  return { arrival, criticality: gates.map((_, at) => (arrival[inputs + at] + remaining[inputs + at]) / longest) }
}

function sizeFor(
  network: SkewedNetwork,
  limits: PhaseLimits,
  rounds: number,
  unit: UnitInverter,
): { sizings: Sizing[]; timing: SkewedTiming } {
  let sizings = network.gates.map(() => middle)
  let best: { sizings: Sizing[]; timing: SkewedTiming } | undefined
  for (let round = 0, evaluate = limits.evaluate; round < rounds; round++) {
    sizings = clockSlowGates(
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

function usualPhase(network: SkewedNetwork, unit: UnitInverter): number {
  const allClocked = timeSkewed(
    network,
    network.gates.map(() => ({ ...middle, clocked: true })),
    unit,
  )
  return Math.max(
    1.1 * sizeFor(network, { precharge: allClocked.evaluate, evaluate: 0 }, 2, unit).timing.evaluate,
    1.5 * allClocked.precharge,
  )
}

export function synthesizeSkewed(
  source: StaticNetwork,
  options: SkewedOptions,
  unit: UnitInverter,
  solve: MilpSolver,
  context: RunContext,
): SkewedLogic {
  const { arrival, criticality } = nominalTimes(source, unit)
  // The slowest input of each gate alternates; so does any other that turns out not to be ahead of it.
  const mustAlternate = source.gates.map(({ fanins }) => {
    const times = fanins.map((signal) => arrival[signal])
    return times.map((_, pin) => pin === times.lastIndexOf(Math.max(...times)))
  })
  // A late clock costs clock power, and time as well on a long path.
  const latePrices = options.lateClocks ? criticality.map((share) => 0.7 + 0.8 * share ** 4) : undefined
  let phase = options.phase
  for (let round = 0; ; round++) {
    context.checkCancelled()
    const network = assignDirections(
      source,
      {
        mustAlternate,
        latePrices,
        ...searches[options.effort],
        ...(!latePrices && options.effort !== 'quick' && { exactUpTo: Infinity }),
      },
      solve,
      new Random(options.seed),
    )
    phase ??= usualPhase(network, unit)
    let { sizings, timing } = sizeFor(network, { precharge: phase, evaluate: phase }, 4, unit)
    let violations = orderingViolations(network, timing)
    while (violations.length && latePrices && round) {
      for (const [gate] of violations)
        [network.gates[gate].late, sizings[gate]] = [true, { ...sizings[gate], clocked: true }]
      sizings = clockSlowGates(network, sizings, phase, unit)
      violations = orderingViolations(network, (timing = timeSkewed(network, sizings, unit)))
    }
    if (!violations.length) {
      const nonAlternatingGates = network.gates.filter((gate) => nonAlternatingPins(network, gate).length).length
      const duplicationPercent =
        source.gates.length &&
        100 * ((network.gates.length + Math.max(0, ...new Set(timing.taps))) / source.gates.length - 1)
      return {
        network,
        sizings,
        timing,
        phase: options.phase ?? Math.max(phase, timing.evaluate),
        duplicationPercent,
        nonAlternatingGates,
      }
    }
    // At first the late input takes over as the one that holds the gate; later both must alternate, which ends the loop.
    for (const [gate, pin] of violations) {
      const pins = mustAlternate[network.gates[gate].original]
      if (round < 2) pins.fill(false)
      pins[pin] = true
    }
  }
}
