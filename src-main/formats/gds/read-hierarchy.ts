/** A GDSII library with its hierarchy kept, for blocks that are too large to flatten into lists. */
import { InputError, warning, type Diagnostic } from '../../model/diagnostics.ts'
import type { MaskHierarchy, MaskStructure, Transform } from '../../model/physical/mask-hierarchy.ts'
import type { Technology } from '../../model/technology/technology.ts'
import { parseStream } from './parse-stream.ts'
import { addPolygon, checkHierarchy, placements, polygonsOf, roundPoint } from './read-gds.ts'
import { tags } from './records.ts'

const mostReferences = 20_000_000

/** Pin shapes are no masks, and are left out. */
export function readMaskHierarchy(
  bytes: Uint8Array,
  technology: Technology,
  file: string,
): { hierarchy: MaskHierarchy; warnings: Diagnostic[] } {
  const place = { file }
  const key = ([layer, type]: [number, number]): number => layer * 65536 + type
  const shapeLayers = new Map<number, string>()
  const textLayers = new Map<number, string>()
  for (const [layer, { gds, label, pin }] of Object.entries(technology.layers)) {
    shapeLayers.set(key(gds), layer)
    for (const number of [gds, pin, label]) if (number) textLayers.set(key(number), layer)
  }
  const hierarchy: MaskHierarchy = new Map()
  const named = (name: string): MaskStructure => {
    if (!hierarchy.has(name)) hierarchy.set(name, { name, shapes: {}, labels: [], references: [] })
    return hierarchy.get(name)!
  }
  const unknown = new Set<string>()
  const { structures, nanometresPerUnit: unit } = parseStream(bytes, file, (element, name, stream) => {
    if (element.tag === tags.reference || element.tag === tags.array) return false
    const scaled = ([x, y]: [number, number]): [number, number] => [
      x * stream.nanometresPerUnit,
      y * stream.nanometresPerUnit,
    ]
    if (!stream.nanometresPerUnit)
      throw new InputError('gds.malformed', 'a shape comes before the database unit', { place })
    const number = key([element.layer, element.type])
    if (element.tag === tags.text) {
      const [layer, [x, y]] = [textLayers.get(number), roundPoint(scaled(element.points[0]))]
      if (layer) named(name).labels.push({ text: element.text, layer, x, y })
    } else if (element.tag !== tags.node) {
      const layer = shapeLayers.get(number)
      if (layer)
        for (const polygon of polygonsOf(element))
          addPolygon(named(name), layer, polygon.map(scaled), element.pathType === 1)
      else if (!textLayers.has(number)) unknown.add(`${element.layer}/${element.type}`)
    }
    return true
  })
  checkHierarchy(structures, file, mostReferences)
  for (const [name, elements] of structures) {
    const own = named(name)
    for (const element of elements)
      for (const placed of placements(element, [unit, 0, 0, unit, 0, 0])) {
        const exact = placed.map((value, at) => (at < 4 ? value / unit : value))
        const transform = exact.map((value) => Math.round(value) + 0) as Transform
        if (element.magnification !== 1 || exact.some((value, at) => Math.abs(value - transform[at]) > 1e-4))
          throw new InputError(
            'gds.unsupported',
            `${name} places ${element.text} magnified, slanted or off whole nanometres, so it cannot be checked`,
            { place },
          )
        own.references.push({ structure: element.text, transform })
      }
  }
  const message = `the layers ${[...unknown].sort().join(', ')} are not in ${technology.name}, so their shapes are not checked`
  return { hierarchy, warnings: unknown.size ? [warning('gds.unknown-layer', message, { place })] : [] }
}
