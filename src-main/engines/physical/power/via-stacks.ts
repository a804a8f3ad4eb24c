/** Stacks of via arrays, where supply wires on different metals cross. */
import { boundingBox, ceilTo, floorTo, translate, type Rect } from '../../../model/geometry.ts'
import {
  routingLayers,
  spacingFor,
  type LayerRect,
  type LefLibrary,
  type ViaDefinition,
} from '../../../model/physical/lef-library.ts'
import type { PlacedVia } from '../../../model/physical/net-wiring.ts'
import { cutLayerAbove, singleCutVias } from '../routing/routing-grid.ts'

/** More would block further tracks on the metals between, and bring the rules for large arrays into play. */
const mostCuts = 3

export class ViaStacks {
  /** Those that were used. */
  readonly definitions = new Map<string, ViaDefinition>()
  private readonly lef: LefLibrary
  private readonly known = new Map<string, ViaDefinition | undefined>()

  constructor(lef: LefLibrary) {
    this.lef = lef
  }

  between(lower: LayerRect[], upper: LayerRect[]): PlacedVia[] {
    const names = routingLayers(this.lef).map(({ name }) => name)
    return lower.flatMap(({ layer: bottom, rect: a }) =>
      upper.flatMap(({ layer: top, rect: b }) => {
        const [x0, y0, x1, y1] = [
          Math.max(a[0], b[0]),
          Math.max(a[1], b[1]),
          Math.min(a[2], b[2]),
          Math.min(a[3], b[3]),
        ]
        if (x0 >= x1 || y0 >= y1) return []
        const [x, y] = [x0 + x1, y0 + y1].map((twice) => floorTo(twice / 2, this.lef.grid))
        const first = names.indexOf(bottom)
        const stack = names
          .slice(first, names.indexOf(top))
          .map((_, at) => this.arrayFor(first + at, x1 - x0, at ? Infinity : y1 - y0))
        if (stack.includes(undefined)) return []
        for (const via of stack) this.definitions.set(via!.name, via!)
        return stack.map((via) => ({ via: via!.name, x, y }))
      }),
    )
  }

  /** A row of as many cuts as fit the crossing. `height` bounds the lower pad. */
  private arrayFor(level: number, width: number, height: number): ViaDefinition | undefined {
    const key = `${level} ${width} ${height}`
    if (!this.known.has(key)) this.known.set(key, this.design(level, width, height))
    return this.known.get(key)
  }

  private design(level: number, width: number, height: number): ViaDefinition | undefined {
    const { lef } = this
    const [lower, upper] = routingLayers(lef).slice(level)
    const cutLayer = cutLayerAbove(lef, lower)
    const [{ below, cut, above }] = singleCutVias(lef, lower, upper)
    const pitch = ceilTo(cut[2] - cut[0] + spacingFor(cutLayer), 2 * lef.grid)
    const [x0, , x1] = boundingBox([below, above])
    const cuts = Math.min(mostCuts, 1 + Math.floor((width - (x1 - x0)) / pitch))
    if (cuts < 1 || below[3] - below[1] > height) return undefined
    const row = (rect: Rect): Rect[] =>
      Array.from({ length: cuts }, (_, at) => translate(rect, (at - (cuts - 1) / 2) * pitch, 0))
    const pad = ({ name, minArea }: typeof lower, rect: Rect): LayerRect => {
      const [left, bottom, right, top] = boundingBox(row(rect))
      const half = Math.max(right, -left, ceilTo(minArea / (top - bottom) / 2, lef.grid))
      return { layer: name, rect: [-half, bottom, half, top] }
    }
    const shapes = [pad(lower, below), ...row(cut).map((rect) => ({ layer: cutLayer.name, rect })), pad(upper, above)]
    return { name: `${cutLayer.name}_supply_${cuts}`, isDefault: false, shapes }
  }
}
