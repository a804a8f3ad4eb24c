/** A GDSII stream as structures of elements, still in database units and with their hierarchy. */
import { InputError } from '../../model/diagnostics.ts'
import type { Point } from './polygons.ts'
import { decodeReal, tags } from './records.ts'

export interface GdsElement {
  tag: number
  layer: number
  type: number
  points: Point[]
  /** A text's string, or the name of the structure that is placed. */
  text: string
  width: number
  pathType: number
  extensions: [number, number]
  reflected: boolean
  magnification: number
  angle: number
  columns: number
  rows: number
}

export interface GdsStream {
  name: string
  nanometresPerUnit: number
  structures: Map<string, GdsElement[]>
}

/** `elements` holds for the file as written, and `flatElements` for all its structures once flattened. */
export const gdsLimits = { nesting: 64, corners: 65_536, elements: 5_000_000, flatElements: 2_000_000 }

const leastPoints = new Map<number, number>([
  [tags.boundary, 3],
  [tags.box, 4],
  [tags.path, 1],
  [tags.text, 1],
  [tags.reference, 1],
  [tags.array, 3],
  [tags.node, 0],
])

function newElement(tag: number): GdsElement {
  return {
    tag,
    layer: -1,
    type: 0,
    points: [],
    text: '',
    width: 0,
    pathType: 0,
    extensions: [0, 0],
    reflected: false,
    magnification: 1,
    angle: 0,
    columns: 1,
    rows: 1,
  }
}

function decodeText(data: DataView): string {
  return new TextDecoder().decode(data).replace(/\0+$/, '')
}

function readAttribute(element: GdsElement, tag: number, data: DataView): void {
  if (tag === tags.layer) element.layer = data.getUint16(0)
  else if (tag === tags.dataType || tag === tags.textType || tag === tags.boxType) element.type = data.getUint16(0)
  else if (tag === tags.points)
    for (let at = 0; at < data.byteLength; at += 8) element.points.push([data.getInt32(at), data.getInt32(at + 4)])
  else if (tag === tags.string || tag === tags.referenceName) element.text = decodeText(data)
  else if (tag === tags.width) element.width = Math.abs(data.getInt32(0))
  else if (tag === tags.pathType) element.pathType = data.getUint16(0)
  else if (tag === tags.beginExtension) element.extensions[0] = data.getInt32(0)
  else if (tag === tags.endExtension) element.extensions[1] = data.getInt32(0)
  else if (tag === tags.transform) element.reflected = (data.getUint16(0) & 0x8000) !== 0
  else if (tag === tags.magnification) element.magnification = decodeReal(data, 0)
  else if (tag === tags.angle) element.angle = decodeReal(data, 0)
  else if (tag === tags.columnsRows) [element.columns, element.rows] = [data.getUint16(0), data.getUint16(2)]
}

function countElements(view: DataView): number {
  let count = 0
  for (let at = 0; at + 4 <= view.byteLength && view.getUint16(at) >= 4; at += view.getUint16(at))
    if (view.getUint16(at + 2) === tags.endElement) count++
  return count
}

/** An element that `take` accepts is not kept in its structure. */
export function parseStream(
  bytes: Uint8Array,
  file: string,
  take?: (element: GdsElement, structure: string, stream: GdsStream) => boolean,
): GdsStream {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  if (bytes.length < 4 || view.getUint16(2) !== tags.header)
    throw new InputError('gds.not-gds', 'the file does not start with a GDSII header', {
      place: { file },
      hint:
        new TextDecoder().decode(bytes.subarray(0, 11)) === '%SEMI-OASIS' ? 'It is OASIS: save it as GDSII' : undefined,
    })
  const stream: GdsStream = { name: '', nanometresPerUnit: 0, structures: new Map() }
  let structure: GdsElement[] | undefined
  let element: GdsElement | undefined
  let name = ''
  let at = 0
  const tooLarge = (cause: string): InputError => new InputError('gds.too-large', cause, { place: { file } })
  const malformed = (cause: string): InputError =>
    new InputError('gds.malformed', `${cause} at byte ${at}`, { place: { file } })
  if (countElements(view) > gdsLimits.elements) throw tooLarge(`the file has more than ${gdsLimits.elements} elements`)
  try {
    for (let length; at + 4 <= bytes.length && at + (length = view.getUint16(at)) <= bytes.length; at += length) {
      if (length < 4) throw malformed('a record is shorter than its own header')
      const tag = view.getUint16(at + 2)
      const data = new DataView(bytes.buffer, bytes.byteOffset + at + 4, length - 4)
      if (leastPoints.has(tag)) {
        if (!structure || element) throw malformed('an element starts outside a structure or inside another element')
        structure.push((element = newElement(tag)))
      } else if (tag === tags.endElement) {
        if (!element || element.points.length < leastPoints.get(element.tag)!)
          throw malformed('an element has too few points')
        if (!element.columns || !element.rows) throw malformed('an array has no columns or no rows')
        if (element.layer < 0 && element.tag !== tags.reference && element.tag !== tags.array)
          throw malformed('an element has no layer')
        if (take?.(element, name, stream)) structure!.pop()
        element = undefined
      } else if (element) {
        readAttribute(element, tag, data)
        if (element.points.length > gdsLimits.corners)
          throw tooLarge(`a shape has more than ${gdsLimits.corners} corners`)
      } else if (tag === tags.libraryName) stream.name = decodeText(data)
      else if (tag === tags.units) stream.nanometresPerUnit = Number((decodeReal(data, 8) * 1e9).toPrecision(10))
      else if (tag === tags.structureName) {
        name = decodeText(data)
        if (stream.structures.has(name)) throw malformed(`the structure ${name} is defined again`)
        stream.structures.set(name, (structure = []))
      } else if (tag === tags.endStructure) structure = undefined
      else if (tag === tags.endLibrary) {
        if (structure || element) throw malformed('the library ends inside a structure')
        if (!(stream.nanometresPerUnit > 0)) throw malformed('the library ends without a database unit')
        return stream
      }
    }
  } catch (error) {
    throw error instanceof RangeError ? malformed('a record is too short for its type') : error
  }
  throw new InputError('gds.truncated', `the file stops after ${bytes.length} bytes, before the end of the library`, {
    place: { file },
    hint: 'Copy or export it again',
  })
}
