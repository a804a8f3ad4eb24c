/** A block as a hierarchy: the structures of its cells, byte for byte as their libraries have them, and one that places them. */
import { InputError } from '../../model/diagnostics.ts'
import type { Rect } from '../../model/geometry.ts'
import { decompress } from '../text/decode-text.ts'
import { parseStream } from './parse-stream.ts'
import { RecordWriter, tags } from './records.ts'
import { beginLibrary, beginStructure, writeBoundary } from './write-records.ts'

/** In nanometres. */
export interface BlockMasks {
  name: string
  /** The point is where the cell's origin goes. */
  instances: { cell: string; x: number; y: number; orientation: string }[]
  shapes: { number: [number, number]; box: Rect }[]
  labels: { number: [number, number]; text: string; x: number; y: number }[]
}

export interface MaskLibrary {
  nanometresPerUnit: number
  structures: Map<string, { bytes: Uint8Array; uses: string[] }>
}

/** GDS reflects about the x axis first, and then turns anticlockwise. */
const transforms: Record<string, [isReflected: boolean, degrees: number]> = {
  N: [false, 0],
  W: [false, 90],
  S: [false, 180],
  E: [false, 270],
  FS: [true, 0],
  FW: [true, 90],
  FN: [true, 180],
  FE: [true, 270],
}

export function readMaskLibrary(files: { path: string; bytes: Uint8Array }[]): MaskLibrary {
  const library: MaskLibrary = { nanometresPerUnit: 0, structures: new Map() }
  for (const { path, bytes: given } of files) {
    const bytes = decompress(given, path)
    const { nanometresPerUnit, structures } = parseStream(bytes, path)
    if ((library.nanometresPerUnit ||= nanometresPerUnit) !== nanometresPerUnit)
      throw new InputError(
        'gds.mixed-units',
        `its unit is ${nanometresPerUnit} nm, and that of ${files[0].path} ${library.nanometresPerUnit} nm`,
        { place: { file: path } },
      )
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)
    const inOrder = structures.entries()
    for (let at = 0, start = 0; view.getUint16(at + 2) !== tags.endLibrary; at += view.getUint16(at)) {
      if (view.getUint16(at + 2) === tags.beginStructure) start = at
      const [name, elements] = (view.getUint16(at + 2) === tags.endStructure && inOrder.next().value) || []
      const uses = elements?.filter(({ tag }) => tag === tags.reference || tag === tags.array).map(({ text }) => text)
      if (name) library.structures.set(name, { bytes: bytes.subarray(start, at + 4), uses: uses! })
    }
  }
  return library
}

function topStructure(out: RecordWriter, { name, instances, shapes, labels }: BlockMasks, unit: number): void {
  const inUnits = (...lengths: number[]): number[] => lengths.map((length) => Math.round(length / unit))
  beginStructure(out, name)
  for (const { cell, x, y, orientation } of instances) {
    const [isReflected, degrees] = transforms[orientation]
    out.numbers(tags.reference)
    out.text(tags.referenceName, cell)
    if (isReflected || degrees) out.numbers(tags.transform, [isReflected ? -0x8000 : 0])
    if (degrees) out.numbers(tags.angle, [degrees])
    out.numbers(tags.points, inUnits(x, y))
    out.numbers(tags.endElement)
  }
  for (const { number, box } of shapes) {
    const [x0, y0, x1, y1] = box
    writeBoundary(out, number, inUnits(x0, y0, x1, y0, x1, y1, x0, y1, x0, y0))
  }
  for (const { number, text, x, y } of labels) {
    out.numbers(tags.text)
    out.numbers(tags.layer, [number[0]])
    out.numbers(tags.textType, [number[1]])
    out.numbers(tags.points, inUnits(x, y))
    out.text(tags.string, text)
    out.numbers(tags.endElement)
  }
  out.numbers(tags.endStructure)
}

/** Without `block`, the file holds only the `cells`. */
export function writeBlockGds(
  { nanometresPerUnit, structures }: MaskLibrary,
  cells: string[],
  block?: BlockMasks,
): Uint8Array {
  const used = new Set(cells)
  for (const cell of used) {
    if (!structures.has(cell))
      throw new InputError('place.no-masks', 'no GDS file holds this cell', { cell, hint: 'Give its file with --gds' })
    for (const inner of structures.get(cell)!.uses) used.add(inner)
  }
  if (block && used.has(block.name))
    throw new InputError('place.name-taken', 'the design has the name of one of its cells', {
      cell: block.name,
      hint: 'Rename it',
    })
  const [head, tail] = [new RecordWriter(), new RecordWriter()]
  beginLibrary(head, block?.name ?? 'cells', nanometresPerUnit)
  if (block) topStructure(tail, block, nanometresPerUnit)
  tail.numbers(tags.endLibrary)
  const parts = [head.bytes(), ...[...used].reverse().map((cell) => structures.get(cell)!.bytes), tail.bytes()]
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0))
  parts.reduce((at, part) => (bytes.set(part, at), at + part.length), 0)
  return bytes
}
