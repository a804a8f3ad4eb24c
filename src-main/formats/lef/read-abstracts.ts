/** Sites, routing layers and macros from LEF files. Where a name comes twice, the last counts. Files may have been joined. */
import type { AbstractCell, AbstractPin, CellAbstracts } from '../../model/physical/cell-abstracts.ts'
import { boundingBox, translate, type Rect } from '../../model/geometry.ts'
import type { SourceText } from '../text/source-text.ts'
import { LefOmissions } from './omissions.ts'
import { Words } from './words.ts'

const namedBlocks = ['VIA', 'VIARULE', 'NONDEFAULTRULE', 'ARRAY']
const plainBlocks = ['PROPERTYDEFINITIONS', 'SPACING', 'NOISETABLE', 'CORRECTIONTABLE', 'IRDROP']

/** The first statement of each keyword, up to `END name`. */
function readSettings(words: Words, name: string): Map<string, string[]> {
  const settings = new Map<string, string[]>()
  for (let key; (key = words.take().toUpperCase()) !== 'END';) {
    const values = key === ';' ? [] : words.until(';').map((word) => word.toUpperCase())
    if (!settings.has(key)) settings.set(key, values)
  }
  if (words.take() !== name) throw words.refuse(`END ${name} is missing`)
  return settings
}

/** The corners of the shapes of a port or an obstruction. */
function readCorners(words: Words, omissions: LefOmissions): Rect[] {
  const corners: Rect[] = []
  for (let key; (key = words.take().toUpperCase()) !== 'END';) {
    if (key === ';') continue
    const values = words.until(';').filter((word) => word !== '(' && word !== ')' && word !== 'ITERATE')
    omissions.check('shape', key)
    if (!['RECT', 'POLYGON', 'PATH', 'VIA'].includes(key)) continue
    const numbers = values.slice(values[0] === 'MASK' ? 2 : 0, values.includes('DO') ? values.indexOf('DO') : undefined)
    for (let at = 0; at + 1 < numbers.length; at += 2) {
      const [x, y] = [words.number(numbers[at]), words.number(numbers[at + 1])]
      corners.push([x, y, x, y])
    }
  }
  return corners
}

function readPin(words: Words, omissions: LefOmissions): AbstractPin {
  const pin: AbstractPin = { use: 'SIGNAL', direction: 'INPUT' }
  const corners: Rect[] = []
  for (let key; (key = words.take().toUpperCase()) !== 'END';) {
    if (key === 'PORT') for (const corner of readCorners(words, omissions)) corners.push(corner)
    else if (key !== ';') {
      const [value = ''] = words.until(';')
      omissions.check('pin', key)
      if (key === 'USE') pin.use = value.toUpperCase()
      if (key === 'DIRECTION') pin.direction = value.toUpperCase()
    }
  }
  words.take()
  return corners.length ? { ...pin, box: boundingBox(corners) } : pin
}

function readMacro(words: Words, name: string): AbstractCell {
  const cell: AbstractCell = { name, kind: 'CORE', width: 0, height: 0, origin: [0, 0], symmetry: [], pins: new Map() }
  const omissions = new LefOmissions(words, name)
  for (let key; (key = words.take().toUpperCase()) !== 'END';) {
    if (key === 'PIN') cell.pins.set(words.take(), readPin(words, omissions))
    else if (key === 'OBS' || key === 'DENSITY') readCorners(words, omissions)
    else if (key === 'TIMING') words.untilEnd(key)
    else if (key !== ';') {
      const values = words.until(';')
      omissions.check('macro', key, values)
      if (key === 'FOREIGN') {
        const [structure, x = '0', y = '0', orientation = 'N'] = values.filter((word) => word !== '(' && word !== ')')
        const foreign = {
          name: structure,
          x: words.number(x),
          y: words.number(y),
          orientation: orientation.toUpperCase(),
        }
        if (!/^F?[NSEW]$/.test(foreign.orientation)) throw words.refuse(`${orientation} is no orientation`)
        if (cell.foreign && cell.foreign.name !== structure) omissions.note('a second FOREIGN')
        cell.foreign ??= foreign
      }
      if (key === 'SITE' && cell.site && (cell.site !== values[0] || values.length > 1))
        omissions.note('a pattern of sites')
      if (key === 'CLASS') cell.kind = values.join(' ').toUpperCase()
      if (key === 'SIZE') [cell.width, cell.height] = [words.number(values[0]), words.number(values[2])]
      if (key === 'ORIGIN') {
        const [x, y] = values.filter((word) => word !== '(')
        cell.origin = [words.number(x), words.number(y)]
      }
      if (key === 'SITE') cell.site = values[0]
      if (key === 'SYMMETRY') cell.symmetry = values.map((word) => word.toUpperCase())
    }
  }
  if (words.take() !== name) throw words.refuse(`END ${name} is missing`)
  if (!(cell.width > 0 && cell.height > 0)) throw words.refuse(`the macro ${name} has no SIZE`)
  for (const pin of cell.pins.values()) pin.box &&= translate(pin.box, ...cell.origin)
  return omissions.list.length ? { ...cell, omissions: omissions.list } : cell
}

function readLayer(words: Words, { layers }: CellAbstracts): void {
  const name = words.take()
  const settings = readSettings(words, name)
  if (settings.get('TYPE')?.[0] !== 'ROUTING' || !settings.has('PITCH')) return
  const isVertical = settings.get('DIRECTION')?.[0] === 'VERTICAL'
  const across = (key: string, otherwise: number): number =>
    settings.has(key) ? words.number(settings.get(key)!.at(isVertical ? 0 : -1)) : otherwise
  const pitch = across('PITCH', 0)
  if (pitch <= 0) throw words.refuse(`the layer ${name} has no pitch`)
  const known = layers.findIndex((layer) => layer.name === name)
  layers[known < 0 ? layers.length : known] = {
    name,
    isVertical,
    pitch,
    offset: across('OFFSET', pitch / 2),
    width: across('WIDTH', pitch / 2),
    area: across('AREA', 0),
  }
}

export function readLef(files: SourceText[]): CellAbstracts {
  const abstracts: CellAbstracts = { sites: new Map(), layers: [], cells: new Map() }
  for (const file of files) {
    const words = new Words(file, 'lef')
    if (!/^[ \t]*(VERSION|UNITS|LAYER|SITE|MACRO|VIA|VIARULE|END)\s/im.test(file.text))
      throw words.refuse('this is not LEF: it has no layer, site or macro')
    const omissions = new LefOmissions(words)
    for (let key; (key = words.next()?.toUpperCase());) {
      if (key === 'LAYER') readLayer(words, abstracts)
      else if (key === 'MACRO') {
        const name = words.take()
        abstracts.cells.set(name, readMacro(words, name))
      } else if (key === 'SITE') {
        const name = words.take()
        const settings = readSettings(words, name)
        const [width, , height] = settings.get('SIZE') ?? []
        for (const own of settings.keys())
          if (!/^(CLASS|SYMMETRY|SIZE|ROWPATTERN|PROPERTY|;)$/.test(own)) omissions.note(own)
        abstracts.sites.set(name, { width: words.number(width), height: words.number(height) })
      } else if (key === 'UNITS') {
        const database = readSettings(words, key).get('DATABASE')
        if (database) abstracts.unitsPerMicron = words.number(database[1])
        if (abstracts.unitsPerMicron! < 1) throw words.refuse('DATABASE MICRONS must be 1 or more')
      } else if (namedBlocks.includes(key)) words.untilEnd(words.take())
      else if (plainBlocks.includes(key)) words.untilEnd(key)
      else if (key === 'BEGINEXT') words.until('ENDEXT')
      else if (key !== ';' && words.skipStatement()) omissions.check('library', key)
    }
    if (omissions.list.length) abstracts.omissions = [...(abstracts.omissions ?? []), ...omissions.list]
  }
  return abstracts
}
