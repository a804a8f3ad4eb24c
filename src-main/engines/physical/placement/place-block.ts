/** Places a block: globally, then on sites, then in detail, and last the orientations. */
import type { SourcePlace } from '../../../model/diagnostics.ts'
import { cellsWithRole, copyPlacement, hpwl, roles, type Block } from '../../../model/physical/placement.ts'
import type { PlacementFigures } from '../../../model/physical/placement-report.ts'
import { Random } from '../../../model/random.ts'
import { partOf, type Effort, type RunContext } from '../../../model/run-context.ts'
import { loadMilpSolver } from '../../../solvers/milp.ts'
import { assignPins } from './assign-pins.ts'
import { cellWithoutRoom, noRoom, siteUse } from './capacity.ts'
import { placementFault } from './check-placement.ts'
import { improvePlacement } from './detailed-placement.ts'
import { placeGlobally } from './global-placement.ts'
import { legalize, ripplesFirst } from './legalize.ts'
import { orientCells } from './orientation/orient-cells.ts'
import { treeLength } from './orientation/spanning-trees.ts'
import { padCells } from './pad-cells.ts'
import { SiteMap } from './site-map.ts'

export interface PlaceOptions {
  effort: Effort
  seed: number
  /** Changes orientations, and no position. */
  flipOnly: boolean
  /** Spreads cells that are narrower than this for each of their pins. */
  sitesPerPin?: number
  /** Cells gather until they cover this share of the sites around them (1), as far as the rows have room to spread them. */
  density?: number
  /** By cell: further sites to keep free beside it. */
  padding?: number[]
  /** Starts from where the cells are, with no global placement. */
  isIncremental?: boolean
  /** Gives net weights for a trial placement. It is asked a few times as the cells spread. */
  reweigh?: (trial: Block) => Float64Array
}

export interface PlacedBlock {
  block: Block
  figures: PlacementFigures
  /** Why the placement is not legal. With `flipOnly`, that is how it came. */
  fault?: string
}

/** A small block gets `moves` in all, within the bounds on the `tries` for each cell, and several `starts`. */
const budgets = {
  quick: { pace: 1.08, moves: 2e5, tries: [60, 600], starts: 1 },
  normal: { pace: 1.05, moves: 2e6, tries: [240, 8000], starts: 4 },
  high: { pace: 1.02, moves: 3e7, tries: [4000, 60000], starts: 12 },
}
/** The number of cells that all the starts may hold together. */
const cellsInStarts = 1000

const shortest = (blocks: Block[]): Block =>
  blocks
    .map((block) => ({ block, length: hpwl(block, blocks[0].netWeights) }))
    .reduce((a, b) => (b.length < a.length ? b : a)).block

/** The first legal placement, and the improved one. An input that is legal already is never made longer. */
function placeMovable(
  input: Block,
  { effort, seed, isIncremental, reweigh }: PlaceOptions,
  place: SourcePlace | undefined,
  context: RunContext,
): [Block, Block] {
  const { pace, moves, tries, starts } = budgets[effort]
  const cells = cellsWithRole(input, roles.movable).length
  const random = new Random(seed)
  const homeless = cellWithoutRoom(input)
  if (homeless !== undefined) throw noRoom(input, homeless, place)
  const count =
    cells && Math.max(1, Math.min(isIncremental ? 1 : starts, Math.floor((starts * cellsInStarts) / 2 / cells)))
  const candidates = Array.from({ length: count }, (_, start) => {
    const block = copyPlacement(input)
    if (!isIncremental)
      placeGlobally(
        block,
        new SiteMap(block),
        pace,
        random,
        partOf(context, (0.5 * start) / count, (0.5 * (start + 1)) / count),
        reweigh,
      )
    // Abacus moves some cells far, which a heavy net cannot afford.
    const { netWeights } = block
    if (legalize(block, isIncremental || netWeights ? ripplesFirst : undefined) === undefined) return block
    // Tall cells can cut up the rows where they land. Where the input has them, all was seen to fit.
    const packed = copyPlacement(input)
    legalize(packed)
    return packed
  })
  if (!placementFault(input)) candidates.push(copyPlacement(input))
  candidates.forEach(assignPins)
  const legal = shortest(candidates)
  if (reweigh) legal.netWeights = reweigh(legal)
  const improved = copyPlacement(legal)
  improvePlacement(improved, Math.max(tries[0], Math.min(tries[1], moves / cells)), random, partOf(context, 0.5, 0.95))
  return [legal, shortest([improved, legal])]
}

/** `place` is the file that errors name. */
export async function placeBlock(
  input: Block,
  options: PlaceOptions,
  context: RunContext,
  place?: SourcePlace,
): Promise<PlacedBlock> {
  const movable = cellsWithRole(input, roles.movable)
  const padded = options.flipOnly ? input : padCells(input, options)
  const stages = options.flipOnly ? [input, input] : placeMovable(padded, options, place, context)
  const [legal, placed] = stages.map((stage) => ({ ...stage, width: input.width }))
  const cameUnplaced = movable.every(
    (cell) => input.x[cell] === input.x[movable[0]] && input.y[cell] === input.y[movable[0]],
  )
  const block = copyPlacement(placed)
  context.progress(0.95, 'Orientation')
  // Annealing leaves so little to gain that the solver is seldom worth starting.
  const solve = options.flipOnly || options.effort === 'high' ? await loadMilpSolver() : undefined
  orientCells(block, solve, context)
  const { needed, free } = input.rows.length ? siteUse(input) : { needed: 0, free: 0 }
  const figures = {
    cells: movable.length,
    utilization: free && Number((needed / free).toFixed(4)),
    wireLength: hpwl(block),
    wireLengthBefore: hpwl(cameUnplaced ? legal : input),
    treeLength: treeLength(block),
    treeLengthBefore: treeLength(placed),
    flipped: movable.filter(
      (cell) => block.flipX[cell] !== placed.flipX[cell] || block.flipY[cell] !== placed.flipY[cell],
    ).length,
  }
  return { block, figures, fault: placementFault(block) }
}
