/** A GDSII library as flat layouts on a technology's layers. */
import { InputError, warning, type Diagnostic } from '../../model/diagnostics.ts'
import { boundingBox, type Rect } from '../../model/geometry.ts'
import type { ImportedLayout, MaskFlaw } from '../../model/imported-layout.ts'
import type { Technology } from '../../model/technology.ts'
import { parseStream, type GdsElement } from './parse-stream.ts'
import { pathToPolygons, polygonToRegion, type Point } from './polygons.ts'
import { tags } from './records.ts'

export interface GdsLibrary {
  name: string
  /** One for each structure, in the file's order. Only a structure's own texts are its labels. */
  layouts: ImportedLayout[]
  warnings: Diagnostic[]
}

const deepestNesting = 64
/** Shapes and placements, over all flattened structures. */
const mostElements = 2_000_000

/** x' = a x + b y + e, y' = c x + d y + f. */
type Transform = [a: number, b: number, c: number, d: number, e: number, f: number]

function apply([a, b, c, d, e, f]: Transform, [x, y]: Point): Point {
  return [a * x + b * y + e, c * x + d * y + f]
}

function* placements(element: GdsElement, outer: Transform): Generator<Transform> {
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

function polygonsOf(element: GdsElement): Point[][] {
  if (element.tag !== tags.path) return [element.points]
  const end = element.pathType === 0 ? 0 : element.width / 2
  return pathToPolygons(element.points, element.width, element.pathType === 4 ? element.extensions : [end, end])
}

/** Adding 0 turns -0 into 0. */
const roundPoint = ([x, y]: Point): Point => [Math.round(x) + 0, Math.round(y) + 0]

function addPolygon(layout: ImportedLayout, layer: string, exact: Point[], roundEnds: boolean): void {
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

/** Shapes on a layer's pin number come back under the key `LAYER.pin`. */
export function readGds(bytes: Uint8Array, technology: Technology, fileName: string): GdsLibrary {
  const { name, nanometresPerUnit, structures } = parseStream(bytes, fileName)
  const place = { file: fileName }
  const shapeLayers = new Map<string, string>()
  const textLayers = new Map<string, string>()
  for (const [layer, { gds, label, pin }] of Object.entries(technology.layers)) {
    if (pin) shapeLayers.set(pin.join('/'), `${layer}.pin`)
    shapeLayers.set(gds.join('/'), layer)
    for (const number of [gds, pin, label]) if (number) textLayers.set(number.join('/'), layer)
  }
  const unknown = new Map<string, Set<string>>()
  let elements = 0

  const flatten = (layout: ImportedLayout, path: string[], transform: Transform): void => {
    const refuse = (code: string, message: string): InputError =>
      new InputError(code, message, { place, cell: layout.name })
    const current = path[path.length - 1]
    const structure = structures.get(current)
    if (!structure) throw refuse('gds.missing-structure', `${current} is placed but not defined in the file`)
    if (path.indexOf(current) < path.length - 1) throw refuse('gds.recursive', `${current} contains itself`)
    if (path.length > deepestNesting) throw refuse('gds.too-large', `structures nest more than ${deepestNesting} deep`)
    for (const element of structure) {
      if ((elements += element.rows * element.columns) > mostElements)
        throw refuse('gds.too-large', `the library flattens to more than ${mostElements} elements`)
      const number = `${element.layer}/${element.type}`
      if (element.tag === tags.reference || element.tag === tags.array) {
        for (const inner of placements(element, transform)) flatten(layout, [...path, element.text], inner)
      } else if (element.tag === tags.text) {
        const layer = textLayers.get(number)
        const [x, y] = roundPoint(apply(transform, element.points[0]))
        if (layer && path.length === 1) layout.labels.push({ text: element.text, layer, x, y })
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
    flatten(layout, [cell], [nanometresPerUnit, 0, 0, nanometresPerUnit, 0, 0])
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
