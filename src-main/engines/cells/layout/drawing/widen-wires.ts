/** Uses the room that is left to widen the first-metal wires that carry the current of many legs. */
import { floorTo, type Rect } from '../../../../model/geometry.ts'
import { widthOf } from '../../../../model/technology/layer-rules.ts'
import type { Wiring } from './wiring.ts'

/** A net with fewer legs on it than this gains less by a wide wire than it loses to the capacitance. */
const manyLegs = 8

/** Each stretch of a long wire grows to twice its width, or as far as its neighbours allow. */
export function widenWires(wiring: Wiring, wires: { net: number; rect: Rect }[]): void {
  const { technology, frame } = wiring
  const { layer } = technology.metals[0]
  const width = widthOf(technology, layer)
  const step = floorTo(width / 4, technology.grid) || technology.grid
  const railNets = new Set(frame.rails.map(({ net }) => net))
  const isBusy = (net: number): boolean =>
    !railNets.has(net) && frame.gates.filter(({ leg }) => leg.source === net || leg.drain === net).length >= manyLegs
  for (const { net, rect } of wires) {
    const along = rect[2] - rect[0] > rect[3] - rect[1] ? 0 : 1
    const parts = Math.floor((rect[along + 2] - rect[along]) / (2 * width))
    for (let part = 0; part < parts && isBusy(net); part++) {
      const at = (share: number): number =>
        rect[along] + floorTo(((rect[along + 2] - rect[along]) * share) / parts, technology.grid)
      let stretch = rect.with(along, at(part)).with(along + 2, at(part + 1)) as Rect
      for (let round = 0, added = 0; round < 4 && added < 4; round++)
        for (const side of [1 - along, 3 - along]) {
          const wider = stretch.with(side, stretch[side] + (side < 2 ? -step : step)) as Rect
          if (!wiring.isClear(net, layer, wider)) continue
          stretch = wider
          added++
        }
      wiring.add(net, layer, stretch)
    }
  }
}
