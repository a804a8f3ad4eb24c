/** A routed design as a macro for a larger chip: its pins, their antenna areas, and obstructions. */
import { none, type Design } from '../../../model/design/database.ts'
import { onDie, wiringShapes } from '../../../model/design/design-geometry.ts'
import { bitNames } from '../../../model/design/gate-netlist.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { boundingBox, grow, overlaps, translate, type Rect } from '../../../model/geometry.ts'
import { dieBox } from '../../../model/physical/floorplan.ts'
import {
  routingLayers,
  spacingFor,
  type LayerRect,
  type LefMacro,
  type LefPin,
} from '../../../model/physical/lef-library.ts'
import { RectBins } from '../../../model/physical/rect-bins.ts'
import { edges, intersect, subtract, union } from '../../../model/region.ts'

export interface BlockPin extends LefPin {
  /** By layer, in nm²: the side area of the metal inside the block, which adds to that of a wire outside. */
  sideAreas: [layer: string, area: number][]
}

export interface BlockAbstract extends LefMacro {
  pins: Map<string, BlockPin>
}

const rectsOn = (shapes: LayerRect[], name: string): Rect[] =>
  shapes.filter(({ layer }) => layer === name).map(({ rect }) => rect)

function signalPin(design: Design, net: number, direction: string, shapes: LayerRect[], use: string): BlockPin {
  const inner =
    net === none
      ? []
      : design.terminalsOn(net).flatMap((pin) => design.masterOf(pin).macro?.pins.get(design.pinOf(pin).name) ?? [])
  const wiring = net === none ? [] : wiringShapes(design, design.wiringOf(net))
  const sideAreas = routingLayers(design.lef).flatMap(({ name, thickness }): BlockPin['sideAreas'] => {
    const outline = edges(union(rectsOn([...wiring, ...shapes], name))).flat()
    const area = thickness * outline.reduce((sum, [x0, y0, x1, y1]) => sum + x1 - x0 + y1 - y0, 0)
    return area ? [[name, area]] : []
  })
  const sum = (key: 'gateArea' | 'diffusionArea'): number => inner.reduce((all, pin) => all + pin[key], 0)
  return { use, direction, shapes, gateArea: sum('gateArea'), diffusionArea: sum('diffusionArea'), sideAreas }
}

/** All the metal of a design, but for its ports. */
function forEachShape(design: Design, visit: (shape: LayerRect, net: number) => void): void {
  for (const { wiring } of design.floorplan.supplies)
    for (const shape of wiringShapes(design, wiring, true)) visit(shape, none)
  for (let net = 0; net < design.netCount; net++)
    for (const shape of wiringShapes(design, design.wiringOf(net))) visit(shape, net)
  for (const cell of design.cellInstances()) {
    const { macro } = design.masters[cell]
    if (macro)
      for (const shape of onDie(design, cell, [
        ...macro.obstructions,
        ...[...macro.pins.values()].flatMap(({ shapes }) => shapes),
      ]))
        visit(shape, none)
  }
}

/**
 * Each layer is blocked over the box of its metal, but for windows in which only real shapes block: around the pins,
 * and above those that do not reach the edge. Shapes are from the die's lower left corner.
 */
export function blockAbstract(design: Design): BlockAbstract {
  const { floorplan, lef } = design
  const die = dieBox(floorplan)
  if (!die) throw new InputError('route.no-die', `${design.name} has no die, and so no outline as a macro`)
  const layers = routingLayers(lef)
  const netOf = new Map(
    design.portInstances().map((port) => [design.instanceNames[port], design.pinNet[design.firstPin[port]]]),
  )
  const pins = new Map<string, BlockPin>()
  for (const port of design.ports)
    for (const bit of bitNames(port)) {
      const { shapes = [], use = 'SIGNAL' } = floorplan.ports.get(bit) ?? {}
      pins.set(bit, signalPin(design, netOf.get(bit) ?? none, port.direction.toUpperCase(), shapes, use))
    }
  for (const { name, use, ports, wiring } of floorplan.supplies) {
    const straps = wiringShapes(design, { ...wiring, vias: [] }, true)
    const top = layers.findLast((layer) => rectsOn(straps, layer.name).length)?.name
    for (const port of ports.length ? ports : [name]) {
      const shapes = floorplan.ports.get(port)?.shapes ?? straps.filter(({ layer }) => layer === top)
      pins.set(port, { use, direction: 'INOUT', shapes, gateArea: 0, diffusionArea: 0, sideAreas: [] })
    }
  }

  const isInside = ([x0, y0, x1, y1]: Rect): boolean => x0 > die[0] && y0 > die[1] && x1 < die[2] && y1 < die[3]
  const planes = new Map(
    layers.map((layer, level) => {
      const windows = [...pins].flatMap(([name, { shapes }]) => {
        const top = layers.findLastIndex((own) => rectsOn(shapes, own.name).length)
        const isBuried = top >= 0 && top < level && shapes.every(({ rect }) => isInside(rect))
        const own = rectsOn(shapes, isBuried ? layers[top].name : layer.name)
        return own.map((rect) => ({
          pin: isBuried ? undefined : rect,
          net: netOf.get(name),
          rect: grow(rect, spacingFor(layer, Infinity) + (isBuried ? layer.width : 0)),
        }))
      })
      return [
        layer.name,
        { windows, bins: new RectBins(windows.map(({ rect }) => rect)), box: boundingBox([]), kept: [] as Rect[] },
      ]
    }),
  )
  forEachShape(design, ({ layer, rect }, net) => {
    const plane = planes.get(layer)
    if (!plane) return
    const near = plane.bins.near(rect, -1).map((at) => plane.windows[at])
    const rest = near.length
      ? subtract(
          [rect],
          near.flatMap(({ pin }) => (pin ? [pin] : [])),
        )
      : [rect]
    if (rest.length) plane.box = boundingBox([plane.box, ...rest])
    // What leads away from a pin is of its own net, and would only bar the way to it.
    for (const window of near)
      if (!window.pin || (net === none ? !overlaps(window.pin, rect) : window.net !== net))
        plane.kept.push(...intersect(rest, [window.rect]))
  })
  const obstructions = [...planes].flatMap(([layer, { windows, box, kept }]) =>
    box[0] > box[2]
      ? []
      : union(
          subtract(
            [box],
            windows.map(({ rect }) => rect),
          ),
          kept,
        ).map((rect) => ({ layer, rect })),
  )
  const moved = (shapes: LayerRect[]): LayerRect[] =>
    shapes.map(({ layer, rect }) => ({ layer, rect: translate(rect, -die[0], -die[1]) }))
  return {
    name: design.name,
    kind: 'BLOCK',
    width: die[2] - die[0],
    height: die[3] - die[1],
    origin: [0 - die[0], 0 - die[1]],
    symmetry: ['X', 'Y'],
    pins: new Map([...pins].map(([name, pin]) => [name, { ...pin, shapes: moved(pin.shapes) }])),
    obstructions: moved(obstructions),
  }
}
