/** The shapes of a via that LEF or DEF gives by the parameters of a VIARULE, and of anything that they repeat. */
import { grow, translate, type Rect } from '../../model/geometry.ts'
import type { LayerRect } from '../../model/physical/lef-library.ts'

const mostCopies = 100_000

export interface NumberReader {
  number(word: string | undefined): number
  /** In nanometres. */
  length(word: string | undefined): number
  refuse(message: string): Error
}

function grid(read: NumberReader, columns: number, rows: number, dx: number, dy: number): [number, number][] {
  if (!Number.isInteger(columns) || !Number.isInteger(rows) || rows < 1 || columns < 1 || columns * rows > mostCopies)
    throw read.refuse(`an array of ${columns} by ${rows} is not between 1 and ${mostCopies} copies`)
  return Array.from({ length: columns * rows }, (_, at) => [(at % columns) * dx, Math.floor(at / columns) * dy])
}

/** The offsets that `DO columns BY rows STEP dx dy` asks for. */
export function stepPattern(read: NumberReader, [, columns, , rows, , dx, dy]: string[]): [number, number][] {
  return grid(read, read.number(columns), read.number(rows), read.length(dx), read.length(dy))
}

/** All cuts are drawn, whatever its PATTERN leaves out. */
export function viaArray(read: NumberReader, parameters: Map<string, string[]>): LayerRect[] {
  const lengths = (key: string, count: number, isNeeded = true): number[] =>
    Array.from({ length: count }, (_, at) =>
      isNeeded || parameters.has(key) ? read.length(parameters.get(key)?.[at]) : 0,
    )
  const [below, cut, above] = parameters.get('LAYERS') ?? []
  if (!above) throw read.refuse('a via of a VIARULE needs three LAYERS')
  const [[width, height], [gapX, gapY]] = [lengths('CUTSIZE', 2), lengths('CUTSPACING', 2)]
  const [enclosure, offset, [x, y]] = [
    lengths('ENCLOSURE', 4),
    lengths('OFFSET', 4, false),
    lengths('ORIGIN', 2, false),
  ]
  const [rows, columns] = [0, 1].map((at) => read.number(parameters.get('ROWCOL')?.[at] ?? '1'))
  const [halfX, halfY] = [(columns * (width + gapX) - gapX) / 2, (rows * (height + gapY) - gapY) / 2]
  const all: Rect = [x - halfX, y - halfY, x + halfX, y + halfY]
  const metal = (layer: string, at: number): LayerRect => ({
    layer,
    rect: translate(grow(all, enclosure[at], enclosure[at + 1]), offset[at], offset[at + 1]),
  })
  const cuts = grid(read, columns, rows, width + gapX, height + gapY).map(([dx, dy]) => ({
    layer: cut,
    rect: translate([0, 0, width, height], all[0] + dx, all[1] + dy),
  }))
  return [metal(below, 0), ...cuts, metal(above, 2)]
}
