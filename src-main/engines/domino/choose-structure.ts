/**
 * The fewest AND nodes need not give the fewest domino transistors: logic needed in both phases is built twice, and
 * every shared node costs a gate. So several structures are mapped quickly, and the best of them with care.
 */
import type { Aig } from '../../model/aig.ts'
import { Random } from '../../model/random.ts'
import type { RunContext } from '../../model/run-context.ts'
import type { MilpSolver } from '../../solvers/milp.ts'
import { optimizeStructures } from '../logic/optimize.ts'
import type { Step } from '../logic/script.ts'
import { mapDomino, type DominoMapping, type DominoOptions } from './map-domino.ts'

export interface MappedStructure {
  aig: Aig
  mapping: DominoMapping
}

export function mapBestStructure(
  source: Aig,
  options: DominoOptions & { seed: number; script?: Step[] },
  solve: MilpSolver,
  context: RunContext,
): MappedStructure {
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
  let best = bestOf([
    ...new Set([...optimizeStructures(source, options, context), ...(options.script ? [] : [source])]),
  ])
  if (maxDelay && lateness(best.mapping) && goal !== 'delay')
    best = better(best, bestOf(optimizeStructures(source, { ...options, goal: 'delay' }, context)))
  return effort === 'quick' ? best : better(best, map(best.aig))
}
