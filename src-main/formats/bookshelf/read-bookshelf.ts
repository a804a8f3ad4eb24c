/** The Bookshelf placement files: .nodes, .nets, .pl and .scl, as an .aux file lists them. */
import { InputError } from '../../model/diagnostics.ts'
import {
  blockCell,
  buildBlock,
  flipsOf,
  quarterTurns,
  roles,
  uprightOrientations,
  type Block,
  type BlockCell,
  type BlockPin,
  type BlockFloorplan,
} from '../../model/physical/placement.ts'
import { floorplanLimits } from '../def/floorplan-limits.ts'
import { linesOf as textLines } from '../text/lines.ts'
import type { SourceText } from '../text/source-text.ts'

const parts = ['nodes', 'nets', 'pl', 'scl'] as const

export type BookshelfFiles = Record<(typeof parts)[number], SourceText>

export interface Bookshelf {
  block: Block
  netNames: string[]
  /** The orientations of the cells that lie on their sides. They keep them. */
  turned: Map<number, string>
  /** The cells that the .pl file alone fixes. Terminals may be pads, but these belong on the rows. */
  pinned: number[]
}

/** The name of each file, as the .aux file gives it. */
export function readAux({ text, path }: SourceText): Record<keyof BookshelfFiles, string> {
  const words = text.replace(/#.*/g, '').split(/[\s:]+/)
  const named = parts.map((part) => {
    const name = words.find((word) => word.replace(/\.gz$/, '').endsWith(`.${part}`))
    if (!name) throw new InputError('bookshelf.missing-file', `no .${part} file is listed`, { place: { file: path } })
    return [part, name]
  })
  return Object.fromEntries(named)
}

interface Line {
  words: string[]
  number(at: number): number
  refuse(message: string, code?: string): InputError
}

function* linesOf({ text, path }: SourceText): Generator<Line> {
  if (!/\S/.test(text)) throw new InputError('bookshelf.syntax', 'the file is empty', { place: { file: path } })
  for (const [content, line] of textLines(text)) {
    const words = content.replace(/#.*/, '').match(/[^\s:]+/g)
    if (!words || words[0] === 'UCLA') continue
    const refuse = (message: string, code = 'bookshelf.syntax'): InputError =>
      new InputError(code, message, { place: { file: path, line } })
    const number = (at: number): number => {
      if (!Number.isFinite(+words[at])) throw refuse(`a number should follow "${words[at - 1]}"`)
      if (Math.abs(+words[at]) > floorplanLimits.coordinate)
        throw refuse(`${words[at]} does not fit 32 bits`, 'bookshelf.limit')
      return +words[at]
    }
    yield { words, number, refuse }
  }
}

function checkCount(what: string, stated: number | undefined, found: number, { path }: SourceText): void {
  if (stated !== undefined && stated !== found)
    throw new InputError('bookshelf.count', `the file promises ${stated} ${what} and holds ${found}`, {
      place: { file: path },
    })
}

function readNodes(file: SourceText): Map<string, BlockCell> {
  const cells = new Map<string, BlockCell>()
  let stated: number | undefined
  for (const { words, number, refuse } of linesOf(file)) {
    const [name, , , kind = ''] = words
    if (/^NumNodes$/i.test(name)) stated = number(1)
    if (/^Num(Nodes|Terminals)$/i.test(name)) continue
    if (cells.has(name)) throw refuse(`${name} is listed twice`)
    const role = /^terminal_NI$/i.test(kind) ? roles.terminal : /^terminal$/i.test(kind) ? roles.fixed : roles.movable
    const [width, height] = words.length > 2 ? [number(1), number(2)] : [0, 0]
    if (Math.min(width, height) < 0) throw refuse(`${name} has a negative size`)
    cells.set(
      name,
      blockCell({
        name,
        width,
        height,
        role: words[1] === 'terminal' ? roles.terminal : role,
        mayFlipX: 1,
        mayFlipY: 1,
      }),
    )
  }
  checkCount('nodes', stated, cells.size, file)
  return cells
}

function readRows(file: SourceText): BlockFloorplan {
  const floorplan: BlockFloorplan = { site: { width: 0, height: 0 }, rows: [], blockages: [], pinSlots: [] }
  let row: Record<string, number> = {}
  let stated: number | undefined
  let count = 0
  let sites = 0
  for (const { words, number, refuse } of linesOf(file)) {
    const key = words[0].toLowerCase()
    if (key === 'numrows') stated = number(1)
    else if (key === 'corerow') [row, count] = [{}, count + 1]
    else if (key === 'siteorient' && uprightOrientations.includes(words[1])) row.flipY = flipsOf(words[1]).flipY
    else if (['coordinate', 'height', 'sitewidth', 'sitespacing'].includes(key)) row[key] = number(1)
    else if (key === 'subroworigin') {
      const site = { width: row.sitespacing ?? row.sitewidth, height: row.height }
      if (!(site.width > 0 && site.height > 0) || row.coordinate === undefined)
        throw refuse('the row needs a Coordinate, a Height and a Sitespacing')
      if (floorplan.rows.length && (site.width !== floorplan.site.width || site.height !== floorplan.site.height))
        throw refuse('all rows must have one height and one site spacing')
      if (!Number.isInteger(number(3)) || number(3) < 1) throw refuse('NumSites must be a whole number above 0')
      if (floorplan.rows.length >= floorplanLimits.rows || (sites += number(3)) > floorplanLimits.sites)
        throw refuse(
          `there are more than ${floorplanLimits.rows} rows or ${floorplanLimits.sites} sites`,
          'bookshelf.limit',
        )
      floorplan.site = site
      floorplan.rows.push({ x: number(1), y: row.coordinate, sites: number(3), flipY: row.flipY })
    }
  }
  checkCount('rows', stated, count, file)
  if (!floorplan.rows.length)
    throw new InputError('bookshelf.no-rows', 'the file has no row', { place: { file: file.path } })
  return floorplan
}

/** Pin offsets are from the centre of the cell. */
export function readBookshelf(files: BookshelfFiles): Bookshelf {
  const cells = [...readNodes(files.nodes).values()]
  const indexOf = new Map(cells.map(({ name }, at) => [name, at]))
  const cellOf = ({ words: [name], refuse }: Line): number => {
    if (!indexOf.has(name)) throw refuse(`${name} is not in ${files.nodes.path}`)
    return indexOf.get(name)!
  }
  const turned = new Map<number, string>()
  const pinned: number[] = []
  for (const line of linesOf(files.pl)) {
    const cell = cells[cellOf(line)]
    const [orientation = 'N'] = line.words.slice(3)
    Object.assign(cell, { x: line.number(1), y: line.number(2) }, flipsOf(orientation))
    if (line.words.includes('/FIXED_NI')) cell.role = roles.terminal
    else if (line.words.includes('/FIXED') && cell.role === roles.movable) {
      cell.role = roles.fixed
      pinned.push(cellOf(line))
    }
    if (!Object.hasOwn(quarterTurns, orientation)) continue
    turned.set(cellOf(line), orientation)
    Object.assign(cell, { width: cell.height, height: cell.width, mayFlipX: 0, mayFlipY: 0 })
  }
  const nets: BlockPin[][] = []
  const netNames: string[] = []
  const stated: Record<string, number> = {}
  let degrees = 0
  for (const line of linesOf(files.nets)) {
    const { words, number } = line
    if (/^Num(Nets|Pins)$/i.test(words[0])) stated[words[0].toLowerCase()] = number(1)
    else if (/^NetDegree$/i.test(words[0])) {
      degrees += number(1)
      netNames.push(words[2] ?? `net${nets.length}`)
      nets.push([])
    } else {
      if (!nets.length) throw line.refuse('a pin comes before any NetDegree')
      const cell = cellOf(line)
      const first = /^[IOB]$/i.test(words[1] ?? '') ? 2 : 1
      const [x, y] = words.length > first ? [number(first), number(first + 1)] : [0, 0]
      nets.at(-1)!.push(turned.has(cell) ? [cell, ...quarterTurns[turned.get(cell)!](x, y)] : [cell, x, y])
    }
  }
  const block = buildBlock(cells, nets, readRows(files.scl))
  checkCount('nets', stated.numnets, nets.length, files.nets)
  checkCount('pins', degrees, block.pinCell.length, files.nets)
  return { block, netNames, turned, pinned }
}
