/** Puts antenna diodes on the free sites nearest to the gates that they guard. */
import { orientations, type Design, type Master } from '../../../model/design/database.ts'
import { pinCentre } from '../../../model/design/design-geometry.ts'
import { unusedName, type Masters } from '../../../model/design/masters.ts'
import type { Rect } from '../../../model/geometry.ts'
import { macrosOfKind } from '../../../model/physical/lef-library.ts'
import { cellBox, cellsWithRole, roles } from '../../../model/physical/placement.ts'
import { blockOf, inNanometres } from '../placement/design-block.ts'
import { SiteMap } from '../placement/site-map.ts'
import type { AddDiode } from '../routing/antenna-repair.ts'

export const diodeKind = 'CORE ANTENNACELL'
/** In rows. From farther away, the wire to a diode would be an antenna itself. */
const farthest = 10

/** Nothing if the library has no diode. */
export function diodePlacer<M extends Master>(design: Design<M>, masters: Masters<M>): AddDiode | undefined {
  const master = macrosOfKind(design.lef, diodeKind)
    .map(({ name }) => masters.named(name))
    .find((own) => own?.pins.length)
  if (!master) return undefined
  const { width, height } = master.macro!
  const block = blockOf(design)
  const map = new SiteMap(block)
  for (const cell of cellsWithRole(block, roles.movable)) map.wallOff(cellBox(block, cell))
  const gaps = map.segments().map((segment) => ({
    box: map.boxOf(segment).map((length) => inNanometres(design, length)) as Rect,
    orientation: orientations.indexOf(segment.row.flipY ? 'FS' : 'N'),
  }))
  const [{ step }] = design.floorplan.rows
  const taken = new Set(design.instanceNames)
  let count = 0
  return (pin) => {
    const [x, y] = pinCentre(design, pin)
    const sites = gaps
      .filter(({ box }) => box[2] - box[0] >= width && Math.abs(box[1] - y) < farthest * height)
      .map((gap) => {
        const [x0, y0, x1] = gap.box
        const left = Math.max(x0, Math.min(x1 - width, x0 + Math.round((x - width / 2 - x0) / step) * step))
        return { gap, left, distance: Math.abs(left + width / 2 - x) + Math.abs(y0 + height / 2 - y) }
      })
    const nearest = sites.sort((a, b) => a.distance - b.distance).at(0)
    if (!nearest || nearest.distance > farthest * height) return undefined
    const { gap, left } = nearest
    gaps.push({ ...gap, box: gap.box.with(0, left + width) as Rect })
    gap.box[2] = left
    const diode = design.addInstance(unusedName(`ANTENNA_${count++}`, taken), master)
    design.place(diode, left, gap.box[1], gap.orientation)
    design.connect(design.firstPin[diode], design.pinNet[pin])
    return design.firstPin[diode]
  }
}
