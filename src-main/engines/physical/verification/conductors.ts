/** Layers of flat rectangles, and what they connect. */
import type { Rect } from '../../../model/geometry.ts'
import { RectBins } from '../../../model/physical/rect-bins.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { UnionFind } from '../../../model/union-find.ts'

/** The metals and the cuts between them, from the bottom up. */
export function wiringLayers({ metals }: Technology): string[] {
  return metals.flatMap(({ layer, via }, level) => (via && level ? [via.layer, layer] : [layer]))
}

/** The connected pieces of a layer. Meeting at a corner does not connect. */
export function piecesOf(shapes: RectBins): UnionFind {
  const pieces = new UnionFind(shapes.count)
  const { corners } = shapes
  for (let one = 0; one < shapes.count; one++) {
    const rect = shapes.rect(one)
    for (const other of shapes.near(rect)) {
      if (other <= one) continue
      const isBeside = corners[4 * other] === rect[2] || corners[4 * other + 2] === rect[0]
      if (!isBeside || (corners[4 * other + 1] !== rect[3] && corners[4 * other + 3] !== rect[1]))
        pieces.join(one, other)
    }
  }
  return pieces
}

/** Rectangle `i` of a layer is the node `first + i`. */
export interface Plane {
  layer: string
  shapes: RectBins
  first: number
}

export class Conductors extends UnionFind {
  readonly planes: Plane[] = []

  /** Its shapes join each other, and those of `below` that they overlap. */
  addPlane(layer: string, shapes: RectBins, below: Plane[], pieces = piecesOf(shapes)): Plane {
    const first = this.size
    for (let at = 0; at < shapes.count; at++) this.join(this.add(), first + pieces.root(at))
    for (const plane of below) {
      const isFewer = shapes.count < plane.shapes.count
      const [few, many] = isFewer ? [{ shapes, first }, plane] : [plane, { shapes, first }]
      for (let at = 0; at < few.shapes.count; at++)
        for (const other of many.shapes.near(few.shapes.rect(at), -1)) this.join(few.first + at, many.first + other)
    }
    this.planes.push({ layer, shapes, first })
    return this.planes.at(-1)!
  }

  plane(layer: string): Plane | undefined {
    return this.planes.find((plane) => plane.layer === layer)
  }

  /** The nets that touch a box. */
  netsAt(layer: string, box: Rect): number[] {
    const plane = this.plane(layer)
    return plane ? [...new Set(plane.shapes.near(box).map((at) => this.root(plane.first + at)))] : []
  }

  shapeOf(node: number): { layer: string; box: Rect } {
    const { layer, shapes, first } = this.planes.findLast((plane) => plane.first <= node)!
    return { layer, box: shapes.rect(node - first) }
  }
}
