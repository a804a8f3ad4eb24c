/** A cell without its wiring: diffusion, gates and rails. */
import type { Polarity } from '../../../../model/cells/circuit.ts'
import { floorTo, type Rect } from '../../../../model/geometry.ts'
import type { Technology } from '../../../../model/technology/technology.ts'
import type { Leg } from '../legs.ts'

export interface Gate {
  leg: Leg
  /** Poly over diffusion, and the same with its end caps. */
  channel: Rect
  poly: Rect
}

/** One source or drain area between gates, or at the end of a chain. */
export interface Junction {
  net: number
  polarity: Polarity
  /** Where its contacts lie. None for a series node. */
  windows: Rect[]
}

export interface Rail {
  net: number
  layer: string
  rect: Rect
}

export interface Frame {
  width: number
  height: number
  rows: number
  diffusion: { polarity: Polarity; rect: Rect }[]
  gates: Gate[]
  junctions: Junction[]
  rails: Rail[]
  /** Vias between the metals of a rail. */
  railCuts: Rail[]
}

/** A span of the template as it lies in a row. Every second row is upside down, so that neighbours share a rail. */
export function inRow([low, high]: [number, number], row: number, rowHeight: number): [number, number] {
  return row % 2
    ? [(row + 1) * rowHeight - high, (row + 1) * rowHeight - low]
    : [row * rowHeight + low, row * rowHeight + high]
}

/** A frame with rails only. */
export function emptyFrame(technology: Technology, sites: number, rows: number, ground: number, power: number): Frame {
  const { site, rails } = technology.template
  const width = sites * site.width
  const frame: Frame = {
    width,
    height: rows * site.height,
    rows,
    diffusion: [],
    gates: [],
    junctions: [],
    rails: [],
    railCuts: [],
  }
  for (let edge = 0; edge <= rows; edge++) {
    const y = edge * site.height
    const net = edge % 2 ? power : ground
    // Inside the cell only the top metal of a rail runs through, so that signals can pass under it.
    const inner = edge > 0 && edge < rows && sites > 2
    rails.forEach(({ layer, width: railWidth }, level) => {
      const stubs = inner && level < rails.length - 1
      const spans = stubs
        ? [
            [0, site.width],
            [width - site.width, width],
          ]
        : [[0, width]]
      for (const [x0, x1] of spans)
        frame.rails.push({ net, layer, rect: [x0, y - railWidth / 2, x1, y + railWidth / 2] })
      const via = level > 0 && technology.metals.find((metal) => metal.layer === layer)?.via
      if (!via) return
      for (let at = 0; at < sites; at++) {
        if (inner && at > 0 && at < sites - 1) continue
        const x0 = at * site.width + floorTo((site.width - via.size) / 2, technology.grid)
        const y0 = y - floorTo(via.size / 2, technology.grid)
        frame.railCuts.push({ net, layer: via.layer, rect: [x0, y0, x0 + via.size, y0 + via.size] })
      }
    })
  }
  return frame
}
