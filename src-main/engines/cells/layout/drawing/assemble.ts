/** Puts a frame and its wiring together as masks with labels, and as the abstract that a block router sees. */
import { isSignal, type Port } from '../../../../model/cells/circuit.ts'
import {
  contains,
  floorTo,
  grow,
  overlaps,
  type Layout,
  type Macro,
  type MacroPin,
  type Rect,
} from '../../../../model/geometry.ts'
import { widthOf } from '../../../../model/technology/layer-rules.ts'
import { components, intersect, regionArea, subtract, union } from '../../../../model/region.ts'
import type { Technology } from '../../../../model/technology/technology.ts'
import { drawMasks } from './masks.ts'
import type { Wiring } from './wiring.ts'

export interface Drawing {
  layout: Layout
  macro: Macro
}

/** The metal that a pin's access point reaches without passing through poly. */
export function pinMetal(wiring: Wiring, net: number): Record<string, Rect[]> {
  const [lower, upper] = wiring.technology.metals
  const { layer, x, y } = wiring.access.get(net)!
  const pieces = [lower.layer, upper.layer].flatMap((name) =>
    components(wiring.rects(net, name)).map((rects) => ({ name, rects })),
  )
  const reached = new Set(
    pieces.filter(({ name, rects }) => name === layer && rects.some((rect) => contains(rect, [x, y, x, y]))),
  )
  const cuts = wiring.rects(net, upper.via!.layer)
  const holds = (rects: Rect[], cut: Rect): boolean => rects.some((rect) => overlaps(rect, cut))
  for (const piece of reached)
    for (const cut of cuts)
      if (holds(piece.rects, cut)) for (const other of pieces) if (holds(other.rects, cut)) reached.add(other)
  const shapes: Record<string, Rect[]> = {}
  for (const { name, rects } of reached) shapes[name] = [...(shapes[name] ?? []), ...rects]
  return shapes
}

function antennaAreas(wiring: Wiring, net: number): Pick<MacroPin, 'gateArea' | 'diffusionArea'> {
  const { gates, diffusion, junctions } = wiring.frame
  const windows = junctions.filter((junction) => junction.net === net).flatMap((junction) => junction.windows)
  const pieces = components(
    subtract(
      diffusion.map(({ rect }) => rect),
      gates.map(({ channel }) => channel),
    ),
  )
  return {
    gateArea: regionArea(gates.filter(({ leg }) => leg.gate === net).map(({ channel }) => channel)),
    diffusionArea: regionArea(pieces.filter((piece) => intersect(piece, windows).length).flat()),
  }
}

/** Labels a port, and returns the shapes of its LEF pin. */
function drawPort(
  port: Port,
  net: number,
  wiring: Wiring,
  layout: Layout,
  technology: Technology,
): Record<string, Rect[]> {
  const { frontEnd, template, metals, grid } = technology
  const label = (layer: string, x: number, y: number): Rect => {
    const mark = grow(
      [x, y, x, y],
      floorTo(widthOf(technology, layer === metals[1].layer ? layer : metals[0].layer) / 2, grid),
    )
    layout.labels.push({ text: port.name, layer, x, y })
    if (technology.layers[layer].pin) (layout.shapes[`${layer}.pin`] ??= []).push(mark)
    return mark
  }
  const firstSite = floorTo(template.site.width / 2, grid)
  if (isSignal(port)) {
    const { layer, x, y } = wiring.access.get(net)!
    label(layer, x, y)
    return pinMetal(wiring, net)
  }
  if (port.role === 'nwell') {
    label(frontEnd.nwell, firstSite, template.site.height)
    return { [frontEnd.nwell]: layout.shapes[frontEnd.nwell] }
  }
  if (port.role === 'pwell') {
    const mark = label(frontEnd.substrate, firstSite, 0)
    return { [frontEnd.substrate]: (layout.shapes[frontEnd.substrate] ??= [mark]) }
  }
  const { layer } = template.rails.at(-1)!
  const rails = wiring.frame.rails.filter((rail) => rail.net === net && rail.layer === layer).map(({ rect }) => rect)
  for (const [, y0, , y1] of rails) label(layer, firstSite, (y0 + y1) / 2)
  return { [layer]: rails }
}

export function assemble(name: string, ports: Port[], nets: string[], wiring: Wiring): Drawing {
  const { frame, technology } = wiring
  const { frontEnd, contact, metals } = technology
  const byLayer = Map.groupBy(wiring.conductors, ({ layer }) => layer)
  const rects = (layer: string): Rect[] => (byLayer.get(layer) ?? []).map(({ rect }) => rect)
  const poly = rects(frontEnd.poly)
  const polyContact = rects(contact.layer).filter((cut) => poly.some((rect) => overlaps(rect, cut)))
  const layout: Layout = { name, shapes: drawMasks(frame, polyContact, technology), labels: [] }
  if (frame.diffusion.length) layout.shapes[frontEnd.diffusion] = union(frame.diffusion.map(({ rect }) => rect))
  for (const layer of byLayer.keys()) layout.shapes[layer] = union(rects(layer))

  const pins = ports.map((port): MacroPin => {
    const net = nets.indexOf(port.name)
    return { ...port, shapes: drawPort(port, net, wiring, layout, technology), ...antennaAreas(wiring, net) }
  })
  const obstructions: Record<string, Rect[]> = {}
  for (const layer of [metals[0].layer, metals[1].via!.layer, metals[1].layer]) {
    const rest = subtract(
      rects(layer),
      pins.flatMap((pin) => pin.shapes[layer] ?? []),
    )
    if (rest.length) obstructions[layer] = rest
  }
  return { layout, macro: { name, kind: 'logic', width: frame.width, height: frame.height, pins, obstructions } }
}
