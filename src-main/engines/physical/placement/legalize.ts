/** Puts cells on sites with no overlap, each near to where it is: tall cells first, and then the rest by Abacus. */
import { cellBox, cellsWithRole, roles, type Block } from '../../../model/physical/placement.ts'
import { relieveLanes, squaredDistance, type FilledLane } from './ripple-moves.ts'
import { SiteMap, vacant, type MappedRow } from './site-map.ts'

/** Abutting cells, which stand where their squared displacement is least. */
interface Cluster {
  count: number
  /** Over its cells, of the place that each wants for the cluster. */
  wanted: number
  sites: number
  at: number
}

interface Lane extends FilledLane {
  clusters: Cluster[]
}

type Method = 'abacus' | 'ripple' | 'nearest' | 'packed'

/** The methods to try where no cell should move far. */
export const ripplesFirst: Method[] = ['ripple', 'abacus', 'nearest', 'packed']

/** Visits the levels outward from a height, until their distance alone costs more than the best that was found. */
function searchLevels(map: SiteMap, y: number, visit: (level: number, cost: number) => number): void {
  const start = map.levelAt(y)
  let best = Infinity
  for (let reach = 0, isOpen = true; isOpen; reach++) {
    isOpen = false
    for (const level of [start - reach, start + reach + 1]) {
      const cost = level >= 0 && level < map.levels.length ? (map.levels[level][0].y - y) ** 2 : Infinity
      if (cost >= best) continue
      isOpen = true
      best = visit(level, cost)
    }
  }
}

function isClear(map: SiteMap, block: Block, cell: number, base: MappedRow, x: number): boolean {
  for (let up = 0; up < map.rowsOf(cell); up++) {
    if (base.level + up >= map.levels.length) return false
    const row = map.rowAt(base.level + up, x)
    const from = Math.floor(map.siteAt(row, x) + 1e-6)
    const to = Math.ceil(map.siteAt(row, x + block.width[cell]) - 1e-6)
    if (Math.abs(row.y - base.y - up * block.site.height) > 1e-6 || from < row.first) return false
    for (let site = from; site < to; site++) if (map.owner[site] !== vacant) return false
  }
  return true
}

/** A cell of an even number of rows has the same rail at both edges, so it starts only on an upright row. */
function placeTall(map: SiteMap, block: Block, cell: number): boolean {
  let best: { cost: number; row?: MappedRow; site: number } = { cost: Infinity, site: 0 }
  searchLevels(map, block.y[cell], (level, rise) => {
    for (const row of map.levels[level])
      for (let site = row.first; site < row.first + row.sites && (!row.flipY || map.rowsOf(cell) % 2); site++) {
        const cost = rise + (map.xOf(row, site) - block.x[cell]) ** 2
        if (cost < best.cost && isClear(map, block, cell, row, map.xOf(row, site))) best = { cost, row, site }
      }
    return best.cost
  })
  if (!best.row) return false
  map.stand(cell, best.row, best.site)
  map.wallOff(cellBox(block, cell))
  return true
}

/** The cluster that a cell would end if it joined the lane, and how many of the clusters before it would stay apart. */
function collapse({ from, to, clusters }: Lane, wanted: number, sites: number): [Cluster, number] {
  const last = { count: 1, wanted, sites, at: 0 }
  for (let kept = clusters.length; ; kept--) {
    last.at = Math.max(from, Math.min(to - last.sites, Math.round(last.wanted / last.count)))
    const before = kept ? clusters[kept - 1] : undefined
    if (!before || before.at + before.sites <= last.at) return [last, kept]
    last.wanted += before.wanted - last.count * before.sites
    last.count += before.count
    last.sites += before.sites
  }
}

function append(map: SiteMap, block: Block, lane: Lane, cell: number): void {
  const [last, kept] = collapse(lane, map.siteAt(lane.row, block.x[cell]), map.sitesOf(cell))
  lane.clusters.splice(kept, Infinity, last)
}

/**
 * Gives each cell a lane. `abacus` goes from left to right, and may leave only scraps of room. `ripple` takes each
 * cell's nearest lane, and then relieves those that are overfull. `nearest` takes the widest cells first, and `packed`
 * fills the lanes in order, whatever the distance.
 */
function fillLanes(map: SiteMap, block: Block, cells: number[], method: Method): Lane[] | number {
  const lanes = map
    .segments()
    .map((segment): Lane => ({ ...segment, room: segment.to - segment.from, cells: [], clusters: [] }))
  const byLevel = Map.groupBy(lanes, ({ row }) => row.level)
  const leftFirst = (a: number, b: number): number => block.x[a] + block.width[a] / 2 - block.x[b] - block.width[b] / 2
  for (const cell of cells.toSorted(method === 'abacus' ? leftFirst : (a, b) => block.width[b] - block.width[a])) {
    const sites = map.sitesOf(cell)
    let chosen = method === 'packed' ? lanes.find(({ room }) => room >= sites) : undefined
    let least = Infinity
    if (method !== 'packed')
      searchLevels(map, block.y[cell], (level, rise) => {
        for (const lane of byLevel.get(level) ?? []) {
          const wanted = map.siteAt(lane.row, block.x[cell])
          let cost = squaredDistance(map, block, cell, lane)
          if ((method === 'ripple' ? lane.to - lane.from : lane.room) < sites || cost >= least) continue
          if (method === 'abacus') {
            const [last] = collapse(lane, wanted, sites)
            cost = rise + ((last.at + last.sites - sites - wanted) * block.site.width) ** 2
          }
          if (cost < least) [least, chosen] = [cost, lane]
        }
        return least
      })
    if (!chosen) return cell
    chosen.room -= sites
    chosen.cells.push(cell)
    if (method === 'abacus') append(map, block, chosen, cell)
  }
  const overfull = method === 'ripple' ? relieveLanes(map, block, lanes) : undefined
  if (overfull) return overfull.cells[0]
  if (method !== 'abacus')
    for (const lane of lanes) for (const cell of lane.cells.sort(leftFirst)) append(map, block, lane, cell)
  return lanes
}

/** Returns a cell for which there is no room, if there is one. */
export function legalize(
  block: Block,
  methods: Method[] = ['abacus', 'ripple', 'nearest', 'packed'],
): number | undefined {
  const map = new SiteMap(block)
  const movable = cellsWithRole(block, roles.movable)
  const area = (cell: number): number => block.width[cell] * block.height[cell]
  for (const cell of movable.filter((each) => map.rowsOf(each) > 1).sort((a, b) => area(b) - area(a)))
    if (!placeTall(map, block, cell)) return cell
  const low = movable.filter((cell) => map.rowsOf(cell) === 1)
  let lanes: Lane[] | number = 0
  for (const method of methods) if (typeof lanes === 'number') lanes = fillLanes(map, block, low, method)
  if (typeof lanes === 'number') return lanes
  for (const { row, cells, clusters } of lanes) {
    let next = 0
    for (const { count, at } of clusters)
      for (let site = at, end = next + count; next < end; site += map.sitesOf(cells[next++]))
        map.stand(cells[next], row, site)
  }
  return undefined
}
