/** Places a DEF design: makes a floor where one is needed, places the block, and writes the result into the design. */
import { defBlock, dieOf, unitsOf, type DefBlock } from '../../../formats/def/def-block.ts'
import { entriesOf, entryError, optionOf, placedKeys, type DefFile, type Entry } from '../../../formats/def/def-file.ts'
import { perimeterFor, pinSlots, setFloor, wordsOf, type PinSlot } from '../../../formats/def/def-floor.ts'
import { defOmissions } from '../../../formats/def/def-omissions.ts'
import { unusedName } from '../../../formats/def/def-netlist.ts'
import { cellsOfKind, type AbstractCell, type CellAbstracts } from '../../../model/physical/cell-abstracts.ts'
import { InputError, warning, type Diagnostic } from '../../../model/diagnostics.ts'
import {
  cellsWithRole,
  coreBox,
  orientationOf,
  roles,
  type Block,
  type Point,
} from '../../../model/physical/placement.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { checkFixedCells } from './capacity.ts'
import { fillRows, planFloor, type Insert } from './floorplan.ts'
import { placeBlock, type PlacedBlock, type PlaceOptions } from './place-block.ts'

export interface DefPlaceOptions extends PlaceOptions {
  /** Either asks for a new floor. */
  utilization?: number
  aspect?: number
  /** In µm; 0 for no taps. */
  tapDistance: number
  fill: boolean
  /** With `flipOnly`: the rows are ours, and have no fill yet. */
  isPlaced?: boolean
}

export interface PlacedDef extends Omit<PlacedBlock, 'block'> {
  /** Read again from the design, with its fill. */
  placed: DefBlock
  /** How many were added. */
  taps: number
  fillers: number
  warnings: Diagnostic[]
}

const [tapKind, fillKind] = ['CORE WELLTAP', 'CORE SPACER']
export const usualSitesPerPin = 2
const wiringKeys = ['ROUTED', 'FIXED', 'COVER', 'NOSHIELD']

export function setPosition(entry: Entry, status: string, x: number, y: number, orientation: string): void {
  const others = entry.options.filter(([key]) => key !== 'UNPLACED' && !placedKeys.includes(key))
  entry.options = [...others, wordsOf(`${status} ( ${x} ${y} ) ${orientation}`)]
}

function addComponents(
  def: DefFile,
  prefix: string,
  status: string,
  inserts: Insert[],
  macroOf: (insert: Insert) => AbstractCell,
): void {
  const components = entriesOf(def, 'COMPONENTS')
  const taken = new Set(components.map(({ words }) => words[0]))
  inserts.forEach((insert, at) => {
    components.push({ words: [unusedName(`${prefix}_${at}`, taken), macroOf(insert).name], options: [] })
    setPosition(components.at(-1)!, status, insert.x, insert.row.y, insert.row.flipY ? 'FS' : 'N')
  })
}

/** Returns how many there were. */
function dropComponents(def: DefFile, { cells }: CellAbstracts, kind: string, fixedToo: boolean): number {
  const all = entriesOf(def, 'COMPONENTS')
  const wired = new Set(entriesOf(def, 'NETS').flatMap(({ words }) => words.filter((_, at) => words[at - 1] === '(')))
  const kept = all.filter(
    (entry) =>
      cells.get(entry.words[1])?.kind !== kind || wired.has(entry.words[0]) || (!fixedToo && optionOf(entry, 'FIXED')),
  )
  def.sections.set('COMPONENTS', kept)
  return all.length - kept.length
}

/** Returns the number of taps. The pins lose their places, which were on the old edge. */
function makeFloor(def: DefFile, abstracts: CellAbstracts, options: DefPlaceOptions, warnings: Diagnostic[]): number {
  const place = { file: def.path }
  const scaled = (length: number): number => Math.round(length * unitsOf(def))
  dropComponents(def, abstracts, tapKind, true)
  for (const pin of entriesOf(def, 'PINS'))
    pin.options = pin.options.filter(([key]) => ![...placedKeys, 'PORT', 'LAYER', 'POLYGON', 'VIA'].includes(key))
  const { block, macros } = defBlock(def, abstracts)
  const lowest = macros.reduce((a, b) => (b.height < a.height ? b : a))
  const name = lowest.site ?? [...abstracts.sites].find(([, { height }]) => height === lowest.height)?.[0] ?? ''
  const size = abstracts.sites.get(name)
  if (!size)
    throw new InputError('place.unknown-site', `the LEF has no site ${name || `for ${lowest.name}`}`, {
      place,
      hint: 'Give the technology LEF with --lef too',
    })
  const site = { width: scaled(size.width), height: scaled(size.height) }
  const tapCell = options.tapDistance
    ? cellsOfKind(abstracts, tapKind).find(({ height }) => height === size.height)
    : undefined
  if (options.tapDistance && !tapCell)
    warnings.push(
      warning('place.no-tap', `the LEF has no macro of class ${tapKind}, so the rows have no well taps`, {
        hint: 'If the cells have their own, give --tap-distance 0',
      }),
    )
  const tap = tapCell && { width: scaled(tapCell.width), reach: scaled(options.tapDistance) }
  const perimeter = perimeterFor(def, abstracts, entriesOf(def, 'PINS').length)
  const { die, rows, taps } = planFloor(
    block,
    { site, utilization: options.utilization, aspect: options.aspect ?? 1, tap, perimeter },
    place,
  )
  setFloor(def, abstracts, die, rows, { name, ...site })
  addComponents(def, 'TAP', 'FIXED', taps, () => tapCell!)
  return taps.length
}

function slotsFor(def: DefFile, abstracts: CellAbstracts, block: Block): PinSlot[] {
  const free = cellsWithRole(block, roles.freePin).length
  if (!free) return []
  const taken = cellsWithRole(block, roles.terminal).map((cell): Point => [block.x[cell], block.y[cell]])
  const slots = pinSlots(def, abstracts, dieOf(def) ?? coreBox(block), taken)
  if (slots.length >= free) return slots
  throw new InputError(
    'place.too-many-pins',
    `${free} pins are unplaced, and the edge of the die has room for ${slots.length}`,
    { place: { file: def.path }, hint: 'Give --utilization for a new die' },
  )
}

/** Says what moving the cells undoes. */
function dropWiring(def: DefFile, warnings: Diagnostic[]): void {
  const place = { file: def.path }
  const routed = entriesOf(def, 'NETS').filter((net) => optionOf(net, ...wiringKeys))
  for (const net of routed) net.options = net.options.filter(([key]) => !wiringKeys.includes(key))
  if (routed.length)
    warnings.push(
      warning('place.wiring-dropped', `the pins move, so the wiring of ${routed.length} nets is left out`, { place }),
    )
}

/** Fills the gaps that the block's cells leave. Returns the number of fill cells. */
function addFill(def: DefFile, abstracts: CellAbstracts, block: Block): number {
  const scaled = (length: number): number => Math.round(length * unitsOf(def))
  const spacers = new Map(
    cellsOfKind(abstracts, fillKind)
      .reverse()
      // LEF gives decaps the class of fill. Of two that are as wide, the last counts, and plain fill does not leak.
      .sort((a, b) => +/cap/i.test(b.name) - +/cap/i.test(a.name))
      .filter(({ height }) => scaled(height) === block.site.height)
      .map((cell) => [scaled(cell.width), cell]),
  )
  const fillers = fillRows(block, [...spacers.keys()])
  addComponents(def, 'FILL', 'PLACED', fillers, ({ width }) => spacers.get(width)!)
  return fillers.length
}

export async function placeDef(
  def: DefFile,
  abstracts: CellAbstracts,
  options: DefPlaceOptions,
  context: RunContext,
): Promise<PlacedDef> {
  const { flipOnly } = options
  const place = { file: def.path }
  const warnings: Diagnostic[] = []
  const isNewFloor =
    !flipOnly && (!entriesOf(def, 'ROW').length || (options.utilization ?? options.aspect) !== undefined)
  const hadFill = !flipOnly && dropComponents(def, abstracts, fillKind, isNewFloor) > 0
  if (!entriesOf(def, 'COMPONENTS').length) throw new InputError('place.empty', 'the design has no cell', { place })
  const taps = isNewFloor ? makeFloor(def, abstracts, options, warnings) : 0
  const { block: given, macros } = defBlock(def, abstracts)
  const entries = [...entriesOf(def, 'COMPONENTS'), ...entriesOf(def, 'PINS')]
  const slots = flipOnly ? [] : slotsFor(def, abstracts, given)
  if (flipOnly) {
    const unplaced = entries.find(
      (entry, cell) => given.role[cell] !== roles.terminal && !optionOf(entry, ...placedKeys),
    )
    if (unplaced)
      throw entryError(
        def,
        unplaced,
        'place.unplaced',
        `--flip-only needs a placement, and ${unplaced.words[0]} has no position`,
      )
  } else
    checkFixedCells(
      given,
      cellsWithRole(given, roles.fixed).filter((cell) => macros[cell].kind.startsWith('CORE')),
      place,
    )
  dropWiring(def, warnings)
  for (const { omissions = [] } of [abstracts, ...new Set(macros)]) warnings.push(...omissions)
  // Flipping leaves each cell where the file has it.
  if (!flipOnly) warnings.push(...defOmissions(def, macros))

  const { block, ...verdict } = await placeBlock(
    { ...given, pinSlots: slots.map(({ point }) => point) },
    { ...options, sitesPerPin: options.sitesPerPin ?? (isNewFloor ? usualSitesPerPin : 0) },
    context,
    place,
  )
  const shapes = new Map(slots.map(({ point, shape }) => [point.join(), shape]))
  entries.forEach((entry, cell) => {
    const [x, y] = [block.x[cell], block.y[cell]]
    if (block.role[cell] === roles.freePin)
      entry.options = [...entry.options.filter(([key]) => key !== 'LAYER'), shapes.get([x, y].join())!]
    if (block.role[cell] === roles.freePin || block.role[cell] === roles.movable)
      setPosition(entry, 'PLACED', x, y, orientationOf(block, cell))
  })
  const fillers = options.fill && (isNewFloor || hadFill || options.isPlaced) ? addFill(def, abstracts, block) : 0
  return { ...verdict, placed: defBlock(def, abstracts), taps, fillers, warnings }
}
