/** Every site of every row, numbered in one run with a wall between rows, and what stands on it. */
import type { Rect } from '../../../model/geometry.ts'
import { cellBox, cellsWithRole, roles, type Block, type Row } from '../../../model/physical/placement.ts'

export const vacant = -1
export const wall = -2
/** Of a site or a row: what rounding may add to a length. */
const slop = 1e-6

export interface MappedRow extends Row {
  /** The number of its first site. */
  first: number
  level: number
}

/** A run of vacant sites. */
export interface Segment {
  row: MappedRow
  from: number
  to: number
}

export class SiteMap {
  /** The rows at each height, from the bottom and from the left. */
  readonly levels: MappedRow[][]
  /** By site: a cell, `vacant` or `wall`. Fixed cells and blockages are walls. */
  readonly owner: Int32Array
  private readonly block: Block

  constructor(block: Block) {
    this.block = block
    let next = 1
    const sorted = block.rows.toSorted((a, b) => a.y - b.y || a.x - b.x)
    this.levels = [...Map.groupBy(sorted, ({ y }) => y).values()].map((rows, level) =>
      rows.map((row) => ({ ...row, level, first: (next += row.sites + 1) - row.sites - 1 })),
    )
    this.owner = new Int32Array(next).fill(wall)
    for (const { first, sites } of this.levels.flat()) this.owner.fill(vacant, first, first + sites)
    for (const box of block.blockages) this.wallOff(box)
    for (const cell of cellsWithRole(block, roles.fixed)) this.wallOff(cellBox(block, cell))
  }

  sitesOf(cell: number): number {
    return Math.max(1, Math.ceil(this.block.width[cell] / this.block.site.width - slop))
  }

  rowsOf(cell: number): number {
    return Math.max(1, Math.ceil(this.block.height[cell] / this.block.site.height - slop))
  }

  xOf(row: MappedRow, site: number): number {
    return row.x + (site - row.first) * this.block.site.width
  }

  /** Not rounded, and not kept within the row. */
  siteAt(row: MappedRow, x: number): number {
    return row.first + (x - row.x) / this.block.site.width
  }

  /** The last level at or below this height, or the lowest. */
  levelAt(y: number): number {
    let [low, high] = [0, this.levels.length - 1]
    while (low < high) {
      const middle = (low + high + 1) >> 1
      if (this.levels[middle][0].y <= y + slop) low = middle
      else high = middle - 1
    }
    return low
  }

  /** The last row of the level that starts at or before x, or its first. */
  rowAt(level: number, x: number): MappedRow {
    const rows = this.levels[level]
    let at = rows.length - 1
    while (at && rows[at].x > x + slop) at--
    return rows[at]
  }

  boxOf({ row, from, to }: Segment): Rect {
    return [this.xOf(row, from), row.y, this.xOf(row, to), row.y + this.block.site.height]
  }

  segments(): Segment[] {
    const found: Segment[] = []
    for (const row of this.levels.flat())
      for (let site = row.first; site < row.first + row.sites; site++) {
        const from = site
        while (this.owner[site] === vacant) site++
        if (site > from) found.push({ row, from, to: site })
      }
    return found
  }

  /** Every site that the box touches. */
  wallOff([x0, y0, x1, y1]: Rect): void {
    if (x1 <= x0 || y1 <= y0) return
    for (let level = this.levelAt(y0); level < this.levels.length && this.levels[level][0].y < y1 - slop; level++)
      for (const row of this.levels[level]) {
        const from = Math.max(row.first, Math.floor(this.siteAt(row, x0) + slop))
        const to = Math.min(row.first + row.sites, Math.ceil(this.siteAt(row, x1) - slop))
        if (from < to && row.y + this.block.site.height > y0 + slop) this.owner.fill(wall, from, to)
      }
  }

  /** Gives the block this position for the cell, and the way up that the row asks for. */
  stand(cell: number, row: MappedRow, site: number): void {
    this.block.x[cell] = this.xOf(row, site)
    this.block.y[cell] = row.y
    if (row.flipY !== undefined) this.block.flipY[cell] = row.flipY
  }
}
