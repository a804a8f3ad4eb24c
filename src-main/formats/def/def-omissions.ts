/** Classes what a DEF file asks of a placer. All of it is written back, but an option that is not listed may be broken by moving cells. */
import { leftOut, type Diagnostic } from '../../model/diagnostics.ts'
import { keepsItsPlace } from '../../model/physical/floorplan.ts'
import type { LefLibrary } from '../../model/physical/lef-library.ts'
import { entriesOf, optionOf, placedKeys, type DefFile, type Entry } from './def-file.ts'

/** By section: the options that are used, or that only routers and checkers read. */
const known: Record<string, RegExp> = {
  COMPONENTS: /^(PLACED|FIXED|COVER|UNPLACED|HALO|ROUTEHALO|SOURCE|EEQMASTER|GENERATE|MASKSHIFT|WEIGHT|PROPERTY)$/,
  PINS: /^(NET|SPECIAL|DIRECTION|USE|PORT|LAYER|POLYGON|VIA|PLACED|FIXED|COVER|UNPLACED|NETEXPR|(SUPPLY|GROUND)SENSITIVITY|ANTENNA\w+)$/,
  NETS: /^(USE|ROUTED|FIXED|COVER|NOSHIELD|SHIELDNET|NONDEFAULTRULE|XTALK|SOURCE|FIXEDBUMP|FREQUENCY|ORIGINAL|PATTERN|ESTCAP|WEIGHT|PROPERTY)$/,
  BLOCKAGES: /^(SOFT|COMPONENT|PUSHDOWN|SLOTS|FILLS|EXCEPTPGNET|SPACING|DESIGNRULEWIDTH|MASK)$/,
  GROUPS: /^(PROPERTY|SOFT)$/,
  ROW: /^PROPERTY$/,
}

export function placerOmissions(def: DefFile, { macros }: LefLibrary): Diagnostic[] {
  const found = new Map<string, Diagnostic>()
  const note = (code: string, message: string, { line }: Entry): void => {
    if (!found.has(message) && found.size < 100)
      found.set(message, leftOut(code, message, { place: { file: def.path, line } }))
  }
  for (const [section, options] of Object.entries(known))
    for (const entry of entriesOf(def, section))
      for (const [key = '+'] of entry.options)
        if (key === 'REGION') note('place.regions', 'cells are not kept to their regions', entry)
        else if (!options.test(key)) note('def.unsupported', `${key.slice(0, 60)} in ${section} is not heeded`, entry)
  for (const entry of entriesOf(def, 'REGIONS'))
    if (optionOf(entry, 'TYPE')?.[1] === 'FENCE') note('place.regions', 'cells are not kept out of fences', entry)
  for (const entry of entriesOf(def, 'COMPONENTS')) {
    const [status, , , , , orientation = 'N'] = optionOf(entry, ...placedKeys) ?? []
    const stays = status && keepsItsPlace(status !== 'PLACED', orientation, macros.get(entry.words[1])?.kind ?? '')
    if (optionOf(entry, 'HALO') && !stays)
      note('def.unsupported', 'the halo of a cell that may move is not heeded', entry)
  }
  for (const entry of entriesOf(def, 'ROW'))
    if (/^F?[EW]$/.test(entry.words[4] ?? '')) note('def.unsupported', 'a row on its side is taken as upright', entry)
  return [...found.values()]
}
