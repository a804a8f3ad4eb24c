/**
 * Negotiated-congestion routing: nets may overlap at first, and contested places grow dearer until none do.
 * It is the penalty-and-retry scheme of Ekebrand and Funke (2003) on a detailed grid.
 */
import { boundingBox, grow, type Rect } from '../../../model/geometry.ts'
import type { Random } from '../../../model/random.ts'
import type { Technology } from '../../../model/technology.ts'
import type { Frame } from '../drawing/frame.ts'
import type { FoldedCell } from '../legs.ts'
import type { Pitches } from '../pitches.ts'
import { Congestion, type Route } from './congestion.ts'
import { deriveFootprints } from './footprints.ts'
import { gridLines } from './grid-lines.ts'
import { NetRouter } from './net-router.ts'
import { forbidding, PathSearch, type Prices } from './path-search.ts'
import { RoutingGrid } from './routing-grid.ts'
import { findTerminals, type RoutingNet } from './terminals.ts'

const env = (name: string, value: number): number => Number(process.env[name] ?? value)
const P0 = env('P0', 0.5),
  PG = env('PG', 1.15),
  PM = env('PM', 6),
  HS = env('HS', 0.25),
  HE = env('HE', 0.5),
  HR = env('HR', 0.1),
  ALL = env('ALL', 6)

function pricesFor(technology: Technology, { wirePitch }: Pitches): Prices {
  // Crossing the upper metal's tracks blocks many of them for the block router.
  const [alongX, alongY] = technology.metals[1].direction === 'horizontal' ? [2, 4] : [5, 3]
  return {
    alongX: [1.8, 1, alongX],
    alongY: [1.3, 1, alongY],
    bend: 0.15 * wirePitch,
    contact: wirePitch,
    via: 2.2 * wirePitch,
    offTrack: 0.4 * wirePitch,
    padLength: wirePitch,
    coupling: 0.2,
    upperWires: technology.template.routingMetals > 1,
  }
}

export class Negotiation {
  readonly grid: RoutingGrid
  readonly nets: RoutingNet[]
  readonly routes: Route[] = []
  /** Nets that fixed shapes cut off, whatever the other nets do. */
  readonly unreachable: RoutingNet[] = []
  /** Elements in conflict after the last round, and the fewest after any. */
  conflicts: { net: number; element: number }[] = []
  fewestConflicts = Infinity
  rounds = 0
  private readonly congestion: Congestion
  private readonly search: PathSearch
  private readonly router: NetRouter
  private readonly random: Random

  constructor(
    cell: FoldedCell,
    frame: Frame,
    pads: number[],
    technology: Technology,
    pitches: Pitches,
    random: Random,
  ) {
    const prices = pricesFor(technology, pitches)
    this.grid = new RoutingGrid(
      frame,
      gridLines(frame, pads, technology, pitches),
      deriveFootprints(technology),
      technology,
    )
    this.nets = findTerminals(cell, frame, this.grid, technology)
    this.congestion = new Congestion(this.grid)
    this.search = new PathSearch(this.grid, this.congestion, prices)
    this.router = new NetRouter(this.grid, this.congestion, this.search, prices)
    this.random = random
    this.search.pressure = P0
  }

  get work(): number {
    return this.search.work + this.grid.owner.length
  }

  get cost(): number {
    return this.routes.reduce((sum, route) => sum + route.cost, 0)
  }

  /** Negotiates for up to `rounds` more rounds. True once no two shapes conflict. */
  run(rounds: number): boolean {
    const { congestion, routes, grid, random, search } = this
    for (const end = this.rounds + rounds; this.rounds < end && !this.unreachable.length; this.rounds++) {
      const everyNet = this.rounds % ALL === 0 || !this.conflicts.length
      for (const index of random.shuffle([...this.nets.keys()])) {
        if (routes[index] && !everyNet && !congestion.conflicts(routes[index]).length) continue
        if (routes[index]) congestion.remove(routes[index])
        const route = this.router.wire(this.nets[index], random.below(1 << 16))
        if (route) routes[index] = route
        else this.unreachable.push(this.nets[index])
      }
      if (this.unreachable.length) return false
      this.conflicts = routes.flatMap((route) =>
        congestion.conflicts(route).map((element) => ({ net: route.net, element })),
      )
      this.fewestConflicts = Math.min(this.fewestConflicts, this.conflicts.length)
      if (!this.conflicts.length) return true
      for (const { element } of this.conflicts) {
        const [x, y] = [grid.x(element), grid.y(element)]
        congestion.history[element] += HE
        congestion.penalise(grid.layerOf(element), [x, y, x, y], HR)
      }
      search.pressure = Math.min(PM, search.pressure * PG + HS * 0)
    }
    return false
  }

  /** With the routing legal, reroutes each net at its true price, away from its neighbours, and keeps what is cheaper. */
  refine(passes: number): void {
    const { congestion, routes, search } = this
    const [pressure, history] = [search.pressure, congestion.history.slice()]
    search.pressure = forbidding
    congestion.history.fill(0)
    for (const route of routes) congestion.couple(route, 1)
    for (let pass = 0; pass < passes; pass++)
      routes.forEach((old, index) => {
        congestion.remove(old)
        congestion.couple(old, -1)
        const route = this.router.wire(this.nets[index], this.random.below(1 << 16))
        if (route && route.cost < old.cost * (pass ? 1 : 1.1) && !congestion.conflicts(route).length)
          routes[index] = route
        else {
          if (route) congestion.remove(route)
          congestion.restore(old)
        }
        congestion.couple(routes[index], 1)
      })
    congestion.neighbours.fill(0)
    congestion.history.set(history)
    search.pressure = pressure
  }

  /** Steers later rounds away from a place where the drawn cell broke a rule that the grid does not model. */
  avoid(layer: string, box: Rect): void {
    const { layers } = this.grid.footprints
    for (const index of layers.includes(layer) ? [layers.indexOf(layer)] : layers.keys())
      this.congestion.penalise(index, grow(box, 1), 2)
  }

  /** The nets that did not route, and the region in which they failed. */
  trouble(): { nets: number[]; region: Rect } {
    const { unreachable, conflicts, grid } = this
    if (unreachable.length) {
      const terminals = unreachable
        .flatMap((net) => net.terminals)
        .filter(({ kind }) => kind === 'gate' || kind === 'junction')
      return { nets: unreachable.map(({ net }) => net), region: boundingBox(terminals.map(({ box }) => box)) }
    }
    return {
      nets: [...new Set(conflicts.map(({ net }) => net))],
      region: boundingBox(conflicts.map(({ element }) => grid.rectOf(element))),
    }
  }
}
