/**
 * The routing resources. An element is one footprint at one grid point; the wire elements double as search nodes.
 * Two elements conflict when their shapes are closer than the layer's spacing along both axes. That is a little
 * stricter than the Euclidean rule, and it makes the elements near a shape a rectangle of grid points.
 */
import { contains, grow, overlaps, translate, type Rect } from '../../../model/geometry.ts'
import type { Technology } from '../../../model/technology.ts'
import { inRow, type Frame } from '../drawing/frame.ts'
import { contactCuts, polyPlane, type Footprints } from './footprints.ts'
import type { GridLines } from './grid-lines.ts'

export const free = -1
export const blocked = -2

/** For each coordinate on the manufacturing grid, how many lines lie at or below it. */
function countTable(lines: number[], extent: number, grid: number): Int32Array {
  const table = new Int32Array(extent / grid + 1)
  for (const line of lines) table[line / grid]++
  for (let at = 1; at < table.length; at++) table[at] += table[at - 1]
  return table
}

export class RoutingGrid {
  readonly lines: GridLines
  readonly footprints: Footprints
  readonly xs: Int32Array
  readonly ys: Int32Array
  readonly columns: number
  /** Grid points in one plane. Element `footprint * points + row * columns + column`. */
  readonly points: number
  /** By element: `free`, `blocked`, or the one net that fixed shapes leave it to. */
  readonly owner: Int16Array
  /** By point: whether a poly contact may stand there. */
  readonly polyContactAllowed: Uint8Array
  /** By plane and row: the next row that the plane uses above and below, or -1. */
  readonly above: Int16Array
  readonly below: Int16Array
  /** The footprints on each layer. */
  readonly onLayer: number[][]
  /** Columns and rows found by the last `findNear`: first column, past the last, first row, past the last. */
  readonly range = new Int32Array(4)
  private readonly xCounts: Int32Array
  private readonly yCounts: Int32Array
  private readonly step: number

  constructor(frame: Frame, lines: GridLines, footprints: Footprints, technology: Technology) {
    this.lines = lines
    this.footprints = footprints
    this.xs = Int32Array.from(lines.xs)
    this.ys = Int32Array.from(lines.ys)
    this.columns = lines.xs.length
    this.points = this.columns * lines.ys.length
    this.step = technology.grid
    this.xCounts = countTable(lines.xs, frame.width, technology.grid)
    this.yCounts = countTable(lines.ys, frame.height, technology.grid)
    this.onLayer = footprints.layers.map((_, layer) =>
      [...footprints.all.keys()].filter((at) => footprints.all[at].layer === layer),
    )
    this.owner = new Int16Array(footprints.all.length * this.points).fill(free)
    this.polyContactAllowed = new Uint8Array(this.points).fill(1)

    const rows = lines.ys.length
    this.above = new Int16Array(3 * rows)
    this.below = new Int16Array(3 * rows)
    lines.planeYs.forEach((used, plane) =>
      lines.ys.forEach((y, row) => {
        this.above[plane * rows + row] = lines.ys.findIndex((other) => other > y && used.has(other))
        this.below[plane * rows + row] = lines.ys.findLastIndex((other) => other < y && used.has(other))
        const first = plane * this.points + row * this.columns
        if (!used.has(y)) this.owner.fill(blocked, first, first + this.columns)
      }),
    )
    this.placeFrame(frame, technology)
    this.limitPolyContacts(frame, technology)
  }

  x(element: number): number {
    return this.xs[element % this.columns]
  }

  y(element: number): number {
    return this.ys[((element % this.points) / this.columns) | 0]
  }

  layerOf(element: number): number {
    return this.footprints.all[(element / this.points) | 0].layer
  }

  rectOf(element: number): Rect {
    return translate(this.footprints.all[(element / this.points) | 0].rect, this.x(element), this.y(element))
  }

  /** Sets `range` to the grid points at which the footprint comes closer to `rect` than `distance`. */
  findNear(footprint: number, rect: Rect, distance: number): void {
    const shape = this.footprints.all[footprint].rect
    this.range[0] = this.atOrBelow(this.xCounts, rect[0] - distance - shape[2])
    this.range[1] = this.atOrBelow(this.xCounts, rect[2] + distance - shape[0] - 1)
    this.range[2] = this.atOrBelow(this.yCounts, rect[1] - distance - shape[3])
    this.range[3] = this.atOrBelow(this.yCounts, rect[3] + distance - shape[1] - 1)
  }

  /** The elements of the footprint that come closer to `rect` than `distance`. */
  near(footprint: number, rect: Rect, distance: number): number[] {
    this.findNear(footprint, rect, distance)
    const elements: number[] = []
    for (let row = this.range[2]; row < this.range[3]; row++)
      for (let column = this.range[0]; column < this.range[1]; column++)
        elements.push(footprint * this.points + row * this.columns + column)
    return elements
  }

  private atOrBelow(counts: Int32Array, coordinate: number): number {
    return coordinate < 0 ? 0 : counts[Math.min(counts.length - 1, (coordinate / this.step) | 0)]
  }

  /** Leaves everything near a fixed shape to its net. */
  private claim(layer: number, rect: Rect, net: number, distance = this.footprints.spacing[layer]): void {
    for (const footprint of this.onLayer[layer])
      for (const element of this.near(footprint, rect, distance))
        this.owner[element] = this.owner[element] === free || this.owner[element] === net ? net : blocked
  }

  private placeFrame(frame: Frame, technology: Technology): void {
    const { layers, spacing } = this.footprints
    const { width, height } = frame
    for (const { net, layer, rect } of frame.rails)
      if (layers.includes(layer)) this.claim(layers.indexOf(layer), rect, net)
    for (const { layer, rect } of frame.railCuts)
      if (layers.includes(layer)) this.claim(layers.indexOf(layer), rect, blocked)
    for (const { leg, poly } of frame.gates) this.claim(polyPlane, poly, leg.gate)
    // Neighbours keep half a spacing from the cell's outline too.
    const outline: Rect[] = [
      [0, 0, 0, height],
      [width, 0, width, height],
      [0, 0, width, 0],
      [0, height, width, height],
    ]
    layers.forEach((_, layer) =>
      outline.forEach((side) => this.claim(layer, side, blocked, Math.ceil(spacing[layer] / 2))),
    )

    // Poly keeps clear of diffusion, except in line with a gate, where it only lengthens the end cap.
    const clearance = technology.frontEnd.polyToDiffusion
    for (const { rect } of frame.diffusion) {
      const gates = frame.gates.filter(({ channel }) => overlaps(channel, grow(rect, clearance + 1, 0)))
      const inLine = gates.map(({ channel }) => grow(channel, 0, height))
      for (const footprint of this.onLayer[polyPlane])
        for (const element of this.near(footprint, rect, clearance)) {
          if (this.owner[element] === blocked) continue
          const shape = this.rectOf(element)
          if (overlaps(shape, rect) || !inLine.some((line) => contains(line, shape))) this.owner[element] = blocked
        }
    }
  }

  private limitPolyContacts(frame: Frame, technology: Technology): void {
    const [cut] = this.onLayer[contactCuts]
    const forbid = (rect: Rect, distance: number): void => {
      for (const element of this.near(cut, rect, distance)) this.polyContactAllowed[element % this.points] = 0
    }
    for (const { polarity, rect } of frame.diffusion) forbid(rect, technology.contact.polyContactToDiffusion[polarity])
    // A mask that must cover the contact may leave its band only where it stays clear of the neighbour's.
    const { bands, site } = technology.template
    for (const mask of technology.masks) {
      const cover = mask.encloses.polyContact
      if (cover === undefined) continue
      const reach = (technology.layers[mask.layer].spacing ?? 0) / 2
      const span = bands.find((band) => band.layer === mask.layer)?.span ?? [0, 0]
      for (let row = 0; row < frame.rows; row++)
        for (const outside of [
          [0, span[0]],
          [span[1], site.height],
        ] as [number, number][]) {
          const [y0, y1] = inRow(outside, row, site.height)
          forbid([0, y0, reach, y1], cover)
          forbid([frame.width - reach, y0, frame.width, y1], cover)
        }
    }
  }
}
