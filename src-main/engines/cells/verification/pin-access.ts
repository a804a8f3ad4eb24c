/** What a cell leaves to a block router, judged from its LEF macro alone. It shares no logic with what drew the cell. */
import type { Routability } from '../../../model/cells/cell-layout.ts'
import { isSignal } from '../../../model/cells/circuit.ts'
import {
  boundingBox,
  contains,
  distanceSquared,
  grow,
  overlaps,
  type Label,
  type Macro,
  type MacroPin,
  type Rect,
} from '../../../model/geometry.ts'
import { spacingOf, widthOf } from '../../../model/technology/layer-rules.ts'
import { growRegion, intersect, regionArea, subtract } from '../../../model/region.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { blockTracks } from '../../../model/technology/tracks.ts'

/** A place where a via fits a pin, with a pad on the upper metal from which the next via can climb. */
interface AccessPoint {
  point: Rect
  landing: Rect
  /** None where the pin has upper metal there already. */
  cut?: Rect
  onTracks: boolean
}

function otherNets(macro: Macro, pin: MacroPin, layer: string): Rect[] {
  return [macro.obstructions, ...macro.pins.filter((other) => other !== pin).map(({ shapes }) => shapes)].flatMap(
    (shapes) => shapes[layer] ?? [],
  )
}

/** Off the vertical tracks, only the pin's label is tried. A landing keeps half a spacing from the outline, as a neighbour's does. */
function accessPoints(macro: Macro, pin: MacroPin, labels: Label[], technology: Technology): AccessPoint[] {
  const [lower, upper, next] = technology.metals
  const [via, onward] = [upper.via!, next?.via ?? upper.via!]
  const [narrow, wide] = (next?.via?.below ?? via.above).map((enclosure) => Math.floor(onward.size / 2) + enclosure)
  const spacing = spacingOf(technology, upper.layer)
  const inside = grow([0, 0, macro.width, macro.height], -spacing / 2)
  const others = otherNets(macro, pin, upper.layer)
  const xs = blockTracks(technology, 'vertical', macro.width)
  const places = [
    ...xs.flatMap((x) => blockTracks(technology, 'horizontal', macro.height).map((y) => ({ x, y }))),
    ...labels.filter(({ text, x }) => text === pin.name && !xs.includes(x)),
  ]
  return places.flatMap(({ x, y }) => {
    const point: Rect = [x, y, x, y]
    const isUp = pin.shapes[upper.layer]?.some((rect) => contains(rect, point))
    const cut = grow(point, Math.floor(via.size / 2 / technology.grid) * technology.grid)
    const under = (pin.shapes[lower.layer] ?? []).filter((rect) => overlaps(rect, cut))
    if (!isUp && (!under.length || subtract([cut], under).length)) return []
    return [grow(point, wide, narrow), grow(point, narrow, wide)]
      .filter(
        (landing) =>
          contains(inside, landing) && others.every((rect) => distanceSquared(rect, landing) >= spacing ** 2),
      )
      .map((landing) => ({ point, landing, cut: isUp ? undefined : cut, onTracks: xs.includes(x) }))
  })
}

/** Whether one point of each pin can be used at once. The pins with the fewest choose first, by backtracking. */
function fitTogether(choices: AccessPoint[][], technology: Technology): boolean {
  const { layer, via } = technology.metals[1]
  const agree = (a: AccessPoint, b: AccessPoint): boolean =>
    distanceSquared(a.landing, b.landing) >= spacingOf(technology, layer) ** 2 &&
    (!a.cut || !b.cut || distanceSquared(a.cut, b.cut) >= spacingOf(technology, via!.layer) ** 2)
  const [first, ...rest] = choices.toSorted((a, b) => a.length - b.length)
  return (
    !first ||
    first.some((chosen) =>
      fitTogether(
        rest.map((points) => points.filter((point) => agree(chosen, point))),
        technology,
      ),
    )
  )
}

export function measureRoutability(macro: Macro, labels: Label[], technology: Technology): Routability {
  const { layer, direction } = technology.metals[1]
  const { width, height } = macro
  const clearance = widthOf(technology, layer) / 2 + spacingOf(technology, layer) - 1
  const alongX = direction === 'horizontal'
  const pins = macro.pins.filter(isSignal).map((pin) => ({ pin, points: accessPoints(macro, pin, labels, technology) }))
  const signals = [macro.obstructions, ...pins.map(({ pin }) => pin.shapes)].flatMap((shapes) => shapes[layer] ?? [])
  const tracks = blockTracks(technology, direction, alongX ? height : width).map((at): Rect =>
    alongX ? [0, at, width, at + 1] : [at, 0, at + 1, height],
  )
  const isWalled = ({ pin, points }: (typeof pins)[number]): boolean => {
    const near = otherNets(macro, pin, layer).map((rect) => grow(rect, clearance))
    return points.every(({ point }) => {
      const [x, y] = point
      const ends: Rect[] = alongX
        ? [
            [0, y, 0, y],
            [width, y, width, y],
          ]
        : [
            [x, 0, x, 0],
            [x, height, x, height],
          ]
      return ends.every((end) => near.some((rect) => overlaps(rect, boundingBox([point, end]))))
    })
  }
  const cutOff = pins.filter(({ points }) => !points.length)
  const unreachable =
    cutOff.length ||
    fitTogether(
      pins.map(({ points }) => points),
      technology,
    )
      ? cutOff
      : pins
  return {
    blockedTrack: regionArea(intersect(growRegion(signals, clearance), tracks)),
    crossings: Object.fromEntries(
      pins.map(({ pin, points }) => [
        pin.name,
        new Set(points.filter(({ onTracks }) => onTracks).map(({ point }) => point)).size,
      ]),
    ),
    walled: pins.filter(isWalled).map(({ pin }) => pin.name),
    unreachable: unreachable.map(({ pin }) => pin.name),
  }
}

/** The signal pins that a router which keeps to its tracks cannot reach. */
export function pinsOffTrack(macro: Macro, technology: Technology): string[] {
  const { crossings } = measureRoutability(macro, [], technology)
  return Object.keys(crossings).filter((pin) => !crossings[pin])
}
