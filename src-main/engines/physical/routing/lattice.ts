/**
 * The lattice that wires run on. A node is `(layer * rows + row) * columns + column`. It has three edges, numbered
 * `3 * node + kind`: a wire to the next node in x, one in y, and a via up.
 */

export interface LatticeLayer {
  isVertical: boolean
  /** Its tracks are every so many lines of the lattice. */
  stride: number
}

export interface Lattice<Layer extends LatticeLayer = LatticeLayer> {
  /** Of the first column and row, in nanometres. */
  x: number
  y: number
  pitchX: number
  pitchY: number
  columns: number
  rows: number
  /** In the whole lattice, of which this may be a window. */
  firstColumn: number
  firstRow: number
  layers: Layer[]
}

/** Columns and rows, the last ones included. */
export type Span = [column0: number, row0: number, column1: number, row1: number]

export const [alongX, alongY, up] = [0, 1, 2]

export const nodeCount = ({ layers, rows, columns }: Lattice): number => layers.length * rows * columns
export const nodeAt = ({ rows, columns }: Lattice, layer: number, column: number, row: number): number =>
  (layer * rows + row) * columns + column
export const columnOf = ({ columns }: Lattice, node: number): number => node % columns
export const rowOf = ({ columns, rows }: Lattice, node: number): number => ((node / columns) | 0) % rows
export const layerOf = ({ columns, rows }: Lattice, node: number): number => (node / (columns * rows)) | 0
export const xOf = (grid: Lattice, node: number): number => grid.x + grid.pitchX * columnOf(grid, node)
export const yOf = (grid: Lattice, node: number): number => grid.y + grid.pitchY * rowOf(grid, node)
export const startOf = (edge: number): number => (edge / 3) | 0

/** The difference of node numbers across an edge. */
export function stepOf({ layers, columns, rows }: Lattice, layer: number, kind: number): number {
  if (kind === up) return columns * rows
  const { isVertical, stride } = layers[layer]
  return kind === alongX ? (isVertical ? stride : 1) : columns * (isVertical ? 1 : stride)
}

export function endOf(grid: Lattice, edge: number): number {
  const node = startOf(edge)
  return node + stepOf(grid, layerOf(grid, node), edge % 3)
}

export function isOnTrack(grid: Lattice, layer: number, column: number, row: number): boolean {
  const { isVertical, stride } = grid.layers[layer]
  return (isVertical ? column + grid.firstColumn : row + grid.firstRow) % stride === 0
}

export function isIn(grid: Lattice, [column0, row0, column1, row1]: Span, node: number): boolean {
  const column = columnOf(grid, node)
  const row = rowOf(grid, node)
  return column >= column0 && column <= column1 && row >= row0 && row <= row1
}

export function clippedSpan({ columns, rows }: Lattice, [column0, row0, column1, row1]: Span): Span {
  return [Math.max(0, column0), Math.max(0, row0), Math.min(columns - 1, column1), Math.min(rows - 1, row1)]
}

export function windowOf<G extends Lattice>(grid: G, [column0, row0, column1, row1]: Span): G {
  return {
    ...grid,
    x: grid.x + column0 * grid.pitchX,
    y: grid.y + row0 * grid.pitchY,
    columns: column1 - column0 + 1,
    rows: row1 - row0 + 1,
    firstColumn: grid.firstColumn + column0,
    firstRow: grid.firstRow + row0,
  }
}

/** The same node in another window of the lattice. */
export function nodeIn(to: Lattice, from: Lattice, node: number): number {
  const column = columnOf(from, node) + from.firstColumn - to.firstColumn
  return nodeAt(to, layerOf(from, node), column, rowOf(from, node) + from.firstRow - to.firstRow)
}

export const edgeIn = (to: Lattice, from: Lattice, edge: number): number =>
  3 * nodeIn(to, from, startOf(edge)) + (edge % 3)
