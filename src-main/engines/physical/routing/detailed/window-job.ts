/** One window of detailed routing as plain data, which any worker can do by itself. Nodes and edges are the window's own. */
import type { Span } from '../lattice.ts'
import type { Prices } from '../maze-search.ts'
import type { Access } from '../route-shapes.ts'
import type { RoutingGrid } from '../routing-grid.ts'
import type { Shape } from '../shape-index.ts'
import type { Tree } from '../tree-router.ts'

/** A connected part of a net inside the window's core. Where it leaves the core, it has a terminal of one access. */
export interface Piece extends Tree {
  accesses: Access[][]
}

export interface WindowNet {
  id: number
  pieces: Piece[]
  /** What must stay as it is. */
  frozenEdges: number[]
  frozenAccesses: Access[]
  /** For its first route: the gcells of its global route, as `[layer, ...span]`. */
  guides: [number, ...Span][]
  isSensitive: boolean
}

export interface WindowJob {
  grid: RoutingGrid
  /** Only here may wires change. The margin round it shows what they must keep clear of. */
  core: Span
  /** `[plane, ...rect, net, spacing]` for each. */
  fixed: Int32Array
  nets: WindowNet[]
  prices: Prices
  /** Of rip-up and reroute. */
  rounds: number
  /** Afterwards, shortens what it can without a new violation. */
  refines: boolean
  seed: number
}

/** By net and piece: nothing for a piece that is as it was. */
export type WindowResult = (Tree | null)[][]

export function packShapes(shapes: Iterable<Shape>): Int32Array {
  return Int32Array.from([...shapes].flatMap(({ plane, rect, net, spacing }) => [plane, ...rect, net, spacing]))
}

export function unpackShapes(words: Int32Array): Shape[] {
  return Array.from({ length: words.length / 7 }, (_, at) => {
    const [plane, x0, y0, x1, y1, net, spacing] = words.subarray(7 * at, 7 * at + 7)
    return { plane, rect: [x0, y0, x1, y1], net, spacing, isFixed: true }
  })
}
