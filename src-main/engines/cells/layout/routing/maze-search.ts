/** Maze routing: A* search from the part of a net that is already wired to the nearest terminal that is not. */
import { lowerMetal, polyPlane, upperMetal } from './footprints.ts'
import { NodeQueue } from '../../../../solvers/node-queue.ts'
import type { PiecePricing } from './piece-pricing.ts'
import type { Prices } from './prices.ts'
import type { RoutingGrid } from './routing-grid.ts'
import type { Entry, Terminal } from './terminals.ts'

/** Overestimating the way to go gives slightly longer paths for far fewer nodes. */
const greed = 1.5
/** How far along x a path may stray, in wire pitches. */
const stray = 7

export interface Found {
  path: number[]
  from: Entry | undefined
  to: Entry
}

export class MazeSearch {
  useUpperMetal = true
  upperMayTurn = false
  /** Nodes expanded so far: the measure of work. */
  work = 0
  private readonly grid: RoutingGrid
  private readonly pricing: PiecePricing
  private readonly prices: Prices
  private readonly queue = new NodeQueue()
  private readonly distance: Float64Array
  private readonly previous: Int32Array
  private readonly payments: Int32Array
  /** By node, `2 * search` once it is reached and `2 * search + 1` once it is settled. */
  private readonly state: Int32Array
  /** By node: one more than its place in `entries`, if it is a target. */
  private readonly target: Int32Array
  private readonly xToGo: Float64Array
  private readonly yToGo: Float64Array
  private readonly xs: Int32Array
  private readonly upperRunsAlongX: boolean
  private readonly perClash: number
  private entries: Entry[] = []
  private sources = new Map<number, Entry>()
  private search = 0
  private best = Infinity
  private usePoly = true
  /** The search stays within this estimate of the targets along x. */
  private horizon = Infinity

  constructor(grid: RoutingGrid, pricing: PiecePricing, prices: Prices) {
    const nodes = grid.owner.length
    this.grid = grid
    this.pricing = pricing
    this.prices = prices
    this.distance = new Float64Array(nodes)
    this.previous = new Int32Array(nodes)
    this.payments = new Int32Array(nodes)
    this.state = new Int32Array(nodes)
    this.target = new Int32Array(nodes)
    this.xToGo = new Float64Array(grid.columns)
    this.yToGo = new Float64Array(grid.wires)
    this.xs = Int32Array.from(grid.sticks.xs)
    this.upperRunsAlongX = grid.technology.metals[1].direction === 'horizontal'
    this.perClash = 0.5 / prices.contact
  }

  /** Starts a search for any of `targets`. Sources are added next. */
  aimAt(targets: Terminal[], usePoly: boolean): void {
    const { grid, xs, xToGo, yToGo, prices, entries } = this
    for (const { node } of entries) this.target[node] = 0
    entries.length = 0
    this.sources.clear()
    this.search++
    this.queue.size = 0
    this.best = Infinity
    this.usePoly = usePoly
    xToGo.fill(Infinity)
    yToGo.fill(Infinity)
    for (const terminal of targets)
      for (const entry of terminal.entries) {
        this.target[entry.node] = entries.push(entry)
        xToGo[(entry.node / grid.size) | 0] = yToGo[entry.node % grid.size] = 0
      }
    for (let at = 1; at < xs.length; at++)
      xToGo[at] = Math.min(xToGo[at], xToGo[at - 1] + greed * (xs[at] - xs[at - 1]))
    for (let at = xs.length - 1; at > 0; at--)
      xToGo[at - 1] = Math.min(xToGo[at - 1], xToGo[at] + greed * (xs[at] - xs[at - 1]))
    const goals: number[] = []
    for (let wire = 0; wire < grid.wires; wire++) if (yToGo[wire] === 0) goals.push(wire)
    for (let wire = 0; wire < grid.wires; wire++)
      for (const goal of goals) {
        const climb = Math.abs(grid.plane[wire] - grid.plane[goal]) * prices.contact
        yToGo[wire] = Math.min(yToGo[wire], greed * Math.abs(grid.y[wire] - grid.y[goal]) + climb)
      }
    this.horizon = Infinity
  }

  /** Starts paths at a node of the tree, or at an entry of a terminal. */
  addSource(node: number, toStart: number, entry?: Entry): void {
    const { size } = this.grid
    const column = (node / size) | 0
    const wire = node - column * size
    if (!this.allows(wire) || this.xToGo[column] > this.horizon) return
    this.pricing.paid = 0
    const price =
      toStart + (entry === undefined ? 0 : 0.5 * this.pricing.congestionCost(node) + this.pricing.enter(entry))
    if (price >= this.best) return
    this.horizon = Math.min(this.horizon, this.xToGo[column] + stray * this.prices.contact)
    if (!this.reach(node, column, wire, price, -1)) return
    if (entry === undefined) this.sources.delete(node)
    else this.sources.set(node, entry)
  }

  private allows(wire: number): boolean {
    return this.usePoly || this.grid.plane[wire] !== polyPlane
  }

  /** Returns whether this is the best way to the node so far. */
  private reach(node: number, column: number, wire: number, distance: number, from: number): boolean {
    const reached = 2 * this.search
    const state = this.state[node]
    if (distance >= this.best || (state >= reached && (state > reached || distance >= this.distance[node])))
      return false
    this.state[node] = reached
    this.distance[node] = distance
    this.previous[node] = from
    this.payments[node] = this.pricing.paid
    this.queue.push(node, distance + this.xToGo[column] + this.yToGo[wire])
    return true
  }

  /** Returns the cheapest path, source first. */
  finish(): Found | undefined {
    const { queue, state } = this
    const { size } = this.grid
    const settled = 2 * this.search + 1
    let to: Entry | undefined
    while (queue.size > 0 && queue.leastKey < this.best) {
      const node = queue.pop()
      const column = (node / size) | 0
      if (state[node] === settled || this.xToGo[column] > this.horizon) continue
      state[node] = settled
      this.work++
      if (this.target[node] !== 0) {
        const entry = this.entries[this.target[node] - 1]
        this.pricing.paid = this.payments[node]
        const total = this.distance[node] + this.pricing.enter(entry)
        if (total < this.best) {
          this.best = total
          to = entry
        }
      }
      this.expand(node, column, node - column * size)
    }
    if (to === undefined) return undefined
    const path: number[] = []
    for (let node = to.node; node >= 0; node = this.previous[node]) path.push(node)
    path.reverse()
    return { path, from: this.sources.get(path[0]), to }
  }

  private expand(node: number, column: number, wire: number): void {
    const { grid, prices, pricing, xs, state } = this
    const { size, y } = grid
    const settled = 2 * this.search + 1
    const plane = grid.plane[wire]
    const distance = this.distance[node]
    const paid = this.payments[node]
    const from = this.previous[node]
    const cameAlongX = from >= 0 && Math.abs(from - node) === size
    const cameAlongY = from >= 0 && !cameAlongX && grid.plane[from - column * size] === plane
    const isUpper = plane === upperMetal
    const alongX = !isUpper || this.upperMayTurn || this.upperRunsAlongX
    const alongY = !isUpper || this.upperMayTurn || !this.upperRunsAlongX
    const mayRun = !isUpper || this.useUpperMetal
    pricing.open(node, wire)
    const { least, most } = pricing
    for (let way = -1; way <= 1 && mayRun; way += 2) {
      const side = column + way
      let next = node + way * size
      if (alongX && side >= 0 && side < xs.length && state[next] !== settled) {
        const price =
          Math.abs(xs[side] - xs[column]) * prices.alongX[plane] + pricing.congestionCost(next) + pricing.lossAt(next)
        pricing.paid = Math.max(0, least - most)
        this.reach(next, side, wire, distance + price + (cameAlongY ? prices.bend : 0), node)
      }
      const track = wire + way
      next = node + way
      if (alongY && track >= 0 && track < grid.wires && grid.plane[track] === plane && state[next] !== settled) {
        const length = Math.abs(y[track] - y[wire])
        const share = Math.min(1, length * this.perClash)
        const price = length * prices.alongY[plane] + share * (pricing.congestionCost(next) + pricing.lossAt(next))
        if (price === Infinity) continue
        pricing.least = least
        pricing.most = most
        pricing.paid = paid
        pricing.include(next, track)
        this.reach(next, column, track, distance + price + pricing.pay() + (cameAlongX ? prices.bend : 0), node)
      }
    }
    for (let way = 0; way < 2; way++) {
      const via = way ? grid.viaUp[wire] : grid.viaDown[wire]
      if (via === undefined || !this.allows(via.to)) continue
      const next = node - wire + via.to
      if (state[next] === settled) continue
      const isContact = plane + grid.plane[via.to] === polyPlane + lowerMetal
      const toRail = !isContact && grid.owner[way ? next : node] === pricing.net
      if (!isContact && !toRail && !this.useUpperMetal) continue
      const price = distance + (isContact || toRail ? prices.contact : prices.via) + 0.3 * pricing.congestionCost(next)
      if (price >= this.best || (state[next] === settled - 1 && price >= this.distance[next])) continue
      pricing.paid = paid
      this.reach(next, column, via.to, price + pricing.cross(node, via), node)
    }
  }
}
