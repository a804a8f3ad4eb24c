/** Layouts as a GDSII library, with a database unit of 1 nm. The same layouts give the same bytes. */
import { InputError } from '../../model/diagnostics.ts'
import type { Layout } from '../../model/geometry.ts'
import type { Technology } from '../../model/technology.ts'
import { regionToPolygons } from './polygons.ts'
import { RecordWriter, tags } from './records.ts'

/** Modified and accessed: fixed, since a clock would change the bytes. */
const timestamps = [2000, 1, 1, 0, 0, 0, 2000, 1, 1, 0, 0, 0]
/** The height of texts in viewers, in µm. */
const textSize = 0.125

function unknownLayer(layer: string, layout: Layout, technology: Technology): InputError {
  return new InputError('gds.unknown-layer', `${technology.name} has no layer ${layer}`, { cell: layout.name })
}

/** Shapes under the key `LAYER.pin` go to that layer's pin number, and are left out if it has none. */
function numberOf(key: string, layout: Layout, technology: Technology): [number, number] | undefined {
  if (technology.layers[key]) return technology.layers[key].gds
  const layer = technology.layers[key.replace(/\.pin$/, '')]
  if (!layer) throw unknownLayer(key, layout, technology)
  return layer.pin
}

function writeStructure(out: RecordWriter, layout: Layout, technology: Technology): void {
  out.numbers(tags.beginStructure, timestamps)
  out.text(tags.structureName, layout.name)
  for (const key of Object.keys(layout.shapes).sort()) {
    const number = numberOf(key, layout, technology)
    if (!number) continue
    for (const polygon of regionToPolygons(layout.shapes[key])) {
      const coordinates = [...polygon, polygon[0]].flat()
      if (coordinates.some((value) => value !== (value | 0)))
        throw new InputError('gds.bad-coordinate', `a corner on ${key} is not a 32-bit number of nanometres`, {
          cell: layout.name,
        })
      out.numbers(tags.boundary)
      out.numbers(tags.layer, [number[0]])
      out.numbers(tags.dataType, [number[1]])
      out.numbers(tags.points, coordinates)
      out.numbers(tags.endElement)
    }
  }
  for (const label of layout.labels) {
    const layer = technology.layers[label.layer]
    if (!layer) throw unknownLayer(label.layer, layout, technology)
    const number = layer.label ?? layer.gds
    out.numbers(tags.text)
    out.numbers(tags.layer, [number[0]])
    out.numbers(tags.textType, [number[1]])
    out.numbers(tags.transform, [0])
    out.numbers(tags.magnification, [textSize])
    out.numbers(tags.points, [Math.round(label.x), Math.round(label.y)])
    out.text(tags.string, label.text)
    out.numbers(tags.endElement)
  }
  out.numbers(tags.endStructure)
}

export function writeGds(libraryName: string, layouts: Layout[], technology: Technology): Uint8Array {
  const out = new RecordWriter()
  out.numbers(tags.header, [600])
  out.numbers(tags.beginLibrary, timestamps)
  out.text(tags.libraryName, libraryName)
  out.numbers(tags.units, [1e-3, 1e-9])
  for (const layout of layouts) writeStructure(out, layout, technology)
  out.numbers(tags.endLibrary)
  return out.bytes()
}
