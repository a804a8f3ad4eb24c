/**
 * DRC of one flat layer. Rectangles are never merged: each suspect pair is judged by what else covers the place between
 * them, so time and memory follow the number of shapes.
 */
import { between, boundingBox, contains, distanceSquared, grow, type Rect } from '../../../model/geometry.ts'
import type { RectBins } from '../../../model/physical/rect-bins.ts'
import { holes, union } from '../../../model/region.ts'
import type { Enclosure, Technology } from '../../../model/technology/technology.ts'
import type { UnionFind } from '../../../model/union-find.ts'
import { beyond, checkEnclosure, greatest } from '../../cells/verification/cut-rules.ts'
import { Area, areaOf } from '../../cells/verification/derived-layers.ts'
import { microns, squareMicrons, type Report } from '../../cells/verification/violations.ts'

export interface FlatLayer {
  layer: string
  shapes: RectBins
  pieces: UnionFind
}

const regionNear = (shapes: RectBins, box: Rect): Rect[] => union(shapes.near(box).map((at) => shapes.rect(at)))

/** Behind each open stretch of a thin rectangle's edges, the layer must be as deep as its width. */
function checkThin({ layer, shapes }: FlatLayer, rect: Rect, width: number, report: Report): void {
  for (let side = 0; side < 2; side++) {
    if (rect[side + 2] - rect[side] >= width) continue
    for (const open of shapes.uncovered(beyond(rect, side, 1))) {
      const holds = (depth: number): boolean => !depth || shapes.covers(beyond(open, side + 2, depth))
      if (holds(width)) continue
      const depth = greatest(width, holds)
      report(
        `${layer}.width`,
        'width',
        layer,
        `${layer} is ${microns(depth)} wide, needs ${microns(width)}`,
        beyond(open, side + 2, depth),
      )
    }
  }
}

/** Where two rectangles make an inner corner, the layer must fill a quarter circle of its width behind that corner. */
function checkNecks({ layer, shapes }: FlatLayer, a: Rect, b: Rect, width: number, report: Report): void {
  for (let corner = 0; corner < 4; corner++) {
    const [sideX, sideY] = [corner & 2, 1 + 2 * (corner & 1)]
    const [dx, dy] = [sideX - 1, sideY - 2]
    // One reaches further along x, and the other along y.
    const [pastX, pastY] = [dx * (a[sideX] - b[sideX]), dy * (a[sideY] - b[sideY])]
    if (pastX * pastY >= 0) continue
    const [x, y] = pastX > 0 ? [b[sideX], a[sideY]] : [a[sideX], b[sideY]]
    const point: Rect = [x, y, x, y]
    const towards = (length: number): Rect =>
      between(point, [x + dx * length, y + dy * length, x + dx * length, y + dy * length])
    const behind = towards(-width)
    if (contains(a, behind) || contains(b, behind) || shapes.near(towards(1), -1).length) continue
    for (const open of shapes.uncovered(behind)) {
      const neck = Math.sqrt(distanceSquared(point, open))
      if (neck < width)
        report(
          `${layer}.width`,
          'width',
          layer,
          `${layer} has a neck of ${microns(neck)}, needs ${microns(width)}`,
          between(point, open),
        )
    }
  }
}

/** Whether a square of metal of this size borders a gap. */
function bordersWide(shapes: RectBins, gap: Rect, axis: number, size: number): boolean {
  const along = 1 - axis
  const middle = (gap[along] + gap[along + 2]) >> 1
  return [axis, axis + 2].some((side) => {
    const behind = (from: number, length: number): Rect =>
      beyond(gap, side, size)
        .with(along, from)
        .with(along + 2, from + length) as Rect
    if (!shapes.covers(behind(middle, 1))) return false
    const back = greatest(size - 1, (length) => shapes.covers(behind(middle - length, length + 1)))
    return shapes.covers(behind(middle - back, size))
  })
}

function checkPairs(flat: FlatLayer, technology: Technology, report: Report): void {
  const { layer, shapes, pieces } = flat
  const { width = 0, spacing = 0, holeArea = 0 } = technology.layers[layer]
  const [wide, wideSpacing] = technology.handOff?.layers[layer]?.wide ?? [Infinity, 0]
  const holeSide = Math.ceil(Math.sqrt(holeArea))
  const reach = Math.max(spacing, wideSpacing, holeSide, 1) - 1
  const isWide = (rect: Rect): boolean => Math.min(rect[2] - rect[0], rect[3] - rect[1]) >= wide
  const tooNear = (key: string, what: string, distance: number, least: number, box: Rect): void =>
    report(
      `${layer}.${key}`,
      'spacing',
      layer,
      `${layer} is ${microns(distance)} from ${what}, needs ${microns(least)}`,
      box,
    )
  for (let one = 0; one < shapes.count; one++) {
    const a = shapes.rect(one)
    if (a[2] - a[0] < width || a[3] - a[1] < width) checkThin(flat, a, width, report)
    for (const other of shapes.near(a, reach)) {
      if (other <= one) continue
      const b = shapes.rect(other)
      const dx = Math.max(a[0], b[0]) - Math.min(a[2], b[2])
      const dy = Math.max(a[1], b[1]) - Math.min(a[3], b[3])
      if (dx <= 0 && dy <= 0) checkNecks(flat, a, b, width || spacing, report)
      else if (dx >= 0 && dy >= 0) {
        const [distance, least] = [Math.hypot(dx, dy), isWide(a) || isWide(b) ? wideSpacing : spacing]
        // Whatever borders the gap between two corners is nearer to one of them, and is judged by itself.
        if (distance < least && [0, 1].every((x) => !shapes.near(grow(between(a, b), x, 1 - x), -1).length))
          tooNear(distance < spacing ? 'spacing' : 'wideSpacing', layer, distance, least, between(a, b))
      } else {
        const [distance, axis] = dx > 0 ? [dx, 0] : [dy, 1]
        const mayEnclose = distance < holeSide && pieces.root(one) === pieces.root(other)
        if (distance >= spacing && distance >= wideSpacing && !mayEnclose) continue
        for (const gap of shapes.uncovered(between(a, b))) {
          if (distance < spacing) tooNear('spacing', layer, gap[axis + 2] - gap[axis], spacing, gap)
          else if (distance < wideSpacing && (isWide(a) || isWide(b) || bordersWide(shapes, gap, axis, wide)))
            tooNear('wideSpacing', `wide ${layer}`, distance, wideSpacing, gap)
          else if (mayEnclose && areaOf([gap]) < holeArea)
            checkHoles(flat, grow(gap, Math.ceil(holeArea / (spacing || holeSide))), holeArea, report)
        }
      }
    }
  }
}

function checkHoles({ layer, shapes }: FlatLayer, window: Rect, least: number, report: Report): void {
  for (const hole of holes(regionNear(shapes, window))) {
    const rest = hole.flatMap((rect) => shapes.uncovered(rect))
    if (rest.length && areaOf(hole) < least)
      report(
        `${layer}.holeArea`,
        'hole',
        layer,
        `a hole in ${layer} has an area of ${squareMicrons(areaOf(rest))}, needs ${squareMicrons(least)}`,
        boundingBox(rest),
      )
  }
}

/** The pieces that single rectangles could not settle, merged. */
function doubtfulPieces({ shapes, pieces }: FlatLayer, isDoubtful: (piece: number) => boolean): Rect[][] {
  const found = new Map<number, Rect[]>()
  for (let at = 0; at < shapes.count; at++) {
    const piece = pieces.root(at)
    if (!isDoubtful(piece)) continue
    if (!found.has(piece)) found.set(piece, [])
    found.get(piece)!.push(shapes.rect(at))
  }
  return [...found.values()].map((rects) => union(rects))
}

export function checkLayer(flat: FlatLayer, technology: Technology, report: Report): void {
  const { layer, shapes, pieces } = flat
  const { grid, contact, metals } = technology
  const { area } = technology.layers[layer]
  const size = [contact, ...metals.map(({ via }) => via)].find((cut) => cut?.layer === layer)?.size
  const [isLarge, isMisshapen] = [new Uint8Array(shapes.count), new Uint8Array(shapes.count)]
  for (let at = 0; at < shapes.count; at++) {
    const [rect, piece] = [shapes.rect(at), pieces.root(at)]
    const [width, height] = [rect[2] - rect[0], rect[3] - rect[1]]
    if (rect[0] % grid || rect[1] % grid || width % grid || height % grid)
      report('grid', 'grid', layer, `${layer} has a corner off the ${microns(grid)} grid`, rect)
    if (area && width * height >= area) isLarge[piece] = 1
    if (
      size &&
      (width !== size ||
        height !== size ||
        rect[0] !== shapes.corners[4 * piece] ||
        rect[1] !== shapes.corners[4 * piece + 1])
    )
      isMisshapen[piece] = 1
  }
  for (const piece of area ? doubtfulPieces(flat, (own) => !isLarge[own]) : [])
    if (areaOf(piece) < area!)
      report(
        `${layer}.area`,
        'area',
        layer,
        `${layer} has an area of ${squareMicrons(areaOf(piece))}, needs ${squareMicrons(area!)}`,
        boundingBox(piece),
      )
  for (const piece of size ? doubtfulPieces(flat, (own) => !!isMisshapen[own]) : []) {
    const box = boundingBox(piece)
    if (piece.length > 1 || box[2] - box[0] !== size || box[3] - box[1] !== size)
      report(`${layer}.size`, 'size', layer, `${layer} is not a square of ${microns(size!)}`, box)
  }
  checkPairs(flat, technology, report)
}

/** A cut on a plain pad passes at once. Any other is judged as in a cell. */
export function checkEnclosures(
  key: string,
  cuts: FlatLayer,
  metal: FlatLayer,
  [all, axis]: Enclosure,
  report: Report,
): void {
  const most = Math.max(all, axis)
  for (let at = 0; at < cuts.shapes.count; at++) {
    const cut = cuts.shapes.rect(at)
    if (metal.shapes.covers(grow(cut, most, all)) || metal.shapes.covers(grow(cut, all, most))) continue
    const cover = new Area(metal.layer, regionNear(metal.shapes, grow(cut, 2 * most)))
    if (cover.covers(cut)) checkEnclosure(key, new Area(cuts.layer, [cut]), cover, [all, axis], true, report)
    else report(key, 'enclosure', metal.layer, `${metal.layer} does not cover ${cuts.layer}`, cut)
  }
}
