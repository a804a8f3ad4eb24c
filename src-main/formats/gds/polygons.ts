/** Between regions and the simple polygons that GDS stores. */
import type { Rect } from '../../model/geometry.ts'
import { components, edges, union } from '../../model/region.ts'

export type Point = [x: number, y: number]

/** Older readers take no more corners than this. */
const mostCorners = 598

/** The anticlockwise outline of a piece, or nothing if it has a hole or touches itself. */
function simpleOutline(piece: Rect[]): Point[] | undefined {
  const [left, down, right, up] = edges(piece)
  const steps: [Point, Point][] = [
    ...[...down, ...right].map(([x0, y0, x1, y1]): [Point, Point] => [
      [x0, y0],
      [x1, y1],
    ]),
    ...[...up, ...left].map(([x0, y0, x1, y1]): [Point, Point] => [
      [x1, y1],
      [x0, y0],
    ]),
  ]
  const next = new Map(steps.map(([from, to]) => [from.join(), to]))
  if (next.size < steps.length || steps.length > mostCorners) return undefined
  const start = steps[0][0].join()
  const outline = [steps[0][0]]
  for (let at = steps[0][1]; at.join() !== start; at = next.get(at.join())!) outline.push(at)
  return outline.length === steps.length ? outline : undefined
}

/** One polygon for each piece. A piece with holes, or with too many corners, is cut into abutting polygons. */
export function regionToPolygons(region: readonly Rect[]): Point[][] {
  return components(region).flatMap((piece) => {
    const outline = simpleOutline(piece)
    if (outline) return [outline]
    const half = piece.length >> 1
    return [...regionToPolygons(piece.slice(0, half)), ...regionToPolygons(piece.slice(half))]
  })
}

/** Fills a polygon by the non-zero winding rule. A slanted edge counts as a step at its mean height. */
export function polygonToRegion(points: Point[]): Rect[] {
  const crossings = points
    .map(([x, y], index) => {
      const [toX, toY] = points[(index + 1) % points.length]
      return { x0: Math.min(x, toX), x1: Math.max(x, toX), y: Math.round((y + toY) / 2), turn: Math.sign(toX - x) }
    })
    .filter((edge) => edge.turn !== 0)
    .sort((a, b) => a.y - b.y)
  const xs = [...new Set(points.map(([x]) => x))].sort((a, b) => a - b)
  const rects: Rect[] = []
  for (let slab = 1; slab < xs.length; slab++) {
    let winding = 0
    let bottom = 0
    for (const edge of crossings) {
      if (edge.x0 >= xs[slab] || edge.x1 <= xs[slab - 1]) continue
      if (winding === 0) bottom = edge.y
      winding += edge.turn
      if (winding === 0 && edge.y > bottom) rects.push([xs[slab - 1], bottom, xs[slab], edge.y])
    }
  }
  return rects.length > 1 ? union(rects) : rects
}

/** A rectangle of corners for each segment of a path, reaching half the width past each bend. */
export function pathToPolygons(path: Point[], width: number, extensions: [number, number]): Point[][] {
  const points = path.filter(([x, y], index) => index === 0 || x !== path[index - 1][0] || y !== path[index - 1][1])
  if (points.length === 1) points.push(points[0])
  const half = width / 2
  return points.slice(1).map(([toX, toY], index) => {
    const [x, y] = points[index]
    const length = Math.hypot(toX - x, toY - y)
    const [dx, dy] = length ? [(toX - x) / length, (toY - y) / length] : [1, 0]
    const from = -(index === 0 ? extensions[0] : half)
    const to = length + (index === points.length - 2 ? extensions[1] : half)
    const corner = (along: number, across: number): Point => [
      x + dx * along - dy * across,
      y + dy * along + dx * across,
    ]
    return [corner(from, -half), corner(to, -half), corner(to, half), corner(from, half)]
  })
}
