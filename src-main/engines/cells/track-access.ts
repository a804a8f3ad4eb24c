/** Whether a router that keeps to its tracks can reach a cell's pins. One that may leave them reaches every pin. */
import { isSignal } from '../../model/circuit.ts'
import { contains, distanceSquared, grow, type Macro, type MacroPin, type Rect } from '../../model/geometry.ts'
import { spacingOf } from '../../model/layer-rules.ts'
import { subtract } from '../../model/region.ts'
import type { Technology } from '../../model/technology.ts'
import { tracks } from './routing/grid-lines.ts'

/** The signal pins with no crossing of tracks where a via lands on them and keeps its spacing from other nets. */
export function pinsOffTrack(macro: Macro, technology: Technology): string[] {
  const [lower, upper, next] = technology.metals
  const [cut, via] = [upper.via!, next?.via ?? upper.via!]
  const [narrow, wide] = (next?.via?.below ?? cut.above).map((enclosure) => via.size / 2 + enclosure)
  const crossings = tracks(technology, 'vertical', macro.width).flatMap((x) =>
    tracks(technology, 'horizontal', macro.height).map((y): Rect => [x, y, x, y]),
  )
  const isReached = (pin: MacroPin): boolean => {
    const others = [
      macro.obstructions,
      ...macro.pins.filter((other) => other !== pin).map(({ shapes }) => shapes),
    ].flatMap((shapes) => shapes[upper.layer] ?? [])
    const isClear = (pad: Rect): boolean =>
      others.every((rect) => distanceSquared(rect, pad) >= spacingOf(technology, upper.layer) ** 2)
    return crossings.some(
      (point) =>
        (pin.shapes[upper.layer]?.some((rect) => contains(rect, point)) ||
          !subtract([grow(point, cut.size / 2)], pin.shapes[lower.layer] ?? []).length) &&
        (isClear(grow(point, wide, narrow)) || isClear(grow(point, narrow, wide))),
    )
  }
  return macro.pins.filter((pin) => isSignal(pin) && !isReached(pin)).map(({ name }) => name)
}
