/** What a design puts on the masks: its cells, wiring, ports with their labels, and outline. */
import { orientations, statuses, type Design } from '../../model/design/database.ts'
import { instanceBox, wiringShapes } from '../../model/design/design-geometry.ts'
import { macroOf } from '../../model/design/masters.ts'
import { InputError } from '../../model/diagnostics.ts'
import { dieBox } from '../../model/physical/floorplan.ts'
import { composed, oriented } from '../../model/physical/placement.ts'
import type { Technology } from '../../model/technology/technology.ts'
import { writeBlockGds, type BlockMasks, type MaskLibrary } from './write-block-gds.ts'

function references(design: Design): BlockMasks['instances'] {
  return design.cellInstances().flatMap((instance) => {
    if (design.status[instance] === statuses.unplaced) return []
    const { name, origin, width, height, foreign = { name, x: 0, y: 0, orientation: 'N' } } = macroOf(design, instance)
    const orientation = orientations[design.orientation[instance]]
    const [x0, y0, x1, y1] = instanceBox(design, instance)
    const [x, y] = oriented(orientation, origin[0] + foreign.x - width / 2, origin[1] + foreign.y - height / 2)
    return {
      cell: foreign.name,
      x: (x0 + x1) / 2 + x,
      y: (y0 + y1) / 2 + y,
      orientation: composed(foreign.orientation, orientation),
    }
  })
}

/**
 * Without `wiring`, a port on a layer that the technology does not name is left out, and so is the outline if no port's
 * layer is known. With it, any shape on such a layer is an error.
 */
export function designMasks(
  design: Design,
  { layers, frontEnd, name }: Technology,
  { wiring = true } = {},
): BlockMasks {
  const { floorplan } = design
  const masks: BlockMasks = { name: design.name, instances: references(design), shapes: [], labels: [] }
  const layerNamed = (layer: string): Technology['layers'][string] => {
    if (Object.hasOwn(layers, layer)) return layers[layer]
    throw new InputError('gds.unknown-layer', `the design has shapes on ${layer}, which ${name} does not have`, {
      hint: 'Choose its technology with --tech',
    })
  }
  if (wiring)
    for (const shapes of [
      ...floorplan.supplies.map((supply) => wiringShapes(design, supply.wiring, true)),
      ...design.netNames.map((_, net) => wiringShapes(design, design.wiringOf(net))),
    ])
      for (const { layer, rect } of shapes) masks.shapes.push({ number: layerNamed(layer).gds, box: rect })
  for (const [text, { shapes }] of floorplan.ports)
    for (const { layer, rect: box } of shapes) {
      if (!wiring && !Object.hasOwn(layers, layer)) continue
      const { gds, label = gds, pin } = layerNamed(layer)
      for (const number of pin ? [gds, pin] : [gds]) masks.shapes.push({ number, box })
      masks.labels.push({ number: label, text, x: (box[0] + box[2]) / 2, y: (box[1] + box[3]) / 2 })
    }
  const die = dieBox(floorplan)
  if (die && masks.shapes.length) masks.shapes.push({ number: layers[frontEnd.boundary].gds, box: die })
  return masks
}

/** With the structures of its cells. */
export function writeDesignGds(
  design: Design,
  library: MaskLibrary,
  technology: Technology,
  options?: { wiring?: boolean },
): Uint8Array {
  const masks = designMasks(design, technology, options)
  return writeBlockGds(
    library,
    masks.instances.map(({ cell }) => cell),
    masks,
  )
}
