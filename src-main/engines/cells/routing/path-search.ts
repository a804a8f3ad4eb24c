/** A* from the part of a net that is already wired to the nearest terminal that is not, and the prices that it uses. */
import type { Congestion } from './congestion.ts'
import { lowerMetal, polyPlane, upperMetal, type PadChoice } from './footprints.ts'
import { NodeQueue } from './node-queue.ts'
import { free, type RoutingGrid } from './routing-grid.ts'
import type { Terminal } from './terminals.ts'

/** Prices in nanometres of lower-metal wire. */
export interface Prices {
  /** By plane, for each nanometre along x and along y. */
  alongX: [number, number, number]
  alongY: [number, number, number]
  bend: number
  contact: number
  via: number
  offTrack: number
  /** How many nanometres of wire a pad counts for when it is in conflict. */
  padLength: number
  coupling: number
  /** Whether upper-metal wires are allowed at all. */
  upperWires: boolean
}

/** Under a pressure this high a conflict is refused outright. */
export const forbidding = Infinity

/** Overestimating the way to go gives slightly longer paths for far fewer nodes. */
const greed = 2

export class PathSearch {
  /** The price of each nanometre in conflict with one other net. */
  pressure = 0
  /** Nodes expanded so far: the measure of work. */
  work = 0
  net = 0
  private readonly grid: RoutingGrid
  private readonly congestion: Congestion
  private readonly prices: Prices
  private readonly queue = new NodeQueue()
  private readonly distance: Float64Array
  private readonly previous: Int32Array
  /** By node, `2 * search` once it is reached and `2 * search + 1` once it is settled. */
  private readonly state: Int32Array
  private readonly target: Int32Array
  private readonly columnOf: Int16Array
  private readonly rowOf: Int16Array
  private readonly xToGo: Float64Array
  private readonly yToGo: Float64Array
  private readonly planeToGo = new Float64Array(3)
  private search = 0
  /** The search stays this near to the targets along x, counted from the nearest source. */
  private horizon = Infinity
  private leeway = Infinity
  /** How far a path may stray along x. */
  detour = Infinity

  constructor(grid: RoutingGrid, congestion: Congestion, prices: Prices) {
    const nodes = 3 * grid.points
    this.grid = grid
    this.congestion = congestion
    this.prices = prices
    this.distance = new Float64Array(nodes)
    this.previous = new Int32Array(nodes)
    this.state = new Int32Array(nodes)
    this.target = new Int32Array(nodes).fill(-1)
    this.columnOf = new Int16Array(nodes).map((_, node) => node % grid.columns)
    this.rowOf = new Int16Array(nodes).map((_, node) => (node % grid.points) / grid.columns)
    this.xToGo = new Float64Array(grid.columns)
    this.yToGo = new Float64Array(grid.ys.length)
  }

  /** What each nanometre of an element costs on top of its base price. */
  toll(element: number): number {
    const owner = this.grid.owner[element]
    if (owner !== free && owner !== this.net) return Infinity
    const users = this.congestion.users[element]
    const history = this.congestion.history[element]
    return users ? history + users * this.pressure * (1 + 0.2 * history) : history
  }

  private padToll(choice: PadChoice, point: number): number {
    const { points } = this.grid
    return Math.min(this.toll(choice[0] * points + point), this.toll(choice[1] * points + point))
  }

  /** The price of a contact, on diffusion or on poly. */
  contactPrice(point: number, onPoly: boolean): number {
    const { footprints, points, polyContactAllowed } = this.grid
    if (onPoly && !polyContactAllowed[point]) return Infinity
    let toll = onPoly ? this.padToll(footprints.polyPad, point) : 0
    if (toll === Infinity) return toll
    toll += this.padToll(footprints.contactPad, point) + 0.3 * this.toll(footprints.contactCut * points + point)
    return this.prices.contact + this.prices.padLength * toll
  }

  private viaPrice(point: number): number {
    const { footprints, points } = this.grid
    const toll =
      this.padToll(footprints.viaUpperPad, point) +
      0.5 * this.padToll(footprints.viaLowerPad, point) +
      0.3 * this.toll(footprints.viaCut * points + point)
    return this.prices.via + this.prices.padLength * toll
  }

  /** What it costs to attach a terminal at one of its nodes. */
  entryPrice(terminal: Terminal, node: number): number {
    const { grid, prices } = this
    const point = node % grid.points
    if (terminal.kind === 'junction') return this.contactPrice(point, false)
    if (terminal.kind === 'access') {
      const offTrack = grid.lines.xTracks.has(grid.x(node)) ? 0 : prices.offTrack
      return offTrack + 0.5 * prices.padLength * this.padToll(grid.footprints.accessPad, point)
    }
    const y = grid.y(node)
    const plane = (node / grid.points) | 0
    return Math.max(0, terminal.box[1] - y, y - terminal.box[3]) * prices.alongY[plane]
  }

  /** Whether every step of a path has a finite price. */
  isOpen(path: number[]): boolean {
    const { points } = this.grid
    return path.every((node, at) => {
      if (this.toll(node) === Infinity) return false
      if (!at || Math.abs(node - path[at - 1]) !== points) return true
      const lower = Math.min(node, path[at - 1])
      return (lower < points ? this.contactPrice(lower, true) : this.viaPrice(lower - points)) < Infinity
    })
  }

  /** Starts a search for any of `targets`. Sources are added next. */
  begin(targets: Terminal[], nearby: boolean): void {
    const { xs, ys } = this.grid
    const { xToGo, yToGo, planeToGo, prices } = this
    this.search++
    this.queue.size = 0
    this.horizon = Infinity
    this.leeway = nearby ? this.detour : Infinity
    xToGo.fill(Infinity)
    yToGo.fill(Infinity)
    planeToGo.fill(Infinity)
    for (const { box, kind } of targets) {
      for (let at = 0; at < xs.length; at++)
        xToGo[at] = Math.min(xToGo[at], Math.max(0, box[0] - xs[at], xs[at] - box[2]))
      for (let at = 0; at < ys.length; at++)
        yToGo[at] = Math.min(yToGo[at], Math.max(0, box[1] - ys[at], ys[at] - box[3]))
      const plane = kind === 'gate' ? polyPlane : kind === 'access' ? upperMetal : lowerMetal
      const level = [0, prices.contact, prices.contact + prices.via]
      for (let from = 0; from < 3; from++) {
        const climb = kind === 'rail' ? 0 : Math.abs(level[from] - level[plane])
        planeToGo[from] = Math.min(planeToGo[from], climb + (kind === 'junction' ? prices.contact : 0))
      }
    }
  }

  addSource(node: number, price: number): void {
    if (price < Infinity) this.horizon = Math.min(this.horizon, this.xToGo[this.columnOf[node]] + this.leeway)
    this.reach(node, (node / this.grid.points) | 0, price, -1)
  }

  private reach(node: number, plane: number, distance: number, from: number): void {
    const reached = 2 * this.search
    if (distance === Infinity || this.state[node] > reached) return
    if (this.state[node] === reached && this.distance[node] <= distance) return
    this.state[node] = reached
    this.distance[node] = distance
    this.previous[node] = from
    const toGo = this.xToGo[this.columnOf[node]] + this.yToGo[this.rowOf[node]]
    this.queue.push(node, distance + greed * toGo + this.planeToGo[plane])
  }

  /** Returns the cheapest path, source first, and the terminal that it reaches. */
  finish(targets: Terminal[], usePoly: boolean): { path: number[]; terminal: Terminal } | undefined {
    const { grid, prices, queue, state, target, previous } = this
    const { xs, ys, columns, points, above, below } = grid
    const { neighbours } = this.congestion
    const settled = 2 * this.search + 1
    const rows = ys.length
    const arrived = 3 * points
    targets.forEach(({ nodes }, index) => nodes.forEach((node) => (target[node] = index)))
    let best = Infinity
    let bestNode = -1
    while (queue.size) {
      const node = queue.pop()
      if (node === arrived) break
      if (state[node] === settled || this.xToGo[this.columnOf[node]] > this.horizon) continue
      state[node] = settled
      this.work++
      const distance = this.distance[node]
      if (target[node] >= 0) {
        const total = distance + this.entryPrice(targets[target[node]], node)
        if (total < best) {
          best = total
          bestNode = node
          queue.push(arrived, total)
        }
      }
      const plane = node < points ? 0 : node < 2 * points ? 1 : 2
      const column = this.columnOf[node]
      const row = this.rowOf[node]
      const from = previous[node]
      const came = from < 0 ? 0 : Math.abs(from - node)
      const turnToX = distance + (came > 1 && came !== points ? prices.bend : 0)
      const turnToY = distance + (came === 1 ? prices.bend : 0)
      if (plane !== upperMetal || prices.upperWires)
        for (let way = 0; way < 4; way++) {
          let next: number
          let length: number
          if (way < 2) {
            const to = way ? column + 1 : column - 1
            if (to < 0 || to === columns) continue
            next = node + to - column
            length = Math.abs(xs[to] - xs[column])
          } else {
            const to = way === 2 ? above[plane * rows + row] : below[plane * rows + row]
            if (to < 0) continue
            next = node + (to - row) * columns
            length = Math.abs(ys[to] - ys[row])
          }
          if (state[next] === settled) continue
          const price = (way < 2 ? prices.alongX[plane] : prices.alongY[plane]) + prices.coupling * neighbours[next]
          this.reach(next, plane, (way < 2 ? turnToX : turnToY) + length * (price + this.toll(next)), node)
        }
      const point = node - plane * points
      if (plane === lowerMetal) {
        if (usePoly && state[point] !== settled && this.toll(point) < Infinity)
          this.reach(point, polyPlane, distance + this.contactPrice(point, true), node)
        if (state[node + points] !== settled && this.toll(node + points) < Infinity)
          this.reach(node + points, upperMetal, distance + this.viaPrice(point), node)
      } else if (state[points + point] !== settled && this.toll(points + point) < Infinity) {
        const price = plane === polyPlane ? this.contactPrice(point, true) : this.viaPrice(point)
        this.reach(points + point, lowerMetal, distance + price, node)
      }
    }
    const terminal = targets[target[bestNode]]
    for (const { nodes } of targets) for (const node of nodes) target[node] = -1
    if (bestNode < 0) return undefined
    const path: number[] = []
    for (let node = bestNode; node >= 0; node = previous[node]) path.push(node)
    return { path: path.reverse(), terminal }
  }
}
