/**
 * Congestion-driven placement by cell inflation. Cells first gather as closely as they can, which gives the least wire.
 * Where a trial global route is crowded they then count as wider, and are placed again.
 */
import type { Design } from '../../../model/design/database.ts'
import type { RoutingLayer } from '../../../model/physical/lef-library.ts'
import { partOf, type RunContext } from '../../../model/run-context.ts'
import { placeCells, type CellPlaceOptions } from '../placement/place-cells.ts'
import { congestionAt, congestionOf } from '../routing/global/congestion.ts'
import { routeGlobally } from '../routing/global/global-router.ts'
import { RoutingProblem } from '../routing/routing-problem.ts'

const mostTrials = 4
/** The share of the tracks that inflation aims at, and the share above which a cell counts as crowded. */
const [wanted, crowded] = [0.72, 0.85]
/** Of the cells. */
const mostCrowded = 0.02
const mostGrowth = 2

export async function placeRoutably(
  design: Design,
  metals: RoutingLayer[],
  options: Omit<CellPlaceOptions, 'padding' | 'flipOnly'>,
  context: RunContext,
): Promise<void> {
  const cells = design.cellInstances().filter((cell) => design.masters[cell].pins.length)
  const [{ step }] = design.floorplan.rows
  let padding = new Float64Array(design.instanceCount)
  let best = { share: Infinity, padding }
  const place = (effort: CellPlaceOptions['effort'], trial: number): Promise<unknown> =>
    placeCells(
      design,
      { ...options, effort, padding, flipOnly: false },
      partOf(context, trial / (mostTrials + 1), (trial + 1) / (mostTrials + 1)),
    )
  for (let trial = 0; trial < mostTrials && best.share > mostCrowded; trial++) {
    const mark = design.mark()
    await place('quick', trial)
    const congestion = congestionOf(
      routeGlobally(
        new RoutingProblem(design, metals),
        partOf(context, (trial + 1) / (mostTrials + 1), (trial + 1) / (mostTrials + 1)),
        1,
      ),
      2,
    )
    const ratios = cells.map((cell) => congestionAt(congestion, design.x[cell], design.y[cell]))
    design.undo(mark)
    const share = ratios.filter((ratio) => ratio > crowded).length / cells.length
    if (process.env.V)
      console.error(
        'trial',
        trial,
        share,
        padding.reduce((a, b) => a + b) * step * 2720e-6,
        process.cpuUsage().user / 1e6,
      ) //DEBUG
    if (share < best.share) best = { share, padding }
    padding = padding.slice()
    cells.forEach((cell, at) => {
      // Wires thin out with the root of the area that their cells take.
      const growth = Math.min(mostGrowth, Math.max(0.85, (ratios[at] / wanted) ** 2))
      const sites = design.masters[cell].macro!.width / step
      padding[cell] = Math.max(0, (sites + padding[cell]) * growth - sites)
    })
  }
  design.commit()
  ;({ padding } = best)
  await place(options.effort, mostTrials)
}
