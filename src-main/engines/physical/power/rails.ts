/** The supply rails of a design's rows, as its cells draw them. */
import type { Design } from '../../../model/design/database.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Rect } from '../../../model/geometry.ts'
import type { SupplyNet } from '../../../model/physical/floorplan.ts'
import { routingLayers, type LayerRect } from '../../../model/physical/lef-library.ts'
import { maximalRects, subtract, union } from '../../../model/region.ts'

/** In an upright cell of one row: the highest shape of the supply that runs from side to side. */
export function railOfCells(design: Design, { pins, name }: SupplyNet, rowHeight: number): LayerRect {
  for (const { macro } of new Set(design.masters)) {
    const shapes = macro?.height === rowHeight ? pins.flatMap((pin) => macro.pins.get(pin)?.shapes ?? []) : []
    for (const { name: layer } of routingLayers(design.lef).reverse()) {
      const rects = maximalRects(shapes.flatMap((shape) => (shape.layer === layer ? [shape.rect] : [])))
      const rect = rects.find(([x0, , x1]) => x0 <= 0 && x1 >= macro!.width)
      if (rect) return { layer, rect }
    }
  }
  throw new InputError('route.no-rail', `no cell has a pin of ${name} that runs from side to side, to be a rail`)
}

/** They end at macros. */
export function railsOf(design: Design, supply: SupplyNet, macros: Rect[]): LayerRect[] {
  const { rows } = design.floorplan
  const height = Math.min(...rows.map(({ site }) => design.lef.sites.get(site)!.height))
  const { layer, rect: rail } = railOfCells(design, supply, height)
  const walls = [
    ...macros,
    ...design.floorplan.placementBlockages.filter((wall) =>
      macros.some((macro) => subtract([macro], [wall]).length === 0),
    ),
  ]
  const rects = rows.flatMap(({ site, x, y, sites, step, orientation }) => {
    if (design.lef.sites.get(site)!.height !== height) return []
    const [low, high] = orientation.endsWith('S') ? [height - rail[3], height - rail[1]] : [rail[1], rail[3]]
    const tall = walls.flatMap(([x0, y0, x1, y1]): Rect[] =>
      y0 < y + height && y1 > y ? [[x0, y, x1, y + height]] : [],
    )
    return subtract([[x, y, x + sites * step, y + height]], tall).map(([x0, , x1]): Rect => [x0, y + low, x1, y + high])
  })
  return union(rects).map((rect) => ({ layer, rect }))
}
