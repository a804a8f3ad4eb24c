/** The global router's coarse lattice of gcells, with the number of wires that each of its edges can take. */
import { overlaps, type Rect } from '../../../../model/geometry.ts'
import { columnOf, isOnTrack, layerOf, nodeAt, nodeCount, rowOf, type Lattice } from '../lattice.ts'
import { wiredShape } from '../route-shapes.ts'
import { metalPlane, type RoutingGrid } from '../routing-grid.ts'
import type { RoutingProblem } from '../routing-problem.ts'

export interface GcellGrid extends Lattice {
  /** Of the detailed grid, in one gcell. */
  columnsEach: number
  rowsEach: number
}

const tracksEach = 12
/**
 * From the lowest layer up: the share of its free tracks that long wires can have, and the tracks that each pin in a
 * gcell takes from them.
 */
const shares = [
  [0.76, 0.32],
  [0.82, 0.14],
  [0.88, 0],
]

export function gcellGrid({ x, y, pitchX, pitchY, columns, rows, layers }: RoutingGrid): GcellGrid {
  const rowsEach = 2 * Math.round((tracksEach * pitchX) / pitchY / 2)
  return {
    x: x + ((tracksEach - 1) * pitchX) / 2,
    y: y + ((rowsEach - 1) * pitchY) / 2,
    pitchX: tracksEach * pitchX,
    pitchY: rowsEach * pitchY,
    columns: Math.max(1, Math.floor(columns / tracksEach)),
    rows: Math.max(1, Math.floor(rows / rowsEach)),
    firstColumn: 0,
    firstRow: 0,
    layers: layers.map(({ isVertical }) => ({ isVertical, stride: 1 })),
    columnsEach: tracksEach,
    rowsEach,
  }
}

/** The last column and row of gcells take what is left over. */
export function gcellOf(gcells: GcellGrid, grid: Lattice, node: number): number {
  const column = Math.min(gcells.columns - 1, ((columnOf(grid, node) + grid.firstColumn) / gcells.columnsEach) | 0)
  const row = Math.min(gcells.rows - 1, ((rowOf(grid, node) + grid.firstRow) / gcells.rowsEach) | 0)
  return nodeAt(gcells, layerOf(grid, node), column, row)
}

/** The edge that leaves a gcell in its layer's direction. */
export function forwardEdge(gcells: Lattice, gcell: number): number {
  return 3 * gcell + +gcells.layers[layerOf(gcells, gcell)].isVertical
}

export interface Crossing {
  /** The detailed grid's edge from one gcell into the next. */
  edge: number
  /** The share of the way from centre to centre that fixed shapes leave free, on the worse side. */
  clearance: number
}

/** Each track that crosses a gcell's forward edge. */
export function crossingsOf({ grid, fixed }: RoutingProblem, gcells: GcellGrid, gcell: number): Crossing[] {
  const [layer, column, row] = [layerOf(gcells, gcell), columnOf(gcells, gcell), rowOf(gcells, gcell)]
  const { isVertical, width } = grid.layers[layer]
  const [along, across] = isVertical ? [1, 0] : [0, 1]
  const [first, each] = [
    [column * gcells.columnsEach, row * gcells.rowsEach],
    [gcells.columnsEach, gcells.rowsEach],
  ]
  const [origin, pitch] = [
    [grid.x, grid.y],
    [grid.pitchX, grid.pitchY],
  ]
  const border = origin[along] + (first[along] + each[along] - 0.5) * pitch[along]
  const half = (each[along] * pitch[along]) / 2
  const strip = (from: number, to: number): Rect =>
    isVertical ? [from, border - half, to, border + half] : [border - half, from, border + half, to]
  const [low, high] = [0, each[across]].map((line) => origin[across] + (first[across] + line) * pitch[across])
  const near = fixed.conflictsOf(wiredShape(grid, metalPlane(layer), strip(low - width, high), NaN))
  const crossings: Crossing[] = []
  for (
    let line = first[across];
    line < Math.min(first[across] + each[across], isVertical ? grid.columns : grid.rows);
    line++
  ) {
    const last = first[along] + each[along] - 1
    const [ownColumn, ownRow] = isVertical ? [line, last] : [last, line]
    if (!isOnTrack(grid, layer, ownColumn, ownRow)) continue
    const track = origin[across] + line * pitch[across]
    let free = half
    for (const { rect, spacing } of near)
      if (overlaps(rect, strip(track - width / 2 - spacing, track + width / 2 + spacing)))
        free = Math.min(free, Math.max(0, rect[along] - border, border - rect[along + 2]))
    crossings.push({ edge: 3 * nodeAt(grid, layer, ownColumn, ownRow) + along, clearance: free / half })
  }
  return crossings
}

/** By gcell, for its forward edge. */
export function gcellCapacities(problem: RoutingProblem, gcells: GcellGrid): Float32Array {
  const plane = gcells.columns * gcells.rows
  const pins = new Int32Array(plane)
  for (const net of problem.nets.values())
    for (const { accesses } of net.pins) pins[gcellOf(gcells, problem.grid, accesses[0].node) % plane]++
  return Float32Array.from({ length: nodeCount(gcells) }, (_, gcell) => {
    const layer = layerOf(gcells, gcell)
    const { isVertical } = gcells.layers[layer]
    if (isVertical ? rowOf(gcells, gcell) === gcells.rows - 1 : columnOf(gcells, gcell) === gcells.columns - 1) return 0
    const free = crossingsOf(problem, gcells, gcell).reduce(
      (sum, { clearance }) => sum + (clearance < 0.3 ? 0 : clearance),
      0,
    )
    const [share, forPin] = shares[layer] ?? shares.at(-1)!
    const pinsBeside = (pins[gcell % plane] + pins[(gcell % plane) + (isVertical ? gcells.columns : 1)]) / 2
    return Math.max(Math.min(1, free), share * free - forPin * pinsBeside)
  })
}
