/** Manhattan mask geometry in integer nanometres. */
import type { PortRole } from './cells/circuit.ts'

/** Left, bottom, right, top. */
export type Rect = [x0: number, y0: number, x1: number, y1: number]

export interface Label {
  text: string
  /** The conductor or well that it names. Substrate labels are on the layer `frontEnd.substrate`. */
  layer: string
  x: number
  y: number
}

/** The flat masks of one cell, by the technology's layer names. Rectangles may overlap. */
export interface Layout {
  name: string
  shapes: Record<string, Rect[]>
  labels: Label[]
}

export interface MacroPin {
  name: string
  role: PortRole
  shapes: Record<string, Rect[]>
  /** Areas in nm² that the pin reaches, for antenna checks. */
  gateArea: number
  diffusionArea: number
}

/** What a block placer and router know of a cell: the content of a LEF macro. */
export interface Macro {
  name: string
  kind: 'logic' | 'tie-high' | 'tie-low' | 'fill' | 'tap' | 'decap' | 'diode' | 'block'
  width: number
  height: number
  pins: MacroPin[]
  obstructions: Record<string, Rect[]>
}

export function floorTo(value: number, step: number): number {
  return Math.floor(value / step) * step
}

export function ceilTo(value: number, step: number): number {
  return Math.ceil(value / step) * step
}

export function grow([x0, y0, x1, y1]: Rect, dx: number, dy: number = dx): Rect {
  return [x0 - dx, y0 - dy, x1 + dx, y1 + dy]
}

export function translate([x0, y0, x1, y1]: Rect, dx: number, dy: number): Rect {
  return [x0 + dx, y0 + dy, x1 + dx, y1 + dy]
}

/** True when the two share area; an edge or a corner is not enough. */
export function overlaps(a: Rect, b: Rect): boolean {
  return a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]
}

/** The space between two rectangles; along an axis where they overlap, their overlap. */
export function between(a: Rect, b: Rect): Rect {
  const [x0, x1] = [Math.max(a[0], b[0]), Math.min(a[2], b[2])]
  const [y0, y1] = [Math.max(a[1], b[1]), Math.min(a[3], b[3])]
  return [Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)]
}

export function contains(outer: Rect, inner: Rect): boolean {
  return outer[0] <= inner[0] && outer[1] <= inner[1] && inner[2] <= outer[2] && inner[3] <= outer[3]
}

/** The square of the Euclidean distance; 0 when they touch or overlap. */
export function distanceSquared(a: Rect, b: Rect): number {
  const dx = Math.max(0, a[0] - b[2], b[0] - a[2])
  const dy = Math.max(0, a[1] - b[3], b[1] - a[3])
  return dx * dx + dy * dy
}

export const boxAround = (points: [x: number, y: number][]): Rect =>
  boundingBox(points.map(([x, y]): Rect => [x, y, x, y]))

export function boundingBox(rects: Iterable<Rect>): Rect {
  const box: Rect = [Infinity, Infinity, -Infinity, -Infinity]
  for (const [x0, y0, x1, y1] of rects) {
    box[0] = Math.min(box[0], x0)
    box[1] = Math.min(box[1], y0)
    box[2] = Math.max(box[2], x1)
    box[3] = Math.max(box[3], y1)
  }
  return box
}
