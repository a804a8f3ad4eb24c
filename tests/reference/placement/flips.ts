/** How much of the exact reduction the flips reach, on seeded layouts of 12 to 60 cells. */
import { FlipProblem } from '../../../src-main/engines/physical/placement/orientation/flip-problem.ts'
import { flipByBisection } from '../../../src-main/engines/physical/placement/orientation/fuzzy-bisection.ts'
import { improveFlips } from '../../../src-main/engines/physical/placement/orientation/improve-flips.ts'
import { orientCells } from '../../../src-main/engines/physical/placement/orientation/orient-cells.ts'
import { treeEdges, wholeNets } from '../../../src-main/engines/physical/placement/orientation/spanning-trees.ts'
import { copyPlacement } from '../../../src-main/model/physical/placement.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { loadMilpSolver } from '../../../src-main/solvers/milp.ts'
import { leastSpanSum, rowLayout, spanSum } from '../../engines/physical/placement/random-blocks.ts'
import { sum } from '../cells/generate.ts'

/** For each layout. `fuzzy` and `trees` are on the paper's spanning trees; `whole` is the command's, on half perimeters. */
export async function flipShares(count) {
  const solve = await loadMilpSolver()
  return Array.from({ length: count }, (_, seed) => {
    const given = rowLayout(seed, 12 * (1 + (seed % 5)))
    const sharer = (nets) => {
      const [before, least] = [
        (axis) => spanSum(given, nets, axis),
        (axis) => leastSpanSum(given, nets, axis, solve),
      ].map((length) => [0, 1].map(length))
      return (block, axes = [0, 1]) =>
        sum(axes.map((axis) => before[axis] - spanSum(block, nets, axis))) /
        sum(axes.map((axis) => before[axis] - least[axis]))
    }
    const [edges, byTrees, whole] = [treeEdges(given), copyPlacement(given), copyPlacement(given)]
    const treeShare = sharer(edges)
    const problems = [0, 1].map((axis) => new FlipProblem(byTrees, edges, axis, () => true))
    problems.forEach(flipByBisection)
    const [fuzzy, fuzzyHorizontal] = [treeShare(byTrees), treeShare(byTrees, [0])]
    for (const problem of problems) improveFlips(problem, solve, unobserved)
    orientCells(whole, solve, unobserved)
    return { fuzzy, fuzzyHorizontal, trees: treeShare(byTrees), whole: sharer(wholeNets(given))(whole) }
  })
}

export const meanOf = (shares, key) => sum(shares.map((share) => share[key])) / shares.length
