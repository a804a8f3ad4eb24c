/** An estimate of the wire that joins some points: the length of their rectilinear Steiner minimal tree (RSMT). */
import type { Point } from './placement.ts'

/** An RSMT is about this share of the minimum spanning tree. */
const steinerShare = 0.9
const mostSpanned = 200

/** The RSMT of so many scattered points, over their HPWL. */
export const steinerFactor = (points: number): number => Math.max(1, 0.41 * Math.sqrt(points) + 0.25)

/** Prim's method. */
function spanningLength(points: Point[]): number {
  const gaps = points.map(() => Infinity)
  let total = 0
  for (let last = 0, left = points.length - 1; left > 0; left--) {
    const [x, y] = points[last]
    let least = Infinity
    gaps[last] = -1
    for (let at = 0; at < points.length; at++) {
      if (gaps[at] < 0) continue
      const gap = (gaps[at] = Math.min(gaps[at], Math.abs(points[at][0] - x) + Math.abs(points[at][1] - y)))
      if (gap >= least) continue
      least = gap
      last = at
    }
    total += least
  }
  return total
}

export function pointsHpwl(points: Point[]): number {
  let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity]
  for (const [x, y] of points) {
    left = Math.min(left, x)
    right = Math.max(right, x)
    bottom = Math.min(bottom, y)
    top = Math.max(top, y)
  }
  return Math.max(0, right - left + top - bottom)
}

export function steinerLength(points: Point[]): number {
  const hpwl = pointsHpwl(points)
  if (points.length <= 3) return hpwl
  return points.length > mostSpanned
    ? hpwl * steinerFactor(points.length)
    : Math.max(hpwl, steinerShare * spanningLength(points))
}
