/**
 * Binate covering: the 0-1 program behind both output phases and skew directions.
 *
 * Every node has two versions, `2n` and `2n + 1`, and a variable that says whether each is built.
 * Constraints: a version that is built needs certain others; of each demanded node, at least one version is built.
 * Objective: the total weight of what is built.
 */
import { MilpModel, type MilpSolver } from '../../../solvers/milp.ts'

export interface CoverProblem {
  /** By version. A version needs only versions of earlier nodes. */
  needs: number[][]
  weights: number[]
  /** Nodes. */
  demanded: number[]
}

export interface Cover {
  /** By version. */
  built: Uint8Array
  cost: number
  /** Equal to `cost` when that is proved least. */
  bound: number
}

/** What must be built to have these versions. */
export function closure({ needs, weights }: CoverProblem, wanted: number[]): { built: Uint8Array; cost: number } {
  const built = new Uint8Array(needs.length)
  let cost = 0
  for (const version of wanted) built[version] = 1
  for (let version = needs.length - 1; version >= 0; version--) {
    if (!built[version]) continue
    cost += weights[version]
    for (const needed of needs[version]) built[needed] = 1
  }
  return { built, cost }
}

/** From the outputs back, gives each demanded node that has no version yet the one that adds less. */
function greedyCover({ needs, weights, demanded }: CoverProblem): number[] {
  const built = new Uint8Array(needs.length)
  const additions = (version: number): Set<number> => {
    const added = new Set([version])
    for (const one of added) for (const needed of needs[one]) if (!built[needed]) added.add(needed)
    return added
  }
  const weigh = (versions: Set<number>): number => versions.values().reduce((sum, version) => sum + weights[version], 0)
  for (const node of demanded.toSorted((a, b) => b - a)) {
    if (built[2 * node] || built[2 * node + 1]) continue
    const [first, second] = [additions(2 * node), additions(2 * node + 1)]
    for (const version of weigh(first) <= weigh(second) ? first : second) built[version] = 1
  }
  return [...built.keys()].filter((version) => built[version])
}

/** Above this many variables left open, HiGHS takes minutes in its first node. */
const maxOpenVersions = 12_000

/** Weights must be whole numbers. */
export function solveCover(
  problem: CoverProblem,
  nodes: number,
  solve: MilpSolver,
  first = greedyCover(problem),
): Cover {
  const { needs, weights, demanded } = problem
  const start = closure(problem, first)
  const reachable = closure(
    problem,
    demanded.flatMap((node) => [2 * node, 2 * node + 1]),
  ).built
  const open = [...reachable.keys()].filter((version) => reachable[version])
  if (!open.length) return { ...start, bound: 0 }
  if (open.length > maxOpenVersions) return { ...start, bound: 0 }
  const model = new MilpModel()
  const variable = new Map(open.map((version) => [version, model.binary(weights[version])]))
  for (const [version, own] of variable)
    for (const needed of new Set(needs[version]))
      model.atLeast(
        [
          [1, variable.get(needed)!],
          [-1, own],
        ],
        0,
      )
  for (const node of new Set(demanded))
    model.atLeast(
      [
        [1, variable.get(2 * node)!],
        [1, variable.get(2 * node + 1)!],
      ],
      1,
    )
  const { values, bound } = solve(model, {
    nodes,
    gap: 0.99,
    start: new Map(open.map((version) => [variable.get(version)!, start.built[version]])),
  })
  const found =
    values &&
    closure(
      problem,
      open.filter((version) => values[variable.get(version)!]),
    )
  const best = found && found.cost < start.cost ? found : start
  return { ...best, bound: Math.min(best.cost, Math.ceil(bound - 1e-6)) }
}
