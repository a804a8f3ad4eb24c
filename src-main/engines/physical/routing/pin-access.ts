/** Pin-access analysis: for each node near a pin, the nearest legal way onto the pin. */
import { ceilTo, contains, distanceSquared, floorTo, grow, translate, type Rect } from '../../../model/geometry.ts'
import { maximalRects } from '../../../model/region.ts'
import { isOnTrack, nodeAt, xOf, yOf } from './lattice.ts'
import { drawRoute, shapesOf, type Access } from './route-shapes.ts'
import { metalPlane, type RoutingGrid } from './routing-grid.ts'
import { checkSameNet } from './same-net-rules.ts'
import type { Shape, ShapeIndex } from './shape-index.ts'

/** Where the origin of a via, or the end of a wire, may lie. It may have no area. */
export interface Landing {
  layer: number
  area: Rect
  via?: number
}

const mostAccesses = 24
/** A stub is dearer than wire, since it takes room from the next track or the next node. */
const stubFactor = 2

export function accessCost(grid: RoutingGrid, { node, x, y, via = 0 }: Access): number {
  return stubFactor * (Math.abs(x - xOf(grid, node)) + Math.abs(y - yOf(grid, node))) + (via * grid.pitchY) / 4
}

/** The origins from which a shape stays inside a rectangle. */
function originsIn([x0, y0, x1, y1]: Rect, shape: Rect, snap: number): Rect[] {
  const area: Rect = [
    ceilTo(x0 - shape[0], snap),
    ceilTo(y0 - shape[1], snap),
    floorTo(x1 - shape[2], snap),
    floorTo(y1 - shape[3], snap),
  ]
  return area[0] <= area[2] && area[1] <= area[3] ? [area] : []
}

/**
 * For a pin on the pins' metal. A via's pad lies inside the pin. Where none can, it may stand out, clear of the cell's
 * `others` and of its `outline`, and without a notch.
 */
export function viaLandings(grid: RoutingGrid, pin: Rect[], others: Rect[], outline: Rect, spacing: number): Landing[] {
  const rects = maximalRects(pin)
  const landings = (areasOf: (rect: Rect, below: Rect) => Rect[]): Landing[] =>
    grid.pinVias.flatMap(({ below }, via) =>
      rects.flatMap((rect) => areasOf(rect, below).map((area) => ({ layer: 0, area, via }))),
    )
  const inside = landings((rect, below) => originsIn(rect, below, grid.snap))
  if (inside.length) return inside
  const isNear = (a: Rect, b: Rect): boolean => distanceSquared(a, b) < spacing * spacing
  const isClear = (pad: Rect): boolean =>
    contains(grow(outline, -spacing / 2), pad) &&
    !others.some((other) => isNear(pad, other)) &&
    !rects.some((own) => isNear(pad, own) && distanceSquared(pad, own) > 0)
  const standing = landings((rect, below) => {
    const places = [0, 1].map((axis) => {
      const ends = [rect[axis] - below[axis], rect[axis + 2] - below[axis + 2]]
      return [...ends, floorTo((ends[0] + ends[1]) / 2, grid.snap)]
    })
    return places[0].flatMap((x) =>
      places[1].flatMap((y): Rect[] => (isClear(translate(below, x, y)) ? [[x, y, x, y]] : [])),
    )
  })
  // The pin beside it may have to stand out too, so a pad takes only its half of the room, if it can.
  const gap = (a: Rect[], b: Rect): number => Math.sqrt(Math.min(...a.map((own) => distanceSquared(own, b))))
  const modest = standing.filter(({ area: [x, y], via }) => {
    const pad = translate(grid.pinVias[via!].below, x, y)
    return others.every((other) => 2 * gap([pad], other) >= gap(rects, other) + spacing)
  })
  return modest.length ? modest : standing
}

/** For a pin on a layer that carries wires. */
export function wireLandings(grid: RoutingGrid, layer: number, pin: Rect[]): Landing[] {
  const half = grid.layers[layer].width / 2
  return maximalRects(pin).map((rect) => {
    const [x, y] = [0, 1].map((axis) => floorTo((rect[axis] + rect[axis + 2]) / 2, grid.snap))
    const [dx, dy] = [0, 1].map((axis) => Math.min(half, (rect[axis + 2] - rect[axis]) / 2))
    return { layer, area: originsIn(rect, [-dx, -dy, dx, dy], grid.snap)[0] ?? [x, y, x, y] }
  })
}

function accessesNear(grid: RoutingGrid, { layer, area, via }: Landing, reach: number): Access[] {
  const { isVertical, stride } = grid.layers[layer]
  const [dx, dy] = [grid.pitchX * (isVertical ? stride : 1), grid.pitchY * (isVertical ? 1 : stride)]
  const [x0, y0, x1, y1] = translate(grow(area, reach * dx, reach * dy), -grid.x, -grid.y)
  const accesses: Access[] = []
  for (let row = Math.max(0, Math.ceil(y0 / grid.pitchY)); row < grid.rows && row * grid.pitchY <= y1; row++)
    for (
      let column = Math.max(0, Math.ceil(x0 / grid.pitchX));
      column < grid.columns && column * grid.pitchX <= x1;
      column++
    ) {
      if (!isOnTrack(grid, layer, column, row)) continue
      const node = nodeAt(grid, layer, column, row)
      const [x, y] = [xOf(grid, node), yOf(grid, node)].map((at, axis) =>
        Math.max(area[axis], Math.min(area[axis + 2], at)),
      )
      accesses.push({ node, x, y, via })
    }
  return accesses
}

/** The cheapest first. `own` are the net's fixed shapes at this pin. It looks farther only while it has too few. */
export function pinAccesses(
  grid: RoutingGrid,
  landings: Landing[],
  net: number,
  own: Shape[],
  fixed: ShapeIndex,
): Access[] {
  const isLegal = (access: Access): boolean => {
    const shapes = shapesOf(grid, drawRoute(grid, [], [access]), net)
    const isOnMetal = own.some(({ plane }) => plane === metalPlane(0))
    const patches = isOnMetal ? checkSameNet(grid, shapes, own).patches : []
    return [...shapes, ...patches].every((shape) => !fixed.conflictsOf(shape).length)
  }
  const byNode = new Map<number, Access>()
  for (const [reach, enough] of [
    [0.3, 4],
    [0.55, 3],
    [1, 1],
    [2.5, 1],
  ]) {
    const candidates = landings
      .flatMap((landing) => accessesNear(grid, landing, reach))
      .map((access) => ({ access, cost: accessCost(grid, access) }))
    for (const { access } of candidates.sort((a, b) => a.cost - b.cost))
      if (!byNode.has(access.node) && isLegal(access)) byNode.set(access.node, access)
    if (byNode.size >= enough) break
  }
  const all = [...byNode.values()]
  return all.filter((_, at) => at % Math.ceil(all.length / mostAccesses) === 0)
}
