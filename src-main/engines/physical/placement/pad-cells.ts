/** Room for the router: cells with many pins for their width are placed as if they were wider. */
import { cellsWithRole, roles, type Block } from '../../../model/physical/placement.ts'
import { cellWithoutRoom, siteUse } from './capacity.ts'
import { SiteMap } from './site-map.ts'

/** The padded cells leave the rest of the free sites to the legaliser. */
const fullest = 0.94
const step = 0.05

/** Each cell gets `sitesPerPin` for each of its pins, or as near to that as fits. The padding is on its right. */
export function padCells(block: Block, sitesPerPin: number): Block {
  const map = new SiteMap(block)
  const pins = new Int32Array(block.names.length)
  for (const cell of block.pinCell) pins[cell]++
  const cells = cellsWithRole(block, roles.movable).filter((cell) => map.rowsOf(cell) === 1)
  for (let share = sitesPerPin; share > step; share -= step) {
    const padded = { ...block, width: block.width.slice() }
    // The fractions are carried from cell to cell, so that the total grows smoothly with the share.
    let carry = 0
    for (const cell of cells) {
      carry += Math.max(0, share * pins[cell] - map.sitesOf(cell))
      padded.width[cell] += Math.floor(carry) * block.site.width
      carry %= 1
    }
    const { needed, free } = siteUse(padded)
    if (needed <= fullest * free && cellWithoutRoom(padded) === undefined) return padded
  }
  return block
}
