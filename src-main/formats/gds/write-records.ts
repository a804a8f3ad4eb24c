/** The runs of records that a library of cells and a placed block both have. */
import { tags, type RecordWriter } from './records.ts'

/** Modified and accessed: fixed, since a clock would change the bytes. */
const timestamps = [2000, 1, 1, 0, 0, 0, 2000, 1, 1, 0, 0, 0]

export function beginLibrary(out: RecordWriter, name: string, nanometresPerUnit: number): void {
  out.numbers(tags.header, [600])
  out.numbers(tags.beginLibrary, timestamps)
  out.text(tags.libraryName, name)
  out.numbers(tags.units, [nanometresPerUnit / 1e3, nanometresPerUnit / 1e9])
}

export function beginStructure(out: RecordWriter, name: string): void {
  out.numbers(tags.beginStructure, timestamps)
  out.text(tags.structureName, name)
}

/** The coordinates are in database units, and end with the first corner again. */
export function writeBoundary(out: RecordWriter, [layer, type]: [number, number], coordinates: number[]): void {
  out.numbers(tags.boundary)
  out.numbers(tags.layer, [layer])
  out.numbers(tags.dataType, [type])
  out.numbers(tags.points, coordinates)
  out.numbers(tags.endElement)
}
