/**
 * What each piece of a path costs one net, in congestion and in width.
 *
 * The compactor knows the range of x in which each piece of a path could stand, with all other shapes pushed aside.
 * Where that range is inside out, the cell would grow by that much, and the path pays for it: once for the worst piece
 * in each column, since pieces above each other lengthen parallel paths of the constraint graph.
 */
import type { Compactor } from './compactor.ts'
import type { Congestion } from './congestion.ts'
import type { Post } from './posts.ts'
import type { ContactLosses, Prices } from './prices.ts'
import { free, type Fitting, type RoutingGrid } from './routing-grid.ts'
import type { Entry } from './terminals.ts'
import { Walls } from './walls.ts'

export class PiecePricing {
  /** The price of crossing another net, and of each nanometre that the cell grows. */
  presentCost = 0
  stretch = 0
  net = 0
  /** The most that a pin's place on a track is worth; negative to leave tracks aside. `onTrack` tells what `enter` chose. */
  trackWorth = -1
  onTrack = false
  /** The growth that the path has paid for in its present column. */
  paid = 0
  /** The range of the piece under construction. */
  least = 0
  most = 0
  readonly walls: Walls
  private gatePosts = new Map<number, Post>()
  private readonly grid: RoutingGrid
  private readonly congestion: Congestion
  private readonly compactor: Compactor
  private readonly prices: Prices
  private readonly losses: ContactLosses

  constructor(grid: RoutingGrid, congestion: Congestion, compactor: Compactor, prices: Prices, losses: ContactLosses) {
    this.grid = grid
    this.congestion = congestion
    this.compactor = compactor
    this.prices = prices
    this.losses = losses
    this.walls = new Walls(grid)
  }

  /** The congestion cost of an element: its history, and its present use by other nets. */
  congestionCost(element: number): number {
    const owner = this.grid.owner[element]
    if (owner !== free && owner !== this.net) return Infinity
    const { users, history, userSum, rivalry } = this.congestion
    const count = users[element]
    if (count === 0) return history[element] * this.presentCost
    return this.presentCost * (history[element] + (count === 1 ? 1 + rivalry[this.net][userSum[element]] : 2 * count))
  }

  lossAt(node: number): number {
    return this.losses.net[node] === this.net ? 0 : this.losses.price[node]
  }

  /** Turns to another net. */
  begin(net: number, gatePosts: Map<number, Post>): void {
    this.net = net
    this.gatePosts = gatePosts
  }

  /** Begins a piece with one element. */
  open(element: number, footprint: number): void {
    this.least = 0
    this.most = this.compactor.width
    this.include(element, footprint)
  }

  include(element: number, footprint: number): void {
    const { compactor, net } = this
    this.narrow(compactor.leastAt(element, footprint, net), compactor.mostAt(element, footprint, net))
    const gate = this.grid.heldBy[element]
    if (gate >= 0) this.tieTo(gate)
  }

  private narrow(least: number, most: number): void {
    if (least > this.least) this.least = least
    if (most < this.most) this.most = most
  }

  private tieTo(gate: number): void {
    const post = this.gatePosts.get(gate)
    if (post !== undefined) this.narrow(post.least, post.most)
  }

  /** The price of the piece's growth beyond what the path has paid for. */
  private owing(): number {
    const growth = this.least - this.most - this.paid
    return growth > 0 ? this.stretch * growth : 0
  }

  pay(): number {
    const price = this.owing()
    this.paid = Math.max(this.paid, this.least - this.most)
    return price
  }

  /** Adds a fitting to the piece, in the column that begins at element `first`. Lists its footprints in `chosen`. */
  private fit(first: number, { required, pads }: Fitting, chosen?: number[]): number {
    let price = 0
    for (let at = 0; at < required.length; at++) {
      const footprint = required[at]
      price += 0.4 * this.congestionCost(first + footprint)
      if (price === Infinity) return price
      this.include(first + footprint, footprint)
      chosen?.push(footprint)
    }
    for (let at = 0; at < pads.length; at++) {
      const one = pads[at][0]
      const other = pads[at][1]
      const { least, most } = this
      let cheapest = 0.6 * this.congestionCost(first + one)
      let footprint = one
      this.include(first + one, one)
      const total = cheapest + this.owing()
      if (total > 0 && other !== one) {
        const leastOfOne = this.least
        const mostOfOne = this.most
        const second = 0.6 * this.congestionCost(first + other)
        this.least = least
        this.most = most
        this.include(first + other, other)
        if (second + this.owing() < total) {
          cheapest = second
          footprint = other
        } else {
          this.least = leastOfOne
          this.most = mostOfOne
        }
      }
      price += cheapest
      chosen?.push(footprint)
    }
    return price
  }

  /** What a contact or a via at the node costs in congestion and growth. */
  cross(node: number, via: Fitting, chosen?: number[]): number {
    this.least = 0
    this.most = this.compactor.width
    return this.fit(node - (node % this.grid.size), via, chosen) + this.pay()
  }

  /** What it costs to attach a terminal at one of its entries. */
  enter(entry: Entry, chosen?: number[]): number {
    const { kind, index, limits } = entry.terminal
    const { compactor } = this
    const wire = entry.node % this.grid.size
    this.open(entry.node, wire)
    if (kind === 'gate') this.tieTo(index)
    let price = entry.length + this.fit(entry.node - wire, entry, chosen)
    if (kind !== 'access') return price + this.pay()
    if (this.walls.close(entry.node, this.net)) price += this.prices.walledPin
    if (limits) this.narrow(compactor.leastWithin(limits), compactor.mostWithin(limits))
    if (limits?.wantedX !== undefined)
      price +=
        this.prices.movedPin * (limits.pull ?? 1) * Math.max(0, this.least - limits.wantedX, limits.wantedX - this.most)
    price += this.pay()
    const after = compactor.trackAfter(this.least)
    const before = compactor.trackBefore(this.most)
    const track = after <= before || after - this.most <= this.least - before ? after : before
    this.narrow(track, Math.max(track, before))
    const snapping = this.owing()
    this.onTrack = snapping <= this.trackWorth
    return price + (this.onTrack ? snapping : Math.max(0, this.trackWorth))
  }
}
