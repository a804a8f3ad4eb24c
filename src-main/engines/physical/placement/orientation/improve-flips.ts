/** Better flips for each dependent group: the best of all for a small one, and the best nearby for a large one. */
import type { RunContext } from '../../../../model/run-context.ts'
import { MilpModel, type MilpSolver } from '../../../../solvers/milp.ts'
import { leastGain, type FlipProblem } from './flip-problem.ts'

/** Up to here, trying every choice is quicker than starting the solver. */
const mostEnumerated = 10
const mostSolved = 64
/** The cells that all the programs of one problem may hold together, and the nodes for each. */
const solverBudget = 640
const mostNodes = 200
const windowCells = 6
const mostPasses = 4

/** Tries every choice for the cells in Gray order, one flip at a time. Returns whether it found a shorter one. */
function enumerate(problem: FlipProblem, cells: number[]): boolean {
  const { flips } = problem
  const terms = cells.map((cell) => problem.termsOf.get(cell)!)
  let [growth, least, best] = [0, -leastGain, 0]
  for (let count = 1; count < 1 << cells.length; count++) {
    const at = 31 - Math.clz32(count & -count)
    growth -= problem.length(terms[at])
    flips[cells[at]] ^= 1
    growth += problem.length(terms[at])
    if (growth < least) [least, best] = [growth - leastGain, count ^ (count >> 1)]
  }
  flips[cells.at(-1)!] ^= 1
  cells.forEach((cell, at) => (flips[cell] ^= (best >> at) & 1))
  return best > 0
}

/** A binary for each cell's flip, and for each term a variable that is at least every value in it. Their sum is least. */
function solveGroup(problem: FlipProblem, cells: number[], solve: MilpSolver): void {
  const model = new MilpModel()
  const variables = new Map(cells.map((cell) => [cell, model.binary()]))
  for (const { floor, cells: members, values } of problem.termsAround(cells)) {
    const excess = model.real(0, Infinity, 1)
    members.forEach((cell, at) => {
      const [plain, flipped] = [values[2 * at], values[2 * at + 1]].map((value) => Math.max(0, value - floor))
      model.atLeast(
        [
          [1, excess],
          [plain - flipped, variables.get(cell)!],
        ],
        plain,
      )
    })
  }
  const start = new Map(cells.map((cell) => [variables.get(cell)!, problem.flips[cell]]))
  const { values } = solve(model, { nodes: mostNodes, start })
  if (values) problem.offer(cells, values.slice(0, cells.length))
}

export function improveFlips(problem: FlipProblem, solve: MilpSolver | undefined, context: RunContext): void {
  let budget = solverBudget
  for (const cells of problem.groups()) {
    context.checkCancelled()
    if (cells.length <= mostEnumerated) {
      enumerate(problem, cells)
      continue
    }
    let pending = cells
    for (let pass = 0; pass < mostPasses; pass++) {
      const windows = pending.map((cell) => problem.neighbourhood(cell, windowCells))
      pending = [...new Set(windows.filter((window) => enumerate(problem, window)).flat())]
    }
    if (!solve || cells.length > Math.min(mostSolved, budget)) continue
    budget -= cells.length
    solveGroup(problem, cells, solve)
  }
}
