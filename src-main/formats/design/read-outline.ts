/** The outline that a block must fill, from a macro's LEF or from a DEF. */
import { statuses } from '../../model/design/database.ts'
import { InputError } from '../../model/diagnostics.ts'
import { emptyFloorplan, type Outline } from '../../model/physical/floorplan.ts'
import type { LefLibrary } from '../../model/physical/lef-library.ts'
import { readDef } from '../def/read-def.ts'
import { readLef } from '../lef/read-lef.ts'
import type { SourceText } from '../text/source-text.ts'

function defOutline(source: SourceText, lef: LefLibrary): Outline {
  const design = readDef(source, lef)
  if (!design.floorplan.die.length)
    throw new InputError('route.outline', 'this DEF has no DIEAREA', { place: { file: source.path } })
  const macros = design
    .cellInstances()
    .filter(
      (instance) =>
        design.status[instance] !== statuses.unplaced && design.masters[instance].macro?.kind.startsWith('BLOCK'),
    )
    .map((instance) => {
      const [x, y, orientation] = [design.x, design.y, design.orientation].map((values) => values[instance])
      return { name: design.instanceNames[instance], x, y, orientation }
    })
  return { path: source.path, floorplan: design.floorplan, macros }
}

/** Of a LEF with several macros, that of the design's name. Its obstructions are those of an earlier layout, and are left out. */
export function readOutline(source: SourceText, lef: LefLibrary, designName: string): Outline {
  if (/^\s*DESIGN\s/m.test(source.text)) return defOutline(source, lef)
  const { macros } = readLef([source])
  const macro = macros.size === 1 ? [...macros.values()][0] : macros.get(designName)
  if (!macro)
    throw new InputError('route.outline', `this LEF has ${macros.size} macros, and none is named ${designName}`, {
      place: { file: source.path },
    })
  const ports = new Map(
    [...macro.pins].map(([name, { use, shapes }]) => [name.replaceAll('\\', ''), { use, isFixed: true, shapes }]),
  )
  return {
    path: source.path,
    floorplan: {
      ...emptyFloorplan(),
      die: [
        [0, 0],
        [macro.width, macro.height],
      ],
      ports,
    },
    macros: [],
  }
}
