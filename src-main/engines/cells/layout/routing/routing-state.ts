/** The routes of one stick diagram while they are ripped up and rerouted, and what they cost as they stand. */
import type { Random } from '../../../../model/random.ts'
import type { Limits } from '../constraints/limits.ts'
import type { Pitches } from '../pitches.ts'
import { Compactor } from './compactor.ts'
import { Congestion, type Connection, type Route } from './congestion.ts'
import { MazeSearch } from './maze-search.ts'
import { NetRouter } from './net-router.ts'
import { PiecePricing } from './piece-pricing.ts'
import { contactLosses, type Prices } from './prices.ts'
import { blocked, type RoutingGrid } from './routing-grid.ts'
import { findTerminals, type RoutingNet } from './terminals.ts'

/** A legal routing. */
export interface Routing {
  grid: RoutingGrid
  routes: Route[]
  /** In each row. */
  sites: number
  usesUpperMetal: boolean
  cost: number
}

export class RoutingState {
  readonly grid: RoutingGrid
  readonly nets: RoutingNet[]
  readonly routes: Route[]
  readonly congestion: Congestion
  readonly compactor: Compactor
  readonly pricing: PiecePricing
  readonly search: MazeSearch
  readonly limits: Limits
  readonly prices: Prices
  readonly pitches: Pitches
  readonly random: Random
  /** The width of its transistors alone. */
  readonly leastWidth: number
  private readonly router: NetRouter

  constructor(grid: RoutingGrid, limits: Limits, prices: Prices, pitches: Pitches, random: Random) {
    this.grid = grid
    this.limits = limits
    this.prices = prices
    this.pitches = pitches
    this.random = random
    this.nets = findTerminals(grid, limits.pins, prices).filter(({ terminals }) => terminals.length)
    this.congestion = new Congestion(grid)
    this.compactor = new Compactor(grid)
    this.pricing = new PiecePricing(grid, this.congestion, this.compactor, prices, contactLosses(grid, prices, pitches))
    this.search = new MazeSearch(grid, this.pricing, prices)
    this.router = new NetRouter(grid, this.congestion, this.compactor, this.search, this.pricing, prices, random)
    this.routes = this.nets.map((net) => this.router.keepOnly(net, 0, []))
    this.compactor.aimAt(0)
    this.leastWidth = this.compactor.needed
  }

  /** In search nodes expanded, with all else counted at about the same price. */
  get work(): number {
    return this.search.work + this.compactor.work / 2 + this.router.work + this.grid.size ** 2 / 4
  }

  /** Takes out all of a net but `kept`. */
  ripUp(index: number, kept: Connection[]): void {
    const { root } = this.remove(index)
    this.routes[index] = this.router.keepOnly(this.nets[index], root, kept)
  }

  /** Routes what `kept` leaves of a net; with nothing kept, from any of its terminals. */
  reroute(index: number, kept: Connection[]): Route {
    const { root } = this.remove(index)
    this.pricing.walls.survey(this.routes)
    return (this.routes[index] = this.router.wire(this.nets[index], kept.length ? root : -1, kept))
  }

  /** Closes elements for good, and reroutes what used them. False if that cuts a net off. */
  bar(elements: number[]): boolean {
    for (const element of elements) this.grid.owner[element] = blocked
    this.pricing.presentCost = this.prices.site
    return this.routes.every(({ connections }, index) => {
      const kept = connections.filter(
        (connection) => !connection.elements.some((element) => elements.includes(element)),
      )
      return kept.length === connections.length || this.reroute(index, kept).complete
    })
  }

  /** Goes back to earlier routes. */
  restore(routes: Route[]): void {
    routes.forEach((route, index) => {
      if (route === this.routes[index]) return
      this.remove(index)
      this.congestion.restore(route)
      this.compactor.add(route.posts)
      this.routes[index] = route
    })
  }

  isContested({ elements }: Connection): boolean {
    for (let at = 0; at < elements.length; at++) if (this.congestion.isContested(elements[at])) return true
    return false
  }

  /** Whether a connection holds the cell at its width, or a pin from its place. The compactor must be up to date. */
  isCritical({ pieces }: Connection, { gatePosts }: Route, slack: number): boolean {
    return pieces.some(({ post, gate, kind }) => {
      const { least, most } = post ?? gatePosts.get(gate)!
      return kind !== 'gate' && most - least <= slack
    })
  }

  /** The connections that clash with something. */
  countContested(): number {
    let count = 0
    for (const { connections } of this.routes)
      for (const connection of connections) if (this.isContested(connection)) count++
    return count
  }

  get usesUpperMetal(): boolean {
    return this.routes.some((route) => route.usesUpperMetal)
  }

  /** Of all but the width. */
  get wiringCost(): number {
    let cost = this.usesUpperMetal ? this.prices.upperMetal + this.prices.walledPin * this.walledPins().length : 0
    for (const route of this.routes)
      cost += route.cost + this.pinCost(route) + (route.offTrack ? Math.max(0, this.pricing.trackWorth) : 0)
    return cost
  }

  /** The routes as they stand, if they are legal. */
  routing(): Routing | undefined {
    const { grid, routes, compactor, usesUpperMetal } = this
    compactor.update()
    if (compactor.excess > 0 || routes.some(({ complete }) => !complete) || this.countContested()) return undefined
    const { sites } = this
    return { grid, routes: [...routes], sites, usesUpperMetal, cost: this.wiringCost + this.widthCost(sites) }
  }

  /** In each row, by the last compaction. */
  get sites(): number {
    return Math.max(this.limits.leastSites, Math.ceil(this.compactor.needed / this.pitches.site))
  }

  widthCost(sites: number): number {
    const { grid, prices, limits } = this
    return sites * grid.sticks.rows * prices.site + prices.tooWide * Math.max(0, sites - limits.mostSites)
  }

  /** Where nets clash, and the terminals that fixed shapes cut off. */
  trouble(): { net: number; element: number }[] {
    return this.routes.flatMap(({ net, connections, complete }, index) => {
      const contested = connections
        .flatMap(({ elements }) => elements)
        .filter((element) => this.congestion.isContested(element))
      const cutOff = complete
        ? []
        : this.nets[index].terminals.flatMap(({ kind, entries }) =>
            kind === 'gate' || kind === 'junction' ? (entries.at(0)?.node ?? 0) : [],
          )
      return [...contested, ...cutOff].map((element) => ({ net, element }))
    })
  }

  /** For the distance along x between a pin and where it is wanted. */
  private pinCost({ posts }: Route): number {
    if (!this.limits.pins.size) return 0
    const pin = posts.find(({ limits }) => limits?.wantedX !== undefined)
    return pin
      ? this.prices.movedPin *
          (pin.limits!.pull ?? 1) *
          Math.max(0, pin.least - pin.limits!.wantedX!, pin.limits!.wantedX! - pin.most)
      : 0
  }

  /** The connections to pins that other nets' upper metal walls in. */
  walledPins(): Connection[] {
    const { walls } = this.pricing
    walls.survey(this.routes)
    return this.routes.flatMap(({ net, connections }) =>
      connections.filter(({ to }) => to.terminal.kind === 'access' && walls.close(to.node, net)),
    )
  }

  private remove(index: number): Route {
    const route = this.routes[index]
    this.congestion.remove(route)
    this.compactor.remove(route.posts)
    return route
  }
}
