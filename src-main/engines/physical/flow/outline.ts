/** Gives a design the die, ports, supply straps and fixed macros of an outline. */
import { statuses, type Design } from '../../../model/design/database.ts'
import { InputError, warning, type Diagnostic } from '../../../model/diagnostics.ts'
import { boundingBox, ceilTo, floorTo, type Rect } from '../../../model/geometry.ts'
import { dieBox, type Outline, type SupplyNet } from '../../../model/physical/floorplan.ts'
import { routingLayers } from '../../../model/physical/lef-library.ts'
import { setRows, siteOf } from '../placement/floorplan.ts'
import { railOfCells } from '../power/rails.ts'

/** A supply takes the outline's name, which is what the chip around it connects to. */
function supplyIn({ floorplan, path }: Outline, own: SupplyNet, warnings: Diagnostic[]): SupplyNet {
  const names = [...floorplan.ports].flatMap(([name, { use }]) => (use === own.use ? name : []))
  const name = names.includes(own.name) ? own.name : (names.find((other) => own.pins.includes(other)) ?? names[0])
  const stated = floorplan.supplies.find(({ use, ports }) => use === own.use && (!name || ports.includes(name)))
  const ports = stated?.ports ?? (name ? [name] : [])
  for (const other of names.filter((each) => !ports.includes(each)))
    warnings.push(
      warning('route.other-supply', `the cells are on ${name}, so ${other} is left unconnected`, {
        place: { file: path },
      }),
    )
  return { ...own, name: stated?.name ?? name ?? own.name, ports, wiring: stated?.wiring ?? own.wiring }
}

/** Rows keep a margin for the wires to the ports, and end where the given straps do. */
function coreIn(design: Design, die: Rect): Rect {
  const { ports, supplies } = design.floorplan
  const { width, height } = siteOf(design)
  const core: Rect = [die[0] + height, die[1] + height, die[2] - height, die[3] - height]
  const isVertical = (layer: string): boolean =>
    routingLayers(design.lef).some((own) => own.name === layer && own.isVertical)
  const straps = supplies.flatMap((supply) => supply.ports.flatMap((name) => ports.get(name)!.shapes))
  for (const { rect } of straps.filter(
    ({ layer, rect }) => isVertical(layer) && rect[3] - rect[1] > (die[3] - die[1]) / 2,
  )) {
    const { rect: rail } = railOfCells(design, supplies[0], height)
    core[1] = Math.max(core[1], rect[1] + (rail[3] - rail[1]) / 2)
    core[3] = Math.min(core[3], rect[3] - (rail[3] - rail[1]) / 2)
  }
  const [x, y] = [die[0] + ceilTo(core[0] - die[0], width), die[1] + ceilTo(core[1] - die[1], height)]
  return [x, y, x + floorTo(core[2] - x, width), y + floorTo(core[3] - y, height)]
}

export function applyOutline(design: Design, outline: Outline, warnings: Diagnostic[]): void {
  const { floorplan } = outline
  const place = { file: outline.path }
  for (const port of design.portInstances()) {
    const name = design.instanceNames[port]
    if (!floorplan.ports.has(name) && floorplan.ports.size)
      throw new InputError('route.outline', `the outline has no pin ${name}, which is a port of ${design.name}`, {
        place,
      })
    const rects = floorplan.ports.get(name)?.shapes.map(({ rect }) => rect) ?? []
    const [x0, y0, x1, y1] = rects.length ? boundingBox(rects) : [0, 0, 0, 0]
    design.place(
      port,
      Math.round((x0 + x1) / 2),
      Math.round((y0 + y1) / 2),
      0,
      rects.length ? statuses.fixed : statuses.unplaced,
    )
  }
  const instances = new Map(design.cellInstances().map((instance) => [design.instanceNames[instance], instance]))
  for (const instance of instances.values()) design.place(instance, 0, 0, 0, statuses.unplaced)
  for (const { name, x, y, orientation } of outline.macros) {
    if (!instances.has(name))
      throw new InputError('route.outline', `the outline places ${name}, which is no instance of ${design.name}`, {
        place,
      })
    design.place(instances.get(name)!, x, y, orientation, statuses.fixed)
  }
  design.setFloorplan({
    ...floorplan,
    supplies: design.floorplan.supplies.map((own) => supplyIn(outline, own, warnings)),
  })
  if (floorplan.rows.length) return
  const die = dieBox(floorplan)!
  const core = coreIn(design, die)
  if (core[2] <= core[0] || core[3] <= core[1])
    throw new InputError('route.outline', 'the outline has no room for a row', { place })
  setRows(design, die, core)
  design.setFloorplan({ ...design.floorplan, die: floorplan.die })
}
