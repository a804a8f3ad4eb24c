/** Draws the transistors of a stick diagram, once their gates and contacts have an x. */
import { boundingBox, ceilTo, floorTo, type Rect } from '../../../../model/geometry.ts'
import { widthOf } from '../../../../model/technology/layer-rules.ts'
import type { Technology } from '../../../../model/technology/technology.ts'
import type { Span, StickDiagram, StickGate, StickJunction } from '../routing/stick-diagram.ts'
import type { Frame } from './frame.ts'

export interface JunctionContacts {
  cuts: Rect[]
  /** The diffusion that they need, where that is more than both transistors have. */
  span?: Span
}

const heightOf = ({ span }: StickGate): number => span[1] - span[0]

export function drawDiffusion(
  frame: Frame,
  sticks: StickDiagram,
  gateX: (gate: StickGate) => number,
  contactsOf: (junction: StickJunction) => JunctionContacts | undefined,
  technology: Technology,
): void {
  const { frontEnd, contact, grid } = technology
  const enclosure = Math.max(
    contact.diffusionEnclosure[0],
    ceilTo((widthOf(technology, frontEnd.diffusion) - contact.size) / 2, grid),
  )
  const channelOf = (gate: StickGate): Rect => {
    const x0 = gateX(gate) - floorTo(gate.leg.length / 2, grid)
    return [x0, gate.span[0], x0 + gate.leg.length, gate.span[1]]
  }
  for (const gate of sticks.gates) {
    const channel = channelOf(gate)
    const [x0, y0, x1, y1] = channel
    frame.gates.push({
      leg: gate.leg,
      channel,
      poly: [x0, y0 - frontEnd.gateExtension, x1, y1 + frontEnd.gateExtension],
    })
    frame.diffusion.push({
      polarity: gate.leg.polarity,
      rect: [x0 - frontEnd.diffusionExtension, y0, x1 + frontEnd.diffusionExtension, y1],
    })
  }
  for (const junction of sticks.junctions) {
    const { net, polarity, before, after } = junction
    const [narrow, wide] = [before ?? after!, after ?? before!].sort((a, b) => heightOf(a) - heightOf(b))
    const { cuts, span } = contactsOf(junction) ?? { cuts: [] }
    const add = (rect: Rect): number => frame.diffusion.push({ polarity, rect })
    frame.junctions.push({ net, polarity, windows: cuts })
    if (before && after) add([gateX(before), narrow.span[0], gateX(after), narrow.span[1]])
    if (!span) continue
    const [x0, x1] = [cuts[0][0] - enclosure, cuts[0][2] + enclosure]
    add([x0, span[0], x1, span[1]])
    add(boundingBox([channelOf(wide), [x0, wide.span[0], x1, wide.span[1]]]))
  }
}
