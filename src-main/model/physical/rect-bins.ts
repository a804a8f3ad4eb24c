/** Millions of rectangles in typed arrays, sorted into square bins. Coordinates are whole nanometres. */
import type { Rect } from '../geometry.ts'
import { withRoom } from '../typed-arrays.ts'

export class RectBins {
  count = 0
  /** Four for each rectangle. */
  corners = new Int32Array(0)
  private starts?: Int32Array
  private entries = new Int32Array(0)
  private left = 0
  private bottom = 0
  private shift = 0
  private columns = 0
  private rows = 0

  constructor(rects: Iterable<Rect> = []) {
    for (const rect of rects) this.add(rect)
  }

  add(rect: Rect): number {
    const corners = (this.corners = withRoom(this.corners, 4 * this.count + 4))
    for (let side = 0; side < 4; side++) corners[4 * this.count + side] = rect[side]
    this.starts = undefined
    return this.count++
  }

  rect(index: number): Rect {
    const { corners } = this
    return [corners[4 * index], corners[4 * index + 1], corners[4 * index + 2], corners[4 * index + 3]]
  }

  /** Those within `reach` along both axes, each once. 0 finds those that touch, and -1 those that share area. */
  near(box: Rect, reach = 0): number[] {
    const starts = this.starts ?? this.build()
    const { corners, entries, left, bottom, shift, columns } = this
    const x0 = box[0] - reach
    const y0 = box[1] - reach
    const x1 = box[2] + reach
    const y1 = box[3] + reach
    const firstColumn = Math.max(0, (Math.min(x0, x1) - left) >> shift)
    const firstRow = Math.max(0, (Math.min(y0, y1) - bottom) >> shift)
    const lastColumn = Math.min(columns - 1, (Math.max(x0, x1) - left) >> shift)
    const lastRow = Math.min(this.rows - 1, (Math.max(y0, y1) - bottom) >> shift)
    const found: number[] = []
    for (let row = firstRow; row <= lastRow; row++)
      for (let column = firstColumn; column <= lastColumn; column++)
        for (let at = starts[row * columns + column], end = starts[row * columns + column + 1]; at < end; at++) {
          const own = 4 * entries[at]
          if (corners[own] > x1 || corners[own + 1] > y1 || corners[own + 2] < x0 || corners[own + 3] < y0) continue
          const isFirstBin =
            (column === firstColumn || (corners[own] - left) >> shift === column) &&
            (row === firstRow || (corners[own + 1] - bottom) >> shift === row)
          if (isFirstBin) found.push(entries[at])
        }
    return found
  }

  /** The parts of a box that no rectangle covers. */
  uncovered(box: Rect): Rect[] {
    let parts = [box]
    for (const index of this.near(box, -1)) {
      parts = without(parts, this.rect(index))
      if (!parts.length) break
    }
    return parts
  }

  covers(box: Rect): boolean {
    return !this.uncovered(box).length
  }

  private build(): Int32Array {
    const { corners, count } = this
    const box = count ? this.rect(0) : [0, 0, 0, 0]
    for (let at = 0; at < 4 * count; at++) box[at & 3] = (at & 2 ? Math.max : Math.min)(box[at & 3], corners[at])
    const [left, bottom] = ([this.left, this.bottom] = box)
    let shift = 9
    for (; ; shift++) {
      this.columns = ((box[2] - left) >> shift) + 1
      this.rows = ((box[3] - bottom) >> shift) + 1
      let size = this.columns * this.rows
      for (let at = 0; at < 4 * count; at += 4)
        size += (((corners[at + 2] - corners[at]) >> shift) + 1) * (((corners[at + 3] - corners[at + 1]) >> shift) + 1)
      if (size <= 4 * count + 16) break
    }
    const { columns, rows } = this
    const visit = (action: (bin: number, index: number) => void): void => {
      for (let at = 0; at < 4 * count; at += 4)
        for (let row = (corners[at + 1] - bottom) >> shift; row <= (corners[at + 3] - bottom) >> shift; row++)
          for (let column = (corners[at] - left) >> shift; column <= (corners[at + 2] - left) >> shift; column++)
            action(row * columns + column, at >> 2)
    }
    const starts = new Int32Array(columns * rows + 1)
    visit((bin) => starts[bin]++)
    for (let bin = 1; bin < starts.length; bin++) starts[bin] += starts[bin - 1]
    const entries = (this.entries = new Int32Array(starts[columns * rows]))
    visit((bin, index) => (entries[--starts[bin]] = index))
    this.shift = shift
    return (this.starts = starts)
  }
}

/** What is left of disjoint rectangles outside another. */
export function without(parts: Rect[], cover: Rect): Rect[] {
  const rest: Rect[] = []
  for (const part of parts) {
    const x0 = Math.max(part[0], cover[0])
    const x1 = Math.min(part[2], cover[2])
    if (x0 >= x1 || cover[1] >= part[3] || cover[3] <= part[1]) {
      rest.push(part)
      continue
    }
    if (part[0] < x0) rest.push([part[0], part[1], x0, part[3]])
    if (part[2] > x1) rest.push([x1, part[1], part[2], part[3]])
    if (part[1] < cover[1]) rest.push([x0, part[1], x1, cover[1]])
    if (part[3] > cover[3]) rest.push([x0, cover[3], x1, part[3]])
  }
  return rest
}
