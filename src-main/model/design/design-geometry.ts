/** Where the shapes of a design's instances, pins and wires lie on the die. */
import { boundingBox, translate, type Rect } from '../geometry.ts'
import type { LayerRect, LefMacro, LefPin, ViaDefinition } from '../physical/lef-library.ts'
import { segmentRect, type NetWiring } from '../physical/net-wiring.ts'
import { oriented } from '../physical/placement.ts'
import { orientations, type Design } from './database.ts'

export function orientedRect(orientation: string, [x0, y0, x1, y1]: Rect): Rect {
  const [[a, b], [c, d]] = [oriented(orientation, x0, y0), oriented(orientation, x1, y1)]
  return [Math.min(a, c), Math.min(b, d), Math.max(a, c), Math.max(b, d)]
}

/** Brings shapes of an instance's macro onto the die. */
export function onDie(design: Design, instance: number, shapes: LayerRect[]): LayerRect[] {
  const { width, height } = design.masters[instance].macro!
  const orientation = orientations[design.orientation[instance]]
  const [left, bottom] = orientedRect(orientation, [0, 0, width, height])
  const [dx, dy] = [design.x[instance] - left, design.y[instance] - bottom]
  return shapes.map(({ layer, rect }) => ({ layer, rect: translate(orientedRect(orientation, rect), dx, dy) }))
}

/** A port's is a point. */
export function instanceBox(design: Design, instance: number): Rect {
  const { width = 0, height = 0 } = design.masters[instance].macro ?? {}
  const [x, y] = [design.x[instance], design.y[instance]]
  return design.orientation[instance] < 4 ? [x, y, x + width, y + height] : [x, y, x + height, y + width]
}

/** A halo's sides are those of the macro as it is drawn, so they turn with it. */
export function withHalo(design: Design, instance: number, [left, bottom, right, top]: Rect): Rect {
  const sides = orientedRect(orientations[design.orientation[instance]], [-left, -bottom, right, top])
  return instanceBox(design, instance).map((edge, at) => edge + sides[at]) as Rect
}

export function pinShapes(design: Design, pin: number): LayerRect[] {
  const instance = design.pinInstance[pin]
  const { role, macro } = design.masters[instance]
  if (role !== 'gate') return design.floorplan.ports.get(design.instanceNames[instance])?.shapes ?? []
  return macro ? onDie(design, instance, macro.pins.get(design.pinOf(pin).name)?.shapes ?? []) : []
}

const pinOffsets = new WeakMap<LefPin, [x: number, y: number]>()

/** From the centre of an upright macro to that of a pin's shapes. */
export function pinOffset({ pins, width, height }: LefMacro, name: string): [x: number, y: number] {
  const pin = pins.get(name)
  if (!pin?.shapes.length) return [0, 0]
  if (!pinOffsets.has(pin)) {
    const [x0, y0, x1, y1] = boundingBox(pin.shapes.map(({ rect }) => rect))
    pinOffsets.set(pin, [(x0 + x1 - width) / 2, (y0 + y1 - height) / 2])
  }
  return pinOffsets.get(pin)!
}

/** Of its shapes, or of its instance if it has none. */
export function pinCentre(design: Design, pin: number): [x: number, y: number] {
  const instance = design.pinInstance[pin]
  const { macro } = design.masters[instance]
  const rects = macro ? [] : pinShapes(design, pin).map(({ rect }) => rect)
  const [x0, y0, x1, y1] = rects.length ? boundingBox(rects) : instanceBox(design, instance)
  const [x, y] = macro
    ? oriented(orientations[design.orientation[instance]], ...pinOffset(macro, design.pinOf(pin).name))
    : [0, 0]
  return [(x0 + x1) / 2 + x, (y0 + y1) / 2 + y]
}

export function viaNamed({ floorplan, lef }: Design, name: string): ViaDefinition | undefined {
  return floorplan.vias.get(name) ?? lef.vias.get(name)
}

/** All its metal and cuts. */
export function wiringShapes(design: Design, { segments, vias, patches }: NetWiring, isSupply = false): LayerRect[] {
  const widthOf = (layer: string): number => design.lef.layers.find(({ name }) => name === layer)?.width ?? 0
  return [
    ...segments.map((segment) => ({
      layer: segment.layer,
      rect: segmentRect(segment, widthOf(segment.layer), isSupply),
    })),
    ...vias.flatMap(({ via, x, y, orientation = 'N' }) =>
      viaNamed(design, via)!.shapes.map(({ layer, rect }) => ({
        layer,
        rect: translate(orientedRect(orientation, rect), x, y),
      })),
    ),
    ...patches,
  ]
}
