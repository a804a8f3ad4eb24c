/** A GDSII library as flat layouts on a technology's layers. */
import { InputError, warning, type Diagnostic } from '../../model/diagnostics.ts'
import { boundingBox, type Rect } from '../../model/geometry.ts'
import type { ImportedLayout, MaskFlaw } from '../../model/cells/imported-layout.ts'
import type { Transform } from '../../model/physical/mask-hierarchy.ts'
import type { Technology } from '../../model/technology/technology.ts'
import { gdsLimits, parseStream, type GdsElement } from './parse-stream.ts'
import { pathToPolygons, polygonToRegion, type Point } from './polygons.ts'
import { tags } from './records.ts'

export interface GdsLibrary {
  name: string
  /** One for each structure, in the file's order. Only a structure's own texts are its labels. */
  layouts: ImportedLayout[]
  warnings: Diagnostic[]
}

export function apply([a, b, c, d, e, f]: Transform, [x, y]: Point): Point {
  return [a * x + b * y + e, c * x + d * y + f]
}

export function* placements(element: GdsElement, outer: Transform): Generator<Transform> {
  const radians = (element.angle * Math.PI) / 180
  const cos = element.magnification * Math.cos(radians)
  const sin = element.magnification * Math.sin(radians)
  const flip = element.reflected ? -1 : 1
  const linear: Transform = [outer[0], outer[1], outer[2], outer[3], 0, 0]
  const [a, c] = apply(linear, [cos, sin])
  const [b, d] = apply(linear, [-sin * flip, cos * flip])
  const [origin, columnsEnd = origin, rowsEnd = origin] = element.points
  for (let row = 0; row < element.rows; row++)
    for (let column = 0; column < element.columns; column++) {
      const along = (axis: number): number =>
        origin[axis] +
        ((columnsEnd[axis] - origin[axis]) * column) / element.columns +
        ((rowsEnd[axis] - origin[axis]) * row) / element.rows
      yield [a, b, c, d, ...apply(outer, [along(0), along(1)])]
    }
}

export function polygonsOf(element: GdsElement): Point[][] {
  if (element.tag !== tags.path) return [element.points]
  const end = element.pathType === 0 ? 0 : element.width / 2
  return pathToPolygons(element.points, element.width, element.pathType === 4 ? element.extensions : [end, end])
}

/** Adding 0 turns -0 into 0. */
export const roundPoint = ([x, y]: Point): Point => [Math.round(x) + 0, Math.round(y) + 0]

export function addPolygon(layout: ImportedLayout, layer: string, exact: Point[], roundEnds: boolean): void {
  const points = exact.map(roundPoint)
  const flag = (kind: MaskFlaw['kind'], message: string): void => {
    ;(layout.flaws ??= []).push({ kind, layer, message, box: boundingBox(points.map(([x, y]): Rect => [x, y, x, y])) })
  }
  const slanted = points.some(([x, y], index) => x !== points.at(index - 1)![0] && y !== points.at(index - 1)![1])
  if (slanted || roundEnds)
    flag('angle', `${layer} has an edge that is neither horizontal nor vertical, so it cannot be checked`)
  else if (exact.some(([x, y], index) => Math.abs(x - points[index][0]) + Math.abs(y - points[index][1]) > 1e-4))
    flag('grid', `${layer} has a corner that is not on a whole nanometre`)
  for (const rect of polygonToRegion(points)) (layout.shapes[layer] ??= []).push(rect)
}

/** Refuses a hierarchy that is broken or too large, without expanding it. A shape counts once for every four corners. */
export function checkHierarchy(
  structures: Map<string, GdsElement[]>,
  file: string,
  most = gdsLimits.flatElements,
): void {
  const measured = new Map<string, { size: number; height: number }>()
  let total = 0
  for (const cell of structures.keys()) {
    const refuse = (code: string, message: string): InputError =>
      new InputError(code, message, { place: { file }, cell })
    const measure = (name: string, above: string[]): { size: number; height: number } => {
      if (!structures.has(name)) throw refuse('gds.missing-structure', `${name} is placed but not defined in the file`)
      if (above.includes(name)) throw refuse('gds.recursive', `${name} contains itself`)
      const own = measured.get(name) ?? { size: 0, height: 1 }
      if (above.length + own.height > gdsLimits.nesting)
        throw refuse('gds.too-large', `structures nest more than ${gdsLimits.nesting} deep`)
      if (measured.has(name)) return own
      const path = [...above, name]
      for (const { tag, text, rows, columns, points } of structures.get(name)!) {
        const inner = tag === tags.reference || tag === tags.array ? measure(text, path) : undefined
        own.size += inner ? rows * columns * (1 + inner.size) : Math.max(1, points.length >> 2)
        own.height = Math.max(own.height, 1 + (inner?.height ?? 0))
      }
      measured.set(name, own)
      return own
    }
    if ((total += measure(cell, []).size) > most)
      throw refuse('gds.too-large', `the library flattens to more than ${most} elements`)
  }
}

/** Shapes on a layer's pin number come back under the key `LAYER.pin`. */
export function readGds(bytes: Uint8Array, technology: Technology, fileName: string): GdsLibrary {
  const { name, nanometresPerUnit, structures } = parseStream(bytes, fileName)
  checkHierarchy(structures, fileName)
  const place = { file: fileName }
  const shapeLayers = new Map<string, string>()
  const textLayers = new Map<string, string>()
  for (const [layer, { gds, label, pin }] of Object.entries(technology.layers)) {
    if (pin) shapeLayers.set(pin.join('/'), `${layer}.pin`)
    shapeLayers.set(gds.join('/'), layer)
    for (const number of [gds, pin, label]) if (number) textLayers.set(number.join('/'), layer)
  }
  const unknown = new Map<string, Set<string>>()

  const flatten = (layout: ImportedLayout, structure: string, transform: Transform): void => {
    for (const element of structures.get(structure)!) {
      const number = `${element.layer}/${element.type}`
      if (element.tag === tags.reference || element.tag === tags.array) {
        for (const inner of placements(element, transform)) flatten(layout, element.text, inner)
      } else if (element.tag === tags.text) {
        const layer = textLayers.get(number)
        const [x, y] = roundPoint(apply(transform, element.points[0]))
        if (layer && structure === layout.name) layout.labels.push({ text: element.text, layer, x, y })
      } else if (element.tag !== tags.node) {
        const layer = shapeLayers.get(number)
        if (!layer) unknown.set(number, (unknown.get(number) ?? new Set<string>()).add(layout.name))
        else
          for (const polygon of polygonsOf(element))
            addPolygon(
              layout,
              layer,
              polygon.map((point) => apply(transform, point)),
              element.pathType === 1,
            )
      }
    }
  }

  const layouts = [...structures.keys()].map((cell) => {
    const layout: ImportedLayout = { name: cell, shapes: {}, labels: [] }
    flatten(layout, cell, [nanometresPerUnit, 0, 0, nanometresPerUnit, 0, 0])
    return layout
  })
  const warnings = [...unknown].map(([number, cells]) => {
    const [first] = cells
    const where = cells.size > 1 ? `${first} and ${cells.size - 1} more` : first
    return warning(
      'gds.unknown-layer',
      `layer ${number} is not in ${technology.name}, so its shapes in ${where} are not checked`,
      { place },
    )
  })
  return { name, layouts, warnings }
}
