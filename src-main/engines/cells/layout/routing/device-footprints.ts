/** The footprints of transistors: a gate with the edges of its diffusion, and the places where a junction takes a contact. */
import { ceilTo, floorTo } from '../../../../model/geometry.ts'
import type { Technology } from '../../../../model/technology/technology.ts'
import { inRow } from '../drawing/frame.ts'
import type { Pitches } from '../pitches.ts'
import {
  buried,
  chainEnd,
  channel,
  diffusionCut,
  gatePitch,
  lowerMetal,
  nDiffusion,
  pDiffusion,
  polyPlane,
  type FootprintTable,
} from './footprints.ts'
import type { RouterShapes } from './pad-shapes.ts'
import type { Fitting } from './routing-grid.ts'
import type { Span, StickGate, StickJunction } from './stick-diagram.ts'

export interface DeviceFootprints {
  poly: number
  /** The diffusion that runs under it, which bars poly from the columns of its junctions. */
  diffusion: number
  /** All that moves with the gate. */
  moving: number[]
}

export interface ContactSite extends Fitting {
  /** The wire footprint that it joins. */
  wire: number
  /** The diffusion that it needs, where that is more than both its transistors have. */
  span?: Span
  /** Whether that stands out of both. */
  dogbone: boolean
}

const holds = (outer: Span, inner: Span): boolean => outer[0] <= inner[0] && inner[1] <= outer[1]

export function deviceFootprints(
  gate: StickGate,
  table: FootprintTable,
  { frontEnd, template, grid }: Technology,
  pitches: Pitches,
): DeviceFootprints {
  const { leg, span, row } = gate
  const material = leg.polarity === 'n' ? nDiffusion : pDiffusion
  const strip = inRow(template.diffusion[leg.polarity], row, pitches.rowHeight)
  const left = floorTo(leg.length / 2, grid)
  const right = leg.length - left
  const poly = table.add(polyPlane, span[0] - frontEnd.gateExtension, span[1] + frontEnd.gateExtension, left, right)
  const gap = gate.right.isBare ? pitches.plainGap : pitches.contactedGap
  const moving = [poly, table.add(channel, ...span, left, right), table.add(gatePitch, ...strip, left, right + gap)]
  for (const side of ['left', 'right'] as const) {
    const neighbour = side === 'left' ? gate.left.before : gate.right.after
    const extension = neighbour ? frontEnd.diffusionExtension : pitches.endExtension
    const reach: [number, number] = side === 'left' ? [left + extension, buried] : [buried, right + extension]
    const exposed: Span[] = neighbour
      ? [
          [span[0], neighbour.span[0]],
          [neighbour.span[1], span[1]],
        ]
      : [span]
    for (const edge of exposed) if (edge[0] < edge[1]) moving.push(table.add(material, ...edge, ...reach))
    if (!neighbour) moving.push(table.add(chainEnd, ...strip, ...reach))
  }
  return { poly, diffusion: table.add(material, ...span, buried), moving }
}

/** A contact may stand on any track of the strip. Where the transistors' diffusion does not reach, it brings its own. */
export function contactSites(
  { before, after, polarity, row }: StickJunction,
  wires: Map<number, number>,
  table: FootprintTable,
  shapes: RouterShapes,
  { contact, template, layers, frontEnd, grid }: Technology,
  pitches: Pitches,
): ContactSite[] {
  const spans = [before?.span, after?.span]
  const [narrow, wide] = [spans[0] ?? spans[1]!, spans[1] ?? spans[0]!].sort((a, b) => a[1] - a[0] - (b[1] - b[0]))
  const strip = inRow(template.diffusion[polarity], row, pitches.rowHeight)
  const room: Span = [Math.min(strip[0], wide[0]), Math.max(strip[1], wide[1])]
  if (polarity === 'n')
    room[row % 2 ? 0 : 1] =
      strip[row % 2 ? 0 : 1] + (row % 2 ? -1 : 1) * Math.max(pitches.raisedReach, wide[1] - wide[0] - pitches.maxLeg[0])
  const [x0, y0, x1, y1] = shapes.contactCut
  const [side, end] = contact.diffusionEnclosure
  const across = Math.max(side, ceilTo(((layers[frontEnd.diffusion].width ?? 0) - contact.size) / 2, grid))
  return [...wires].flatMap(([y, wire]): ContactSite | [] => {
    const pads: [number, number][] = [
      shapes.contactPad.map((pad) => table.add(lowerMetal, y + pad[1], y + pad[3], -pad[0], pad[2])) as [
        number,
        number,
      ],
    ]
    const needed: Span = [y + y0 - end, y + y1 + end]
    const between = before && after && holds(narrow, [y + y0 - side, y + y1 + side])
    if (!between && !holds(room, needed)) return []
    const required = [table.add(diffusionCut, y + y0, y + y1, -x0, x1)]
    if (between) return { wire, required, pads, dogbone: false }
    const span: Span = [Math.min(needed[0], wide[0]), Math.max(needed[1], wide[1])]
    const reach = [across - x0, x1 + across]
    const [left, right] = spans.map((own, at) => (own && holds(own, needed) ? buried : reach[at]))
    required.push(table.add(polarity === 'n' ? nDiffusion : pDiffusion, ...span, left, right))
    if (!before || !after)
      required.push(table.add(chainEnd, ...strip, before ? buried : reach[0], after ? buried : reach[1]))
    return { wire, required, pads, span, dogbone: !holds(wide, needed) }
  })
}
