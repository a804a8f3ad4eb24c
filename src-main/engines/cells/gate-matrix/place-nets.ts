/**
 * Net placement with folded columns, by the left-edge algorithm. The block is a stack of slabs, each with a band of N
 * rows under one of P rows or over it. In a slab a column carries one gate, and it passes to the next when all that
 * gate's paths are placed. A folding whose gates wait for each other in a cycle has no placement: that is the paper's
 * test of section 6.1.
 */
import type { Polarity } from '../../../model/cells/circuit.ts'
import type { End, MatrixStructure, Path } from './matrix-structure.ts'

/** From left to right, the gates of each column from the bottom up. The outer columns are among them. */
export type Columns = number[][]

/** A stretch of a path in one direction. Places count halves of columns: `2c` is the left of column `c`. */
export interface Run {
  low: number
  high: number
  heading: 1 | -1
  /** The transistors of the path from `first` up to `end`. */
  first: number
  end: number
}

/** Where a path turns back, it goes on in the next row; so its runs are in consecutive rows, and no link can collide. */
export interface PlacedPath {
  path: Path
  runs: Run[]
  row: number
}

export interface RowBand {
  paths: PlacedPath[]
  kind?: string
  /** By row: the last place in use, and the widest transistor. */
  filled: number[]
  widths: number[]
}

export type Slab = Record<Polarity, RowBand>

export interface NetPlacement {
  slabs: Slab[]
  columnOf: Int32Array
}

export interface RowSizes {
  /** What a row takes, with its gap. */
  pitch(width: number): number
  maxBand: number
}

function runsOf({ ends, controls }: Path, columnOf: Int32Array, columnCount: number): Run[] {
  const columnAt = (end: End): number | undefined =>
    end === 'supply' ? undefined : end === 'left' ? -1 : end === 'right' ? columnCount : columnOf[end]
  const [start, finish] = [columnAt(ends[0]), columnAt(ends[1])]
  const stops = controls.map((gate) => columnOf[gate])
  if (finish !== undefined) stops.push(finish)
  const origin = start ?? stops[0]
  const away = stops.find((stop) => stop !== origin) ?? origin + 1
  // A path that starts on the gate of its first transistor sets off the other way, and turns at once.
  const startsOnGate = start === stops[0]
  let heading: 1 | -1 = away > origin !== startsOnGate ? 1 : -1
  const side = (column: number, towards: number): number => 2 * column + Number(towards > 0)
  let run: Run = { low: side(origin, start === undefined ? -heading : heading), high: 0, heading, first: 0, end: 0 }
  run.high = run.low
  const runs = [run]
  let at = start ?? origin - heading
  stops.forEach((stop, index) => {
    if ((stop - at) * heading <= 0) {
      const turn = side(at, heading)
      heading = heading > 0 ? -1 : 1
      runs.push((run = { low: turn, high: turn, heading, first: run.end, end: run.end }))
    }
    const isTransistor = index < controls.length
    const place = side(stop, isTransistor ? heading : -heading)
    ;[run.low, run.high, at] = [Math.min(run.low, place), Math.max(run.high, place), stop]
    if (isTransistor) run.end++
  })
  return runs
}

const bandHeight = ({ widths }: RowBand, sizes: RowSizes): number =>
  widths.reduce((sum, width) => sum + sizes.pitch(width), 0)

/** The left-edge rule. False when the band is too tall to take more rows. */
function fit(band: RowBand, path: Path, runs: Run[], sizes: RowSizes): boolean {
  if (path.kind && (band.kind ??= path.kind) !== path.kind) return false
  let row = 0
  while (runs.some(({ low }, at) => low <= (band.filled[row + at] ?? -Infinity))) row++
  if (row + runs.length > band.widths.length && bandHeight(band, sizes) > sizes.maxBand) return false
  runs.forEach(({ high, first, end }, at) => {
    band.filled[row + at] = high
    band.widths[row + at] ??= 0
    for (let index = first; index < end; index++)
      band.widths[row + at] = Math.max(band.widths[row + at], path.transistors[index].width)
  })
  band.paths.push({ path, runs, row })
  return true
}

export function placeNets(
  { nets, paths }: MatrixStructure,
  columns: Columns,
  sizes: RowSizes,
): NetPlacement | undefined {
  const columnOf = new Int32Array(nets.length)
  columns.forEach((gates, column) => gates.forEach((gate) => (columnOf[gate] = column)))
  const unplaced = new Int32Array(nets.length)
  for (const { gates } of paths) for (const gate of gates) unplaced[gate]++
  const turn = new Int32Array(columns.length)
  let waiting = paths
    .map((path) => {
      const runs = runsOf(path, columnOf, columns.length)
      return { path, runs, left: runs.reduce((least, { low }) => Math.min(least, low), Infinity) }
    })
    .sort((a, b) => a.left - b.left)
  const slabs: Slab[] = []
  while (waiting.length) {
    const slab: Slab = { n: { paths: [], filled: [], widths: [] }, p: { paths: [], filled: [], widths: [] } }
    waiting = waiting.filter(({ path, runs }) => {
      if (path.gates.some((gate) => columns[columnOf[gate]][turn[columnOf[gate]]] !== gate)) return true
      if (!fit(slab[path.transistors[0]?.polarity ?? 'n'], path, runs, sizes)) return true
      for (const gate of path.gates) unplaced[gate]--
      return false
    })
    if (!slab.n.paths.length && !slab.p.paths.length) return undefined
    slabs.push(slab)
    columns.forEach(
      (gates, column) => (turn[column] += Number(turn[column] + 1 < gates.length && !unplaced[gates[turn[column]]])),
    )
  }
  return { slabs, columnOf }
}

export const rowsHeight = ({ slabs }: NetPlacement, sizes: RowSizes): number =>
  slabs.reduce((sum, { n, p }) => sum + bandHeight(n, sizes) + bandHeight(p, sizes), 0)
