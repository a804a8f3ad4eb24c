/**
 * Output phase assignment (Puri, Bjorksten and Rosser, 1996; Zhao and Sapatnekar, 2002). Inverter-free logic needs each
 * literal of an AIG as a gate of its own: the AND, or the OR of the complements. An output may be built in either
 * phase, and that choice decides what is needed in both.
 */
import type { Aig } from '../../../model/logic/aig.ts'
import type { MilpSolver } from '../../../solvers/milp.ts'
import { closure, solveCover, type CoverProblem } from './two-sided-cover.ts'

/**
 * `heuristic`, `exact` and `inverters` are those of Puri, Bjorksten and Rosser (1996): the least duplicated area,
 * greedily or exactly, and the fewest fan-out nets with a trapped inverter. `cost` is that of Zhao and Sapatnekar
 * (2002), which also weighs what each polarity costs to map.
 */
export const phaseMethods = ['cost', 'exact', 'heuristic', 'inverters', 'positive'] as const
export type PhaseMethod = (typeof phaseMethods)[number]

export interface Phases {
  /** By output: whether its complement is built. */
  inverted: boolean[]
  /** In the method's own measure. */
  cost: number
  optimal: boolean
}

/** By node, whether it is the root of a fan-out-free tree. The graph must have no unused nodes. */
export function treeRoots(aig: Aig): Uint8Array {
  const roots = Uint8Array.from(aig.fanoutCounts(), (count, node) => Number(count > 1 && aig.isAnd(node)))
  for (const output of aig.outputs) roots[output >> 1] = Number(aig.isAnd(output >> 1))
  return roots
}

/** The trees as a cover problem, with the number of gates in each as its weight. */
function treeProblem(aig: Aig): CoverProblem {
  const roots = treeRoots(aig)
  const needs = Array.from({ length: 2 * aig.size }, (): number[] => [])
  const weights = Array<number>(2 * aig.size).fill(0)
  roots.forEach((isRoot, root) => {
    for (const stack = isRoot ? [2 * root] : []; stack.length;) {
      const literal = stack.pop()!
      const node = literal >> 1
      if (node !== root && roots[node]) for (const side of [0, 1]) needs[2 * root + side].push(literal ^ side)
      else if (aig.isAnd(node)) {
        weights[2 * root + 1] = ++weights[2 * root]
        stack.push(aig.fanin0(node) ^ (literal & 1), aig.fanin1(node) ^ (literal & 1))
      }
    }
  })
  return { needs, weights, demanded: aig.outputs.map((output) => output >> 1).filter((node) => roots[node]) }
}

/** The outputs that need a net in its true phase and in its complement: the paper's P and N entries. */
type PhaseVector = [bigint, bigint]

/** Candidate nets are dropped in order of how many others they contradict; the rest fix the outputs' relative phases. */
function heuristicPhases(aig: Aig, { needs }: CoverProblem): boolean[] {
  const outputs = [...new Set(aig.outputs.map((output) => output >> 1))]
  const vectors = Array.from({ length: aig.size }, (): PhaseVector => [0n, 0n])
  outputs.forEach((node, at) => (vectors[node][0] = 1n << BigInt(at)))
  const candidates = new Map<string, PhaseVector>()
  for (let node = aig.size - 1; node > 0; node--) {
    const [positive, negative] = vectors[node]
    const all = positive | negative
    if (!(positive & negative) && all & (all - 1n) && aig.isAnd(node))
      candidates.set(`${positive} ${negative}`, vectors[node])
    for (const literal of needs[2 * node])
      for (const side of [0, 1]) vectors[literal >> 1][side ^ (literal & 1)] |= vectors[node][side]
  }
  const contradict = (a: PhaseVector, b: PhaseVector): boolean =>
    Boolean((a[0] & b[0]) | (a[1] & b[1])) && Boolean((a[0] & b[1]) | (a[1] & b[0]))
  const nets = [...candidates.values()]
  const edges = nets.map((net) => new Set([...nets.keys()].filter((at) => contradict(net, nets[at]))))
  const kept = new Set(nets.keys())
  for (;;) {
    const worst = [...kept].reduce((most, at) => (edges[at].size > (edges[most]?.size ?? 0) ? at : most), -1)
    if (worst < 0) break
    kept.delete(worst)
    for (const other of edges[worst]) edges[other].delete(worst)
  }

  // Vectors that agree in pairs can still disagree in a ring; the one that closes it is dropped too.
  let groups: PhaseVector[] = []
  for (const net of [...kept].map((at) => nets[at])) {
    const touching = groups.filter(([p, n]) => (p | n) & (net[0] | net[1]))
    if (touching.some((group) => contradict(group, net))) continue
    const joined = touching.reduce(
      (sum, [p, n]): PhaseVector => ((p & net[0]) | (n & net[1]) ? [sum[0] | p, sum[1] | n] : [sum[0] | n, sum[1] | p]),
      net,
    )
    groups = [...groups.filter((group) => !touching.includes(group)), joined]
  }
  const negative = groups.reduce((all, group) => all | group[1], 0n)
  return aig.outputs.map((output) => Number((negative >> BigInt(outputs.indexOf(output >> 1))) & 1n) !== (output & 1))
}

/** `treeCosts` gives, by literal, what the tree at each root costs to map. Only the method `cost` reads it. */
export function assignPhases(aig: Aig, method: PhaseMethod, treeCosts: ArrayLike<number>, solve: MilpSolver): Phases {
  const trees = treeProblem(aig)
  const weightOf = (weight: number, literal: number): number =>
    !weight ? 0 : method === 'cost' ? treeCosts[literal] : method === 'inverters' ? 1 : weight
  const problem = { ...trees, weights: trees.weights.map(weightOf) }
  if (method === 'positive' || method === 'heuristic') {
    const inverted = method === 'positive' ? aig.outputs.map(() => false) : heuristicPhases(aig, problem)
    return {
      inverted,
      cost: closure(
        problem,
        aig.outputs.map((output, at) => output ^ Number(inverted[at])),
      ).cost,
      optimal: false,
    }
  }
  const { built, cost, bound } = solveCover(problem, 2000, solve)
  return {
    inverted: aig.outputs.map((output) => aig.isAnd(output >> 1) && !built[output]),
    cost,
    optimal: cost === bound,
  }
}

/** The two-input gates built in both phases, as a share of all. */
export function duplicationPercent(aig: Aig, inverted: boolean[]): number {
  const problem = treeProblem(aig)
  const once = problem.weights.reduce((sum, weight) => sum + weight, 0) / 2
  return (
    once &&
    100 *
      (closure(
        problem,
        aig.outputs.map((output, at) => output ^ Number(inverted[at])),
      ).cost /
        once -
        1)
  )
}
