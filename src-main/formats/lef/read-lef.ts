/** Layers, vias, sites and macros from LEF files. Where a name comes twice, the last counts. Files may have been joined. */
import { boxAround, grow, translate, type Rect } from '../../model/geometry.ts'
import {
  emptyLef,
  type LayerRect,
  type LefLibrary,
  type LefMacro,
  type LefPin,
  type ViaDefinition,
} from '../../model/physical/lef-library.ts'
import { polygonToRegion, type Point } from '../gds/polygons.ts'
import type { SourceText } from '../text/source-text.ts'
import { LefOmissions } from './omissions.ts'
import { readLayer, readStatements, valuesOf } from './read-layer.ts'
import { stepPattern, viaArray } from './via-array.ts'
import { Words } from './words.ts'

const namedBlocks = ['VIARULE', 'NONDEFAULTRULE', 'ARRAY']
const plainBlocks = ['PROPERTYDEFINITIONS', 'SPACING', 'NOISETABLE', 'CORRECTIONTABLE', 'IRDROP']

/** Those of a port, an obstruction or a via, up to `END`. Other statements go to `onOther`. */
function readShapes(
  words: Words,
  omissions: LefOmissions,
  { layers, vias }: LefLibrary,
  onOther: (key: string, values: string[]) => void = (key) => omissions.check('shape', key),
): LayerRect[] {
  const shapes: LayerRect[] = []
  let [layer, width] = ['', 0]
  for (let key; (key = words.take().toUpperCase()) !== 'END';) {
    if (key === ';' || key === 'DEFAULT' || key === 'GENERATED' || key === 'TOPOFSTACKONLY') {
      if (key === 'DEFAULT') onOther(key, [])
      continue
    }
    const values = words.until(';').filter((word) => word !== '(' && word !== ')' && word !== 'ITERATE')
    if (key === 'LAYER') [layer, width] = [values[0], layers.find(({ name }) => name === values[0])?.width ?? 0]
    else if (key === 'WIDTH') width = words.length(values[0])
    else if (!['RECT', 'POLYGON', 'PATH', 'VIA'].includes(key)) onOther(key, values)
    else {
      const offsets = values.includes('DO') ? stepPattern(words, values.splice(values.indexOf('DO'))) : [[0, 0]]
      const points: Point[] = []
      for (let at = values[0] === 'MASK' ? 2 : 0; at + 1 < values.length; at += 2)
        points.push([words.length(values[at]), words.length(values[at + 1])])
      if (!points.length) throw words.refuse(`${key} has no point`)
      let own: LayerRect[]
      if (key === 'VIA') {
        const via = vias.get(values.at(-1)!)
        if (!via) omissions.note(`the undefined via ${values.at(-1)}`)
        own = via?.shapes.map((shape) => ({ ...shape, rect: translate(shape.rect, ...points[0]) })) ?? []
      } else {
        const path = (): Rect[] =>
          points.map((to, at) => grow(boxAround([points[at - 1] ?? to, to]), width / 2)).slice(+(points.length > 1))
        const rects = key === 'RECT' ? [boxAround(points)] : key === 'PATH' ? path() : polygonToRegion(points)
        own = rects.map((rect) => ({ layer, rect }))
      }
      for (const [dx, dy] of offsets)
        for (const shape of own) shapes.push({ ...shape, rect: translate(shape.rect, dx, dy) })
    }
  }
  return shapes
}

function readVia(words: Words, omissions: LefOmissions, lef: LefLibrary): ViaDefinition {
  const name = words.take()
  const parameters = new Map<string, string[]>()
  const shapes = readShapes(words, omissions, lef, (key, values) => parameters.set(key, values))
  if (words.take() !== name) throw words.refuse(`END ${name} is missing`)
  return {
    name,
    isDefault: parameters.has('DEFAULT'),
    shapes: parameters.has('VIARULE') ? viaArray(words, parameters) : shapes,
    ...(parameters.has('RESISTANCE') && { resistance: words.number(parameters.get('RESISTANCE')![0]) }),
  }
}

function readPin(words: Words, omissions: LefOmissions, lef: LefLibrary): LefPin {
  const pin: LefPin = { use: 'SIGNAL', direction: 'INPUT', shapes: [], gateArea: 0, diffusionArea: 0 }
  for (let key; (key = words.take().toUpperCase()) !== 'END';) {
    if (key === 'PORT') for (const shape of readShapes(words, omissions, lef)) pin.shapes.push(shape)
    else if (key !== ';') {
      const [value = ''] = words.until(';')
      omissions.check('pin', key)
      if (key === 'USE') pin.use = value.toUpperCase()
      if (key === 'DIRECTION') pin.direction = value.toUpperCase()
      if (key === 'ANTENNAGATEAREA') pin.gateArea = Math.max(pin.gateArea, words.area(value))
      if (key === 'ANTENNADIFFAREA') pin.diffusionArea = Math.max(pin.diffusionArea, words.area(value))
    }
  }
  words.take()
  return pin
}

function readMacro(words: Words, name: string, lef: LefLibrary): LefMacro {
  const macro: LefMacro = {
    name,
    kind: 'CORE',
    width: 0,
    height: 0,
    origin: [0, 0],
    symmetry: [],
    pins: new Map(),
    obstructions: [],
  }
  const omissions = new LefOmissions(words, name)
  for (let key; (key = words.take().toUpperCase()) !== 'END';) {
    if (key === 'PIN') macro.pins.set(words.take(), readPin(words, omissions, lef))
    else if (key === 'OBS') macro.obstructions = macro.obstructions.concat(readShapes(words, omissions, lef))
    else if (key === 'DENSITY') readShapes(words, omissions, lef)
    else if (key === 'TIMING') words.untilEnd(key)
    else if (key !== ';') {
      const values = words.until(';')
      omissions.check('macro', key, values)
      if (key === 'FOREIGN') {
        const [structure, x = '0', y = '0', orientation = 'N'] = values.filter((word) => word !== '(' && word !== ')')
        const foreign = {
          name: structure,
          x: words.length(x),
          y: words.length(y),
          orientation: orientation.toUpperCase(),
        }
        if (!/^F?[NSEW]$/.test(foreign.orientation)) throw words.refuse(`${orientation} is no orientation`)
        if (macro.foreign && macro.foreign.name !== structure) omissions.note('a second FOREIGN')
        macro.foreign ??= foreign
      }
      if (key === 'SITE' && macro.site && (macro.site !== values[0] || values.length > 1))
        omissions.note('a pattern of sites')
      if (key === 'CLASS') macro.kind = values.join(' ').toUpperCase()
      if (key === 'SIZE') [macro.width, macro.height] = [words.length(values[0]), words.length(values[2])]
      if (key === 'ORIGIN') {
        const [x, y] = values.filter((word) => word !== '(')
        macro.origin = [words.length(x), words.length(y)]
      }
      if (key === 'SITE') macro.site = values[0]
      if (key === 'SYMMETRY') macro.symmetry = values.map((word) => word.toUpperCase())
    }
  }
  if (words.take() !== name) throw words.refuse(`END ${name} is missing`)
  if (!(macro.width > 0 && macro.height > 0)) throw words.refuse(`the macro ${name} has no SIZE`)
  for (const shapes of [macro.obstructions, ...[...macro.pins.values()].map((pin) => pin.shapes)])
    for (const shape of shapes) shape.rect = translate(shape.rect, ...macro.origin)
  return omissions.list.length ? { ...macro, omissions: omissions.list } : macro
}

export function readLef(files: SourceText[]): LefLibrary {
  const lef = emptyLef()
  for (const file of files) {
    const words = new Words(file, 'lef')
    if (!/^[ \t]*(VERSION|UNITS|LAYER|SITE|MACRO|VIA|VIARULE|END)\s/im.test(file.text))
      throw words.refuse('this is not LEF: it has no layer, site or macro')
    const omissions = new LefOmissions(words)
    for (let key; (key = words.next()?.toUpperCase());) {
      if (key === 'LAYER') {
        const layer = readLayer(words)
        const known = lef.layers.findIndex(({ name }) => name === layer?.name)
        if (layer) lef.layers[known < 0 ? lef.layers.length : known] = layer
      } else if (key === 'VIA') {
        const via = readVia(words, omissions, lef)
        lef.vias.set(via.name, via)
      } else if (key === 'MACRO') {
        const name = words.take()
        lef.macros.set(name, readMacro(words, name, lef))
      } else if (key === 'SITE') {
        const name = words.take()
        const statements = readStatements(words, name)
        const [width, , height] = valuesOf(statements, 'SIZE') ?? []
        for (const [own] of statements)
          if (!/^(CLASS|SYMMETRY|SIZE|ROWPATTERN|PROPERTY)$/.test(own)) omissions.note(own)
        lef.sites.set(name, { width: words.length(width), height: words.length(height) })
      } else if (key === 'UNITS') {
        const database = valuesOf(readStatements(words, key), 'DATABASE')
        if (database) lef.unitsPerMicron = words.number(database[1])
        if (lef.unitsPerMicron! < 1) throw words.refuse('DATABASE MICRONS must be 1 or more')
      } else if (key === 'MANUFACTURINGGRID') lef.grid = Math.max(1, words.length(words.until(';')[0]))
      else if (namedBlocks.includes(key)) words.untilEnd(words.take())
      else if (plainBlocks.includes(key)) words.untilEnd(key)
      else if (key === 'BEGINEXT') words.until('ENDEXT')
      else if (key !== ';' && words.skipStatement()) omissions.check('library', key)
    }
    if (omissions.list.length) lef.omissions = [...(lef.omissions ?? []), ...omissions.list]
  }
  // Many files give the size of a cut only in their vias.
  for (const { shapes } of lef.vias.values())
    for (const { layer: name, rect } of shapes) {
      const layer = lef.layers.find((own) => own.name === name)
      if (layer) layer.width ||= Math.min(rect[2] - rect[0], rect[3] - rect[1])
    }
  return lef
}
