/**
 * Negotiated-congestion routing: nets may overlap at first, and contested places grow dearer until none do.
 * It is the penalty-and-retry scheme of Ekebrand and Funke (2003) on a detailed grid.
 */
import { grow, overlaps, type Rect } from '../../../model/geometry.ts'
import type { Random } from '../../../model/random.ts'
import type { Technology } from '../../../model/technology.ts'
import { buildFrame, type Frame } from '../drawing/frame.ts'
import type { FoldedCell } from '../legs.ts'
import type { Pitches } from '../pitches.ts'
import type { Placement } from '../placement/placement.ts'
import { Congestion, type Route } from './congestion.ts'
import { deriveFootprints } from './footprints.ts'
import { gridLines } from './grid-lines.ts'
import { NetRouter } from './net-router.ts'
import { forbidding, PathSearch, type Prices } from './path-search.ts'
import { RoutingGrid } from './routing-grid.ts'
import { findTerminals, type RoutingNet } from './terminals.ts'
import { mapPath, mapPoints } from './transfer.ts'

const tuning = {
  /** The price of a nanometre in conflict, in nanometres of wire. */
  firstPressure: 2,
  pressureGrowth: 1.3,
  mostPressure: 400,
  /** What a conflict adds to the history of its element and of those that overlap its centre; what a round keeps. */
  historyOfElement: 2,
  historyOfPlace: 0.4,
  historyKept: 0.7,
  /** The chance that a net without conflicts is routed again, and that one with some starts from nothing. */
  rerouteSettled: 0.05,
  rerouteWhole: 0.3,
  /** How far a path may stray along x, in wire pitches. */
  detour: 3,
}

function pricesFor(technology: Technology, { wirePitch }: Pitches): Prices {
  // Crossing the upper metal's tracks blocks many of them for the block router.
  const [alongX, alongY] = technology.metals[1].direction === 'horizontal' ? [2, 4] : [7, 4]
  return {
    alongX: [1.8, 1, alongX],
    alongY: [1.3, 1, alongY],
    bend: 0.15 * wirePitch,
    contact: wirePitch,
    via: 2.2 * wirePitch,
    offTrack: 0.8 * wirePitch,
    padLength: wirePitch,
    coupling: 0.2,
    upperWires: technology.template.routingMetals > 1,
  }
}

export class Negotiation {
  readonly placement: Placement
  readonly frame: Frame
  readonly grid: RoutingGrid
  readonly nets: RoutingNet[]
  readonly routes: Route[] = []
  /** Nets that fixed shapes cut off, whatever the other nets do. */
  readonly unreachable: RoutingNet[] = []
  /** Elements in conflict after the last round. */
  conflicts: { net: number; element: number }[] = []
  private readonly pitches: Pitches
  private readonly congestion: Congestion
  private readonly search: PathSearch
  private readonly router: NetRouter
  private readonly random: Random

  constructor(cell: FoldedCell, placement: Placement, technology: Technology, pitches: Pitches, random: Random) {
    const prices = pricesFor(technology, pitches)
    this.placement = placement
    this.pitches = pitches
    this.frame = buildFrame(cell, placement, technology, pitches)
    const lines = gridLines(this.frame, placement.pads, technology, pitches)
    this.grid = new RoutingGrid(this.frame, lines, deriveFootprints(technology), technology)
    this.nets = findTerminals(cell, this.frame, this.grid, technology)
    this.congestion = new Congestion(this.grid)
    this.search = new PathSearch(this.grid, this.congestion, prices)
    this.router = new NetRouter(this.grid, this.congestion, this.search, prices)
    this.random = random
    this.search.detour = tuning.detour * pitches.wirePitch
    this.search.pressure = tuning.firstPressure
  }

  /** In search nodes expanded, with the grid's making counted too. */
  get work(): number {
    return this.search.work + this.grid.owner.length / 2
  }

  get cost(): number {
    return this.routes.reduce((sum, route) => sum + route.cost, 0)
  }

  /** Starts from the routes and the history of the same arrangement with other gaps. */
  continueFrom(earlier: Negotiation): void {
    const { grid, pitches, congestion } = this
    if (earlier.grid.ys.join() !== grid.ys.join()) return
    const [from, to] = [earlier, this].map((side) => ({ grid: side.grid, columns: side.placement.columns }))
    const rigid = (this.frame.gates[0].leg.length + pitches.contactedGap) / 2
    const forward = mapPoints(from, to, pitches.rowHeight, rigid)
    earlier.routes.forEach(({ root, connections }, index) => {
      const moved = connections.map(({ path, terminal }) => ({
        terminal,
        path: mapPath(path, forward, earlier.grid, grid),
      }))
      this.routes[index] = this.router.adopt(this.nets[index], root, moved)
    })
    const back = mapPoints(to, from, pitches.rowHeight, rigid)
    for (let footprint = 0; footprint < grid.footprints.all.length; footprint++)
      for (let point = 0; point < grid.points; point++)
        congestion.history[footprint * grid.points + point] =
          tuning.historyKept * earlier.congestion.history[footprint * earlier.grid.points + back[point]]
    this.search.pressure = earlier.search.pressure
  }

  /** Negotiates for up to `rounds` more rounds. True once every net is wired and no two shapes conflict. */
  run(rounds: number): boolean {
    const { congestion, routes, grid, random, search } = this
    for (let round = 0; round < rounds && !this.unreachable.length; round++) {
      for (const index of random.shuffle([...this.nets.keys()])) {
        const old = routes.at(index)
        const settled = old?.complete && !congestion.conflicts(old).length
        if (settled && random.next() > tuning.rerouteSettled) continue
        if (old) congestion.remove(old)
        const keep = old && !settled && random.next() > tuning.rerouteWhole ? old : undefined
        routes[index] = this.router.wire(this.nets[index], keep?.root ?? random.below(1 << 16), keep?.connections)
        if (!routes[index].complete) this.unreachable.push(this.nets[index])
      }
      this.conflicts = routes.flatMap((route) =>
        congestion.conflicts(route).map((element) => ({ net: route.net, element })),
      )
      if (!this.conflicts.length) return !this.unreachable.length
      congestion.forget(tuning.historyKept)
      for (const { element } of this.conflicts) {
        const [x, y] = [grid.x(element), grid.y(element)]
        congestion.history[element] += tuning.historyOfElement
        congestion.penalise(grid.layerOf(element), [x, y, x, y], tuning.historyOfPlace)
      }
      search.pressure = Math.min(tuning.mostPressure, tuning.pressureGrowth * search.pressure)
    }
    return false
  }

  /** With the routing legal, reroutes each net at its true price, away from its neighbours, and keeps what is cheaper. */
  refine(passes: number): void {
    const { congestion, routes, search } = this
    const pressure = search.pressure
    search.pressure = forbidding
    congestion.history.fill(0)
    for (const route of routes) congestion.couple(route, 1)
    for (let pass = 0; pass < passes; pass++)
      routes.forEach((old, index) => {
        congestion.remove(old)
        congestion.couple(old, -1)
        const route = this.router.wire(this.nets[index], this.random.below(1 << 16))
        const better = route.complete && route.cost < old.cost * (pass ? 1 : 1.1)
        if (better && !congestion.conflicts(route).length) routes[index] = route
        else {
          congestion.remove(route)
          congestion.restore(old)
        }
        congestion.couple(routes[index], 1)
      })
    congestion.neighbours.fill(0)
    search.pressure = pressure
  }

  /** Reroutes the nets at a place where the drawn cell broke a rule that the grid does not model. */
  avoid(layer: string, box: Rect): void {
    const { layers, spacing } = this.grid.footprints
    for (const index of layers.includes(layer) ? [layers.indexOf(layer)] : layers.keys()) {
      this.congestion.penalise(index, grow(box, 1), 5)
      const near = grow(box, spacing[index] / 2)
      for (const route of this.routes)
        if (route.shapes.some((shape) => shape.layer === index && overlaps(shape.rect, near))) {
          route.complete = false
          route.connections = []
        }
    }
  }

  /** The nets that did not route, and the places where they failed. */
  trouble(): { nets: number[]; places: Rect[] } {
    const { unreachable, conflicts, grid, routes, nets } = this
    const cutOff = unreachable.flatMap((net) => {
      const { root, connections } = routes[nets.indexOf(net)]
      const reached = new Set([root, ...connections.map(({ terminal }) => terminal)])
      const open = net.terminals.filter(({ kind }, at) => !reached.has(at) && kind !== 'rail' && kind !== 'access')
      return (connections.length && open.length ? open : [net.terminals[root]]).map(({ box }) => box)
    })
    return {
      nets: [...new Set([...unreachable, ...conflicts].map(({ net }) => net))],
      places: [...cutOff, ...conflicts.map(({ element }) => grid.rectOf(element))],
    }
  }
}
