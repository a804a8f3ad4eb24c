/** Uses the room that routing left to stretch each pin over more crossings of the block router's tracks. */
import { boundingBox, contains, distanceSquared, grow, translate, type Rect } from '../../../../model/geometry.ts'
import { spacingOf } from '../../../../model/technology/layer-rules.ts'
import { subtract } from '../../../../model/region.ts'
import type { RouterShapes } from '../routing/pad-shapes.ts'
import { blockTracks } from '../../../../model/technology/tracks.ts'
import { pinMetal } from './assemble.ts'
import type { Wiring } from './wiring.ts'

/** More crossings than these give a router little more, and cost capacitance. */
const enoughCrossings = 4
/** The most wire that one more crossing is worth, in track pitches. */
const longestStub = 1.6

interface Pin {
  net: number
  /** Its lower metal. */
  rects: Rect[]
  /** The via pads at the crossings that it does not cover yet, and where no other net's upper metal is in the way. */
  open: { pad: Rect; walled: boolean }[]
  covered: number
  /** Whether other nets' upper metal closes the track on both sides of every crossing that it covers. */
  walled: boolean
}

const clamp = (value: number, low: number, high: number): number => Math.max(low, Math.min(high, value))

export function enlargePins(wiring: Wiring, shapes: RouterShapes): void {
  const { technology, frame } = wiring
  const [, lower, upper] = shapes.layers
  const { via, direction, pitch } = technology.metals[1]
  const wire = shapes.wires[1]
  const viaPad = boundingBox([wire, grow(shapes.viaCut, via!.below[0])])
  const landing = shapes.landing[direction === 'horizontal' ? 1 : 0]
  const spacing = spacingOf(technology, upper)
  const crossings = blockTracks(technology, 'vertical', frame.width).flatMap((x) =>
    blockTracks(technology, 'horizontal', frame.height).map((y) => [x, y]),
  )
  const update = (pin: Pin): void => {
    pin.open = pin.open.filter(({ pad, walled }) => {
      const near = pin.rects.filter((rect) => distanceSquared(rect, pad) === 0)
      if (!near.length || subtract([pad], near).length) return true
      pin.covered++
      pin.walled &&= walled
      return false
    })
  }
  const pins = [...wiring.access.keys()].map((net): Pin => {
    const others = wiring.conductors
      .filter((shape) => shape.layer === upper && shape.net !== net)
      .map(({ rect }) => grow(rect, spacing - 1))
    const isClear = (rect: Rect): boolean => others.every((other) => distanceSquared(other, rect) > 0)
    const open = crossings
      .filter(([x, y]) => isClear(translate(landing, x, y)))
      .map(([x, y]) => {
        const ends =
          direction === 'horizontal'
            ? [
                [0, y],
                [frame.width, y],
              ]
            : [
                [x, 0],
                [x, frame.height],
              ]
        const walled = !ends.some((end) =>
          isClear(boundingBox([translate(shapes.wires[2], x, y), translate(shapes.wires[2], end[0], end[1])])),
        )
        return { pad: translate(viaPad, x, y), walled }
      })
    const pin = { net, rects: pinMetal(wiring, net)[lower] ?? [], open, covered: 0, walled: true }
    update(pin)
    return pin
  })
  const longest = longestStub * Math.max(pitch, technology.template.site.width)

  /** Adds the shortest stub, straight or with one bend, that reaches another crossing. */
  const stretch = (pin: Pin): boolean => {
    const roots = wiring
      .rects(pin.net, lower)
      .concat(pin.rects)
      .filter(
        (rect) =>
          contains(translate(grow(rect, 0), -rect[0] + wire[0], -rect[1] + wire[1]), wire) &&
          !subtract([rect], pin.rects).length,
      )
    const offers = pin.open.flatMap(({ pad, walled }) =>
      roots.flatMap((root) => {
        const [x, y] = [pad[0] - viaPad[0], pad[1] - viaPad[1]]
        const from = [clamp(x, root[0] - wire[0], root[2] - wire[2]), clamp(y, root[1] - wire[1], root[3] - wire[3])]
        const length = Math.abs(from[0] - x) + Math.abs(from[1] - y)
        const frees = pin.walled && !walled
        return length > (frees ? 2 : 1) * longest || (pin.covered >= enoughCrossings && !frees)
          ? []
          : { pad, x, y, from, rank: length - (frees ? 2 * longest : 0) }
      }),
    )
    for (const { pad, x, y, from } of offers.sort((a, b) => a.rank - b.rank)) {
      if (!wiring.isClear(pin.net, lower, pad)) continue
      for (const corner of [translate(wire, x, from[1]), translate(wire, from[0], y)]) {
        const stub = [
          boundingBox([translate(wire, from[0], from[1]), corner]),
          boundingBox([corner, translate(wire, x, y)]),
          pad,
        ]
        if (!stub.every((rect) => wiring.isClear(pin.net, lower, rect))) continue
        for (const rect of stub) wiring.add(pin.net, lower, rect)
        pin.rects = [...pin.rects, ...stub]
        update(pin)
        return true
      }
    }
    return false
  }
  // The pin with the fewest crossings chooses first.
  for (const growing = [...pins]; growing.length;) {
    growing.sort((a, b) => Number(b.walled) - Number(a.walled) || a.covered - b.covered)
    if (!stretch(growing[0])) growing.shift()
  }
}
