/** What a placement fixes before routing: diffusion, gates and rails, and the terminals that wires must reach. */
import type { Polarity } from '../../../model/circuit.ts'
import type { Rect } from '../../../model/geometry.ts'
import type { Technology } from '../../../model/technology.ts'
import { seriesNets, type FoldedCell, type Leg } from '../legs.ts'
import { floorTo, polarities, type Pitches } from '../pitches.ts'
import type { Placement } from '../placement/spread.ts'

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
  /** Rectangles within which a contact may lie. None for a series node. */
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

export function buildFrame(cell: FoldedCell, placement: Placement, technology: Technology, pitches: Pitches): Frame {
  const { frontEnd, contact, template } = technology
  const frame = emptyFrame(technology, placement.sites, placement.rows.length, cell.ground, cell.power)
  const series = seriesNets(cell)
  const [side, end] = contact.diffusionEnclosure
  placement.rows.forEach((sides, row) =>
    sides.forEach((placed, index) => {
      const polarity = polarities[index]
      const [low, high] = template.diffusion[polarity]
      const channels = placed.map(({ leg, x }): Rect => {
        const { width, length } = cell.legs[leg]
        const [y0, y1] = inRow(polarity === 'n' ? [low, low + width] : [high - width, high], row, pitches.rowHeight)
        const x0 = x - floorTo(length / 2, pitches.grid)
        return [x0, y0, x0 + length, y1]
      })
      const window = (x0: number, x1: number, [, y0, , y1]: Rect, inset = end): Rect => [x0, y0 + inset, x1, y1 - inset]
      const height = (rect: Rect): number => rect[3] - rect[1]
      /** Where the diffusion under one leg ends and that under the next begins. */
      const seam = (before: Rect, after: Rect): number =>
        height(before) >= height(after) ? after[0] - frontEnd.polyToDiffusion : before[2] + frontEnd.polyToDiffusion

      placed.forEach(({ leg, left, right, joined }, at) => {
        const channel = channels[at]
        const [x0, y0, x1, y1] = channel
        const goesOn = placed[at + 1]?.joined ?? false
        const from = joined ? seam(channels[at - 1], channel) : x0 - pitches.endExtension
        const to = goesOn ? seam(channel, channels[at + 1]) : x1 + pitches.endExtension
        frame.diffusion.push({ polarity, rect: [from, y0, to, y1] })
        frame.gates.push({
          leg: cell.legs[leg],
          channel,
          poly: [x0, y0 - frontEnd.gateExtension, x1, y1 + frontEnd.gateExtension],
        })
        if (!joined)
          frame.junctions.push({ net: left, polarity, windows: [window(from + side, x0 - contact.toGate, channel)] })
        if (!goesOn) {
          frame.junctions.push({ net: right, polarity, windows: [window(x1 + contact.toGate, to - side, channel)] })
          return
        }
        const next = channels[at + 1]
        const [inner, outer] = [x1 + contact.toGate, next[0] - contact.toGate]
        const windows = [window(inner, outer, height(channel) < height(next) ? channel : next, side)]
        if (height(channel) > height(next)) windows.push(window(inner, Math.min(outer, to - side), channel))
        if (height(channel) < height(next)) windows.push(window(Math.max(inner, to + side), outer, next))
        frame.junctions.push({ net: right, polarity, windows: series[right] ? [] : windows })
      })
    }),
  )
  return frame
}
