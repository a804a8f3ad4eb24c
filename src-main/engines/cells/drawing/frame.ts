/** What a placement fixes before routing: diffusion, gates and rails, and the terminals that wires must reach. */
import type { Polarity } from '../../../model/circuit.ts'
import { floorTo, type Rect } from '../../../model/geometry.ts'
import type { Technology } from '../../../model/technology.ts'
import { seriesNets, type FoldedCell, type Leg } from '../legs.ts'
import { endOverhang, type Pitches } from '../pitches.ts'
import type { PlacedLeg, Placement } from '../placement/placement.ts'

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

const height = (rect: Rect): number => rect[3] - rect[1]

/** Draws one side of a row into the frame: a gate and a piece of diffusion for each leg, and the junctions between. */
function addStrip(
  frame: Frame,
  cell: FoldedCell,
  placed: PlacedLeg[],
  row: number,
  technology: Technology,
  pitches: Pitches,
): void {
  const { frontEnd, contact, template } = technology
  const series = seriesNets(cell)
  const [side, end] = contact.diffusionEnclosure
  const clear = frontEnd.polyToDiffusion
  const { polarity } = cell.legs[placed[0].leg]
  const [low, high] = template.diffusion[polarity]
  const strip = (x0: number, x1: number, width: number): Rect => {
    const reach = Math.max(width, pitches.minReach[polarity === 'n' ? 0 : 1])
    const bottom = polarity === 'n' ? low + reach - width : high - reach
    const [y0, y1] = inRow([bottom, bottom + width], row, pitches.rowHeight)
    return [x0, y0, x1, y1]
  }
  const channels = placed.map(({ leg, x }) => {
    const { width, length } = cell.legs[leg]
    const x0 = x - floorTo(length / 2, pitches.grid)
    return strip(x0, x0 + length, width)
  })
  const window = (x0: number, x1: number, [, y0, , y1]: Rect, inset = end): Rect => [x0, y0 + inset, x1, y1 - inset]
  /** Where the diffusion under one leg ends and that under the next begins. */
  const seam = (before: Rect, after: Rect): number =>
    height(before) >= height(after) ? after[0] - clear : before[2] + clear

  /** The junction between two channels; a missing one is the end of the chain at `edge`. */
  const addJunction = (net: number, before: Rect | undefined, after: Rect | undefined, edge: number): void => {
    const from = before ? before[2] + contact.toGate : edge + side
    const to = after ? after[0] - contact.toGate : edge - side
    const [narrow, wide] = [before ?? after!, after ?? before!].sort((a, b) => height(a) - height(b))
    const windows: Rect[] = []
    frame.junctions.push({ net, polarity, windows })
    if (before && after && series[net]) return
    if (height(wide) < pitches.minContacted) {
      const dogbone = strip(before ? before[2] + clear : edge, after ? after[0] - clear : edge, pitches.minContacted)
      frame.diffusion.push({ polarity, rect: dogbone })
      windows.push(window(Math.max(from, dogbone[0] + side), Math.min(to, dogbone[2] - side), dogbone))
      return
    }
    if (height(narrow) >= pitches.minContacted) windows.push(window(from, to, narrow, before && after ? side : end))
    if (height(wide) > height(narrow))
      windows.push(
        wide === before ? window(from, Math.min(to, edge - side), wide) : window(Math.max(from, edge + side), to, wide),
      )
  }

  placed.forEach(({ leg: index, left, right, joined }, at) => {
    const [leg, channel] = [cell.legs[index], channels[at]]
    const [x0, y0, x1, y1] = channel
    const next = placed[at + 1]?.joined ? channels[at + 1] : undefined
    const from = joined ? seam(channels[at - 1], channel) : x0 - endOverhang(leg.width, pitches)
    const to = next ? seam(channel, next) : x1 + endOverhang(leg.width, pitches)
    frame.diffusion.push({ polarity, rect: [from, y0, to, y1] })
    frame.gates.push({ leg, channel, poly: [x0, y0 - frontEnd.gateExtension, x1, y1 + frontEnd.gateExtension] })
    if (!joined) addJunction(left, undefined, channel, from)
    addJunction(right, channel, next, to)
  })
}

export function buildFrame(cell: FoldedCell, placement: Placement, technology: Technology, pitches: Pitches): Frame {
  const frame = emptyFrame(technology, placement.sites, placement.rows.length, cell.ground, cell.power)
  placement.rows.forEach((sides, row) => {
    for (const placed of sides) if (placed.length) addStrip(frame, cell, placed, row, technology, pitches)
  })
  return frame
}
