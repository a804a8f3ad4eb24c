/** Changes to a legal placement that keep it legal. Each is planned as a list of cells and their new sites. */
import { cellBox, cellsWithRole, roles, type Block } from '../../../model/physical/placement.ts'
import { SiteMap, vacant, wall, type MappedRow } from './site-map.ts'

/** A plan that disturbs more cells than this seldom pays. */
const mostCells = 6

export class RowMoves {
  readonly map: SiteMap
  /** The cells that can be moved: those one row high. */
  readonly cells: number[] = []
  /** By cell. */
  readonly site: Int32Array
  readonly size: Int32Array
  readonly row: MappedRow[]
  /** The plan. */
  count = 0
  readonly planned = new Int32Array(mostCells)
  readonly plannedSite = new Int32Array(mostCells)
  readonly plannedRow: MappedRow[]
  private readonly owner: Int32Array
  /** The cells that have left their sites, and the sites that the last `put` disturbed. */
  private lifted = vacant
  private alsoLifted = vacant
  private from = 0
  private to = 0

  constructor(block: Block) {
    const map = (this.map = new SiteMap(block))
    this.owner = map.owner
    this.site = new Int32Array(block.names.length)
    this.size = this.site.map((_, cell) => map.sitesOf(cell))
    this.row = block.names.map((_, cell) => map.rowAt(map.levelAt(block.y[cell]), block.x[cell]))
    this.plannedRow = Array.from(this.planned, () => map.levels[0][0])
    for (const cell of cellsWithRole(block, roles.movable)) {
      if (map.rowsOf(cell) > 1) {
        map.wallOff(cellBox(block, cell))
        continue
      }
      this.cells.push(cell)
      this.site[cell] = Math.round(map.siteAt(this.row[cell], block.x[cell]))
      this.owner.fill(cell, this.site[cell], this.site[cell] + this.size[cell])
    }
  }

  stay(cell: number): boolean {
    this.count = 0
    return this.add(cell, this.row[cell], this.site[cell])
  }

  /** Puts the cell about the target site, and pushes others aside. */
  insert(cell: number, row: MappedRow, target: number, rightward: boolean): boolean {
    const other = this.owner[target]
    this.count = 0
    this.lifted = this.alsoLifted = cell
    const gap = other < 0 || other === cell ? target : this.site[other] + (rightward ? 0 : this.size[other])
    return this.put(cell, row, gap, target - (this.size[cell] >> 1), rightward)
  }

  /** Exchanges two cells, and pushes others aside for the wider. */
  swap(cell: number, other: number, rightward: boolean): boolean {
    const { site, size, row } = this
    this.count = 0
    this.lifted = cell
    this.alsoLifted = other
    const extra = rightward ? 0 : size[other] - size[cell]
    if (!this.put(cell, row[other], site[other] + (size[other] >> 1), site[other] + extra, rightward)) return false
    const { from, to } = this
    if (!this.put(other, row[cell], site[cell] + (size[cell] >> 1), site[cell] - extra, rightward)) return false
    return this.to <= from || to <= this.from
  }

  /** Exchanges the shortest two runs of equal length that start, or end, with the two cells. It needs no spare site. */
  swapRuns(cell: number, other: number, rightward: boolean): boolean {
    const { site, size, owner } = this
    const step = rightward ? 1 : -1
    const own = site[cell] + (rightward ? 0 : size[cell] - 1)
    const far = site[other] + (rightward ? 0 : size[other] - 1)
    let ownLength = 0
    let farLength = 0
    this.count = 0
    do {
      const isOwn = ownLength <= farLength
      const next = owner[isOwn ? own + step * ownLength : far + step * farLength]
      if (next === wall) return false
      if (
        next !== vacant &&
        !this.add(next, this.row[isOwn ? other : cell], site[next] + (isOwn ? far - own : own - far))
      )
        return false
      if (isOwn) ownLength += next === vacant ? 1 : size[next]
      else farLength += next === vacant ? 1 : size[next]
    } while (ownLength !== farLength)
    return ownLength <= Math.abs(far - own)
  }

  carryOut(): void {
    const { planned, site, size, owner } = this
    for (let at = 0; at < this.count; at++)
      for (let own = site[planned[at]], end = own + size[planned[at]]; own < end; own++) owner[own] = vacant
    for (let at = 0; at < this.count; at++) {
      const cell = planned[at]
      site[cell] = this.plannedSite[at]
      this.row[cell] = this.plannedRow[at]
      for (let own = site[cell], end = own + size[cell]; own < end; own++) owner[own] = cell
      this.map.stand(cell, this.row[cell], site[cell])
    }
  }

  private add(cell: number, row: MappedRow, site: number): boolean {
    if (this.count === mostCells) return false
    this.planned[this.count] = cell
    this.plannedRow[this.count] = row
    this.plannedSite[this.count++] = site
    return true
  }

  private isFree(site: number): boolean {
    const owner = this.owner[site]
    return owner === vacant || owner === this.lifted || owner === this.alsoLifted
  }

  /** Into the opening round `gap`, a place between two sites that no standing cell lies across. */
  private put(cell: number, row: MappedRow, gap: number, wanted: number, rightward: boolean): boolean {
    const size = this.size[cell]
    let low = gap
    let high = gap
    while (low > gap - size && this.isFree(low - 1)) low--
    while (high < gap + size && this.isFree(high)) high++
    if (high - low >= size) {
      this.from = Math.max(low, Math.min(high - size, wanted))
      this.to = this.from + size
      return this.add(cell, row, this.from)
    }
    const { count } = this
    if (this.push(cell, row, low, high, rightward)) return true
    this.count = count
    return this.push(cell, row, low, high, !rightward)
  }

  private push(cell: number, row: MappedRow, low: number, high: number, rightward: boolean): boolean {
    const { size } = this
    const step = rightward ? 1 : -1
    let lacking = size[cell] - (high - low)
    let site = rightward ? high : low - 1
    if (!this.add(cell, row, rightward ? low : high - size[cell])) return false
    while (lacking) {
      if (this.isFree(site)) {
        lacking--
        site += step
        continue
      }
      const other = this.owner[site]
      if (other === wall || !this.add(other, row, this.site[other] + step * lacking)) return false
      site += step * size[other]
    }
    this.from = rightward ? low : site + 1
    this.to = rightward ? site : high
    return true
  }
}
