/** The shapes of a block in bins, so that those too near to another are found at once. */
import { distanceSquared, type Rect } from '../../../model/geometry.ts'
import type { RoutingGrid } from './routing-grid.ts'

/** The net of a shape that every net must avoid. */
export const noNet = -1

export interface Shape {
  plane: number
  rect: Rect
  net: number
  spacing: number
  /** A pin, an obstruction or a supply. */
  isFixed: boolean
}

export function areTooNear(a: Shape, b: Shape): boolean {
  const spacing = Math.max(a.spacing, b.spacing)
  return distanceSquared(a.rect, b.rect) < spacing * spacing
}

const pitchesInBin = 8

export class ShapeIndex {
  private readonly bins: (Shape[] | undefined)[]
  private readonly grid: RoutingGrid
  private readonly size: number
  private readonly columns: number
  private readonly rows: number

  constructor(grid: RoutingGrid) {
    this.grid = grid
    this.size = pitchesInBin * grid.pitchX
    this.columns = Math.ceil(grid.columns / pitchesInBin)
    this.rows = Math.ceil((grid.rows * grid.pitchY) / this.size)
    this.bins = Array.from({ length: grid.planes.length * this.columns * this.rows })
  }

  /** A shape is in each bin that its spacing reaches. */
  add(shape: Shape): void {
    this.eachBin(shape.plane, shape.rect, shape.spacing, (bin) => (this.bins[bin] ??= []).push(shape))
  }

  remove(shape: Shape): void {
    this.eachBin(shape.plane, shape.rect, shape.spacing, (bin) => {
      const shapes = this.bins[bin]!
      shapes[shapes.lastIndexOf(shape)] = shapes[shapes.length - 1]
      shapes.pop()
    })
  }

  /** Those of other nets that are too near to a shape of the least spacing. */
  conflictsOf(shape: Shape): Shape[] {
    const found: Shape[] = []
    this.eachBin(shape.plane, shape.rect, 0, (bin) => {
      for (const other of this.bins[bin] ?? noShapes)
        if (other.net !== shape.net && areTooNear(shape, other) && !found.includes(other)) found.push(other)
    })
    return found
  }

  /** All in a box, and some beside it. */
  around(box: Rect): Set<Shape> {
    const found = new Set<Shape>()
    for (let plane = 0; plane < this.grid.planes.length; plane++)
      this.eachBin(plane, box, 0, (bin) => this.bins[bin]?.forEach((shape) => found.add(shape)))
    return found
  }

  private eachBin(plane: number, rect: Rect, reach: number, visit: (bin: number) => void): void {
    const { columns, rows, size, grid } = this
    const left = Math.min(columns - 1, Math.max(0, ((rect[0] - reach - grid.x) / size) | 0))
    const right = Math.min(columns - 1, Math.max(0, ((rect[2] + reach - grid.x) / size) | 0))
    const bottom = Math.min(rows - 1, Math.max(0, ((rect[1] - reach - grid.y) / size) | 0))
    const top = Math.min(rows - 1, Math.max(0, ((rect[3] + reach - grid.y) / size) | 0))
    for (let row = bottom; row <= top; row++)
      for (let column = left; column <= right; column++) visit((plane * rows + row) * columns + column)
  }
}

const noShapes: Shape[] = []
