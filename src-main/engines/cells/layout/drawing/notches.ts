/** Mends what the router ignores: gaps and necks between shapes of one net. */
import { contains, type Rect } from '../../../../model/geometry.ts'
import { spacingOf, widthOf } from '../../../../model/technology/layer-rules.ts'
import { growRegion, shrinkRegion, subtract, union } from '../../../../model/region.ts'
import type { Wiring } from './wiring.ts'

/** The region with every gap narrower than `spacing` filled, along x or along y. */
export function closeGaps(region: Rect[], spacing: number, axis: 'x' | 'y'): Rect[] {
  const reach = (spacing - 1) >> 1
  const [dx, dy] = axis === 'x' ? [reach, 0] : [0, reach]
  return shrinkRegion(growRegion(region, dx, dy), dx, dy)
}

const mirrorY = ([x0, y0, x1, y1]: Rect): Rect => [x0, -y1, x1, -y0]

/** The two patches that could join `low` to `high`, which lies above it and to its right, if they meet corner to corner. */
function cornerPatches(low: Rect, high: Rect, region: Rect[], width: number, spacing: number): Rect[] {
  const [dx, dy] = [high[0] - low[2], high[1] - low[3]]
  if (dx <= -width || dy <= -width || low[0] >= high[0] || low[1] >= high[1] || low[2] >= high[2] || low[3] >= high[3])
    return []
  if (Math.hypot(Math.max(0, dx), Math.max(0, dy)) >= spacing) return []
  if (dx <= 0 && dy <= 0 && Math.hypot(dx, dy) >= width) return []
  const [x0, x1] = [Math.min(low[2], high[0]), Math.max(low[2], high[0])]
  const [y0, y1] = [Math.min(low[3], high[1]), Math.max(low[3], high[1])]
  const filled = (x: number, y: number): boolean => region.some((rect) => contains(rect, [x, y, x + 1, y + 1]))
  if (filled(x0 - 1, y1) || filled(x1, y0 - 1)) return []
  return [
    [low[2] - width, y0, x1, high[1] + width],
    [x0, low[3] - width, high[0] + width, y1],
  ]
}

export function mendNotches(wiring: Wiring, layers: string[]): void {
  const { technology } = wiring
  for (const net of new Set(wiring.conductors.map((shape) => shape.net)))
    for (const layer of layers) {
      const [width, spacing] = [widthOf(technology, layer), spacingOf(technology, layer)]
      const drawn = wiring.rects(net, layer)
      if (drawn.length < 2) continue
      const fill = (region: Rect[]): Rect[] => closeGaps(closeGaps(region, spacing, 'x'), spacing, 'y')
      let region = fill(union(drawn))
      for (const turn of [(rect: Rect): Rect => rect, mirrorY])
        for (const low of drawn)
          for (const high of drawn) {
            if (high[0] - low[2] >= spacing || high[0] - low[2] <= -width) continue
            const patches = cornerPatches(turn(low), turn(high), region.map(turn), width, spacing).map(turn)
            const patch = patches.find((rect) =>
              subtract([rect], region).every((part) => wiring.isClear(net, layer, part)),
            )
            if (patch) region = union(region, [patch])
          }
      for (const rect of subtract(fill(region), drawn)) wiring.add(net, layer, rect)
    }
}
