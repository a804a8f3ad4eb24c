/** What a placed DEF design puts on the masks: its cells, its pins and its outline. */
import type { Rect } from '../../model/geometry.ts'
import { cellBox, composed, oriented } from '../../model/physical/placement.ts'
import type { Technology } from '../../model/technology/technology.ts'
import type { BlockMasks } from '../gds/write-block-gds.ts'
import { designName, dieOf, positionOf, unitsOf, type DefBlock } from './def-block.ts'
import { entriesOf, optionOf, plainName, type DefFile } from './def-file.ts'

/** A pin on a layer that the technology does not name is left out, and so is the outline if no pin's layer is known. */
export function defMasks(def: DefFile, { block, macros }: DefBlock, { layers, frontEnd }: Technology): BlockMasks {
  const scale = 1000 / unitsOf(def)
  const scaled = (box: Rect): Rect => box.map((length) => length * scale) as Rect
  const instances = entriesOf(def, 'COMPONENTS').flatMap((entry, cell) => {
    const { orientation } = positionOf(def, entry) ?? {}
    if (!orientation) return []
    const { name, origin, width, height, foreign = { name, x: 0, y: 0, orientation: 'N' } } = macros[cell]
    const [x0, y0, x1, y1] = scaled(cellBox(block, cell))
    const [x, y] = oriented(
      orientation,
      1000 * (origin[0] + foreign.x - width / 2),
      1000 * (origin[1] + foreign.y - height / 2),
    )
    return {
      cell: foreign.name,
      x: (x0 + x1) / 2 + x,
      y: (y0 + y1) / 2 + y,
      orientation: composed(foreign.orientation, orientation),
    }
  })
  const masks: BlockMasks = { name: designName(def), instances, shapes: [], labels: [] }
  for (const entry of entriesOf(def, 'PINS')) {
    const [position, shape] = [positionOf(def, entry), optionOf(entry, 'LAYER')]
    if (!position || !shape || !Object.hasOwn(layers, shape[1])) continue
    const { gds, label = gds, pin } = layers[shape[1]]
    const corner = (at: number): number[] =>
      oriented(position.orientation, +shape.at(at)!, +shape.at(at + 1)!).map(
        (offset, axis) => offset + (axis ? position.y : position.x),
      )
    const box = scaled([...corner(-7), ...corner(-3)] as Rect)
    for (const number of pin ? [gds, pin] : [gds]) masks.shapes.push({ number, box })
    masks.labels.push({
      number: label,
      text: plainName(entry.words[0]),
      x: (box[0] + box[2]) / 2,
      y: (box[1] + box[3]) / 2,
    })
  }
  const die = dieOf(def)
  if (die && masks.shapes.length) masks.shapes.push({ number: layers[frontEnd.boundary].gds, box: scaled(die) })
  return masks
}
