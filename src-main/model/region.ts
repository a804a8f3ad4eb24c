/**
 * Exact Boolean operations on Manhattan regions, by a scan line. Inputs may overlap. Results are canonical: disjoint
 * rectangles, each as tall as the region allows and then as wide, sorted by left and then bottom. Equal regions give
 * equal lists.
 */
import { boundingBox, contains, grow, type Rect } from './geometry.ts'
import { UnionFind } from './union-find.ts'

/** The way an edge faces, numbered as the coordinates of a `Rect`: left, down, right, up. */
export type Side = 0 | 1 | 2 | 3

/** The bottoms and tops of what `active`, sorted by bottom, covers. */
function coveredSpans(active: Rect[]): number[] {
  const spans: number[] = []
  for (const rect of active) {
    const last = spans.length - 1
    if (last < 0 || rect[1] > spans[last]) spans.push(rect[1], rect[3])
    else if (rect[3] > spans[last]) spans[last] = rect[3]
  }
  return spans
}

/** A scan line that moves right over rectangles. */
class Scan {
  spans: number[] = []
  /** Where the spans next change. */
  nextX: number
  private readonly waiting: Rect[]
  private active: Rect[] = []
  private taken = 0

  constructor(rects: readonly Rect[]) {
    this.waiting = rects.filter((rect) => rect[0] < rect[2] && rect[1] < rect[3]).sort((a, b) => a[0] - b[0])
    this.nextX = this.waiting.length ? this.waiting[0][0] : Infinity
  }

  moveTo(x: number): void {
    if (x < this.nextX) return
    const { waiting } = this
    const active = (this.active = this.active.filter((rect) => rect[2] > x))
    while (this.taken < waiting.length && waiting[this.taken][0] <= x) {
      const rect = waiting[this.taken++]
      let at = active.length
      for (; at > 0 && active[at - 1][1] > rect[1]; at--) active[at] = active[at - 1]
      active[at] = rect
    }
    this.nextX = this.taken < waiting.length ? waiting[this.taken][0] : Infinity
    for (const rect of active) if (rect[2] < this.nextX) this.nextX = rect[2]
    this.spans = coveredSpans(active)
  }
}

/** Bit `inA + 2 * inB` of `truthTable` says whether a point belongs to the result. */
function combine(a: readonly Rect[], b: readonly Rect[], truthTable: number): Rect[] {
  const result: Rect[] = []
  const first = new Scan(a)
  const second = new Scan(b)
  let open: Rect[] = []
  for (let x; (x = Math.min(first.nextX, second.nextX)) < Infinity;) {
    first.moveTo(x)
    second.moveTo(x)
    for (const rect of open) rect[2] = x
    const p = first.spans
    const q = second.spans
    const continued: Rect[] = []
    for (let i = 0, j = 0, k = 0, inside = 0, bottom = 0; i < p.length || j < q.length;) {
      const y = j === q.length || (i < p.length && p[i] < q[j]) ? p[i] : q[j]
      if (i < p.length && p[i] === y) i++
      if (j < q.length && q[j] === y) j++
      const now = (truthTable >> ((i & 1) + 2 * (j & 1))) & 1
      if (now === inside) continue
      inside = now
      if (inside) {
        bottom = y
        continue
      }
      while (k < open.length && open[k][1] < bottom) k++
      const same = k < open.length && open[k][1] === bottom && open[k][3] === y
      const rect: Rect = same ? open[k] : [x, bottom, x, y]
      if (!same) result.push(rect)
      continued.push(rect)
    }
    open = continued
  }
  return result
}

export function union(a: readonly Rect[], b: readonly Rect[] = []): Rect[] {
  return combine(a, b, 0b1110)
}

export function intersect(a: readonly Rect[], b: readonly Rect[]): Rect[] {
  return a.length && b.length ? combine(a, b, 0b1000) : []
}

export function subtract(a: readonly Rect[], b: readonly Rect[]): Rect[] {
  return a.length ? combine(a, b, 0b0010) : []
}

/** Moves every edge outwards, with square corners. */
export function growRegion(a: readonly Rect[], dx: number, dy: number = dx): Rect[] {
  return union(a.filter((rect) => rect[0] < rect[2] && rect[1] < rect[3]).map((rect) => grow(rect, dx, dy)))
}

/** Moves every edge inwards; parts no wider than twice the distance vanish. */
export function shrinkRegion(a: readonly Rect[], dx: number, dy: number = dx): Rect[] {
  if (!a.length) return []
  return subtract(a, growRegion(subtract([grow(boundingBox(a), 1)], a), dx, dy))
}

export function regionArea(a: readonly Rect[]): number {
  return union(a).reduce((sum, rect) => sum + (rect[2] - rect[0]) * (rect[3] - rect[1]), 0)
}

export function transpose([x0, y0, x1, y1]: Rect): Rect {
  return [y0, x0, y1, x1]
}

function orderByLeft(rects: readonly Rect[]): number[] {
  return rects.map((_, index) => index).sort((i, j) => rects[i][0] - rects[j][0])
}

/** Visits the indices of every pair that is at most `reach` apart along both axes; 0 finds those that touch. */
export function nearPairs(
  a: readonly Rect[],
  b: readonly Rect[],
  reach: number,
  visit: (i: number, j: number) => void,
): void {
  if (!a.length || !b.length) return
  const waiting = orderByLeft(b)
  let first = 0
  for (const i of orderByLeft(a)) {
    const rect = a[i]
    let [end, kept] = [first, first]
    for (; end < waiting.length && b[waiting[end]][0] <= rect[2] + reach; end++) {
      const j = waiting[end]
      const other = b[j]
      if (other[2] < rect[0] - reach) continue
      waiting[kept++] = j
      if (other[1] <= rect[3] + reach && rect[1] <= other[3] + reach) visit(i, j)
    }
    if (kept === end) continue
    // Those that the scan has not left behind close up to the rest.
    while (kept > first) waiting[--end] = waiting[--kept]
    first = end
  }
}

/** The length of the edge that two disjoint, touching rectangles share; 0 at a corner. */
export function sharedLength(a: Rect, b: Rect): number {
  return Math.min(a[2], b[2]) - Math.max(a[0], b[0]) + Math.min(a[3], b[3]) - Math.max(a[1], b[1])
}

/** The connected pieces, each canonical. Meeting at a corner does not connect. */
export function components(a: readonly Rect[]): Rect[][] {
  const rects = union(a)
  const touching = new UnionFind(rects.length)
  nearPairs(rects, rects, 0, (i, j) => {
    if (i < j && sharedLength(rects[i], rects[j]) > 0) touching.join(i, j)
  })
  return [...Map.groupBy(rects, (_, index) => touching.root(index)).values()]
}

function horizontalEdges(canonical: Rect[], side: 1 | 3): Rect[] {
  const merged: Rect[] = []
  const lastAt = new Map<number, Rect>()
  for (const rect of canonical) {
    const last = lastAt.get(rect[side])
    if (last?.[2] === rect[0]) last[2] = rect[2]
    else {
      merged.push([rect[0], rect[side], rect[2], rect[side]])
      lastAt.set(rect[side], merged[merged.length - 1])
    }
  }
  return merged
}

/** The whole edges of the outline, as rectangles without thickness, indexed by the `Side` that they face. */
export function edges(a: readonly Rect[]): [Rect[], Rect[], Rect[], Rect[]] {
  const upright = union(a)
  const turned = union(upright.map(transpose))
  return [
    horizontalEdges(turned, 1).map(transpose),
    horizontalEdges(upright, 1),
    horizontalEdges(turned, 3).map(transpose),
    horizontalEdges(upright, 3),
  ]
}

/** The empty pieces that the region surrounds. */
export function holes(a: readonly Rect[]): Rect[][] {
  if (!a.length) return []
  // The first piece holds the frame's left side, so it is the outside.
  return components(subtract([grow(boundingBox(a), 1)], a)).slice(1)
}

/** Covers the region with rectangles that cannot grow. They overlap, but none is a sliver of a wider shape. */
export function maximalRects(a: readonly Rect[]): Rect[] {
  const widened = (slabs: Rect[]): Rect[] =>
    slabs.map((slab) => {
      const rect: Rect = [...slab]
      const spans = slabs.filter((other) => other[1] <= slab[1] && slab[3] <= other[3]).sort((p, q) => p[0] - q[0])
      for (const other of spans) if (other[0] === rect[2]) rect[2] = other[2]
      for (const other of spans.reverse()) if (other[2] === rect[0]) rect[0] = other[0]
      return rect
    })
  const all = [...widened(union(a)), ...widened(union(a.map(transpose))).map(transpose)]
  return all.filter(
    (rect, at) => !all.some((other, index) => contains(other, rect) && (index < at || !contains(rect, other))),
  )
}
