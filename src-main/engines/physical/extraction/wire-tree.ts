/** One net's wiring as a tree of resistors. Shapes connect wherever they touch, whatever their centre lines do. */
import type { Design } from '../../../model/design/database.ts'
import { pinShapes, viaNamed, wiringShapes } from '../../../model/design/design-geometry.ts'
import type { Rect } from '../../../model/geometry.ts'
import type { LayerRect } from '../../../model/physical/lef-library.ts'
import { RectBins } from '../../../model/physical/rect-bins.ts'
import type { NetParasitics } from '../../../model/physical/wire-parasitics.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { UnionFind } from '../../../model/union-find.ts'

/** A rectangle of a net, with its nodes. Only a wire has several: they lie at `places` along `axis`, in order. */
export interface WireShape extends LayerRect {
  axis: number
  places: number[]
  nodes: number[]
}

export interface WireTree extends Pick<NetParasitics, 'resistors' | 'terminals' | 'isOpen'> {
  nodeCount: number
  /** Without cuts, and without the pins of cells, whose capacitance is in their library. */
  shapes: WireShape[]
}

interface Part extends WireShape {
  /** Of a wire: the ends of its centre line. */
  span?: [number, number]
  /** Of a via's pad: its origin. */
  centre?: [number, number]
  isTerminal?: boolean
  isInCell?: boolean
}

/** In nanometres and ohms. */
const longestSection = 25_000
const tie = 0.001

/** The technology's figure, or else the LEF's: for a square of a metal, or for one cut. */
function ohmsOf(layer: string, { lef }: Design, { parasitics: { resistance } }: Technology): number {
  return (
    resistance?.sheets[layer] ??
    resistance?.vias[layer] ??
    lef.layers.find(({ name }) => name === layer)?.resistance ??
    0
  )
}

/** Wires that overlap along one line become one, so that they are not taken for parallel resistors. */
function wiresOf(design: Design, net: number): Part[] {
  const { segments } = design.wiringOf(net)
  const wires = wiringShapes(design, { segments, vias: [], patches: [] }).map(({ layer, rect }, at): Part => {
    const { x0, y0, x1, y1 } = segments[at]
    const span: Part['span'] = y0 === y1 ? [Math.min(x0, x1), Math.max(x0, x1)] : [Math.min(y0, y1), Math.max(y0, y1)]
    return { layer, rect, axis: y0 === y1 ? 0 : 1, span, places: [], nodes: [] }
  })
  const lines = Map.groupBy(wires, ({ layer, axis, rect }) => `${layer} ${axis} ${rect[1 - axis]} ${rect[3 - axis]}`)
  return [...lines.values()].flatMap((line) => {
    const merged: Part[] = []
    for (const wire of line.sort((a, b) => a.span![0] - b.span![0])) {
      const [last, { axis, rect, span }] = [merged.at(-1), wire]
      if (!last || span![0] > last.span![1]) merged.push(wire)
      else {
        last.span![1] = Math.max(last.span![1], span![1])
        last.rect[axis] = Math.min(last.rect[axis], rect[axis])
        last.rect[axis + 2] = Math.max(last.rect[axis + 2], rect[axis + 2])
      }
    }
    return merged
  })
}

export function wireTree(design: Design, net: number, technology: Technology): WireTree {
  const same = new UnionFind()
  const branches: WireTree['resistors'] = []
  const parts = wiresOf(design, net)
  const addPart = ({ layer, rect }: LayerRect, node: number, more?: Partial<Part>): number =>
    parts.push({ layer, rect, axis: 0, places: [0], nodes: [node], ...more })
  const pins = design.terminalsOn(net)
  for (const pin of pins) {
    const node = same.add()
    for (const shape of pinShapes(design, pin))
      addPart(shape, node, { isTerminal: true, isInCell: design.masterOf(pin).role === 'gate' })
  }
  const { vias, patches } = design.wiringOf(net)
  for (const patch of patches) addPart(patch, same.add())
  const isCut = ({ layer }: LayerRect): boolean =>
    design.lef.layers.some(({ name, type }) => name === layer && type === 'cut')
  for (const via of vias) {
    const shapes = wiringShapes(design, { segments: [], vias: [via], patches: [] })
    const cuts = shapes.filter(isCut)
    const [below, above] = [same.add(), same.add()]
    const pads = shapes.filter((shape) => !isCut(shape))
    for (const pad of pads) addPart(pad, pad.layer === pads[0].layer ? below : above, { centre: [via.x, via.y] })
    const ohms = cuts.length ? ohmsOf(cuts[0].layer, design, technology) / cuts.length : 0
    branches.push([below, above, ohms || (viaNamed(design, via.via)!.resistance ?? 0)])
  }

  const stops = new Map(parts.filter(({ span }) => span).map((wire) => [wire, new Map<number, number>()]))
  const nodeAt = (part: Part, place: number): number => {
    if (!part.span) return part.nodes[0]
    const [own, at] = [stops.get(part)!, Math.min(Math.max(place, part.span[0]), part.span[1])]
    return own.get(at) ?? own.set(at, same.add()).get(at)!
  }
  const meeting = ({ axis, rect }: Part, other: Part): number => {
    if (other.centre) return other.centre[axis]
    const across: Rect = other.span && other.axis !== axis ? other.rect : rect
    return (Math.max(across[axis], other.rect[axis]) + Math.min(across[axis + 2], other.rect[axis + 2])) / 2
  }
  const bins = new RectBins(parts.map(({ rect }) => rect))
  parts.forEach((a, one) => {
    for (const other of bins.near(a.rect)) {
      const b = parts[other]
      if (other <= one || a.layer !== b.layer) continue
      const [from, to] = [nodeAt(a, meeting(a, b)), nodeAt(b, meeting(b, a))]
      if (a.isTerminal || b.isTerminal) branches.push([from, to, tie])
      else same.join(from, to)
    }
  })
  for (const [wire, own] of stops) {
    const { span: [from, to] = [0, 0], axis, rect, layer } = wire
    const sections = Math.max(1, Math.ceil((to - from) / longestSection))
    for (let at = 0; at <= sections; at++) nodeAt(wire, Math.round(from + ((to - from) * at) / sections))
    wire.places = [...own.keys()].sort((a, b) => a - b)
    wire.nodes = wire.places.map((place) => own.get(place)!)
    const perLength = ohmsOf(layer, design, technology) / (rect[3 - axis] - rect[1 - axis] || 1)
    for (let at = 1; at < wire.nodes.length; at++)
      branches.push([wire.nodes[at - 1], wire.nodes[at], perLength * (wire.places[at] - wire.places[at - 1])])
  }

  const numbers: number[] = []
  let nodeCount = 0
  for (let node = 0; node < same.size; node++)
    numbers.push(same.root(node) === node ? nodeCount++ : numbers[same.root(node)])
  // A loop is opened at its greatest resistor.
  const joined = new UnionFind(nodeCount)
  const resistors: WireTree['resistors'] = []
  const link = (from: number, to: number, ohms: number): void => {
    if (joined.root(from) === joined.root(to)) return
    joined.join(from, to)
    resistors.push([from, to, Math.max(ohms, tie)])
  }
  for (const [from, to, ohms] of branches.sort((a, b) => a[2] - b[2])) link(numbers[from], numbers[to], ohms)
  const isOpen = pins.some((_, node) => joined.root(node) !== 0)
  for (let node = 1; node < nodeCount; node++) link(0, node, tie)
  const shapes = parts
    .filter(({ isInCell }) => !isInCell)
    .map(({ layer, rect, axis, places, nodes }) => ({
      layer,
      rect,
      axis,
      places,
      nodes: nodes.map((node) => numbers[node]),
    }))
  return { nodeCount, resistors, terminals: pins.map((pin, node) => [pin, node]), isOpen, shapes }
}
