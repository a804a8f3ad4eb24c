/**
 * The detailed router's lattice, with the rules and vias of a technology LEF. The lowest metal holds the cells' pins and
 * carries no wire. Shapes lie on planes: `2 * layer + 1` is a layer's metal, and `2 * layer` the cuts below it.
 */
import { InputError } from '../../../model/diagnostics.ts'
import type { Rect } from '../../../model/geometry.ts'
import {
  routingLayers,
  spacingFor,
  type LefLayer,
  type LefLibrary,
  type RoutingLayer,
} from '../../../model/physical/lef-library.ts'
import { transpose } from '../../../model/region.ts'
import { nodeCount, type Lattice, type LatticeLayer } from './lattice.ts'

/** A via of one cut, about its origin. */
export interface GridVia {
  name: string
  below: Rect
  cut: Rect
  above: Rect
}

export interface GridLayer extends LatticeLayer {
  name: string
  width: number
  minArea: number
  minEnclosedArea: number
  /** To the next layer. */
  via?: GridVia
}

export interface RoutingGrid extends Lattice<GridLayer> {
  /** The manufacturing grid. */
  snap: number
  /** By plane: its LEF layer, and the spacing of narrow shapes there. */
  planes: { name: string; spacing: number }[]
  pinLayer: string
  /** From the pins' metal to the first layer, the best first. */
  pinVias: GridVia[]
}

export const metalPlane = (layer: number): number => 2 * layer + 1
export const isCutPlane = (plane: number): boolean => plane % 2 === 0

/** What both routers would pay in wire to spare a via. */
export const viaPrice = ({ pitchX, pitchY }: RoutingGrid): number => 1.6 * (pitchX + pitchY)

const halfAcross = ({ isVertical }: RoutingLayer, [x0, y0, x1, y1]: Rect): number =>
  isVertical ? Math.max(-x0, x1) : Math.max(-y0, y1)

export function cutLayerAbove({ layers }: LefLibrary, metal: RoutingLayer): LefLayer {
  return layers[layers.indexOf(metal) + 1]
}

/** Those that take least from the neighbouring tracks come first. */
export function singleCutVias(lef: LefLibrary, lower: RoutingLayer, upper: RoutingLayer): GridVia[] {
  const names = [lower.name, cutLayerAbove(lef, lower).name, upper.name]
  const vias = [...lef.vias.values()].flatMap(({ name, shapes, isDefault }) => {
    const [below, cut, above] = names.map((layer) => shapes.find((shape) => shape.layer === layer)?.rect)
    if (shapes.length !== 3 || !below || !cut || !above) return []
    const length = [below, above].reduce((sum, [x0, y0, x1, y1]) => sum + x1 - x0 + y1 - y0, 0)
    const cost = 4 * (2 * halfAcross(upper, above) + halfAcross(lower, below)) + length + +!isDefault
    return { via: { name, below, cut, above }, cost }
  })
  if (!vias.length)
    throw new InputError('route.no-via', `the LEF has no via of one cut from ${lower.name} to ${upper.name}`, {
      hint: 'Give the technology LEF with --lef too',
    })
  return vias.sort((a, b) => a.cost - b.cost).map(({ via }) => via)
}

/** Enclosure rules hold either way round, so a LEF that has the lower pad only one way gets a via with the other. */
function withTurnedPad(vias: GridVia[]): GridVia[] {
  const turned = { ...vias[0], name: `${vias[0].name}_turned`, below: transpose(vias[0].below) }
  return vias.some(({ below }) => String(below) === String(turned.below)) ? vias : [...vias, turned]
}

/** The pins' metal first. Without a name, all but a last one whose wires are far coarser than the rest. */
export function metalsUpTo(lef: LefLibrary, topLayer: string | undefined): RoutingLayer[] {
  const all = routingLayers(lef)
  const named = all.findIndex(({ name }) => name.toLowerCase() === topLayer?.toLowerCase())
  if (all.length < 3)
    throw new InputError('route.no-layers', `routing needs three metals, and the LEF has ${all.length}`, {
      hint: 'Give the technology LEF with --lef too',
    })
  if (topLayer !== undefined && named < 2)
    throw new InputError('route.bad-layer', `${topLayer} cannot be the top layer`, {
      hint: `Choose from ${all
        .slice(2)
        .map(({ name }) => name)
        .join(', ')}`,
    })
  if (topLayer !== undefined) return all.slice(0, named + 1)
  return all.length > 4 && all.at(-1)!.pitch > 1.5 * all.at(-2)!.pitch ? all.slice(0, -1) : all
}

/** Tracks lie half a pitch from `origin`, a corner of the rows, so that they meet a cell alike however it is flipped. */
export function routingGrid(lef: LefLibrary, metals: RoutingLayer[], die: Rect, origin: [number, number]): RoutingGrid {
  const wired = metals.slice(1)
  const pitches = [true, false].map((isVertical) => wired.find((layer) => layer.isVertical === isVertical)?.pitch)
  const [pitchX, pitchY] = pitches
  if (!pitchX || !pitchY)
    throw new InputError('route.bad-layer', `the layers up to ${wired.at(-1)!.name} all run the same way`)
  const vias = wired.map((upper, below) => singleCutVias(lef, metals[below], upper))
  const layers = wired.map((layer, at): GridLayer => {
    const { name, isVertical, width, minArea, minEnclosedArea, pitch } = layer
    const via = vias[at + 1]?.[0]
    const pad = Math.max(halfAcross(layer, vias[at][0].above), via ? halfAcross(layer, via.below) : 0, width / 2)
    const needed = Math.max(0.95 * pitch, pad + spacingFor(layer, width) + width / 2)
    const stride = Math.ceil(needed / (isVertical ? pitchX : pitchY))
    return { name, isVertical, stride, width, minArea, minEnclosedArea, via }
  })
  const [[x, columns], [y, rows]] = [pitchX, pitchY].map((pitch, axis) => {
    const phase = origin[axis] + Math.round(pitch / 2 / lef.grid) * lef.grid
    const first = phase + Math.ceil((die[axis] + pitch / 2 - phase) / pitch) * pitch
    return [first, Math.floor((die[axis + 2] - pitch / 2 - first) / pitch) + 1]
  })
  const planes = wired
    .flatMap((layer, below) => [cutLayerAbove(lef, metals[below]), layer])
    .map((layer) => ({ name: layer.name, spacing: spacingFor(layer, layer.width) }))
  const lattice = { x, y, pitchX, pitchY, columns, rows, firstColumn: 0, firstRow: 0, layers }
  if (3 * nodeCount(lattice) >= 2 ** 31)
    throw new InputError('route.too-large', `the die has ${columns} by ${rows} tracks, which is more than a block`, {
      hint: 'Give a smaller outline, or export the cells to LibreLane',
    })
  return { ...lattice, snap: lef.grid, planes, pinLayer: metals[0].name, pinVias: withTurnedPad(vias[0]) }
}
