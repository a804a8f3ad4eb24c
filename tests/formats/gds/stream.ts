/** GDS files written record by record. */
import { RecordWriter, tags } from '../../../src-main/formats/gds/records.ts'

/** Structures as lists of elements, each a map from record names to contents. */
export function gdsStream(structures, unit = 1e-9) {
  const out = new RecordWriter()
  out.numbers(tags.header, [600])
  out.numbers(tags.units, [unit * 1e6, unit])
  for (const [name, elements] of Object.entries(structures)) {
    out.numbers(tags.beginStructure, Array(12).fill(1))
    out.text(tags.structureName, name)
    for (const element of elements) {
      for (const [record, value] of Object.entries(element))
        if (typeof value === 'string') out.text(tags[record], value)
        else
          for (let at = 0; !at || at < value.length; at += 16_000)
            out.numbers(tags[record], value.slice(at, at + 16_000))
      out.numbers(tags.endElement)
    }
    out.numbers(tags.endStructure)
  }
  out.numbers(tags.endLibrary)
  return out.bytes()
}

export const met1 = { layer: [68], dataType: [20] }
export const tile = { boundary: [], ...met1, points: [0, 0, 30, 0, 30, 10, 0, 10, 0, 0] }
