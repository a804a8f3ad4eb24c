/**
 * Orientation assignment: flips cells where they stand. The two axes are independent. The spanning trees choose first,
 * since they see every pin; the HPWL, which sees only the outermost, then changes what it gains by, so that it never
 * grows.
 */
import { roles, type Block } from '../../../../model/physical/placement.ts'
import type { RunContext } from '../../../../model/run-context.ts'
import type { MilpSolver } from '../../../../solvers/milp.ts'
import { FlipProblem } from './flip-problem.ts'
import { flipByBisection } from './fuzzy-bisection.ts'
import { improveFlips } from './improve-flips.ts'
import { treeEdges, wholeNets } from './spanning-trees.ts'

/** Upside down, a cell has its rails exchanged, unless it is an even number of rows high. */
export function mayFlip(block: Block, axis: 0 | 1): (cell: number) => boolean {
  const hasRails = !block.rows.length || block.rows.some(({ flipY }) => flipY !== undefined)
  const keepsRails = (cell: number): boolean => !hasRails || (block.height[cell] / block.site.height) % 2 === 0
  return (cell) =>
    block.role[cell] === roles.movable &&
    (axis ? block.mayFlipY[cell] === 1 && keepsRails(cell) : block.mayFlipX[cell] === 1)
}

export function orientCells(block: Block, solve: MilpSolver | undefined, context: RunContext): void {
  const axes = ([1, 0] as const).filter((axis) => block.role.keys().some(mayFlip(block, axis)))
  if (!axes.length) return
  const [edges, nets] = [treeEdges(block), wholeNets(block)]
  for (const axis of axes) {
    const trees = new FlipProblem(block, edges, axis, mayFlip(block, axis))
    const given = trees.flips.slice()
    flipByBisection(trees)
    improveFlips(trees, solve, context)
    const spans = new FlipProblem(block, nets, axis, mayFlip(block, axis))
    for (const cells of spans.groups())
      spans.offer(
        cells,
        cells.map((cell) => given[cell]),
      )
    improveFlips(spans, solve, context)
  }
}
