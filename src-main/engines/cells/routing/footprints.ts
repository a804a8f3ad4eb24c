/** The shapes that the router can put at a grid point: a piece of wire, a cut, or a pad around a cut. */
import { ceilTo, floorTo, grow, type Rect } from '../../../model/geometry.ts'
import { spacingOf, widthOf } from '../../../model/layer-rules.ts'
import type { Enclosure, Technology } from '../../../model/technology.ts'

/** The router's layers. The first three are planes that carry wires. */
export const polyPlane = 0
export const lowerMetal = 1
export const upperMetal = 2
export const contactCuts = 3
export const viaCuts = 4

export interface Footprint {
  layer: number
  /** Relative to the grid point. */
  rect: Rect
}

/** A pad lying along x, and the same pad lying along y. */
export type PadChoice = [number, number]

export interface Footprints {
  /** The first three are the wires of the three planes. */
  all: Footprint[]
  /** Names and spacing of the router's layers. */
  layers: string[]
  spacing: number[]
  contactCut: number
  viaCut: number
  polyPad: PadChoice
  contactPad: PadChoice
  viaLowerPad: PadChoice
  viaUpperPad: PadChoice
  /** The landing that a block router needs on the upper metal to climb further. */
  accessPad: PadChoice
}

export function deriveFootprints(technology: Technology): Footprints {
  const { grid, contact, metals, frontEnd } = technology
  const via = metals[1].via!
  const layers = [frontEnd.poly, metals[0].layer, metals[1].layer, contact.layer, via.layer]
  const all: Footprint[] = []
  const add = (layer: number, rect: Rect): number => {
    const known = all.findIndex((other) => other.layer === layer && other.rect.every((value, at) => value === rect[at]))
    return known >= 0 ? known : all.push({ layer, rect }) - 1
  }
  const square = (size: number): Rect => {
    const low = -floorTo(size / 2, grid)
    return [low, low, low + size, low + size]
  }
  /** At least as wide as a wire and, with `area`, long enough to be legal with no wire attached. */
  const pad = (layer: number, size: number, [side, end]: Enclosure, area = 0): PadChoice => {
    const across = Math.max(side, ceilTo((widthOf(technology, layers[layer]) - size) / 2, grid))
    const along = Math.max(end, across, ceilTo((area / (size + 2 * across) - size) / 2, grid))
    return [add(layer, grow(square(size), along, across)), add(layer, grow(square(size), across, along))]
  }
  const leastArea = (layer: number): number => technology.layers[layers[layer]].area ?? 0

  for (const plane of [polyPlane, lowerMetal, upperMetal]) add(plane, square(widthOf(technology, layers[plane])))
  const contactPad = pad(lowerMetal, contact.size, contact.metalEnclosure)
  const [x0, y0, x1, y1] = all[contactPad[0]].rect
  const stackIsLargeEnough = (x1 - x0) * (y1 - y0) >= leastArea(lowerMetal)
  const nextVia = metals[2]?.via
  return {
    all,
    layers,
    spacing: layers.map((layer, at) =>
      Math.max(spacingOf(technology, layer), (at === contactCuts && contact.staggeredSpacing) || 0),
    ),
    contactCut: add(contactCuts, square(contact.size)),
    viaCut: add(viaCuts, square(via.size)),
    polyPad: pad(polyPlane, contact.size, contact.polyEnclosure),
    contactPad,
    viaLowerPad: pad(lowerMetal, via.size, via.below, stackIsLargeEnough ? 0 : leastArea(lowerMetal)),
    viaUpperPad: pad(upperMetal, via.size, via.above),
    accessPad: pad(upperMetal, (nextVia ?? via).size, nextVia?.below ?? via.above, leastArea(upperMetal)),
  }
}
