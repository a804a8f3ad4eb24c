/** The wires, cuts and pads that the router draws with, around the origin. */
import { ceilTo, floorTo, grow, type Rect } from '../../../../model/geometry.ts'
import { widthOf } from '../../../../model/technology/layer-rules.ts'
import type { Enclosure, Technology } from '../../../../model/technology/technology.ts'

/** A pad lying along y, and the same pad lying along x. */
export type PadShapes = [Rect, Rect]

export interface RouterShapes {
  /** The layers of the three planes, and a square of wire on each. */
  layers: string[]
  wires: Rect[]
  contactCut: Rect
  viaCut: Rect
  polyPad: PadShapes
  contactPad: PadShapes
  viaLowerPad: PadShapes
  viaUpperPad: PadShapes
  /** The landing that a block router needs on the upper metal to climb further. */
  landing: PadShapes
}

export function routerShapes(technology: Technology): RouterShapes {
  const { grid, contact, metals, frontEnd } = technology
  const via = metals[1].via!
  const nextVia = metals[2]?.via
  const layers = [frontEnd.poly, metals[0].layer, metals[1].layer]
  const [poly, lower, upper] = layers
  const square = (size: number): Rect => {
    const low = -floorTo(size / 2, grid)
    return [low, low, low + size, low + size]
  }
  /** At least as wide as a wire and, with `area`, long enough to be legal with no wire attached. */
  const pad = (layer: string, size: number, [side, end]: Enclosure, area = 0): PadShapes => {
    const across = Math.max(side, ceilTo((widthOf(technology, layer) - size) / 2, grid))
    const along = Math.max(end, across, ceilTo((area / (size + 2 * across) - size) / 2, grid))
    return [grow(square(size), across, along), grow(square(size), along, across)]
  }
  const leastArea = (layer: string): number => technology.layers[layer].area ?? 0
  const contactPad = pad(lower, contact.size, contact.metalEnclosure)
  const [x0, y0, x1, y1] = contactPad[0]
  const stackIsLargeEnough = (x1 - x0) * (y1 - y0) >= leastArea(lower)
  return {
    layers,
    wires: layers.map((layer) => square(widthOf(technology, layer))),
    contactCut: square(contact.size),
    viaCut: square(via.size),
    polyPad: pad(poly, contact.size, contact.polyEnclosure),
    contactPad,
    viaLowerPad: pad(lower, via.size, via.below, stackIsLargeEnough ? 0 : leastArea(lower)),
    viaUpperPad: pad(upper, via.size, via.above),
    landing: pad(upper, (nextVia ?? via).size, nextVia?.below ?? via.above, leastArea(upper)),
  }
}
