/** Who uses which routing element, and what each has cost in the past: the state of PathFinder. */
import type { Post } from './posts.ts'
import { isWire } from './footprints.ts'
import type { RoutingGrid } from './routing-grid.ts'
import type { Entry, Terminal } from './terminals.ts'

/** A part of a connection that cannot stretch: a wire between two tracks, a via with its pads, or an end at a terminal. */
export interface Piece {
  kind: 'wire' | 'via' | Terminal['kind']
  /** Where horizontal wires join it. It may stand anywhere along them. */
  nodes: number[]
  footprints: number[]
  /** It moves by itself, or with a gate. */
  post: Post | undefined
  gate: number
}

/** A path from the tree so far, or from the entry `from`, to one more terminal. */
export interface Connection {
  path: number[]
  from: Entry | undefined
  to: Entry
  /** Whether it carries current, and so must hang from the root by metal alone. */
  needsMetal: boolean
  /** The nodes of its path, and then its cuts and pads. */
  elements: number[]
  pieces: Piece[]
  cost: number
  usesUpperMetal: boolean
  offTrack: boolean
}

export interface Route {
  net: number
  /** The terminal that the tree grew from, and how it grew. */
  root: number
  connections: Connection[]
  complete: boolean
  posts: Post[]
  /** By gate of the net, in the stick diagram's numbering. */
  gatePosts: Map<number, Post>
  /** The elements that other nets cannot use because of this one. */
  shadow: number[]
  /** Without congestion: length, vias, bends, and the contacts that it takes from other junctions. */
  cost: number
  usesUpperMetal: boolean
  /** Whether its pin may lie between the block router's vertical tracks. */
  offTrack: boolean
}

export class Congestion {
  /** By element: how many routes it clashes with, and the sum of their nets. */
  readonly users: Int16Array
  readonly userSum: Int32Array
  readonly history: Float32Array
  /** By pair of nets: how often they have clashed. A crossing can slide along a wire for ever, but not escape this. */
  readonly rivalry: Float32Array[]
  private readonly grid: RoutingGrid
  private readonly clashesWithItself: Uint8Array
  private readonly stamps: Int32Array
  private stamp = 0
  /** The elements that have a history. */
  private withHistory: number[] = []

  constructor(grid: RoutingGrid) {
    const { nets } = grid.sticks.cell
    this.grid = grid
    this.users = new Int16Array(grid.owner.length)
    this.userSum = new Int32Array(grid.owner.length)
    this.history = new Float32Array(grid.owner.length)
    this.rivalry = nets.map(() => new Float32Array(nets.length))
    this.clashesWithItself = Uint8Array.from(grid.relations.clashes, (list, own) => Number(list.includes(own)))
    this.stamps = new Int32Array(grid.owner.length)
  }

  /** Cuts and diffusion shadow their own net too, so each is entered as soon as it is placed. */
  addSolid(route: Route, element: number): void {
    this.stamp++
    this.cast(route, element)
  }

  /** Enters the wires and pads of a finished route. */
  addWires(route: Route): void {
    const { footprints, size } = this.grid
    this.stamp++
    for (const { elements } of route.connections)
      for (const element of elements) if (isWire(footprints[element % size].material)) this.cast(route, element)
  }

  remove(route: Route): void {
    this.count(route, -1)
  }

  restore(route: Route): void {
    this.count(route, 1)
  }

  /** Whether an element of a route that has been entered clashes with anything but itself. */
  isContested(element: number): boolean {
    return this.users[element] > this.clashesWithItself[element % this.grid.size]
  }

  addHistory(element: number, amount: number): void {
    if (this.history[element] === 0) this.withHistory.push(element)
    this.history[element] += amount
  }

  /** History costs fade, or nets would keep their detours long after the cause has gone. */
  decayHistory(kept: number, rivalryKept: number): void {
    if (!this.withHistory.length) return
    for (const element of this.withHistory) this.history[element] *= kept
    for (const rivals of this.rivalry) for (let net = 0; net < rivals.length; net++) rivals[net] *= rivalryKept
    if (kept === 0) this.withHistory = []
  }

  private count({ shadow, net }: Route, sign: number): void {
    const { users, userSum } = this
    for (const element of shadow) {
      users[element] += sign
      userSum[element] += sign * net
    }
  }

  private cast(route: Route, element: number): void {
    const { stamps, stamp, users, userSum } = this
    const footprint = element % this.grid.size
    const clashes = this.grid.relations.clashes[footprint]
    for (let at = 0; at < clashes.length; at++) {
      const other = element - footprint + clashes[at]
      if (stamps[other] === stamp) continue
      stamps[other] = stamp
      users[other]++
      userSum[other] += route.net
      route.shadow.push(other)
    }
  }
}
