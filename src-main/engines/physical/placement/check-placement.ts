/** Whether a placement is legal, by geometry alone: it shares nothing with the legaliser. */
import Flatbush from 'flatbush'
import { overlaps, grow } from '../../../model/geometry.ts'
import { cellBox, cellsWithRole, roles, type Block, type Row } from '../../../model/physical/placement.ts'

const tolerance = 1e-4

/** The first fault that is found, in words. */
export function placementFault(block: Block): string | undefined {
  const { site, names } = block
  const movable = cellsWithRole(block, roles.movable)
  const heightKey = (y: number): number => Math.round(y / tolerance)
  const rowsAt = Map.groupBy(block.rows, ({ y }) => heightKey(y))
  for (const cell of movable) {
    const [x0, y0, x1, y1] = cellBox(block, cell)
    const under = (y: number): Row | undefined =>
      rowsAt.get(heightKey(y))?.find(({ x, sites }) => x <= x0 + tolerance && x1 <= x + sites * site.width + tolerance)
    const row = under(y0)
    if (!row) return `${names[cell]} is on no row`
    let rows = 1
    for (; y0 + rows * site.height < y1 - tolerance; rows++)
      if (!under(y0 + rows * site.height)) return `${names[cell]} stands out of the rows`
    const column = (x0 - row.x) / site.width
    if (Math.abs(column - Math.round(column)) > tolerance) return `${names[cell]} is between sites`
    if (row.flipY !== undefined && row.flipY !== (rows % 2 ? block.flipY[cell] : 0))
      return `${names[cell]} has its rails on the wrong supplies`
  }
  if (!movable.length) return undefined
  const solid = [...movable, ...cellsWithRole(block, roles.fixed)]
  const boxes = [...solid.map((cell) => cellBox(block, cell)), ...block.blockages]
  const index = new Flatbush(boxes.length)
  for (const box of boxes) index.add(...box)
  index.finish()
  for (const [at, cell] of movable.entries()) {
    const inner = grow(boxes[at], -tolerance)
    const [other] = index.search(...inner, (found) => found !== at && overlaps(inner, boxes[found]))
    if (other !== undefined) return `${names[cell]} overlaps ${names[solid[other]] ?? 'a blockage or a halo'}`
  }
  return undefined
}
