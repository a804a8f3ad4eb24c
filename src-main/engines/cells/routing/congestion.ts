/** Who uses which routing element, and what each has cost in the past: the state that nets negotiate over. */
import type { Rect } from '../../../model/geometry.ts'
import { contactCuts } from './footprints.ts'
import type { RoutingGrid } from './routing-grid.ts'
import type { Terminal } from './terminals.ts'

export interface Shape {
  /** One of the router's layers. */
  layer: number
  rect: Rect
}

/** A path from the tree so far to one more terminal, given by its index in the net. */
export interface Connection {
  path: number[]
  terminal: number
}

export interface Route {
  net: number
  /** The terminal that the tree grew from, and how it grew. */
  root: number
  connections: Connection[]
  complete: boolean
  elements: number[]
  shapes: Shape[]
  /** The elements that other nets cannot use because of this one. */
  shadow: number[]
  /** Without congestion: length, vias and bends. */
  cost: number
  /** The cut that stands on each junction. */
  contacts: Map<Terminal, number>
  /** The node at which the block router can reach a port. */
  access?: number
}

export class Congestion {
  /** By element: how many routes it conflicts with. */
  readonly users: Int16Array
  readonly history: Float32Array
  /** By wire element: how many routes run close enough to couple. */
  readonly neighbours: Int16Array
  private readonly grid: RoutingGrid
  private readonly stamps: Int32Array
  private stamp = 0

  constructor(grid: RoutingGrid) {
    this.grid = grid
    this.users = new Int16Array(grid.owner.length)
    this.history = new Float32Array(grid.owner.length)
    this.neighbours = new Int16Array(3 * grid.points)
    this.stamps = new Int32Array(grid.owner.length)
  }

  /** A cut shadows its own net too, so it is entered as soon as it is placed. */
  addCut(route: Route, shape: Shape): void {
    this.stamp++
    this.cast(route, shape)
  }

  /** Enters the wires and pads of a finished route. */
  add(route: Route): void {
    this.stamp++
    for (const shape of route.shapes) if (shape.layer < contactCuts) this.cast(route, shape)
  }

  remove(route: Route): void {
    for (const element of route.shadow) this.users[element]--
  }

  restore(route: Route): void {
    for (const element of route.shadow) this.users[element]++
  }

  /** The route's elements that conflict with something other than themselves. */
  conflicts(route: Route): number[] {
    return route.elements.filter((element) => this.users[element] > 1)
  }

  /** Old quarrels fade, or nets would keep their detours long after the cause has gone. */
  forget(kept: number): void {
    const { history } = this
    for (let element = 0; element < history.length; element++) history[element] *= kept
  }

  /** Makes the elements that overlap `rect` dearer from now on. */
  penalise(layer: number, rect: Rect, amount: number): void {
    const { grid, history } = this
    const { range, columns } = grid
    for (const footprint of grid.onLayer[layer]) {
      grid.findNear(footprint, rect, 0)
      for (let row = range[2]; row < range[3]; row++) {
        const first = footprint * grid.points + row * columns
        for (let element = first + range[0]; element < first + range[1]; element++) history[element] += amount
      }
    }
  }

  /** Counts the route as a neighbour of the wire elements within twice the spacing, or with -1 takes that back. */
  couple(route: Route, sign: 1 | -1): void {
    const { grid } = this
    const near = new Set<number>()
    for (const { layer, rect } of route.shapes)
      if (layer < contactCuts)
        for (const node of grid.near(layer, rect, 2 * grid.footprints.spacing[layer])) near.add(node)
    for (const node of near) this.neighbours[node] += sign
  }

  private cast(route: Route, { layer, rect }: Shape): void {
    const { grid, stamps, stamp, users } = this
    const { range, columns } = grid
    for (const footprint of grid.onLayer[layer]) {
      grid.findNear(footprint, rect, grid.footprints.spacing[layer])
      for (let row = range[2]; row < range[3]; row++) {
        const first = footprint * grid.points + row * columns
        for (let element = first + range[0]; element < first + range[1]; element++) {
          if (stamps[element] === stamp) continue
          stamps[element] = stamp
          users[element]++
          route.shadow.push(element)
        }
      }
    }
  }
}
