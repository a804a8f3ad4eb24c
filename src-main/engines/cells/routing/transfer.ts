/** Carries a routing over to the same arrangement with other gaps, so that only what no longer fits is routed again. */
import type { RoutingGrid } from './routing-grid.ts'

/** Moves x as the columns moved. Within `rigid` of a gate, where its contacts are, it keeps its distance to that gate. */
function warp(x: number, from: number[], to: number[], rigid: number): number {
  const after = from.findIndex((column) => column > x)
  if (after === 0) return x + to[0] - from[0]
  if (after < 0) return from.length ? x + to.at(-1)! - from.at(-1)! : x
  const [oldGap, newGap] = [from[after] - from[after - 1], to[after] - to[after - 1]]
  const fixed = Math.min(rigid, oldGap / 2, newGap / 2)
  const offset = x - from[after - 1]
  if (offset <= fixed) return to[after - 1] + offset
  if (oldGap - offset <= fixed) return to[after] - (oldGap - offset)
  return to[after - 1] + fixed + ((offset - fixed) * (newGap - 2 * fixed)) / (oldGap - 2 * fixed)
}

export interface Side {
  grid: RoutingGrid
  /** For each cell row, the centres of its gate columns. */
  columns: number[][]
}

/** For each grid point of `from`, the nearest point of `to`. The two grids have the same rows. */
export function mapPoints(from: Side, to: Side, rowHeight: number, rigid: number): Int32Array {
  const { xs } = to.grid
  const byCellRow = from.columns.map((columns, row) => {
    let at = 0
    return from.grid.xs.map((x) => {
      const wanted = warp(x, columns, to.columns[row], rigid)
      while (at + 1 < xs.length && Math.abs(xs[at + 1] - wanted) < Math.abs(xs[at] - wanted)) at++
      return at
    })
  })
  const points = new Int32Array(from.grid.points)
  from.grid.ys.forEach((y, row) =>
    byCellRow[Math.floor(y / rowHeight)].forEach(
      (column, at) => (points[row * from.grid.columns + at] = row * xs.length + column),
    ),
  )
  return points
}

/** The path on the new grid, with the runs along x filled in or shortened. */
export function mapPath(path: number[], points: Int32Array, from: RoutingGrid, to: RoutingGrid): number[] {
  const mapped: number[] = []
  const visit = (node: number): void => {
    if (node === mapped.at(-2)) mapped.pop()
    else if (node !== mapped.at(-1)) mapped.push(node)
  }
  for (const old of path) {
    const node = Math.floor(old / from.points) * to.points + points[old % from.points]
    for (let last = mapped.at(-1); last !== undefined && last % to.columns !== node % to.columns; last = mapped.at(-1))
      visit(last + Math.sign((node % to.columns) - (last % to.columns)))
    visit(node)
  }
  return mapped
}
