/** Refuses a block that cannot be placed, and says what would do instead. */
import { InputError, type SourcePlace } from '../../../model/diagnostics.ts'
import { contains, overlaps, type Rect } from '../../../model/geometry.ts'
import { cellBox, cellsWithRole, copyPlacement, coreBox, roles, type Block } from '../../../model/physical/placement.ts'
import { legalize } from './legalize.ts'
import { SiteMap } from './site-map.ts'

/** In sites. */
export function siteUse(block: Block): { needed: number; free: number } {
  const map = new SiteMap(block)
  return {
    needed: cellsWithRole(block, roles.movable).reduce((sum, cell) => sum + map.sitesOf(cell) * map.rowsOf(cell), 0),
    free: map.segments().reduce((sum, { from, to }) => sum + to - from, 0),
  }
}

/** The cell that is left over when the rows are packed as tightly as we can, if one is. */
export function cellWithoutRoom(block: Block): number | undefined {
  return legalize(copyPlacement(block), ['packed'])
}

/** The least whole number from 1 up that passes, if one up to `most` does. */
function leastThat(passes: (value: number) => boolean, most: number): number | undefined {
  let [low, high] = [0, 1]
  for (; !passes(high); [low, high] = [high, 2 * high]) if (high > most) return undefined
  while (high - low > 1) {
    const middle = (low + high) >> 1
    if (passes(middle)) high = middle
    else low = middle
  }
  return high
}

export function noRoom(block: Block, cell: number, place?: SourcePlace): InputError {
  const { needed, free } = siteUse(block)
  const longest = block.rows.reduce((most, { sites }) => Math.max(most, sites), 0)
  const ends = new Set(new Map(block.rows.toSorted((a, b) => a.x - b.x).map((row) => [row.y, row])).values())
  const widened = (more: number): Block => ({
    ...block,
    rows: block.rows.map((row) => (ends.has(row) ? { ...row, sites: row.sites + more } : row)),
  })
  const more = leastThat((sites) => cellWithoutRoom(widened(sites)) === undefined, Math.min(needed, 1e7 / ends.size))
  const cause =
    needed > free
      ? `the cells need ${needed} sites and the rows have ${free} free: a utilisation of ${free ? ((100 * needed) / free).toFixed(1) : 'over 100'}%`
      : `${block.names[cell]} finds no room, though the cells need only ${needed} of ${free} free sites`
  const hint = more
    ? `Rows that are ${more} ${more > 1 ? 'sites' : 'site'} longer would work: ${longest + more} sites in place of ${longest}`
    : `It needs ${new SiteMap(block).rowsOf(cell)} adjoining rows`
  return new InputError('place.utilization', cause, { place, hint })
}

/** `cells` are fixed ones that belong on the rows: not pads, which lie round them. */
export function checkFixedCells(block: Block, cells: number[], place?: SourcePlace): void {
  const core = coreBox(block)
  const stray = cells.filter((cell) => !contains(core, cellBox(block, cell)))
  if (!stray.length) return
  const [cell] = stray
  const box = cellBox(block, cell)
  const { site } = block
  const within = (axis: number, step: number): number => {
    const last = Math.floor((core[axis + 2] - core[axis] - (box[axis + 2] - box[axis])) / step)
    return last < 0 ? NaN : core[axis] + step * Math.max(0, Math.min(last, Math.round((box[axis] - core[axis]) / step)))
  }
  const [x, y] = [within(0, site.width), within(1, site.height)]
  const corners = ([x0, y0, x1, y1]: Rect): string => `( ${x0} ${y0} ) ( ${x1} ${y1} )`
  const others = stray.length > 1 ? `, as do ${stray.length - 1} more` : ''
  throw new InputError(
    'place.fixed-outside',
    `the fixed cell ${block.names[cell]} at ( ${box[0]} ${box[1]} ) lies ${overlaps(core, box) ? 'partly ' : ''}outside the core ${corners(core)}${others}`,
    {
      place,
      hint: Number.isNaN(x + y)
        ? `It needs a core of ${box[2] - box[0]} by ${box[3] - box[1]}`
        : `The nearest position inside is ( ${x} ${y} )`,
    },
  )
}
