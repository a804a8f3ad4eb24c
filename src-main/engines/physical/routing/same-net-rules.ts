/** The rules that hold within one net: minimum area, notches, necks, small holes and cut spacing. Patches mend all but the last. */
import { boundingBox, ceilTo, contains, distanceSquared, floorTo, grow, type Rect } from '../../../model/geometry.ts'
import { holes, nearPairs, regionArea } from '../../../model/region.ts'
import { UnionFind } from '../../../model/union-find.ts'
import { wiredShape } from './route-shapes.ts'
import { isCutPlane, type GridLayer, type RoutingGrid } from './routing-grid.ts'
import { areTooNear, type Shape } from './shape-index.ts'

export interface SameNetCheck {
  patches: Shape[]
  /** The shapes that still break a rule. */
  faults: Shape[]
}

const mostRounds = 4

const areaOf = ([x0, y0, x1, y1]: Rect): number => (x1 - x0) * (y1 - y0)

/** What lies between two rectangles along each axis: their gap, or their overlap. */
function between(a: Rect, b: Rect): Rect {
  const [x0, x1, y0, y1] = [Math.min(a[2], b[2]), Math.max(a[0], b[0]), Math.min(a[3], b[3]), Math.max(a[1], b[1])]
  return [Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)]
}

function isCovered(rects: Rect[], x: number, y: number): boolean {
  return rects.some((rect) => rect[0] <= x && x <= rect[2] && rect[1] <= y && y <= rect[3])
}

/** The metal that closes a notch or widens a neck between two of `rects`, if they make one. */
function bridge(a: Rect, b: Rect, rects: Rect[], width: number, spacing: number, snap: number): Rect | undefined {
  const gapX = Math.max(a[0], b[0]) - Math.min(a[2], b[2])
  const gapY = Math.max(a[1], b[1]) - Math.min(a[3], b[3])
  const isApart = gapX > 0 || gapY > 0
  if (isApart ? distanceSquared(a, b) >= spacing * spacing : gapX * gapX + gapY * gapY >= width * width)
    return undefined
  const middle = between(a, b)
  if (isApart && rects.some((rect) => contains(rect, middle))) return undefined
  if (isApart && Math.min(gapX, gapY) <= -width) return middle
  if (!isApart) {
    const [x0, y0, x1, y1] = grow(middle, 1)
    const isOpen = (low: number, high: number): boolean => !isCovered(rects, x0, low) && !isCovered(rects, x1, high)
    if (!isOpen(y0, y1) && !isOpen(y1, y0)) return undefined
  }
  const [grown, bounds] = [grow(middle, ceilTo(width / Math.SQRT2, snap)), boundingBox([a, b])]
  const patch = grown.map((edge, side) => (side < 2 ? Math.max : Math.min)(edge, bounds[side])) as Rect
  return rects.some((rect) => contains(rect, patch)) ? undefined : patch
}

function piecesOf(rects: Rect[]): number[][] {
  const touching = new UnionFind(rects.length)
  nearPairs(rects, rects, 0, (a, b) => a < b && touching.join(a, b))
  return [...Map.groupBy(rects.keys(), (at) => touching.root(at)).values()]
}

/** A wire along the track, centred on the piece, that has the minimum area by itself. */
function areaPatch(piece: Rect[], { minArea, width, isVertical }: GridLayer, snap: number): Rect | undefined {
  const largest = piece.reduce((a, b) => (areaOf(b) > areaOf(a) ? b : a))
  if (areaOf(largest) >= minArea || regionArea(piece) >= minArea) return undefined
  const [x, y] = [0, 1].map((axis) => floorTo((largest[axis] + largest[axis + 2]) / 2, snap))
  const [along, across] = [ceilTo(minArea / width / 2, snap), width / 2]
  return isVertical ? grow([x, y, x, y], across, along) : grow([x, y, x, y], along, across)
}

/** `rects` starts with the fixed ones, and gains the patches. Returns those that are left in a fault. */
function patchMetal(grid: RoutingGrid, plane: number, rects: Rect[], fixed: number): Rect[] {
  const [layer, { spacing }] = [grid.layers[plane >> 1], grid.planes[plane]]
  const drawn = rects.length
  for (const piece of piecesOf(rects)) {
    const patch =
      piece[0] >= fixed &&
      areaPatch(
        piece.map((at) => rects[at]),
        layer,
        grid.snap,
      )
    if (patch) rects.push(patch)
  }
  for (let round = 0, checked = fixed; checked < rects.length; round++) {
    if (round === mostRounds) return rects.slice(checked)
    const [known, first] = [[...rects], checked]
    checked = rects.length
    nearPairs(known.slice(first), known, spacing, (own, other) => {
      const patch =
        other < first + own && bridge(known[first + own], known[other], rects, layer.width, spacing, grid.snap)
      if (patch) rects.push(patch)
    })
    // A tree of wires encloses nothing, unless a patch or a pin closes a ring.
    if (checked < rects.length || !layer.minEnclosedArea || (!fixed && rects.length === drawn)) continue
    for (const piece of piecesOf(rects))
      if (piece.length >= 4 && (piece[0] < fixed || piece.at(-1)! >= drawn))
        for (const hole of holes(piece.map((at) => rects[at])))
          if (regionArea(hole) < layer.minEnclosedArea) rects.push(grow(boundingBox(hole), layer.width / 2))
  }
  return []
}

/** `pins` are the net's own fixed shapes. */
export function checkSameNet(grid: RoutingGrid, wired: Shape[], pins: Shape[]): SameNetCheck {
  const { patches, faults }: SameNetCheck = { patches: [], faults: [] }
  for (const [plane, shapes] of Map.groupBy(wired, (shape) => shape.plane)) {
    const fixed = pins.filter((shape) => shape.plane === plane)
    const rects = [...fixed, ...shapes].map(({ rect }) => rect)
    if (isCutPlane(plane)) {
      nearPairs(rects, rects, grid.planes[plane].spacing, (a, b) => {
        if (a !== b && !contains(rects[a], rects[b]) && areTooNear(shapes[a], shapes[b])) faults.push(shapes[a])
      })
      continue
    }
    const asShape = (rect: Rect): Shape => wiredShape(grid, plane, rect, shapes[0].net)
    faults.push(...patchMetal(grid, plane, rects, fixed.length).map(asShape))
    patches.push(...rects.slice(fixed.length + shapes.length).map(asShape))
  }
  return { patches, faults }
}
