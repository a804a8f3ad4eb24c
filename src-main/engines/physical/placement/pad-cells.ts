/** Room for the router: cells are placed as if they were wider. */
import { cellsWithRole, roles, type Block } from '../../../model/physical/placement.ts'
import { cellWithoutRoom, siteUse } from './capacity.ts'
import { SiteMap } from './site-map.ts'

/** The padded cells leave the rest of the free sites to the legaliser. */
const fullest = 0.94
const step = 0.05

/**
 * Each cell gets `sitesPerPin` for each of its pins or its width over `density`, whichever is more, and then its
 * `padding`; or as near to that as fits. The added sites are on its right.
 */
export function padCells<B extends Block>(
  block: B,
  { sitesPerPin = 0, density = 1, padding }: { sitesPerPin?: number; density?: number; padding?: number[] },
): B {
  if (!sitesPerPin && density >= 1 && !padding) return block
  const map = new SiteMap(block)
  const pins = new Int32Array(block.names.length)
  for (const cell of block.pinCell) pins[cell]++
  const cells = cellsWithRole(block, roles.movable).filter((cell) => map.rowsOf(cell) === 1)
  const most = sitesPerPin || 2
  for (let share = most; share > step; share -= step) {
    const [perPin, part] = [sitesPerPin && share, share / most]
    const padded = { ...block, width: block.width.slice() }
    // The fractions are carried from cell to cell, so that the total grows smoothly with the share.
    let carry = 0
    for (const cell of cells) {
      const sites = map.sitesOf(cell)
      carry +=
        Math.max(0, perPin * pins[cell] - sites, part * (sites / density - sites)) + part * (padding?.[cell] ?? 0)
      padded.width[cell] += Math.floor(carry) * block.site.width
      carry %= 1
    }
    const { needed, free } = siteUse(padded)
    if (needed <= fullest * free && cellWithoutRoom(padded) === undefined) return padded
  }
  return block
}
