/**
 * Wire capacitance by a 2½-D model. Each conductor's area and edges couple to the nearest conductor below, or else to
 * the well; its edges also couple to what crosses above them, and to the nearest facing edge on its own layer.
 * A neighbour takes part of the fringe that would reach the well. Gates and junctions are left to the transistor models.
 */
import type { Rect } from '../../../model/geometry.ts'
import type { ConductorCapacitance } from '../../../model/technology/parasitics.ts'
import { edges, nearPairs, subtract } from '../../../model/region.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { areaOf, common } from './derived-layers.ts'
import type { ExtractedCircuit } from './extract-circuit.ts'
import { RectIndex } from './rect-index.ts'

/** Rectangle `i` is on the net `nets[i]`. */
interface Plane {
  layer: string
  rects: Rect[]
  nets: number[]
  index: RectIndex
}

type Couple = (a: number, b: number, attofarads: number) => void

function planeOf(layer: string, byNet: Rect[][]): Plane {
  const rects = byNet.flat()
  return { layer, rects, nets: byNet.flatMap((own, net) => own.map(() => net)), index: new RectIndex(rects) }
}

/** Gives each part of `rects` to the first plane that covers it, with its area in nm². Returns the rest. */
function project(rects: Rect[], planes: Plane[], hit: (plane: Plane, net: number, area: number) => void): Rect[] {
  let left = rects
  for (const plane of planes) {
    const covered: Rect[] = []
    const near = plane.index.placesNear(left)
    nearPairs(
      left,
      near.map((j) => plane.rects[j]),
      -1,
      (i, at) => {
        const j = near[at]
        covered.push(plane.rects[j])
        hit(plane, plane.nets[j], areaOf([common(left[i], plane.rects[j])]))
      },
    )
    if (covered.length) left = subtract(left, covered)
  }
  return left
}

/** Strips 1 nm deep just outside an outline, so that their area is its length. */
function fringeOf(outline: Rect[][]): Rect[] {
  return outline.flatMap((list, side) => list.map((edge) => edge.with(side, edge[side] + (side < 2 ? -1 : 1)) as Rect))
}

/** Visits each stretch where an edge sees another within `halo`, with nothing between them. */
function facingStretches(
  outlines: Rect[][][],
  halo: number,
  visit: (a: number, b: number, length: number, distance: number) => void,
): void {
  for (const axis of [0, 1]) {
    const along = 1 - axis
    const low = planeOf(
      '',
      outlines.map((outline) => outline[axis + 2]),
    )
    const high = planeOf(
      '',
      outlines.map((outline) => outline[axis]),
    )
    const views = low.rects.map((edge) => edge.with(axis + 2, edge[axis] + halo) as Rect)
    const ahead = views.map((): number[] => [])
    nearPairs(views, high.rects, -1, (i, j) => ahead[i].push(j))
    views.forEach((view, i) => {
      let unshielded = [[view[along], view[along + 2]]]
      for (const j of ahead[i].sort((a, b) => high.rects[a][axis] - high.rects[b][axis])) {
        const edge = high.rects[j]
        unshielded = unshielded.flatMap(([from, to]) => {
          const [start, end] = [Math.max(from, edge[along]), Math.min(to, edge[along + 2])]
          if (start >= end) return [[from, to]]
          visit(low.nets[i], high.nets[j], end - start, edge[axis] - view[axis])
          return [
            [from, start],
            [end, to],
          ].filter(([a, b]) => a < b)
        })
      }
    })
  }
}

/** Farads between pairs of nets, the lower index first. */
export function wireCapacitances(
  extracted: ExtractedCircuit,
  technology: Technology,
): { nets: [number, number]; value: number }[] {
  const { frontEnd, metals, parasitics } = technology
  const { nets, devices, substrate } = extracted
  const totals = new Map<number, number>()
  const couple: Couple = (a, b, attofarads) => {
    const key = Math.min(a, b) * nets.length + Math.max(a, b)
    if (a !== b) totals.set(key, (totals.get(key) ?? 0) + attofarads)
  }
  const stack = [frontEnd.nwell, frontEnd.diffusion, frontEnd.poly, ...metals.map((metal) => metal.layer)]
  const planes = stack.map((layer) =>
    planeOf(
      layer,
      nets.map((net) => net.shapes[layer] ?? []),
    ),
  )
  const gates = new RectIndex(devices.map((device) => device.box))
  const withoutGates = (rects: Rect[]): Rect[] => subtract(rects, gates.near(rects))

  stack.forEach((layer, level) => {
    const figures: ConductorCapacitance | undefined = parasitics.conductors[layer]
    if (!figures) return
    const below = planes.slice(0, level).reverse()
    const above = planes.slice(level + 1)
    const isPoly = layer === frontEnd.poly
    const wires = nets.map(({ shapes }) => (isPoly ? withoutGates(shapes[layer] ?? []) : (shapes[layer] ?? [])))
    const outlines = wires.map(edges)
    const shielded = nets.map(() => 0)
    facingStretches(outlines, parasitics.halo, (a, b, length, distance) => {
      couple(a, b, (figures.sidewall * length) / distance)
      for (const net of [a, b]) shielded[net] += (length * parasitics.shielding) / (parasitics.shielding + distance)
    })
    outlines.forEach((outline, net) => {
      if (!wires[net].length) return
      const fringe = isPoly ? withoutGates(fringeOf(outline)) : fringeOf(outline)
      const open = 1 - shielded[net] / areaOf(fringeOf(outline))
      const toSubstrate = { area: figures.substrate.area, edge: figures.substrate.edge * open }
      for (const [rects, term, scale] of [
        [wires[net], 'area', 1e-6],
        [fringe, 'edge', 1e-3],
      ] as const) {
        const rest = project(rects, below, (plane, other, area) =>
          couple(net, other, (figures.over[plane.layer] ?? toSubstrate)[term] * area * scale),
        )
        couple(net, substrate, toSubstrate[term] * areaOf(rest) * scale)
      }
      project(fringe, above, (plane, other, length) =>
        couple(net, other, (figures.under[plane.layer] ?? 0) * length * 1e-3),
      )
    })
  })
  return [...totals]
    .sort(([a], [b]) => a - b)
    .map(([key, attofarads]) => ({
      nets: [Math.floor(key / nets.length), key % nets.length],
      value: attofarads * 1e-18,
    }))
}
