/** The rules on where cells stand: overlaps, and the distance to well taps. */
import { between, grow, type Rect } from '../../../model/geometry.ts'
import { transformed } from '../../../model/physical/mask-hierarchy.ts'
import { RectBins, without } from '../../../model/physical/rect-bins.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { microns, type Report } from '../../cells/verification/violations.ts'
import type { PlacedCell } from './flat-block.ts'
import type { FlatLayer } from './layer-rules.ts'

/** Returns the outlines. */
export function checkOverlaps(all: PlacedCell[], { frontEnd }: Technology, report: Report): RectBins {
  const cells = all.filter(({ masks }) => masks.outline)
  const outlines = new RectBins(cells.map(({ masks, transform }) => transformed(transform, masks.outline!)))
  cells.forEach(({ masks }, one) => {
    for (const other of outlines.near(outlines.rect(one), -1))
      if (other > one)
        report(
          'cell.overlap',
          'spacing',
          frontEnd.boundary,
          `${masks.name} overlaps ${cells[other].masks.name}`,
          between(outlines.rect(one), outlines.rect(other)),
        )
  })
  return outlines
}

/** A tap serves P diffusion in its own piece of N-well, and N diffusion that no N-well parts from it. */
export function checkTaps(
  cells: PlacedCell[],
  wells: FlatLayer,
  { handOff, frontEnd }: Technology,
  report: Report,
): void {
  const reach = handOff?.tapDistance
  const wellOf = (rect: Rect): number => wells.pieces.root(wells.shapes.near(rect, -1)[0])
  for (const polarity of ['n', 'p'] as const) {
    const taps = new RectBins(
      cells.flatMap(({ masks, transform }) => masks.bodies[polarity].taps.map((tap) => transformed(transform, tap))),
    )
    const tapWells = Array.from({ length: polarity === 'p' ? taps.count : 0 }, (_, at) => wellOf(taps.rect(at)))
    const tapped = new Set(tapWells)
    const isServed = (rect: Rect): boolean => {
      const well = polarity === 'p' ? wellOf(rect) : undefined
      if (!reach) return well === undefined ? taps.count > 0 : tapped.has(well)
      let rest = [rect]
      for (const at of taps.near(rect, reach)) {
        const tap = taps.rect(at)
        const way: Rect = [rect[0], Math.min(rect[1], tap[3]), rect[2], Math.max(rect[3], tap[1])]
        if (well === undefined ? wells.shapes.near(way, -1).length : tapWells[at] !== well) continue
        rest = without(rest, grow(tap, reach))
        if (!rest.length) return true
      }
      return false
    }
    for (const { masks, transform } of cells) {
      const far = masks.bodies[polarity].diffusion.find((rect) => !isServed(transformed(transform, rect)))
      const message = `${polarity.toUpperCase()} diffusion of ${masks.name} has no tap of its well${reach ? ` within ${microns(reach)}` : ''}`
      if (far) report('tap.distance', 'spacing', frontEnd.diffusion, message, transformed(transform, far))
    }
  }
}
