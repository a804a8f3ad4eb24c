/**
 * Congestion-driven placement by cell inflation. Cells first gather as closely as they can, which gives the least wire.
 * Where a trial global route is crowded they then count as wider, buffer trees are regrouped, and all is placed again.
 */
import type { Design } from '../../../model/design/database.ts'
import type { RoutingLayer } from '../../../model/physical/lef-library.ts'
import { partOf, withoutProgress, type RunContext } from '../../../model/run-context.ts'
import { siteUse } from '../placement/capacity.ts'
import { blockOf } from '../placement/design-block.ts'
import { placeCells, type CellPlaceOptions } from '../placement/place-cells.ts'
import { congestionAt, congestionOf } from '../routing/global/congestion.ts'
import { routeGlobally } from '../routing/global/global-router.ts'
import { RoutingProblem } from '../routing/routing-problem.ts'

export interface Placed {
  /** Inflation could not make room for all wires. */
  isCrowded: boolean
  /** Improves the placement from where it is, after cells were added. */
  settle(): Promise<void>
}

const mostTrials = 4
/** The share of the tracks that inflation aims at, and the share above which a cell counts as crowded. */
const [wanted, crowded] = [0.75, 0.85]
/** The mean excess over `crowded` that is no harm. */
const harmless = 0.002
/** Of the free sites, for the inflated cells. */
const fullest = 0.92

/** In sites. Wires thin out with the root of the area that their cells take. If not all fit, all aim at the same higher ratio. */
function inflated(widths: number[], present: number[], ratios: number[], room: number): number[] {
  for (let aim = wanted; ; aim *= 1.01) {
    const sizes = present.map((size, at) => Math.max(widths[at], size * Math.max(0.6, (ratios[at] / aim) ** 1.6)))
    if (sizes.reduce((sum, size) => sum + size) <= room) return sizes
    if (aim > 5) return widths
  }
}

export async function placeRoutably(
  design: Design,
  metals: RoutingLayer[],
  {
    regroupedSinks,
    ...options
  }: Omit<CellPlaceOptions, 'padding' | 'flipOnly'> & { regroupedSinks?: () => [pin: number, net: number][] },
  context: RunContext,
): Promise<Placed> {
  const cells = design
    .cellInstances()
    .filter((cell) => design.masters[cell].pins.length && design.masters[cell].macro!.kind.startsWith('CORE'))
  const widths = cells.map((cell) => design.masters[cell].macro!.width / design.floorplan.rows[0].step)
  const room = fullest * siteUse(blockOf(design)).free
  const place = async (
    sizes: number[],
    effort: CellPlaceOptions['effort'],
    trial: number,
    isIncremental = false,
  ): Promise<void> => {
    const padding = new Float64Array(design.instanceCount)
    cells.forEach((cell, at) => (padding[cell] = sizes[at] - widths[at]))
    const part = partOf(context, trial / (mostTrials + 1), (trial + 1) / (mostTrials + 1))
    await placeCells(
      design,
      { ...options, effort, padding, isIncremental, flipOnly: false, ...(isIncremental && { timer: undefined }) },
      part,
    )
  }
  let best = { excess: Infinity, sizes: widths }
  for (let trial = 0, sizes = widths; trial < mostTrials && cells.length; trial++) {
    const mark = design.mark()
    await place(sizes, 'quick', trial)
    const congestion = congestionOf(
      routeGlobally(new RoutingProblem(design, metals), withoutProgress(context), true),
      2,
    )
    const ratios = cells.map((cell) => congestionAt(congestion, design.x[cell], design.y[cell]))
    const excess = ratios.reduce((sum, ratio) => sum + Math.max(0, ratio - crowded), 0) / cells.length
    const moves = excess < harmless ? [] : (regroupedSinks?.() ?? [])
    design.undo(mark)
    for (const [pin, net] of moves) design.connect(pin, net)
    const gains = excess < 0.85 * best.excess
    if (excess < best.excess) best = { excess, sizes }
    if (excess < harmless || !gains) break
    sizes = inflated(widths, sizes, ratios, room)
  }
  design.commit()
  await place(best.sizes, options.effort, mostTrials)
  const isCrowded = best.excess > harmless
  for (const [pin, net] of isCrowded ? (regroupedSinks?.() ?? []) : []) design.connect(pin, net)
  return { isCrowded, settle: () => place(best.sizes, options.effort, mostTrials, true) }
}
