/** The places on the edge of a die where ports can go. Points are in the units of the design's DEF. */
import { floorplanLimits } from '../../../formats/def/floorplan-limits.ts'
import { statuses, type Design } from '../../../model/design/database.ts'
import { InputError, type SourcePlace } from '../../../model/diagnostics.ts'
import { grow, type Rect } from '../../../model/geometry.ts'
import { routingLayers, type LayerRect, type RoutingLayer } from '../../../model/physical/lef-library.ts'
import type { Point } from '../../../model/physical/placement.ts'
import { inNanometres, inUnits } from './design-block.ts'

export interface PinSlot extends LayerRect {
  point: Point
}

/** The lowest of each direction above the first metal, whose tracks are the finest and lie on every router's grid. */
function pinLayers({ lef }: Design, place?: SourcePlace): [vertical: RoutingLayer, horizontal: RoutingLayer] {
  const [first, ...upper] = routingLayers(lef)
  const [vertical, horizontal] = [true, false].map((isVertical) =>
    [...upper, first].find((layer) => layer?.isVertical === isVertical),
  )
  if (vertical && horizontal) return [vertical, horizontal]
  throw new InputError('place.no-layers', 'pins need a vertical and a horizontal routing layer, and the LEF has none', {
    place,
    hint: 'Give the technology LEF with --lef too',
  })
}

/** Pins take every second track, and leave the corners free. */
export function perimeterFor(design: Design, pins: number, place?: SourcePlace): number {
  return pins && (pins + 24) * 2 * Math.max(...pinLayers(design, place).map(({ pitch }) => inUnits(design, pitch)))
}

/** Anticlockwise round the die, and clear of the ports that are placed. */
export function pinSlots(design: Design, die: Rect, place?: SourcePlace): PinSlot[] {
  const scaled = (length: number): number => inUnits(design, length)
  const layers = pinLayers(design, place)
  const taken = [
    ...design
      .portInstances()
      .flatMap((port) => (design.status[port] === statuses.unplaced ? [] : [[design.x[port], design.y[port]]])),
    ...[...design.floorplan.ports.values()].flatMap(({ shapes }) =>
      shapes.map(({ rect }) => [(rect[0] + rect[2]) / 2, (rect[1] + rect[3]) / 2]),
    ),
  ].map((point) => point.map(scaled))
  const halfDepths = layers.map(
    ({ width, minArea }, axis) =>
      Math.ceil(Math.max(minArea / width, 2 * layers[1 - axis].pitch) / width / 2) * scaled(width),
  )
  const side = (axis: number, isFar: boolean): PinSlot[] => {
    const { name: layer, width, pitch, offset } = layers[axis]
    const stated = design.floorplan.tracks.find((own) => own.axis === 'xy'[axis] && own.layer === layer && own.step > 0)
    const [start, step] = stated
      ? [scaled(stated.start), scaled(stated.step)]
      : [die[axis] + scaled(offset), scaled(pitch)]
    const [half, depth, corner] = [Math.ceil(scaled(width) / 2), halfDepths[axis], 2 * halfDepths[1 - axis] + step]
    const across = isFar ? die[3 - axis] - depth : die[1 - axis] + depth
    if (!((die[2 + axis] - start) / step <= floorplanLimits.tracks))
      throw new InputError('def.limit', `${layer} has more than ${floorplanLimits.tracks} tracks`, { place })
    const slots: PinSlot[] = []
    for (let along = start; along <= die[2 + axis] - corner; along += 2 * step) {
      const isNear = (other: number[]): boolean =>
        Math.abs(other[axis] - along) < 2 * step && Math.abs(other[1 - axis] - across) <= 2 * depth
      if (along < die[axis] + corner || taken.some(isNear)) continue
      const point: Point = axis ? [across, along] : [along, across]
      const box = grow([...point, ...point], axis ? depth : half, axis ? half : depth)
      slots.push({ point, layer, rect: box.map((length) => inNanometres(design, length)) as Rect })
    }
    return slots
  }
  return [...side(0, false), ...side(1, true), ...side(0, true).reverse(), ...side(1, false).reverse()]
}

/** Puts ports in slots, by their names. */
export function seatPorts(design: Design, seats: Map<string, PinSlot>): void {
  const ports = new Map(design.floorplan.ports)
  for (const port of design.portInstances()) {
    const name = design.instanceNames[port]
    if (!seats.has(name)) continue
    const { point, layer, rect } = seats.get(name)!
    design.place(port, inNanometres(design, point[0]), inNanometres(design, point[1]), 0)
    ports.set(name, { use: 'SIGNAL', isFixed: false, shapes: [{ layer, rect }] })
  }
  design.setFloorplan({ ...design.floorplan, ports })
}
