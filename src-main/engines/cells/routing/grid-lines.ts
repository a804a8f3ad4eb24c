/**
 * The lines that wires may follow. The grid is not uniform: it holds the places where rules are met exactly (gate
 * centres, contacts hard against a gate, wires at least spacing from those), and enough lines between them to jog.
 */
import { ceilTo, floorTo } from '../../../model/geometry.ts'
import { spacingOf, widthOf } from '../../../model/layer-rules.ts'
import type { Technology } from '../../../model/technology.ts'
import type { Frame } from '../drawing/frame.ts'
import { inRow } from '../drawing/frame.ts'
import type { Pitches } from '../pitches.ts'

export interface GridLines {
  xs: number[]
  ys: number[]
  /** For poly and each metal, the members of `ys` that it uses. */
  planeYs: Set<number>[]
  /** The block router's tracks. */
  xTracks: Set<number>
  yTracks: Set<number>
}

/** Collects lines in order of need. */
class Lines {
  readonly values = new Set<number>()
  private readonly low: number
  private readonly high: number
  private readonly grid: number

  constructor(low: number, high: number, grid: number) {
    this.low = low
    this.high = high
    this.grid = grid
  }

  /** Adds each line that is not within `tolerance` of one that is already there. */
  add(lines: Iterable<number>, tolerance = 0): void {
    for (const wanted of lines) {
      const line = Math.round(wanted / this.grid) * this.grid
      if (line < this.low || line > this.high) continue
      let near = false
      for (let other = line - floorTo(tolerance, this.grid); other <= line + tolerance && !near; other += this.grid)
        near = this.values.has(other)
      if (!near) this.values.add(line)
    }
  }

  fill(step: number): void {
    const sorted = this.sorted()
    for (let at = 1; at < sorted.length; at++) {
      const gap = sorted[at] - sorted[at - 1]
      const parts = Math.ceil(gap / step)
      for (let part = 1; part < parts; part++) this.add([sorted[at - 1] + (gap * part) / parts])
    }
  }

  sorted(): number[] {
    return [...this.values].sort((a, b) => a - b)
  }
}

export function tracks(technology: Technology, direction: 'horizontal' | 'vertical', extent: number): number[] {
  const { pitch, offset } = technology.metals.find((metal) => metal.direction === direction) ?? technology.metals[1]
  return Array.from({ length: Math.ceil((extent - offset) / pitch) }, (_, at) => offset + at * pitch)
}

export function gridLines(frame: Frame, pads: number[], technology: Technology, pitches: Pitches): GridLines {
  const { grid, contact, frontEnd, template, metals } = technology
  const { wirePitch, padHalf, polySpacing, rowHeight } = pitches
  const cutLow = floorTo(contact.size / 2, grid)
  const cutHigh = contact.size - cutLow
  const wireHalf = ceilTo(widthOf(technology, metals[0].layer) / 2, grid)
  const wireSpacing = spacingOf(technology, metals[0].layer)
  const polyHalf = ceilTo(widthOf(technology, frontEnd.poly) / 2, grid)
  const windows = frame.junctions.flatMap((junction) => junction.windows)
  const near = wirePitch / 6

  const edge = ceilTo(wireHalf + wireSpacing / 2, grid)
  const xs = new Lines(edge, frame.width - edge, grid)
  const xTracks = tracks(technology, 'vertical', frame.width)
  for (const { channel } of frame.gates) {
    const length = channel[2] - channel[0]
    xs.add([channel[0] + floorTo(length / 2, grid)], Math.max(0, length / 2 - padHalf))
  }
  for (const [x0, , x1] of windows) xs.add([(x0 + cutLow + x1 - cutHigh) / 2], (x1 - x0 - contact.size - grid) / 2)
  if (frame.gates.some(({ channel }) => channel[2] - channel[0] < 2 * padHalf)) xs.add(pads)
  xs.add([edge, frame.width - edge], near)
  xs.add(xTracks, near / 2)
  const clear = polySpacing + padHalf
  xs.add(
    frame.gates.flatMap(({ poly }) => [poly[0] - clear, poly[2] + clear]),
    near,
  )
  xs.add(
    pads.flatMap((pad) => [pad - wirePitch, pad + wirePitch]),
    near,
  )
  xs.add(
    windows.flatMap(([x0, , x1]) => [x0 + cutLow, x1 - cutHigh]),
    2 * near,
  )
  xs.fill(0.6 * wirePitch)

  const railHalf = (template.rails.find((rail) => rail.layer === metals[0].layer)?.width ?? 0) / 2
  const bottom = railHalf ? railHalf + wireSpacing + wireHalf : edge
  const metal = new Lines(bottom, frame.height - bottom, grid)
  const poly = new Lines(0, frame.height, grid)
  const yTracks = tracks(technology, 'horizontal', frame.height)
  const everyRow = (ys: number[]): number[] =>
    Array.from({ length: frame.rows }, (_, row) => ys.map((y) => inRow([y, y], row, rowHeight)[0])).flat()
  const widths = (polarity: 'n' | 'p'): number[] =>
    [...new Set(frame.gates.filter(({ leg }) => leg.polarity === polarity).map(({ leg }) => leg.width))].sort(
      (a, b) => b - a,
    )
  const nEdges = widths('n').map((width) => template.diffusion.n[0] + Math.max(width, pitches.minReach[0]))
  const pEdges = widths('p').map((width) => template.diffusion.p[1] - Math.max(width, pitches.minReach[1]))
  const centre = template.diffusion.n[1] + contact.polyContactToDiffusion.n + cutLow
  const padReach = cutHigh + contact.metalEnclosure[1] + wireSpacing + wireHalf
  const inset = contact.diffusionEnclosure[1]
  const rails = Array.from({ length: frame.rows - 1 }, (_, row) => (row + 1) * rowHeight)

  metal.add([...everyRow([centre]), ...yTracks, ...rails])
  // Where legs had to move away from a wide rail, the first track beside it is all that reaches their contacts.
  if (pitches.minReach.some((reach) => reach > pitches.minContacted)) metal.add(everyRow([bottom, rowHeight - bottom]))
  for (const [, y0, , y1] of windows) metal.add([(y0 + cutLow + y1 - cutHigh) / 2], (y1 - y0 - contact.size - grid) / 2)
  metal.add(everyRow(nEdges.map((y) => y + contact.polyContactToDiffusion.n + cutLow)), near / 2)
  metal.add(everyRow(pEdges.map((y) => y - contact.polyContactToDiffusion.p - cutHigh)), near / 2)
  metal.add(everyRow([template.diffusion.n[0] + inset + cutLow, template.diffusion.p[1] - inset - cutHigh]), near / 2)
  for (let y = padReach; y < rowHeight; y += wirePitch) metal.add(everyRow([centre - y, centre + y]), near)
  metal.add(everyRow([bottom, rowHeight - bottom]), 1.5 * near)
  metal.fill(0.6 * wirePitch)

  const polyClear = frontEnd.polyToDiffusion + polyHalf
  poly.add(metal.values)
  poly.add(everyRow([...nEdges.map((y) => y + polyClear), ...pEdges.map((y) => y - polyClear)]), near / 2)
  return {
    xs: xs.sorted(),
    ys: poly.sorted(),
    planeYs: [poly.values, metal.values, new Set([...yTracks, ...rails])],
    xTracks: new Set(xTracks),
    yTracks: new Set(yTracks),
  }
}
