/** A* maze routing on a lattice, from any number of sources to the cheapest of several goals. Costs are in nanometres of wire. */
import { NodeQueue } from '../../../solvers/node-queue.ts'
import { alongX, alongY, isOnTrack, nodeCount, stepOf, up, type Lattice } from './lattice.ts'

export interface Prices {
  via: number
  /** The factor on a wire across its layer's direction. */
  wrongWay: number
  /** By layer, the factor on its wires. None is under 1. */
  layers: number[]
  /** The factor on the estimate. Over 1, the search is quicker and may miss the best path by as much. */
  greed: number
}

/** A fixed shape adds this to the occupancy of the edges that it blocks, and a wire adds 1. */
export const fixedOccupancy = 1 << 10

/** Columns, rows and layers that hold the nearest goals. */
export interface Aim {
  column0: number
  column1: number
  row0: number
  row1: number
  layer0: number
  layer1: number
}

const source = 6

export class MazeSearch {
  /** By edge: how many shapes of other nets it would conflict with, and its history cost. */
  readonly occupancy: Int32Array
  readonly history: Float32Array
  /** The price of an occupied edge, and of one that a fixed shape blocks. */
  present = 0
  blocked = 1e6
  /** By node: 0, or 1 more than the cost of ending there. */
  readonly goals: Float32Array
  /** By node: a wire there costs this much more for each nanometre. */
  detour: Float32Array | undefined
  /** The search stays inside. */
  bounds: [column0: number, row0: number, column1: number, row1: number]
  /** Of the path that was found last, with its ends. */
  cost = 0
  /** By layer and kind of edge. */
  readonly steps: Int32Array
  readonly prices: Float32Array
  private readonly grid: Lattice
  private readonly viaPrice: number
  private readonly wrongWay: number
  private readonly greed: number
  private readonly costs: Float32Array
  private readonly visits: Int32Array
  /** By node: `2 * kind`, plus 1 if it was reached backward along the edge. */
  private readonly arrivals: Uint8Array
  private readonly queue = new NodeQueue()
  /** Nodes that were reached hold this, and those that were expanded 1 more. */
  private visit = 0
  private aim: Aim = { column0: 0, column1: 0, row0: 0, row1: 0, layer0: 0, layer1: 0 }

  constructor(grid: Lattice, { via, wrongWay, layers, greed }: Prices) {
    const nodes = nodeCount(grid)
    this.grid = grid
    this.viaPrice = via
    this.wrongWay = wrongWay
    this.greed = greed
    this.bounds = [0, 0, grid.columns - 1, grid.rows - 1]
    this.occupancy = new Int32Array(3 * nodes)
    this.history = new Float32Array(3 * nodes)
    this.goals = new Float32Array(nodes)
    this.costs = new Float32Array(nodes)
    this.visits = new Int32Array(nodes)
    this.arrivals = new Uint8Array(nodes)
    this.steps = Int32Array.from({ length: 3 * grid.layers.length }, (_, at) => stepOf(grid, (at / 3) | 0, at % 3))
    this.prices = Float32Array.from(
      grid.layers.flatMap(({ isVertical, stride }, layer) => [
        layers[layer] * grid.pitchX * (isVertical ? wrongWay * stride : 1),
        layers[layer] * grid.pitchY * (isVertical ? 1 : wrongWay * stride),
        via,
      ]),
    )
  }

  /** With its history and what occupies it. */
  priceOf(edge: number): number {
    const layer = (edge / (3 * this.grid.columns * this.grid.rows)) | 0
    return this.prices[3 * layer + (edge % 3)] + this.penaltyOf(edge)
  }

  begin(aim: Aim): void {
    this.aim = aim
    this.visit += 2
    this.queue.size = 0
  }

  addSource(node: number, cost: number): void {
    const { columns, rows } = this.grid
    const line = (node / columns) | 0
    this.reach(node, cost, source, node - line * columns, line % rows, (line / rows) | 0)
  }

  /** The goal that was reached, or -1 if none is within the limit. */
  run(limit: number): number {
    const { grid, queue, costs, visits, goals, steps, prices, detour } = this
    const { columns, rows, layers } = grid
    const [column0, row0, column1, row1] = this.bounds
    let best = -1
    this.cost = limit
    while (queue.size && queue.leastKey < this.cost) {
      const node = queue.pop()
      if (visits[node] > this.visit) continue
      visits[node]++
      const cost = costs[node]
      if (goals[node] > 0 && cost + goals[node] - 1 < this.cost) {
        best = node
        this.cost = cost + goals[node] - 1
        if (goals[node] === 1) break
      }
      const line = (node / columns) | 0
      const column = node - line * columns
      const layer = (line / rows) | 0
      const row = line - layer * rows
      const { isVertical, stride } = layers[layer]
      const factor = detour ? 1 + detour[node] : 1
      const [dx, dy] = isVertical ? [stride, 1] : [1, stride]
      const stepY = steps[3 * layer + alongY]
      const stepUp = columns * rows
      const inX = cost + factor * prices[3 * layer + alongX]
      const inY = cost + factor * prices[3 * layer + alongY]
      const inZ = cost + this.viaPrice
      if (column + dx <= column1) this.reach(node + dx, inX + this.penaltyOf(3 * node), 0, column + dx, row, layer)
      if (column - dx >= column0)
        this.reach(node - dx, inX + this.penaltyOf(3 * (node - dx)), 1, column - dx, row, layer)
      if (row + dy <= row1)
        this.reach(node + stepY, inY + this.penaltyOf(3 * node + alongY), 2, column, row + dy, layer)
      if (row - dy >= row0)
        this.reach(node - stepY, inY + this.penaltyOf(3 * (node - stepY) + alongY), 3, column, row - dy, layer)
      if (layer + 1 < layers.length && isOnTrack(grid, layer + 1, column, row))
        this.reach(node + stepUp, inZ + this.penaltyOf(3 * node + up), 4, column, row, layer + 1)
      if (layer > 0 && isOnTrack(grid, layer - 1, column, row))
        this.reach(node - stepUp, inZ + this.penaltyOf(3 * (node - stepUp) + up), 5, column, row, layer - 1)
    }
    return best
  }

  /** Adds the path's edges and its nodes after the goal, and returns its source. */
  trace(goal: number, edges: number[], nodes: number[]): number {
    const plane = this.grid.columns * this.grid.rows
    let node = goal
    for (let arrival; (arrival = this.arrivals[node]) !== source;) {
      const kind = arrival >> 1
      const step = this.steps[3 * ((node / plane) | 0) + kind]
      const before = arrival & 1 ? node + step : node - step
      edges.push(3 * Math.min(node, before) + kind)
      nodes.push((node = before))
    }
    return node
  }

  private penaltyOf(edge: number): number {
    const occupancy = this.occupancy[edge]
    return this.history[edge] + (occupancy === 0 ? 0 : occupancy < fixedOccupancy ? this.present : this.blocked)
  }

  private reach(node: number, cost: number, arrival: number, column: number, row: number, layer: number): void {
    const { visits, visit, aim, grid } = this
    if (visits[node] > visit || (visits[node] === visit && this.costs[node] <= cost) || cost === Infinity) return
    visits[node] = visit
    this.costs[node] = cost
    this.arrivals[node] = arrival
    const dx =
      grid.pitchX * (column < aim.column0 ? aim.column0 - column : column > aim.column1 ? column - aim.column1 : 0)
    const dy = grid.pitchY * (row < aim.row0 ? aim.row0 - row : row > aim.row1 ? row - aim.row1 : 0)
    const dz = layer < aim.layer0 ? aim.layer0 - layer : layer > aim.layer1 ? layer - aim.layer1 : 0
    let vias = dz * this.viaPrice
    if (dz === 0) {
      const across = grid.layers[layer].isVertical ? dx : dy
      if (across > 0) vias = Math.min((this.wrongWay - 1) * across, (aim.layer0 === aim.layer1 ? 2 : 1) * this.viaPrice)
    }
    this.queue.push(node, cost + this.greed * (dx + dy + vias))
  }
}
