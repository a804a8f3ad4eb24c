/**
 * The fewest AND nodes need not give the fewest domino transistors: logic needed in both phases is built twice, and
 * every shared node costs a gate. So several structures are mapped quickly, the best is rewired and mapped again while
 * that pays, and then it is mapped with care.
 */
import type { Aig } from '../../../model/logic/aig.ts'
import { Random } from '../../../model/random.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import type { MilpSolver } from '../../../solvers/milp.ts'
import { optimize, optimizeStructures } from '../optimize.ts'
import { parseScript, type Step } from '../script.ts'
import { duplicationPercent } from '../unate/phase-assignment.ts'
import { mapDomino, type DominoMapping, type DominoOptions } from './map-domino.ts'
import { rewireGates } from './rewiring/rewire-gates.ts'

export interface MappedStructure {
  aig: Aig
  mapping: DominoMapping
}

/** Sums of products fill a wide gate better than the least AND nodes do. */
const factoring = parseScript('kernels; rewrite; resubstitute; kernels', 'built-in script')
const nodesTried: Record<Effort, number> = { quick: 1, normal: 2000, high: 50_000 }
const rewirings: Record<Effort, number> = { quick: 0, normal: 8, high: 24 }
/** Every signal is tried in every gate, which takes quadratic time. */
const mostGatesRewired = 4000

export function mapBestStructure(
  source: Aig,
  options: DominoOptions & { seed: number; script?: Step[] },
  solve: MilpSolver,
  context: RunContext,
): MappedStructure & { duplicationPercent: number } {
  const { maxDelay, goal, effort } = options
  const lateness = ({ delay }: DominoMapping): number =>
    maxDelay ? Math.max(0, delay - maxDelay) : goal === 'delay' ? delay : 0
  const better = (a: MappedStructure, b: MappedStructure): MappedStructure =>
    (lateness(b.mapping) - lateness(a.mapping) || b.mapping.transistors - a.mapping.transistors) < 0 ? b : a
  const map = (aig: Aig, own = effort): MappedStructure => ({
    aig,
    mapping: mapDomino(aig, { ...options, effort: own }, solve, new Random(options.seed), context),
  })
  const bestOf = (structures: Aig[]): MappedStructure =>
    structures.map((aig) => map(aig.cleaned(), 'quick')).reduce(better)
  const structures = [
    ...new Set([...optimizeStructures(source, options, context), ...(options.script ? [] : [source])]),
  ]
  const factored =
    options.script || effort === 'quick' ? [] : [optimize(source, { ...options, script: factoring }, context)]
  let best = bestOf([...structures.slice(0, Math.ceil(nodesTried[effort] / (structures[0].andCount + 1))), ...factored])
  // Rewiring parts the two phases of a node, so duplication can only be counted before it.
  const duplication = duplicationPercent(
    best.aig,
    best.mapping.outputs.map((literal, at) => literal !== best.aig.outputs[at]),
  )
  if (maxDelay && lateness(best.mapping) && goal !== 'delay')
    best = better(best, bestOf(optimizeStructures(source, { ...options, goal: 'delay' }, context)))
  const random = new Random(options.seed)
  for (
    let round = 0, latest = best;
    !options.script && round < rewirings[effort] && best.mapping.gates.size <= mostGatesRewired;
    round++
  ) {
    context.progress(round / rewirings[effort])
    const before = best.mapping.transistors
    latest = map(rewireGates(latest.aig, latest.mapping, options, 3, random, context), 'quick')
    best = better(best, latest)
    if (effort !== 'high' && best.mapping.transistors > 0.996 * before) break
  }
  return { ...(effort === 'quick' ? best : better(best, map(best.aig))), duplicationPercent: duplication }
}
