/** Uses the room that routing left: more contacts on wide junctions, and pins that cross more tracks. */
import { boundingBox, ceilTo, contains, floorTo, grow, type Rect } from '../../../model/geometry.ts'
import { spacingOf, widthOf } from '../../../model/layer-rules.ts'
import type { Junction } from './frame.ts'
import type { Wiring } from './wiring.ts'

/** Replaces the single contact that the router gave a junction with as long a column as fits under free metal. */
export function multiplyContacts(wiring: Wiring, junction: Junction, cut: Rect): void {
  const { contact, metals, grid } = wiring.technology
  const metal = metals[0].layer
  const pitch = contact.size + spacingOf(wiring.technology, contact.layer)
  const side = Math.max(contact.metalEnclosure[0], ceilTo((widthOf(wiring.technology, metal) - contact.size) / 2, grid))
  const at = (y: number): Rect => [cut[0], y, cut[2], y + contact.size]
  const strap = (y: number): Rect => grow(at(y), side, contact.metalEnclosure[1])
  const fits = (y: number): boolean =>
    junction.windows.some((window) => contains(window, at(y))) && wiring.isClear(junction.net, metal, strap(y))
  const furthest = (direction: 1 | -1): number => {
    let y = cut[1]
    for (let step = floorTo(pitch / 2, grid); step >= grid; step = floorTo(step / 2, grid))
      while (fits(y + direction * step)) y += direction * step
    return y
  }
  const [low, high] = [furthest(-1), furthest(1)]
  const count = Math.floor((high - low) / pitch) + 1
  if (count < 2) return
  const first = low + floorTo((high - low - (count - 1) * pitch) / 2, grid)
  const last = first + (count - 1) * pitch
  const column = boundingBox([strap(first), strap(last), grow(cut, side, 0)])
  if (!wiring.isClear(junction.net, metal, column)) return
  wiring.conductors = wiring.conductors.filter(({ layer, rect }) => layer !== contact.layer || !contains(rect, cut))
  for (let y = first; y <= last; y += pitch) wiring.add(junction.net, contact.layer, at(y))
  wiring.add(junction.net, metal, column)
}

/** Stretches each pin on the lower metal to the nearest track crossing, then over the track above or below. */
export function enlargePins(wiring: Wiring): void {
  const { metals, grid } = wiring.technology
  const via = metals[1].via!
  const vertical = metals.find((metal) => metal.direction === 'vertical') ?? metals[1]
  const horizontal = metals.find((metal) => metal.direction === 'horizontal') ?? metals[1]
  const half = ceilTo(Math.max(via.size / 2 + via.below[0], widthOf(wiring.technology, metals[0].layer) / 2), grid)
  const landing = (x: number, y: number): Rect =>
    grow([x, y, x, y], half, Math.max(half, ceilTo(via.size / 2, grid) + via.below[1]))
  const pins = [...wiring.access].filter(([, { layer }]) => layer === metals[0].layer)
  const stretch = (net: number, from: Rect, to: Rect): boolean => {
    const rect = boundingBox([from, to])
    const clear = wiring.isClear(net, metals[0].layer, rect)
    if (clear) wiring.add(net, metals[0].layer, rect)
    return clear
  }
  const columns = pins.map(([net, { x, y }]) => {
    const track = vertical.offset + Math.round((x - vertical.offset) / vertical.pitch) * vertical.pitch
    if (stretch(net, landing(x, y), landing(track, y))) return track
    // A router on tracks cannot drop a via here, but it can join the landing on the upper metal.
    wiring.conductors.push(...wiring.reserved.filter((shape) => shape.net === net))
    return x
  })
  pins.forEach(([net, { y }], index) => {
    const x = columns[index]
    const ways = y < wiring.frame.height / 2 ? [1, -1] : [-1, 1]
    ways.some((way) => stretch(net, landing(x, y), landing(x, y + way * horizontal.pitch)))
  })
}
