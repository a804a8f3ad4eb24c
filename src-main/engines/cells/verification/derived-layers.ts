/** The merged masks of a layout, and the regions that rules and devices are stated on. */
import { overlaps, type Layout, type Rect } from '../../../model/geometry.ts'
import { components, edges, intersect, nearPairs, subtract, union } from '../../../model/region.ts'
import type { Device, Feature, Technology } from '../../../model/technology/technology.ts'
import type { Polarity } from '../../../model/cells/circuit.ts'
import { RectIndex } from './rect-index.ts'

/** A canonical region with a name for messages. Its edges and pieces are found once, when first needed. */
export class Area {
  readonly name: string
  readonly rects: Rect[]
  readonly index: RectIndex
  private knownEdges?: Rect[][]
  private knownPieces?: Rect[][]

  constructor(name: string, canonical: Rect[]) {
    this.name = name
    this.rects = canonical
    this.index = new RectIndex(canonical)
  }

  get edges(): Rect[][] {
    return (this.knownEdges ??= edges(this.rects))
  }

  get pieces(): Rect[][] {
    return (this.knownPieces ??= components(this.rects))
  }

  overlaps(box: Rect): boolean {
    return this.index.near([box]).some((rect) => overlaps(rect, box))
  }

  covers(box: Rect): boolean {
    let missing = (box[2] - box[0]) * (box[3] - box[1])
    for (const rect of this.index.near([box])) {
      if (rect[0] >= box[2]) break
      if (!overlaps(rect, box)) continue
      missing -=
        (Math.min(rect[2], box[2]) - Math.max(rect[0], box[0])) *
        (Math.min(rect[3], box[3]) - Math.max(rect[1], box[1]))
    }
    return missing === 0
  }
}

export interface Gate {
  rects: Rect[]
  polarity: Polarity
  /** The layers that touch it, of those that tell devices apart. */
  markers: string[]
  device: Device | undefined
  /** The stretches of its outline that meet source or drain diffusion. */
  junctionEdges: Rect[]
  width: number
  length: number
}

export interface DerivedLayers extends Record<Feature, Area> {
  /** Every layer of the technology, drawn or not. */
  masks: Record<string, Area>
  /** Diffusion and taps. */
  active: Area
  /** Diffusion outside the gates. */
  junctions: Area
  gates: Gate[]
}

export function markerLayers(technology: Technology): string[] {
  return [...new Set(technology.devices.flatMap((device) => device.markers))]
}

/** What two touching rectangles have in common. */
export function common(a: Rect, b: Rect): Rect {
  return [Math.max(a[0], b[0]), Math.max(a[1], b[1]), Math.min(a[2], b[2]), Math.min(a[3], b[3])]
}

export const edgeLength = (edge: Rect): number => edge[2] - edge[0] + edge[3] - edge[1]
export const areaOf = (disjoint: Rect[]): number => disjoint.reduce((sum, r) => sum + (r[2] - r[0]) * (r[3] - r[1]), 0)

function findGates(
  channels: Area,
  polarity: Polarity,
  junctions: Area,
  masks: Record<string, Area>,
  technology: Technology,
): Gate[] {
  const devices = technology.devices.filter((device) => device.polarity === polarity)
  const telling = [...new Set(devices.flatMap((device) => device.markers))]
  return channels.pieces.map((rects) => {
    const markers = telling.filter((layer) => rects.some((rect) => masks[layer].overlaps(rect)))
    const device = devices.find(
      (it) => it.markers.length === markers.length && markers.every((layer) => it.markers.includes(layer)),
    )
    const junctionEdges: Rect[] = []
    const beside = junctions.index.near(rects)
    nearPairs(rects, beside, 0, (i, j) => {
      const edge = common(rects[i], beside[j])
      if (edgeLength(edge) > 0) junctionEdges.push(edge)
    })
    const width = Math.round(junctionEdges.reduce((sum, edge) => sum + edgeLength(edge), 0) / 2)
    return {
      rects,
      polarity,
      markers,
      device,
      junctionEdges,
      width,
      length: width && Math.round(areaOf(rects) / width),
    }
  })
}

/** The well decides the type of diffusion, so that a wrong or missing implant is a violation of its enclosure. */
export function deriveLayers(layout: Layout, technology: Technology): DerivedLayers {
  const { frontEnd, contact } = technology
  const masks = Object.fromEntries(
    Object.keys(technology.layers).map((layer) => [layer, new Area(layer, union(layout.shapes[layer] ?? []))]),
  )
  const well = masks[frontEnd.nwell].rects
  const poly = masks[frontEnd.poly].rects
  const cuts = masks[contact.layer].rects
  let diffusion = masks[frontEnd.diffusion].rects
  let taps = masks[frontEnd.tap].rects
  if (frontEnd.tap === frontEnd.diffusion) {
    const sameAsWell = union(
      intersect(masks[frontEnd.implants.n].rects, well),
      subtract(masks[frontEnd.implants.p].rects, well),
    )
    taps = intersect(diffusion, sameAsWell)
    diffusion = subtract(diffusion, taps)
  }
  const active = new Area('diffusion or tap', union(diffusion, taps))
  const junctions = new Area('source or drain', subtract(diffusion, poly))
  const ndiff = new Area('N diffusion', subtract(diffusion, well))
  const pdiff = new Area('P diffusion', intersect(diffusion, well))
  const ngate = new Area('N gate', intersect(ndiff.rects, poly))
  const pgate = new Area('P gate', intersect(pdiff.rects, poly))
  return {
    masks,
    active,
    junctions,
    ndiff,
    pdiff,
    ngate,
    pgate,
    ntap: new Area('N tap', intersect(taps, well)),
    ptap: new Area('P tap', subtract(taps, well)),
    polyContact: new Area('poly contact', intersect(cuts, poly)),
    diffContact: new Area('diffusion contact', intersect(cuts, active.rects)),
    gates: [
      ...findGates(ngate, 'n', junctions, masks, technology),
      ...findGates(pgate, 'p', junctions, masks, technology),
    ],
  }
}
