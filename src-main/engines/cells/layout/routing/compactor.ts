/**
 * One-dimensional compaction of a stick diagram, by longest paths through its constraint graph.
 *
 * The variables are posts. Horizontal wires stretch between them, and a vertical wire is a post for each step from
 * track to track, so it may jog anywhere: the width is the least that its topology allows. A sweep from each edge gives every post its least and greatest x. The graph is never built: a
 * sweep carries a skyline, the first free x for each footprint. The skylines are kept, because they tell the router how
 * much room a new shape would have anywhere.
 */
import type { PinLimits } from '../constraints/limits.ts'
import { isWire } from './footprints.ts'
import type { Post } from './posts.ts'
import type { RoutingGrid } from './routing-grid.ts'
import { trackPattern } from '../../../../model/technology/tracks.ts'

/** A skyline entry is two numbers: the furthest x with its owner in the low bits, and the furthest of any other owner. */
const ownerBits = 11
const ownerMask = (1 << ownerBits) - 1

export class Compactor {
  /** The width that the last compaction needed, and the one that it spread to. */
  needed = 0
  width = 0
  /** How far the worst post lay beyond its own limits. */
  excess = 0
  work = 0
  readonly columns: Post[][]
  private readonly grid: RoutingGrid
  private readonly skylines: [Int32Array, Int32Array]
  private readonly exempts: Uint8Array
  /** By column: the width that the posts up to there need, and their excess. */
  private readonly reach: Int32Array
  private readonly beyond: Int32Array
  /** The first and the last column that have changed since the last sweeps. */
  private readonly stale: [number, number]
  /** How many posts have a place that counts from the left edge alone. */
  private pinned = 0
  private give = 0
  private readonly pitch: number
  private readonly offset: number
  private target = 0

  constructor(grid: RoutingGrid) {
    const { columns, size } = grid
    this.grid = grid
    this.columns = Array.from({ length: columns }, () => [])
    this.skylines = [new Int32Array(2 * columns * size), new Int32Array(2 * columns * size)]
    this.exempts = Uint8Array.from(grid.footprints, ({ material }) => Number(isWire(material)))
    this.reach = new Int32Array(columns)
    this.beyond = new Int32Array(columns)
    this.stale = [0, columns - 1]
    ;({ pitch: this.pitch, offset: this.offset } = trackPattern(grid.technology, 'vertical'))
    grid.margins.forEach((margins, side) => {
      const first = side ? 2 * (columns - 1) * size : 0
      margins.forEach((margin, footprint) => (this.skylines[side][first + 2 * footprint] = margin << ownerBits))
    })
  }

  add(posts: Post[]): void {
    for (const post of posts) this.addOne(post)
  }

  addOne(post: Post): void {
    this.columns[post.column].push(post)
    this.touch(post.column)
    if (post.onTrack || post.limits) this.pinned++
  }

  remove(posts: Post[]): void {
    for (const post of posts) {
      const own = this.columns[post.column]
      own[own.indexOf(post)] = own[own.length - 1]
      own.pop()
      if (post.onTrack || post.limits) this.pinned--
      this.touch(post.column)
    }
  }

  /** Notes that a post in the column has changed. */
  touch(column: number): void {
    this.stale[0] = Math.min(this.stale[0], column)
    this.stale[1] = Math.max(this.stale[1], column)
  }

  /** From now on it compacts into `target`. Where that is too little, it takes the minimum width, less `give`. */
  aimAt(target: number, give = 0): void {
    this.target = target
    this.give = give
    this.touch(0)
    this.touch(this.columns.length - 1)
    this.update()
  }

  /** Brings `needed`, `excess` and each post's `least` up to date, from the first column that has changed. */
  measure(): void {
    const count = this.columns.length
    if (this.stale[0] === count) return
    this.sweep(0, this.stale[0])
    this.needed = this.reach[count - 1]
    this.excess = this.beyond[count - 1]
    this.stale[0] = count
  }

  /** The same, and `width`, each post's `most`, and the room for new shapes too. */
  update(): void {
    const count = this.columns.length
    this.measure()
    const width = Math.max(this.target, this.needed - this.give)
    const shift = width - this.width
    const last = shift !== 0 && this.pinned > 0 ? count - 1 : this.stale[1]
    this.width = width
    for (let column = last + 1; shift !== 0 && column < count; column++)
      for (const post of this.columns[column]) post.most += shift
    this.sweep(1, count - 1 - last)
    this.stale[1] = -1
  }

  /** The least and the greatest x that the other shapes leave to an element of the net. */
  leastAt(element: number, footprint: number, net: number): number {
    const skyline = this.skylines[0]
    const best = skyline[2 * element]
    return (best & ownerMask) === net + 1 && this.exempts[footprint] === 1
      ? skyline[2 * element + 1]
      : best >> ownerBits
  }

  mostAt(element: number, footprint: number, net: number): number {
    const skyline = this.skylines[1]
    const best = skyline[2 * element]
    return (
      this.width -
      ((best & ownerMask) === net + 1 && this.exempts[footprint] === 1 ? skyline[2 * element + 1] : best >> ownerBits)
    )
  }

  trackAfter(x: number): number {
    return this.offset + Math.ceil((x - this.offset) / this.pitch) * this.pitch
  }

  trackBefore(x: number): number {
    return this.offset + Math.floor((x - this.offset) / this.pitch) * this.pitch
  }

  leastWithin({ x, edge }: PinLimits): number {
    return Math.max(x ? x[0] : 0, edge === 'right' ? this.target - this.grid.technology.template.site.width : 0)
  }

  mostWithin({ x, edge }: PinLimits): number {
    return x ? x[1] : edge === 'left' ? this.grid.technology.template.site.width : this.width
  }

  /** From the left edge or from the right, beginning `from` columns in. Distances count from that edge. */
  private sweep(direction: number, from: number): void {
    const { size } = this.grid
    const { reach, beyond } = this
    const skyline = this.skylines[direction]
    const last = this.columns.length - 1
    for (let step = from; step <= last; step++) {
      const column = direction ? last - step : step
      const first = column * size
      const next = 2 * (direction ? first - size : first + size)
      if (step < last) skyline.copyWithin(next, 2 * first, 2 * (first + size))
      if (direction === 0) {
        reach[column] = column ? reach[column - 1] : 0
        beyond[column] = column ? beyond[column - 1] : 0
      }
      const posts = this.columns[column]
      for (let at = 0; at < posts.length; at++) {
        const post = posts[at]
        const x = direction ? this.width - this.settleRight(post, first) : this.settleLeft(post, first)
        if (step === last) continue
        const { byWires, byOthers } = post.shape.pushesTowards(direction)
        raise(skyline, next, x, byWires, post.net + 1)
        raise(skyline, next, x, byOthers, 0)
      }
      this.work += 1 + posts.length
    }
  }

  private settleLeft(post: Post, first: number): number {
    const { footprints, margins } = post.shape
    const { limits, column } = post
    let x = limits === undefined ? 0 : this.leastWithin(limits)
    for (let at = 0; at < footprints.length; at++)
      x = Math.max(x, this.leastAt(first + footprints[at], footprints[at], post.net))
    if (post.onTrack) x = this.trackAfter(x)
    if (limits?.x) this.beyond[column] = Math.max(this.beyond[column], x - limits.x[1])
    this.reach[column] = Math.max(this.reach[column], x + margins[1])
    return (post.least = x)
  }

  private settleRight(post: Post, first: number): number {
    const { footprints } = post.shape
    let x = post.limits === undefined ? this.width : this.mostWithin(post.limits)
    for (let at = 0; at < footprints.length; at++)
      x = Math.min(x, this.mostAt(first + footprints[at], footprints[at], post.net))
    return (post.most = post.onTrack ? this.trackBefore(x) : x)
  }
}

function raise(skyline: Int32Array, first: number, x: number, pushes: Int32Array, owner: number): void {
  for (let at = 0; at < pushes.length; at += 2) {
    const place = first + 2 * pushes[at]
    const reach = x + pushes[at + 1]
    const best = skyline[place]
    const sameOwner = (best & ownerMask) === owner
    if (reach > best >> ownerBits) {
      if (!sameOwner) skyline[place + 1] = best >> ownerBits
      skyline[place] = (reach << ownerBits) | owner
    } else if (!sameOwner && reach > skyline[place + 1]) skyline[place + 1] = reach
  }
}
