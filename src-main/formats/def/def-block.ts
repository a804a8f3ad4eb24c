/** The block that a DEF file describes. Its cells are the components in their order, and then the pins. */
import { isSupply, type AbstractCell, type CellAbstracts } from '../../model/physical/cell-abstracts.ts'
import { InputError, type SourcePlace } from '../../model/diagnostics.ts'
import { boundingBox, type Rect } from '../../model/geometry.ts'
import {
  blockCell,
  buildBlock,
  flipsOf,
  oriented,
  quarterTurns,
  roles,
  uprightOrientations,
  type Block,
  type BlockCell,
  type BlockPin,
  type Floor,
  type Point,
} from '../../model/physical/placement.ts'
import { entriesOf, entryError, optionOf, placedKeys, plainName, type DefFile, type Entry } from './def-file.ts'
import { keepsItsPlace } from './def-omissions.ts'
import { floorLimits } from './floor-limits.ts'

export interface DefBlock {
  block: Block
  /** Of each component. */
  macros: AbstractCell[]
  netNames: string[]
  /** For each of the block's pins: its name on its macro, or nothing on a pin of the block. */
  pinNames: string[]
}

export const unknownMacro = 'place.unknown-macro'

export const designName = (def: DefFile): string => plainName(entriesOf(def, 'DESIGN')[0]?.words[0] ?? 'design')

export function unitsOf(def: DefFile): number {
  const [units] = entriesOf(def, 'UNITS')
  const perMicron = units ? numberAt(def, units, units.words, 2) : 100
  if (perMicron < 1) throw entryError(def, units, 'def.syntax', 'UNITS DISTANCE MICRONS must be 1 or more')
  return perMicron
}

function numberAt(def: DefFile, entry: Entry, words: string[], at: number): number {
  if (Math.abs(+words[at]) <= floorLimits.coordinate) return +words[at]
  if (!Number.isNaN(+words[at])) throw entryError(def, entry, 'def.limit', `${words[at]} does not fit 32 bits`)
  throw entryError(def, entry, 'def.syntax', `a number should follow "${words.slice(0, at).join(' ')}"`)
}

function pointsIn(def: DefFile, entry: Entry, words: string[]): Point[] {
  return words.flatMap((word, at): Point[] =>
    word === '(' ? [[numberAt(def, entry, words, at + 1), numberAt(def, entry, words, at + 2)]] : [],
  )
}

const boxAround = (points: Point[]): Rect => boundingBox(points.map(([x, y]): Rect => [x, y, x, y]))

export function dieOf(def: DefFile): Rect | undefined {
  const [die] = entriesOf(def, 'DIEAREA')
  const points = die && pointsIn(def, die, die.words)
  if (points?.length < 2) throw entryError(def, die, 'def.syntax', 'DIEAREA needs two corners')
  return points && boxAround(points)
}

export function macroNamed(
  { cells }: CellAbstracts,
  name: string,
  instance: string,
  uses: number,
  place?: SourcePlace,
): AbstractCell {
  if (cells.has(name)) return cells.get(name)!
  const shared = (other: string): number => {
    let length = 0
    while (length < name.length && name[length].toLowerCase() === other[length]?.toLowerCase()) length++
    return length
  }
  const [nearest] = [...cells.keys()].sort((a, b) => shared(b) - shared(a))
  const guess = nearest && shared(nearest) > name.length / 2 ? `; the nearest name is ${nearest}` : ''
  throw new InputError(
    unknownMacro,
    `${instance}${uses > 1 ? ` and ${uses - 1} more are` : ' is'} of this macro, which is not among the ${cells.size} of the LEF${guess}`,
    { place, cell: name, hint: 'Give its file with --lef' },
  )
}

/** Of rows on several sites, those on the lowest count: the others lie over them, for tall cells. */
function readFloor(def: DefFile, { sites }: CellAbstracts): Floor {
  const units = unitsOf(def)
  const total = { rows: 0, sites: 0 }
  const all = entriesOf(def, 'ROW').map((entry) => {
    const { words } = entry
    const size = sites.get(words[1])
    if (!size)
      throw entryError(
        def,
        entry,
        'place.unknown-site',
        `the LEF has no site ${words[1]}`,
        'Give the technology LEF with --lef too',
      )
    const [x, y, columns, rows, stepX, stepY] = [2, 3, 6, 8, 10, 11].map((at) =>
      at < Math.max(4, words.length) ? numberAt(def, entry, words, at) : 0,
    )
    const site = { width: stepX || Math.round(size.width * units), height: Math.round(size.height * units) }
    if (
      !Number.isInteger(columns) ||
      !Number.isInteger(rows) ||
      Math.min(columns, rows, site.width - 1, site.height - 1) < 0
    )
      throw entryError(def, entry, 'def.syntax', `the row ${words[0]} has no sensible size`)
    if ((total.rows += rows || 1) > floorLimits.rows || (total.sites += (rows || 1) * columns) > floorLimits.sites)
      throw entryError(
        def,
        entry,
        'def.limit',
        `there are more than ${floorLimits.rows} rows or ${floorLimits.sites} sites`,
      )
    const { flipY } = flipsOf(words[4] ?? 'N')
    return {
      entry,
      site,
      rows: Array.from({ length: rows || 1 }, (_, up) => ({
        x,
        y: y + up * (stepY || site.height),
        sites: columns || 1,
        flipY,
      })),
    }
  })
  const site = all.map((row) => row.site).sort((a, b) => a.height - b.height)[0] ?? { width: 1, height: 1 }
  const lowest = all.filter((row) => row.site.height === site.height)
  for (const { entry, site: own } of lowest)
    if (own.width !== site.width)
      throw entryError(
        def,
        entry,
        'place.mixed-rows',
        `the row ${entry.words[0]} has a step of ${own.width}, and others ${site.width}`,
      )
  const blockages = entriesOf(def, 'BLOCKAGES')
    .filter((entry) => entry.words[0] === 'PLACEMENT' && !optionOf(entry, 'SOFT', 'PARTIAL'))
    .flatMap((entry) => {
      const points = pointsIn(def, entry, [entry.words, ...entry.options].flat())
      return points.flatMap((_, at) => (at % 2 ? [boxAround(points.slice(at - 1, at + 1))] : []))
    })
  return { site, rows: lowest.flatMap(({ rows }) => rows), blockages, pinSlots: [] }
}

export function positionOf(
  def: DefFile,
  entry: Entry,
): { x: number; y: number; orientation: string; isFixed: boolean } | undefined {
  const option = optionOf(entry, ...placedKeys)
  if (!option) return undefined
  const orientation = option[5]
  if (!uprightOrientations.includes(orientation) && !Object.hasOwn(quarterTurns, orientation))
    throw entryError(
      def,
      entry,
      'def.syntax',
      `${entry.words[0]} needs a position and an orientation, such as ( 0 0 ) N`,
    )
  return {
    x: numberAt(def, entry, option, 2),
    y: numberAt(def, entry, option, 3),
    orientation,
    isFixed: option[0] !== 'PLACED',
  }
}

/** A halo's sides are those of the macro as it is drawn, so they turn with it. Rows may not be used there, even if it is soft. */
function haloOf(def: DefFile, entry: Entry, { x, y, width, height }: BlockCell): Rect[] {
  const halo = optionOf(entry, 'HALO')?.filter((word) => word !== 'SOFT')
  if (!halo) return []
  const [left, bottom, right, top] = [1, 2, 3, 4].map((at) => numberAt(def, entry, halo, at))
  const { orientation } = positionOf(def, entry)!
  const [x0, y0, x1, y1] = boxAround([oriented(orientation, -left, -bottom), oriented(orientation, right, top)])
  return [[x + x0, y + y0, x + width + x1, y + height + y1]]
}

/** What a die of more than four corners leaves of its bounding box, in horizontal strips. */
function outsideOfDie(def: DefFile): Rect[] {
  const [die] = entriesOf(def, 'DIEAREA')
  const corners = die ? pointsIn(def, die, die.words) : []
  if (corners.length <= 4) return []
  if (corners.length > floorLimits.corners)
    throw entryError(def, die, 'def.limit', `the die has more than ${floorLimits.corners} corners`)
  const [left, , right] = boxAround(corners)
  const levels = [...new Set(corners.map(([, y]) => y))].sort((a, b) => a - b)
  return levels.slice(1).flatMap((top, at) => {
    const middle = (levels[at] + top) / 2
    const crossings = corners.filter(([, y], own) => y < middle !== corners.at(own - 1)![1] < middle).map(([x]) => x)
    const ends = [left, ...crossings.sort((a, b) => a - b), right]
    return ends.flatMap((x, own): Rect[] => (own % 2 && x > ends[own - 1] ? [[ends[own - 1], levels[at], x, top]] : []))
  })
}

/** A pin of a cell is at the centre of its shapes, and a pin of the block where it is placed. */
export function defBlock(def: DefFile, abstracts: CellAbstracts): DefBlock {
  const units = unitsOf(def)
  const [components, ports] = [entriesOf(def, 'COMPONENTS'), entriesOf(def, 'PINS')]
  const uses = Map.groupBy(components, ({ words }) => words[1])
  const macros = components.map(({ words: [name, macro = ''], line }) =>
    macroNamed(abstracts, macro, plainName(name), uses.get(macro)?.length ?? 1, { file: def.path, line }),
  )
  const turns = new Map<number, (x: number, y: number) => Point>()
  const cells = components.map((entry, at): BlockCell => {
    const { x = 0, y = 0, orientation = 'N', isFixed = false } = positionOf(def, entry) ?? {}
    const { symmetry, kind } = macros[at]
    const [width, height] = [macros[at].width, macros[at].height].map((length) => Math.round(length * units))
    const role = kind.startsWith('COVER')
      ? roles.terminal
      : isFixed || (kind.startsWith('PAD') && optionOf(entry, 'PLACED'))
        ? roles.fixed
        : roles.movable
    const cell = blockCell({ name: plainName(entry.words[0]), role, x, y, width, height, ...flipsOf(orientation) })
    if (!Object.hasOwn(quarterTurns, orientation))
      return { ...cell, mayFlipX: +symmetry.includes('Y'), mayFlipY: +symmetry.includes('X') }
    turns.set(at, quarterTurns[orientation])
    return { ...cell, width: height, height: width, role: role === roles.movable ? roles.fixed : role }
  })
  const isSupplyEntry = (entry: Entry): boolean => ['POWER', 'GROUND'].includes(optionOf(entry, 'USE')?.[1] ?? '')
  for (const entry of ports) {
    const { x, y } = positionOf(def, entry) ?? {}
    const role = x !== undefined || isSupplyEntry(entry) ? roles.terminal : roles.freePin
    cells.push(blockCell({ name: plainName(entry.words[0]), role, x: x ?? 0, y: y ?? 0 }))
  }
  const indexOf = new Map<string, number>()
  ;[...components, ...ports].forEach((entry, at) => {
    const key = at < components.length ? cells[at].name : `PIN ${cells[at].name}`
    if (indexOf.size === indexOf.set(key, at).size)
      throw entryError(def, entry, 'def.duplicate', `${key} is listed twice`)
  })

  const pinNames: string[] = []
  const signals = entriesOf(def, 'NETS').filter((entry) => !isSupplyEntry(entry))
  const nets = signals.map((entry) =>
    entry.words.flatMap((word, at): BlockPin[] => {
      if (word !== '(' || entry.words[at + 1] === '*') return []
      const [owner, name] = [entry.words[at + 1], entry.words[at + 2]].map((each = '') => plainName(each))
      const cell = indexOf.get(owner === 'PIN' ? `PIN ${name}` : owner)
      const refuse = (cause: string): InputError =>
        entryError(
          def,
          entry,
          'def.unknown-pin',
          `the net ${entry.words[0]} reaches ( ${owner} ${name} ), but ${cause}`,
        )
      if (cell === undefined) throw refuse(`there is no such ${owner === 'PIN' ? 'pin' : 'component'}`)
      if (owner === 'PIN') {
        pinNames.push('')
        return [[cell, 0, 0]]
      }
      const { pins, width, height, name: macro } = macros[cell]
      if (!pins.has(name)) throw refuse(`${macro} has only the pins ${[...pins.keys()].join(', ')}`)
      if (isSupply(pins.get(name)!)) return []
      const [x0, y0, x1, y1] = pins.get(name)!.box ?? [0, 0, width, height]
      const [x, y] = [x0 + x1 - width, y0 + y1 - height].map((twice) => Math.round(twice * units) / 2)
      pinNames.push(name)
      return [[cell, ...(turns.get(cell)?.(x, y) ?? ([x, y] as Point))]]
    }),
  )
  const floor = readFloor(def, abstracts)
  const halos = components.flatMap((entry, at) =>
    keepsItsPlace(entry, macros[at]) ? haloOf(def, entry, cells[at]) : [],
  )
  return {
    block: buildBlock(cells, nets, { ...floor, blockages: [...floor.blockages, ...halos, ...outsideOfDie(def)] }),
    macros,
    netNames: signals.map(({ words }) => plainName(words[0])),
    pinNames,
  }
}
