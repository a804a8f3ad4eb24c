/**
 * Skew values and selective clocking by dynamic programming (Cao et al., 2005, section 5). Each gate keeps the
 * combinations of precharge time, evaluate time and cost that no other beats. Going back from the outputs, it takes
 * the cheapest that is in time for all its users; where the network is a tree, that is the paper's optimum.
 */
import type { UnitInverter } from '../../cells/networks/unit-inverter.ts'
import type { SkewedNetwork } from './skew-directions.ts'
import { delaysOf, inputCapacitance, skewValues, type Sizing } from './skewed-sizes.ts'
import { lateClockDelays, loadsOf, prechargingInputs, timeSkewed } from './skewed-timing.ts'

export interface PhaseLimits {
  precharge: number
  evaluate: number
}

interface Option extends PhaseLimits {
  sizing: Sizing
  cost: number
  /** What its inputs may take. */
  inputs: PhaseLimits
}

const optionsKept = 12

/** The options that none beats, thinned to a few, with the fastest in each phase always among them. */
function frontier<T extends PhaseLimits & { cost: number }>(options: T[]): T[] {
  const kept: T[] = []
  for (const own of options.sort((a, b) => a.cost - b.cost))
    if (!kept.some((other) => other.precharge <= own.precharge && other.evaluate <= own.evaluate)) kept.push(own)
  if (kept.length <= optionsKept) return kept
  const least = (key: keyof PhaseLimits): T => kept.reduce((best, own) => (own[key] < best[key] ? own : best))
  const spread = Array.from(
    { length: optionsKept - 2 },
    (_, at) => kept[Math.floor((at * kept.length) / (optionsKept - 2))],
  )
  return [...new Set([...spread, least('precharge'), least('evaluate')])]
}

/** Loads are those of `previous`, so call it again with its own result. The limits may be missed; time the result. */
export function chooseSizings(
  network: SkewedNetwork,
  limits: PhaseLimits,
  previous: Sizing[],
  unit: UnitInverter,
): Sizing[] {
  const { inputs, gates } = network
  const loads = loadsOf(network, previous, unit)
  const fanouts = new Int32Array(loads.length)
  for (const { fanins } of gates) for (const signal of fanins) fanouts[signal]++
  const options: Option[][] = []
  const late = lateClockDelays(unit)
  const unitInput = unit.gate.n + unit.gate.p
  gates.forEach((gate, at) => {
    const precharging = prechargingInputs(network, gate)
    let joint = [{ precharge: 0, evaluate: 0, cost: 0 }]
    for (const signal of gate.fanins.filter((input) => input >= inputs))
      joint = frontier(
        joint.flatMap((sofar) =>
          options[signal - inputs].map((own) => ({
            precharge: Math.max(sofar.precharge, precharging?.includes(signal) ? own.precharge : 0),
            evaluate: Math.max(sofar.evaluate, own.evaluate),
            cost: sofar.cost + own.cost / fanouts[signal],
          })),
        ),
      )
    const all = (precharging ? [false, true] : [true]).flatMap((clocked) =>
      skewValues.flatMap((skew) => {
        const sizing = { skew, clocked }
        const delays = delaysOf(gate, sizing, loads[inputs + at], unit)
        // Clocked gates come first; among equals, the less capacitance the better.
        const cost = Number(clocked) + (0.05 * gate.fanins.length * inputCapacitance(gate, sizing, unit)) / unitInput
        return joint.map((before) => ({
          sizing,
          inputs: { precharge: clocked ? Infinity : before.precharge, evaluate: before.evaluate },
          precharge: (gate.late ? late.precharge : clocked ? 0 : before.precharge) + delays.precharge,
          evaluate: before.evaluate + delays.evaluate + (gate.late ? late.evaluate : 0),
          cost: before.cost + cost,
        }))
      }),
    )
    const inTime = all.filter(({ precharge }) => precharge <= limits.precharge)
    options.push(frontier(inTime.length ? inTime : all.filter(({ sizing }) => sizing.clocked)))
  })

  const required = gates.map(() => ({ ...limits }))
  const sizings: Sizing[] = []
  for (let at = gates.length - 1; at >= 0; at--) {
    const need = required[at]
    const lateness = (own: Option): number =>
      4 * Math.max(0, own.precharge - need.precharge) + Math.max(0, own.evaluate - need.evaluate)
    const best = options[at].reduce((one, other) =>
      (lateness(other) - lateness(one) || other.cost - one.cost) < 0 ? other : one,
    )
    const precharging = prechargingInputs(network, gates[at])
    sizings[at] = best.sizing
    for (const signal of gates[at].fanins.filter((input) => input >= inputs)) {
      const own = required[signal - inputs]
      own.evaluate = Math.min(own.evaluate, best.inputs.evaluate + Math.max(0, need.evaluate - best.evaluate))
      if (precharging?.includes(signal))
        own.precharge = Math.min(own.precharge, best.inputs.precharge + Math.max(0, need.precharge - best.precharge))
    }
  }
  return sizings
}

/** Clocks each gate that the sizing left too slow in precharge. */
export function clockSlowGates(network: SkewedNetwork, sizings: Sizing[], limit: number, unit: UnitInverter): Sizing[] {
  for (let fixed = sizings; ;) {
    const { precharged } = timeSkewed(network, fixed, unit)
    const isSlow = (signal: number): boolean => precharged[signal] > limit
    const first = network.gates.map(
      ({ fanins }, at) =>
        !fixed[at].clocked &&
        isSlow(network.inputs + at) &&
        !fanins.some((signal) => isSlow(signal) && !fixed[signal - network.inputs].clocked),
    )
    if (!first.includes(true)) return fixed
    fixed = fixed.map((sizing, at) => (first[at] ? { ...sizing, clocked: true } : sizing))
  }
}
