/** Rows for a utilisation and an aspect ratio, with their well taps; and fill for what the cells leave. */
import { InputError, type SourcePlace } from '../../../model/diagnostics.ts'
import type { Rect } from '../../../model/geometry.ts'
import {
  cellBox,
  cellsWithRole,
  roles,
  type Block,
  type BlockFloorplan,
  type Row,
} from '../../../model/physical/placement.ts'
import { cellWithoutRoom } from './capacity.ts'
import { SiteMap } from './site-map.ts'

export interface RowRequest {
  site: BlockFloorplan['site']
  /** The cells' share of the core. Without it: the usual one, or the highest below it that works. */
  utilization?: number
  /** Height over width. */
  aspect: number
  /** The width of a tap cell, and how far any point of a row may be from one. */
  tap?: { width: number; reach: number }
  /** The least length of the die's edge, for its pins. */
  perimeter: number
}

/** A tap or a fill cell, on its row. */
export interface Insert {
  x: number
  row: Row
  width: number
}

export interface RowPlan {
  die: Rect
  rows: Row[]
  taps: Insert[]
}

export const usualUtilization = 0.7
const mostSites = 1e8

/** The fewest, with the longest runs of sites between them. */
export function tapsOn(row: Row, { site, tap }: Pick<RowRequest, 'site' | 'tap'>): Insert[] {
  if (!tap) return []
  const size = Math.ceil(tap.width / site.width)
  const reach = Math.max(size, Math.floor(tap.reach / site.width))
  const count = Math.ceil(row.sites / (2 * reach))
  const first = Math.max(0, row.sites - reach - 2 * reach * (count - 1))
  return Array.from({ length: count }, (_, at) => ({
    x: row.x + Math.min(row.sites - size, first + 2 * reach * at) * site.width,
    row,
    width: tap.width,
  }))
}

function rowsAt(block: Block, request: RowRequest, utilization: number): RowPlan {
  const { site, aspect, perimeter } = request
  const cells = [...cellsWithRole(block, roles.movable), ...cellsWithRole(block, roles.fixed)]
  const sizes = cells.map((cell) => [
    Math.ceil(block.width[cell] / site.width),
    Math.ceil(block.height[cell] / site.height),
  ])
  const total = sizes.reduce((sum, [sites, rows]) => sum + sites * rows, 0) / utilization
  if (total > mostSites)
    throw new InputError(
      'place.utilization',
      `a utilisation of ${utilization} makes more than ${mostSites.toLocaleString('en')} sites`,
    )
  const tallest = sizes.reduce((most, [, rows]) => Math.max(most, rows), 1)
  const count = Math.max(tallest, Math.round(Math.sqrt((total * site.width * aspect) / site.height)))
  const sites = Math.max(1, Math.ceil(total / count))
  const margins = Math.max(1, Math.ceil((perimeter / 2 - sites * site.width - count * site.height) / 4 / site.height))
  const [x, y] = [Math.ceil((margins * site.height) / site.width) * site.width, margins * site.height]
  const rows = Array.from({ length: count }, (_, at): Row => ({ x, y: y + at * site.height, sites, flipY: at % 2 }))
  return {
    die: [0, 0, 2 * x + sites * site.width, 2 * y + count * site.height],
    rows,
    taps: rows.flatMap((row) => tapsOn(row, request)),
  }
}

export function planRows(block: Block, request: RowRequest, place?: SourcePlace): RowPlan {
  const { site, utilization: asked } = request
  const works = (utilization: number): boolean => {
    const { rows, taps } = rowsAt(block, request, utilization)
    const walls = taps.map(({ x, row, width }): Rect => [x, row.y, x + width, row.y + site.height])
    return cellWithoutRoom({ ...block, site, rows, blockages: [...block.blockages, ...walls] }) === undefined
  }
  const wanted = asked ?? usualUtilization
  if (wanted <= 1 && works(wanted)) return rowsAt(block, request, wanted)
  let percent = Math.min(100, Math.floor(100 * wanted))
  while (percent && !works(percent / 100)) percent--
  if (percent && asked === undefined) return rowsAt(block, request, percent / 100)
  throw new InputError(
    'place.utilization',
    `at a utilisation of ${wanted} the rows cannot hold the cells${request.tap ? ' and their well taps' : ''}`,
    {
      place,
      hint: percent
        ? `--utilization ${percent / 100} would work`
        : 'A cell is wider than the rows, or than the space between taps: lower --aspect or raise --tap-distance',
    },
  )
}

/** Covers each vacant run with the fewest cells of these widths, or as much of it as they can cover. */
export function fillRows(block: Block, widths: number[]): Insert[] {
  const map = new SiteMap(block)
  for (const cell of cellsWithRole(block, roles.movable)) map.wallOff(cellBox(block, cell))
  const sizes = widths.map((width) => width / block.site.width).filter(Number.isInteger)
  /** By the length of a run: the size of its first cell, or 0 to leave a site bare, which costs more than any cells. */
  const best = [{ size: 0, cost: 0 }]
  return map.segments().flatMap(({ row, from, to }) => {
    for (let length = best.length; length <= to - from; length++) {
      const choices = sizes
        .filter((size) => size <= length)
        .map((size) => ({ size, cost: best[length - size].cost + 1 }))
      best.push(
        choices.reduce((a, b) => (b.cost <= a.cost ? b : a), { size: 0, cost: best[length - 1].cost + mostSites }),
      )
    }
    const inserts: Insert[] = []
    for (let site = from; site < to; site += best[to - site].size || 1)
      if (best[to - site].size)
        inserts.push({ x: map.xOf(row, site), row, width: best[to - site].size * block.site.width })
    return inserts
  })
}
