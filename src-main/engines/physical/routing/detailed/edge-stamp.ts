/** Which edges of the grid a shape forbids to other nets. */
import { distanceSquared, translate } from '../../../../model/geometry.ts'
import { layerOf, nodeAt, startOf, xOf, yOf } from '../lattice.ts'
import { edgeShapes, type EdgeShape } from '../route-shapes.ts'
import type { RoutingGrid } from '../routing-grid.ts'
import type { Shape } from '../shape-index.ts'

export class EdgeStamp {
  private readonly grid: RoutingGrid
  private readonly edgeShapes: EdgeShape[][]

  constructor(grid: RoutingGrid) {
    this.grid = grid
    this.edgeShapes = edgeShapes(grid)
  }

  /** Those of the edges that one of the shapes forbids. */
  edgesNear(edges: number[], shapes: Shape[]): number[] {
    const { grid } = this
    return edges.filter((edge) => {
      const node = startOf(edge)
      const [ownLayer, ownKind, x, y] = [layerOf(grid, node), edge % 3, xOf(grid, node), yOf(grid, node)]
      for (const { plane, rect, spacing } of shapes)
        for (const { layer, kind, rect: own } of this.edgeShapes[plane])
          if (layer === ownLayer && kind === ownKind && distanceSquared(translate(own, x, y), rect) < spacing * spacing)
            return true
      return false
    })
  }

  /** Adds to the count of each edge that has a shape nearer than `spacing`. */
  add(counts: Int32Array | Float32Array, { plane, rect }: Shape, spacing: number, amount: number): void {
    const { grid } = this
    const { pitchX, pitchY } = grid
    for (const { layer, kind, rect: own } of this.edgeShapes[plane]) {
      // Nodes within these bounds have a shape that touches this one.
      const left = rect[0] - own[2] - grid.x
      const right = rect[2] - own[0] - grid.x
      const bottom = rect[1] - own[3] - grid.y
      const top = rect[3] - own[1] - grid.y
      const lastRow = Math.min(grid.rows, Math.ceil((top + spacing) / pitchY)) - 1
      for (let row = Math.max(0, Math.floor((bottom - spacing) / pitchY) + 1); row <= lastRow; row++) {
        const dy = Math.max(0, bottom - row * pitchY, row * pitchY - top)
        const reach = dy ? Math.sqrt(spacing * spacing - dy * dy) : spacing
        const first = Math.max(0, Math.floor((left - reach) / pitchX) + 1)
        const last = Math.min(grid.columns, Math.ceil((right + reach) / pitchX)) - 1
        const base = 3 * nodeAt(grid, layer, 0, row) + kind
        for (let edge = base + 3 * first; edge <= base + 3 * last; edge += 3) counts[edge] += amount
      }
    }
  }
}
