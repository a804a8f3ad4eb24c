/** A post is a set of shapes in one column that move as one: a gate, a contact with its pads, a wire between two tracks. */
import type { PinLimits } from '../constraints/limits.ts'
import { isWire } from './footprints.ts'
import type { RoutingGrid } from './routing-grid.ts'

/** What a post pushes in one direction, as pairs of a footprint and a distance: by its wires, and by its other shapes. */
export interface Pushes {
  byWires: Int32Array
  byOthers: Int32Array
}

/** A set of footprints. Few sets occur, so each is made once, from the one without its last footprint. */
export class PostShape {
  readonly footprints: number[]
  /** For the left and the right edge of the cell: the least distance of its centre. */
  readonly margins: [number, number]
  private readonly grid: RoutingGrid
  private readonly larger = new Map<number, PostShape>()
  private readonly pushes: [Pushes | undefined, Pushes | undefined] = [undefined, undefined]

  constructor(grid: RoutingGrid, footprints: number[] = []) {
    const margin = (side: number): number =>
      footprints.reduce((most, own) => Math.max(most, grid.margins[side][own]), 0)
    this.grid = grid
    this.footprints = footprints
    this.margins = [margin(0), margin(1)]
  }

  with(footprints: readonly number[]): PostShape {
    return footprints.reduce((shape: PostShape, footprint) => shape.withOne(footprint), this)
  }

  withOne(footprint: number): PostShape {
    let shape = this.larger.get(footprint)
    if (shape === undefined) {
      shape = this.footprints.includes(footprint) ? this : new PostShape(this.grid, [...this.footprints, footprint])
      this.larger.set(footprint, shape)
    }
    return shape
  }

  /** Direction 0 is rightwards. */
  pushesTowards(direction: number): Pushes {
    return (this.pushes[direction] ??= {
      byWires: this.gather(direction, true),
      byOthers: this.gather(direction, false),
    })
  }

  private gather(direction: number, ofWires: boolean): Int32Array {
    const { footprints, relations } = this.grid
    const lists = this.footprints
      .filter((own) => isWire(footprints[own].material) === ofWires)
      .map((own) => relations.pushes[direction][own])
    if (lists.length === 1) return lists[0]
    const furthest = new Map<number, number>()
    for (const list of lists)
      for (let at = 0; at < list.length; at += 2)
        furthest.set(list[at], Math.max(list[at + 1], furthest.get(list[at]) ?? 0))
    const pairs = new Int32Array(2 * furthest.size)
    let end = 0
    furthest.forEach((distance, footprint) => {
      pairs[end++] = footprint
      pairs[end++] = distance
    })
    return pairs
  }
}

export class Post {
  readonly net: number
  readonly column: number
  shape: PostShape
  /** Whether it must stand on one of the block router's vertical tracks. */
  onTrack = false
  limits: PinLimits | undefined = undefined
  /** Its least and greatest x, by the last compaction. */
  least = 0
  most = 0

  constructor(net: number, column: number, shape: PostShape) {
    this.net = net
    this.column = column
    this.shape = shape
  }

  copy(): Post {
    return Object.assign(new Post(this.net, this.column, this.shape), this)
  }
}
