/** Writes a floor into a DEF design: its die, rows and tracks, and the places on its edge where pins can go. */
import type { CellAbstracts, RoutingLayer } from '../../model/physical/cell-abstracts.ts'
import { InputError } from '../../model/diagnostics.ts'
import type { Rect } from '../../model/geometry.ts'
import type { Point, Row } from '../../model/physical/placement.ts'
import { unitsOf } from './def-block.ts'
import { entriesOf, type DefFile, type Entry } from './def-file.ts'
import { floorLimits } from './floor-limits.ts'

export interface PinSlot {
  point: Point
  /** The `LAYER` option of a pin there. */
  shape: string[]
}

export const wordsOf = (text: string): string[] => text.split(' ')
const entry = (text: string): Entry => ({ words: wordsOf(text), options: [] })

/** In the units of the file. */
function layersOf(def: DefFile, { layers }: CellAbstracts): RoutingLayer[] {
  const units = unitsOf(def)
  const scaled = (length: number): number => Math.round(length * units)
  return layers.map((layer) => ({
    ...layer,
    pitch: scaled(layer.pitch),
    offset: scaled(layer.offset),
    width: scaled(layer.width),
    area: layer.area * units ** 2,
  }))
}

export function setFloor(
  def: DefFile,
  abstracts: CellAbstracts,
  die: Rect,
  rows: Row[],
  site: { name: string; width: number },
): void {
  def.statements.set('DIEAREA', [entry(`( ${die[0]} ${die[1]} ) ( ${die[2]} ${die[3]} )`)])
  def.statements.set(
    'ROW',
    rows.map(({ x, y, sites, flipY }, at) =>
      entry(`ROW_${at} ${site.name} ${x} ${y} ${flipY ? 'FS' : 'N'} DO ${sites} BY 1 STEP ${site.width} 0`),
    ),
  )
  const tracks = layersOf(def, abstracts).map(({ name, isVertical, pitch, offset }) => {
    const [axis, origin, end] = isVertical ? ['X', rows[0].x, die[2]] : ['Y', rows[0].y, die[3]]
    const first = (origin + offset) % pitch || pitch
    return entry(`${axis} ${first} DO ${Math.max(1, Math.ceil((end - first) / pitch))} STEP ${pitch} LAYER ${name}`)
  })
  def.statements.set('TRACKS', tracks)
  def.statements.delete('GCELLGRID')
}

/** The lowest of each direction above the first metal, whose tracks are the finest and lie on every router's grid. */
function pinLayers(def: DefFile, abstracts: CellAbstracts): [vertical: RoutingLayer, horizontal: RoutingLayer] {
  const [first, ...upper] = layersOf(def, abstracts)
  const [vertical, horizontal] = [true, false].map((isVertical) =>
    [...upper, first].find((layer) => layer?.isVertical === isVertical),
  )
  if (!vertical || !horizontal)
    throw new InputError(
      'place.no-layers',
      'pins need a vertical and a horizontal routing layer, and the LEF has none',
      { place: { file: def.path }, hint: 'Give the technology LEF with --lef too' },
    )
  return [vertical, horizontal]
}

/** Pins take every second track, and leave the corners free. */
export function perimeterFor(def: DefFile, abstracts: CellAbstracts, pins: number): number {
  return pins && (pins + 24) * 2 * Math.max(...pinLayers(def, abstracts).map(({ pitch }) => pitch))
}

/** Anticlockwise round the die, and clear of the points that are `taken`. */
export function pinSlots(def: DefFile, abstracts: CellAbstracts, die: Rect, taken: Point[]): PinSlot[] {
  const layers = pinLayers(def, abstracts)
  const halfDepths = layers.map(
    ({ width, area }, axis) => Math.ceil(Math.max(area / width, 2 * layers[1 - axis].pitch) / width / 2) * width,
  )
  const side = (axis: number, isFar: boolean): PinSlot[] => {
    const { name, width, pitch, offset } = layers[axis]
    const stated = entriesOf(def, 'TRACKS').find(
      ({ words }) => words[0] === 'XY'[axis] && words.slice(6).includes(name),
    )?.words
    const [start, step] = stated && +stated[5] > 0 ? [+stated[1], +stated[5]] : [die[axis] + offset, pitch]
    const [half, depth, corner] = [Math.ceil(width / 2), halfDepths[axis], 2 * halfDepths[1 - axis] + step]
    const shape = wordsOf(
      `LAYER ${name} ${axis ? `( ${-depth} ${-half} ) ( ${depth} ${half} )` : `( ${-half} ${-depth} ) ( ${half} ${depth} )`}`,
    )
    const across = isFar ? die[3 - axis] - depth : die[1 - axis] + depth
    if (!((die[2 + axis] - start) / step <= floorLimits.tracks))
      throw new InputError('def.limit', `${name} has more than ${floorLimits.tracks} tracks`, {
        place: { file: def.path },
      })
    const slots: PinSlot[] = []
    for (let along = start; along <= die[2 + axis] - corner; along += 2 * step) {
      const point: Point = axis ? [across, along] : [along, across]
      const isNear = (other: Point): boolean =>
        Math.abs(other[axis] - along) < 2 * step && Math.abs(other[1 - axis] - across) <= 2 * depth
      if (along >= die[axis] + corner && !taken.some(isNear)) slots.push({ point, shape })
    }
    return slots
  }
  return [...side(0, false), ...side(1, true), ...side(0, true).reverse(), ...side(1, false).reverse()]
}
