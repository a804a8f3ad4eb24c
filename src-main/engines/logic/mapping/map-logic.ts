/** Technology mapping: covers the structures, improves the gates by transduction, and covers again with what that found. */
import type { Aig } from '../../../model/logic/aig.ts'
import { unobserved, type Effort, type RunContext } from '../../../model/run-context.ts'
import { switchingActivity, type Goal } from '../estimators.ts'
import { gateResubstitution } from '../resubstitution/gate-resubstitution.ts'
import { transduceGates, usualLimits } from '../resubstitution/transduce.ts'
import { shannonExpansion } from '../transformations/collapse.ts'
import { mergeStructures } from './choices.ts'
import { coverGraph } from './cover.ts'
import type { GateLibrary } from './gate-library.ts'
import { mappedArea, mappedDelay, unmap, type MappedLogic } from './mapped-logic.ts'

export interface MapOptions {
  goal?: Goal
  effort?: Effort
  seed?: number
  /** Only cover the structure that is given: no gate is rewired. */
  keepStructure?: boolean
}

const budgets: Record<Effort, { cuts: number; rounds: number }> = {
  quick: { cuts: 6, rounds: 0 },
  normal: { cuts: 12, rounds: 2 },
  high: { cuts: 20, rounds: 8 },
}

/** The share of the cost that a pass must save for another to follow. A large netlist asks for more. */
const worthAnotherPass: Record<Effort, number> = { quick: 1, normal: 0.005, high: -0.01 }
const largeNetlist = 2000

/** The capacitance that switches in a cycle. */
function switchedCapacitance(logic: MappedLogic): number {
  const { aig, literals } = unmap(logic)
  const activity = switchingActivity(aig)
  let total = 0
  for (const { fanins, type } of logic.gates)
    fanins.forEach((fanin, pin) => (total += activity[literals[fanin] >> 1] * (type?.capacitances[pin] ?? 1)))
  return total
}

const costs: Record<Goal, (logic: MappedLogic) => number> = {
  area: mappedArea,
  delay: mappedDelay,
  power: switchedCapacitance,
}

/** `structures` are graphs of the same logic, the best first. `target` is a library, or the inputs of a LUT. */
export function mapLogic(
  structures: Aig[],
  target: GateLibrary | number,
  { goal = 'area', effort = 'normal', seed = 1, keepStructure = false }: MapOptions = {},
  context: RunContext = unobserved,
): MappedLogic {
  const { cuts, rounds } = budgets[effort]
  const cheaper = (a: MappedLogic, b: MappedLogic): MappedLogic => (costs[goal](b) < costs[goal](a) ? b : a)
  const cover = (graphs: Aig[]): MappedLogic => {
    const graph = mergeStructures(graphs, seed, context)
    const shared = goal === 'area' && typeof target !== 'number' && target.hasSharedGates
    const logic = coverGraph(graph, { target, goal, cuts, shared }, context)
    const usesShared = logic.gates.some(({ type }) => type?.hasOtherOutputs)
    return usesShared && rounds ? cheaper(logic, coverGraph(graph, { target, goal, cuts }, context)) : logic
  }
  let best = cover(structures)
  const expanded = typeof target === 'number' && rounds && !keepStructure ? shannonExpansion(structures[0]) : undefined
  if (expanded) best = cheaper(best, cover([expanded]))
  if (goal === 'delay' || keepStructure) return best
  let latest = best
  const tries = best.gates.length > largeNetlist && effort !== 'high' ? 5 : 12
  const least = worthAnotherPass[effort] * (best.gates.length > largeNetlist ? 3 : 1)
  const paid = (before: MappedLogic, after: MappedLogic): boolean =>
    costs[goal](after) < (1 - least) * costs[goal](before)
  for (let round = 0; round < rounds; round++) {
    context.progress(round / rounds)
    const start = best
    if (round) latest = cover([unmap(latest).aig.cleaned(), structures[round % structures.length]])
    best = cheaper(best, latest)
    for (const zeroGain of [true, false]) {
      const before = latest
      const settings = { limits: usualLimits, tries, seed: seed + 2 * round + +zeroGain }
      latest = transduceGates(before, gateResubstitution(target, zeroGain), settings, context)
      best = cheaper(best, latest)
      if (!paid(before, latest)) break
    }
    if (!paid(start, best)) break
  }
  return best
}
