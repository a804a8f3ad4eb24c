/** A placed design as the window draws it. */
import { blockOf, inUnits } from '../../../engines/physical/placement/design-block.ts'
import { pictureOf } from '../../../engines/physical/placement/picture.ts'
import { readGds } from '../../../formats/gds/read-gds.ts'
import { writeBlockGds, type MaskLibrary } from '../../../formats/gds/write-block-gds.ts'
import type { Design } from '../../../model/design/database.ts'
import type { Rect } from '../../../model/geometry.ts'
import { dieBox } from '../../../model/physical/floorplan.ts'
import type { PlacementPicture } from '../../../model/physical/placement-report.ts'
import type { Technology } from '../../../model/technology/technology.ts'

/** With a library, the standard cells have their masks. `path` names it in errors. */
export function blockPicture(
  design: Design,
  technology: Technology,
  library?: MaskLibrary,
  path = '',
): PlacementPicture {
  const block = blockOf(design)
  const picture = pictureOf(
    block,
    block.nets.map((net) => design.netNames[net]),
    design.cellInstances().map((cell) => design.masters[cell].name),
    1000 / design.unitsPerMicron,
    dieBox(design.floorplan)?.map((length) => inUnits(design, length)) as Rect | undefined,
  )
  if (!library) return picture
  const { macros } = design.lef
  const structureOf = ({ name }: { name: string }): string => macros.get(name)!.foreign?.name ?? name
  const standard = picture.macros.filter(({ name }) => macros.get(name)!.kind.startsWith('CORE')).map(structureOf)
  const { layouts } = readGds(writeBlockGds(library, standard), technology, path)
  for (const macro of picture.macros) macro.masks = layouts.find(({ name }) => name === structureOf(macro))
  return picture
}
