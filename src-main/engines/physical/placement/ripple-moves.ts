/**
 * Legalisation by ripple moves (Hur and Lillis, 2000; Brenner, 2012). A lane that is overfull hands a cell to a
 * neighbour, and that one another to the next, along the cheapest path to free sites. So many cells move by one row,
 * and none far. A step may also exchange two cells, which lets scraps of room be used, or move several for a wide one.
 * The path is found by Dijkstra's search.
 */
import type { Block } from '../../../model/physical/placement.ts'
import { NodeQueue } from '../../../solvers/node-queue.ts'
import type { Segment, SiteMap } from './site-map.ts'

export interface FilledLane extends Segment {
  /** Below zero while it is overfull. */
  room: number
  cells: number[]
}

/** Cells go to the next lane, and perhaps one comes back. `sites` is what that lane gains. */
interface Step {
  cells: number[]
  back: number
  sites: number
  cost: number
}

const noCell = -1
/** In squared row heights: of any move, and of each site that the next lane must hand on. */
const [moveCost, usualSiteCost, highSiteCost] = [0.3, 0.5, 100]
const mostInStep = 8

/** Those beside each lane, and the nearest above and below it. */
function neighboursOf(map: SiteMap, lanes: FilledLane[]): number[][] {
  const boxes = lanes.map((lane) => map.boxOf(lane))
  const byLevel = Map.groupBy(lanes.keys(), (lane) => lanes[lane].row.level)
  return lanes.map(({ row: { level } }, lane) => {
    const over = (step: number): number[] => {
      for (let at = level + step; at >= 0 && at < map.levels.length; at += step) {
        const found = byLevel
          .get(at)
          ?.filter((other) => boxes[other][0] <= boxes[lane][2] && boxes[lane][0] <= boxes[other][2])
        if (found?.length) return found
      }
      return []
    }
    return [...[lane - 1, lane + 1].filter((other) => lanes[other]?.row.level === level), ...over(-1), ...over(1)]
  })
}

class Ripples {
  private readonly map: SiteMap
  private readonly block: Block
  private readonly lanes: FilledLane[]
  private readonly neighbours: number[][]
  /** By lane and neighbour: the cheapest step for each number of sites. */
  private readonly steps: (Step[] | undefined)[][]
  private readonly queue = new NodeQueue()

  constructor(map: SiteMap, block: Block, lanes: FilledLane[]) {
    this.map = map
    this.block = block
    this.lanes = lanes
    this.neighbours = neighboursOf(map, lanes)
    this.steps = lanes.map(() => [])
  }

  /** Takes at least so many sites from a lane, by Dijkstra's search. False if no path leads to room. */
  relieve(source: number, sites: number, siteCost: number): boolean {
    const { lanes, neighbours, queue } = this
    const labels = new Map([
      [source, { cost: 0, surplus: sites, from: source, step: undefined as Step | undefined, isDone: false }],
    ])
    queue.size = 0
    queue.push(source, 0)
    while (queue.size) {
      const lane = queue.pop()
      const label = labels.get(lane)!
      if (label.isDone) continue
      label.isDone = true
      if (!label.surplus) {
        for (let at = lane; at !== source; at = labels.get(at)!.from) {
          const { from, step } = labels.get(at)!
          for (const cell of step!.cells) this.move(cell, from, at)
          if (step!.back !== noCell) this.move(step!.back, at, from)
        }
        return true
      }
      neighbours[lane].forEach((next, at) => {
        if (labels.get(next)?.isDone) return
        for (const step of (this.steps[lane][at] ??= this.stepsBetween(lanes[lane], lanes[next]))) {
          if (step.sites < label.surplus || step.cells.includes(label.step?.back ?? noCell)) continue
          const surplus = Math.max(0, step.sites - Math.max(0, lanes[next].room))
          const cost = label.cost + step.cost + siteCost * surplus
          if (cost >= (labels.get(next)?.cost ?? Infinity)) continue
          labels.set(next, { cost, surplus, from: lane, step, isDone: false })
          queue.push(next, cost)
        }
      })
    }
    return false
  }

  private move(cell: number, from: number, to: number): void {
    const { lanes, steps, neighbours } = this
    lanes[from].cells.splice(lanes[from].cells.indexOf(cell), 1)
    lanes[to].cells.push(cell)
    lanes[from].room += this.map.sitesOf(cell)
    lanes[to].room -= this.map.sitesOf(cell)
    for (const lane of [from, to]) steps[lane] = []
    for (const lane of [from, to])
      for (const other of neighbours[lane])
        if (neighbours[other].includes(lane)) steps[other][neighbours[other].indexOf(lane)] = undefined
  }

  /** Of each cell alone: its squared displacement grows by that much. */
  private singleSteps(from: FilledLane, to: FilledLane): Step[] {
    const { map, block } = this
    return from.cells.map((cell) => {
      const growth = squaredDistance(map, block, cell, to) - squaredDistance(map, block, cell, from)
      const cost = moveCost + Math.max(0, growth) / block.site.height ** 2
      return { cells: [cell], back: noCell, sites: map.sitesOf(cell), cost }
    })
  }

  /** One cell, an exchange of two, or the few that are cheapest for their width. */
  private stepsBetween(from: FilledLane, to: FilledLane): Step[] {
    const cheapest = (steps: Step[]): Step[] => {
      const bySites: Step[] = []
      for (const step of steps) if (step.cost < (bySites[step.sites]?.cost ?? Infinity)) bySites[step.sites] = step
      return bySites.filter(Boolean)
    }
    const singles = this.singleSteps(from, to)
    const [steps, backs] = [cheapest(singles), cheapest(this.singleSteps(to, from))]
    for (const { cells, sites, cost } of [...steps])
      for (const other of backs)
        if (sites > other.sites)
          steps.push({ cells, back: other.cells[0], sites: sites - other.sites, cost: cost + other.cost })
    let several: Step = { cells: [], back: noCell, sites: 0, cost: 0 }
    for (const { cells, sites, cost } of singles
      .sort((a, b) => a.cost / a.sites - b.cost / b.sites)
      .slice(0, mostInStep))
      steps.push(
        (several = {
          cells: [...several.cells, ...cells],
          back: noCell,
          sites: several.sites + sites,
          cost: several.cost + cost,
        }),
      )
    return cheapest(steps)
  }
}

/** From where a cell is to the nearest place in a lane. */
export function squaredDistance(map: SiteMap, block: Block, cell: number, { row, from, to }: Segment): number {
  const wanted = map.siteAt(row, block.x[cell])
  return (
    (row.y - block.y[cell]) ** 2 + (Math.max(0, from - wanted, wanted + map.sitesOf(cell) - to) * block.site.width) ** 2
  )
}

/** Moves cells between the lanes until none is overfull. Returns a lane that stays so, if one does. */
export function relieveLanes(map: SiteMap, block: Block, lanes: FilledLane[]): FilledLane | undefined {
  const ripples = new Ripples(map, block, lanes)
  if (lanes.reduce((sum, { room }) => sum + room, 0) < 0) return lanes.find(({ room }) => room < 0)
  // The fullest go first, while room is still near.
  for (const at of [...lanes.keys()].sort((a, b) => lanes[a].room - lanes[b].room))
    for (const lane = lanes[at]; lane.room < 0;) {
      const narrowest = lane.cells.reduce((least, cell) => Math.min(least, map.sitesOf(cell)), -lane.room)
      if (!ripples.relieve(at, narrowest, usualSiteCost) && !ripples.relieve(at, 1, highSiteCost)) return lane
    }
  return undefined
}
