/** Folds the transistors of one polarity to the least area: the cut loop of Cortadella's (2013) algorithm 1. */
import type { RunContext } from '../../../model/run-context.ts'
import type { MilpSolver } from '../../../solvers/milp.ts'
import { trailComponents } from '../layout/euler-trails.ts'
import { FoldingModel } from './folding-model.ts'
import { groupEdges, leastLegWidth, stripArea, type LegCounts, type StripProblem } from './strip-problem.ts'

export interface StripOptions {
  /** Among foldings of the least area, prefer few legs and nets that stay in one group. */
  wiring: boolean
  /** How many foldings of the best area to return at most. */
  solutions: number
  /** Branch-and-bound nodes for each solve, and solves for each solution. */
  nodes: number
  iterations: number
}

export interface StripFolding {
  /** Best first; never empty. */
  solutions: LegCounts[]
  area: number
  /** Equal to `area` when that is proved least. */
  bound: number
}

/** The sets of nets that form closed loops in some group that has more than one piece. */
function isolatedLoops(problem: StripProblem, legs: LegCounts): number[][][] {
  return problem.groups.flatMap((_, group) => {
    const pieces = trailComponents(groupEdges(problem, legs, group))
    const loops = pieces.filter(({ oddVertices }) => !oddVertices).map(({ vertices }) => vertices)
    return pieces.length > 1 && loops.length ? [loops] : []
  })
}

export function foldStrip(
  problem: StripProblem,
  start: LegCounts,
  options: StripOptions,
  solve: MilpSolver,
  context: RunContext,
): StripFolding {
  const best: StripFolding = { solutions: [start], area: stripArea(problem, start), bound: leastLegWidth(problem) }
  if (!problem.devices.length) return best
  const model = new FoldingModel(problem, best.bound, best.area)
  const { milp } = model

  /** Solves until the model's area is the true one. Every solution on the way is offered to `seen`. */
  const solveUntilConnected = (
    seen: (legs: LegCounts | undefined, bound: number) => void,
    hint?: LegCounts,
  ): LegCounts | undefined => {
    for (let iteration = 0; iteration < options.iterations; iteration++) {
      context.checkCancelled()
      const { values, bound } = solve(milp, { nodes: options.nodes, gap: 0.99, start: hint && model.asStart(hint) })
      const legs = values && model.read(values)
      seen(legs, bound)
      if (!legs || stripArea(problem, legs) <= values[model.area]) return legs
      if (milp.upper[model.area] < milp.lower[model.area]) break
      for (const loops of isolatedLoops(problem, legs)) model.chargeForLoops(loops)
    }
    return undefined
  }

  if (best.bound < best.area) {
    milp.upper[model.area] = best.area - 1
    solveUntilConnected((legs, bound) => {
      best.bound = Math.max(best.bound, Math.min(best.area, Math.ceil(bound - 1e-6)))
      const area = legs ? stripArea(problem, legs) : Infinity
      if (area < best.area) Object.assign(best, { solutions: [legs], area })
      milp.lower[model.area] = best.bound
      milp.upper[model.area] = best.area - 1
    })
  }

  milp.lower[model.area] = milp.upper[model.area] = best.area
  if (options.wiring) {
    model.addWiringTerm()
    best.solutions[0] = solveUntilConnected(() => {}, best.solutions[0]) ?? best.solutions[0]
  }
  while (best.solutions.length < options.solutions) {
    model.exclude(best.solutions.at(-1)!)
    const other = solveUntilConnected(() => {})
    if (!other) break
    best.solutions.push(other)
  }
  return best
}
