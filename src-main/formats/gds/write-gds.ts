/** Layouts as a GDSII library, with a database unit of 1 nm. The same layouts give the same bytes. */
import { InputError } from '../../model/diagnostics.ts'
import type { Layout } from '../../model/geometry.ts'
import type { Technology } from '../../model/technology/technology.ts'
import { regionToPolygons } from './polygons.ts'
import { RecordWriter, tags } from './records.ts'
import { beginLibrary, beginStructure, writeBoundary } from './write-records.ts'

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
  beginStructure(out, layout.name)
  for (const key of Object.keys(layout.shapes).sort()) {
    const number = numberOf(key, layout, technology)
    if (!number) continue
    for (const polygon of regionToPolygons(layout.shapes[key])) {
      const coordinates = [...polygon, polygon[0]].flat()
      if (coordinates.some((value) => value !== (value | 0)))
        throw new InputError('gds.bad-coordinate', `a corner on ${key} is not a 32-bit number of nanometres`, {
          cell: layout.name,
        })
      writeBoundary(out, number, coordinates)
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
  beginLibrary(out, libraryName, 1)
  for (const layout of layouts) writeStructure(out, layout, technology)
  out.numbers(tags.endLibrary)
  return out.bytes()
}
