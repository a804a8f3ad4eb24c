/**
 * The capacitance of wires by a 2½-D model. Each open edge couples to the nearest facing edge on its layer, which takes
 * part of its fringe. Its area and the rest of the fringe go to the nearest metal below, or else to the substrate, and
 * the fringe also to metal that crosses above.
 */
import type { Rect } from '../../../model/geometry.ts'
import { RectBins, without } from '../../../model/physical/rect-bins.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import type { WireShape } from './wire-tree.ts'

/** The net of the supplies and the substrate. */
export const ground = -1

/** Rectangle `i` is `shapes[i]` of `nets[i]`. */
export interface WirePlane {
  layer: string
  bins: RectBins
  shapes: WireShape[]
  nets: number[]
}

/** In attofarads. It is called once for each capacitor. */
export type Couple = (net: number, node: number, otherNet: number, otherNode: number, capacitance: number) => void

export const emptyPlane = (layer: string): WirePlane => ({ layer, bins: new RectBins(), shapes: [], nets: [] })

function nodeNear({ axis, places, nodes }: WireShape, box: Rect): number {
  const place = (box[axis] + box[axis + 2]) / 2
  let at = 0
  while (at + 1 < places.length && 2 * place > places[at] + places[at + 1]) at++
  return nodes[at]
}

const areaOf = (rect: Rect): number => (rect[2] - rect[0]) * (rect[3] - rect[1])

const shared = (a: Rect, b: Rect): Rect => [
  Math.max(a[0], b[0]),
  Math.max(a[1], b[1]),
  Math.min(a[2], b[2]),
  Math.min(a[3], b[3]),
]

/** In the pieces into which the shape's nodes divide it. */
function sectionsOf({ rect, axis, places }: WireShape): Rect[] {
  if (places.length === 1) return [rect]
  return places.map((place, at) => {
    const section: Rect = [...rect]
    if (at) section[axis] = Math.round((places[at - 1] + place) / 2)
    if (at + 1 < places.length) section[axis + 2] = Math.round((place + places[at + 1]) / 2)
    return section
  })
}

/** Couples a section's edges to their neighbours. Returns the length that is open, and that which keeps its fringe. */
function coupleSides(
  plane: WirePlane,
  index: number,
  section: Rect,
  node: number,
  { parasitics }: Technology,
  couple: Couple,
): [open: number, fringe: number] {
  const { bins, nets, shapes } = plane
  const { corners } = bins
  const { sidewall, longSidewall: [strength, offset] = [sidewall, 0] } = parasitics.conductors[plane.layer]
  const { halo, shielding } = parasitics
  const near = bins.near(section, halo)
  let [open, fringe] = [0, 0]
  for (let side = 0; side < 4; side++) {
    if (section[side] !== shapes[index].rect[side]) continue
    const [along, sign, facing] = [1 - (side & 1), side < 2 ? -1 : 1, (side + 2) & 3]
    const edge = corners[4 * index + side]
    const distanceTo = (other: number): number => sign * (corners[4 * other + facing] - edge)
    // Of two edges that coincide, that of the earlier shape counts.
    const ahead = near.filter((other) => {
      const past = sign * (corners[4 * other + side] - edge)
      return (
        (past > 0 || (!past && other < index)) &&
        corners[4 * other + along] < section[along + 2] &&
        corners[4 * other + along + 2] > section[along]
      )
    })
    let stretches: Rect[] = [[section[along], 0, section[along + 2], 1]]
    for (const other of ahead.sort((a, b) => distanceTo(a) - distanceTo(b))) {
      const shadow: Rect = [corners[4 * other + along], 0, corners[4 * other + along + 2], 1]
      const distance = distanceTo(other)
      for (const stretch of distance > 0 ? stretches : []) {
        const length = Math.min(stretch[2], shadow[2]) - Math.max(stretch[0], shadow[0])
        if (length <= 0) continue
        open += length
        fringe += (length * distance) / (distance + shielding)
        if (nets[other] !== nets[index] && (nets[other] === ground || side > 1))
          couple(
            nets[index],
            node,
            nets[other],
            nodeNear(shapes[other], section),
            (strength * length) / (distance + offset),
          )
      }
      stretches = without(stretches, shadow)
      if (!stretches.length) break
    }
    for (const [from, , to] of stretches) [open, fringe] = [open + to - from, fringe + to - from]
  }
  return [open, fringe]
}

/** `planes` are from the bottom up. */
export function coupleWires(planes: WirePlane[], technology: Technology, couple: Couple): void {
  planes.forEach((plane, level) => {
    const figures = technology.parasitics.conductors[plane.layer]
    if (!figures) return
    const [below, above] = [planes.slice(0, level).reverse(), planes.slice(level + 1)]
    plane.shapes.forEach((shape, index) => {
      const net = plane.nets[index]
      if (net === ground) return
      sectionsOf(shape).forEach((section, at) => {
        const [node, area] = [shape.nodes[at], areaOf(section)]
        const [open, fringe] = area > 0 ? coupleSides(plane, index, section, node, technology, couple) : [0, 0]
        if (!open) return
        const [width, height] = [section[2] - section[0], section[3] - section[1]]
        // A pad shares its area with the wire that covers its edges.
        const ownArea = shape.places.length > 1 ? area : (area * open) / (2 * (width + height))
        const toPlate = (plate: { area: number; edge: number }): number =>
          plate.area * ownArea * 1e-6 + plate.edge * fringe * 1e-3
        /** Gives each part to the nearest plane that has metal there. Returns the share that is left. */
        const project = (others: WirePlane[], whole: (layer: string) => number): number => {
          let rest = [section]
          for (const other of others)
            for (const crossing of rest.length ? other.bins.near(section, -1) : []) {
              const rect = other.bins.rect(crossing)
              const before = rest.reduce((sum, part) => sum + areaOf(part), 0)
              rest = without(rest, rect)
              const share = rest.reduce((sum, part) => sum - areaOf(part), before) / area
              if (share > 0 && other.nets[crossing] !== net)
                couple(
                  net,
                  node,
                  other.nets[crossing],
                  nodeNear(other.shapes[crossing], shared(section, rect)),
                  share * whole(other.layer),
                )
            }
          return rest.reduce((sum, part) => sum + areaOf(part), 0) / area
        }
        const bare = project(below, (layer) => toPlate(figures.over[layer] ?? figures.substrate))
        couple(net, node, ground, 0, bare * toPlate(figures.substrate))
        project(above, (layer) => (figures.under[layer] ?? 0) * fringe * 1e-3)
      })
    })
  })
}
