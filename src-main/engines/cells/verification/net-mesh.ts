/**
 * The resistances of one net by finite volumes. Each sheet is cut into tiles, and a contact's conductance is spread
 * over its area. A channel is far more resistive than what feeds it, and a gate is a capacitor, so a terminal takes its
 * current evenly over its places, and its voltage is their mean.
 */
import { boundingBox, overlaps, type Rect } from '../../../model/geometry.ts'
import { nearPairs } from '../../../model/region.ts'
import { UnionFind } from '../../../model/union-find.ts'
import { factorMesh, type Branch } from '../../../solvers/resistor-mesh.ts'
import { areaOf, common, edgeLength } from './derived-layers.ts'

/** One connected piece of one layer. */
export interface Sheet {
  rects: Rect[]
  ohmsPerSquare: number
  /** The longest side of a tile. */
  step: number
}

export interface Cut {
  box: Rect
  ohms: number
  sheets: [Sheet, Sheet]
}

/** Areas of sheets, or else stretches of their outlines as rectangles without thickness. */
export type Places = { sheet: Sheet; box: Rect }[]

interface Tile {
  box: Rect
  node: number
}

/** Grid lines on every edge, and evenly between those that are more than a step apart. */
function gridLines(boxes: Rect[], axis: number, step: number): number[] {
  const edges = [...new Set(boxes.flatMap((box) => [box[axis], box[axis + 2]]))].sort((a, b) => a - b)
  return edges.flatMap((from, at) => {
    const gap = (edges[at + 1] ?? from) - from
    const parts = Math.max(1, Math.ceil(gap / step))
    return Array.from({ length: parts }, (_, part) => from + (gap * part) / parts)
  })
}

function tileSheet(sheet: Sheet, marks: Rect[], join: (a: Tile, b: Tile, siemens: number) => void): Tile[] {
  const outline = boundingBox(sheet.rects)
  const boxes = [...sheet.rects, ...marks.map((mark) => common(mark, outline))]
  const [xs, ys] = [0, 1].map((axis) => gridLines(boxes, axis, sheet.step))
  const tiles = new Map<number, Tile>()
  for (const [x0, y0, x1, y1] of sheet.rects)
    for (let i = xs.indexOf(x0); xs[i] < x1; i++)
      for (let j = ys.indexOf(y0); ys[j] < y1; j++)
        tiles.set(i * ys.length + j, { box: [xs[i], ys[j], xs[i + 1], ys[j + 1]], node: 0 })
  for (const [key, tile] of tiles)
    for (const axis of [0, 1]) {
      const next = tiles.get(key + (axis ? 1 : ys.length))
      if (!next) continue
      const distance = (next.box[axis + 2] - tile.box[axis]) / 2
      join(tile, next, (tile.box[3 - axis] - tile.box[1 - axis]) / distance / sheet.ohmsPerSquare)
    }
  return [...tiles.values()]
}

/**
 * Entry i, j is the voltage of terminal i over terminal 0 when one ampere flows from terminal j to terminal 0.
 * There is none if the sheets and cuts do not hang together, as when a well is part of the way.
 */
export function resistanceMatrix(sheets: Sheet[], cuts: Cut[], terminals: Places[]): number[][] | undefined {
  const links: [Tile, Tile, number][] = []
  const tilesOf = new Map(
    sheets.map((sheet) => {
      const marks = [
        ...cuts.filter((cut) => cut.sheets.includes(sheet)),
        ...terminals.flat().filter((place) => place.sheet === sheet),
      ]
      const boxes = marks.map(({ box }) => box)
      return [sheet, tileSheet(sheet, boxes, (...link) => links.push(link))]
    }),
  )
  for (const { box, ohms, sheets: ends } of cuts) {
    const [below, above] = ends.map((sheet) => tilesOf.get(sheet)!.filter((tile) => overlaps(tile.box, box)))
    const [low, high] = [below, above].map((tiles) => tiles.map((tile) => tile.box))
    nearPairs(low, high, 0, (i, j) => {
      const share = areaOf([common(low[i], high[j])]) / areaOf([box])
      if (share > 0) links.push([below[i], above[j], share / ohms])
    })
  }
  const tiles = [...tilesOf.values()].flat()
  const outline = boundingBox(tiles.map(({ box }) => box))
  const long = +(outline[3] - outline[1] > 2 * (outline[2] - outline[0]))
  tiles.sort((a, b) => a.box[long + 2] - b.box[long + 2]).forEach((tile, node) => (tile.node = node))
  const branches = links.map(([a, b, siemens]): Branch => [a.node, b.node, siemens])
  const pieces = new UnionFind(tiles.length)
  for (const [a, b] of branches) pieces.join(a, b)
  if (tiles.some(({ node }) => pieces.root(node) !== pieces.root(0))) return undefined

  const spreads = terminals.map((places) => spreadOver(places, tilesOf, tiles.length))
  const solve = factorMesh(tiles.length, branches)
  const currents = spreads.map(({ shares }) => shares.map((share, node) => share - spreads[0].shares[node]))
  return currents.map((own, i) => {
    const voltages = solve(own)
    return currents.map((other, j) => {
      let ohms = i && j ? spreads[0].ohms + (i === j ? spreads[i].ohms : 0) : 0
      for (let node = 0; node < other.length; node++) ohms += other[node] * voltages[node]
      return ohms
    })
  })
}

/** Each tile's share of a terminal's current, and the resistance from an edge to the centres of its tiles. */
function spreadOver(places: Places, tilesOf: Map<Sheet, Tile[]>, size: number): { shares: Float64Array; ohms: number } {
  const shares = new Float64Array(size)
  let [total, loss] = [0, 0]
  for (const { sheet, box } of places) {
    const isEdge = areaOf([box]) === 0
    for (const tile of tilesOf.get(sheet)!) {
      if (tile.box[0] > box[2] || tile.box[2] < box[0] || tile.box[1] > box[3] || tile.box[3] < box[1]) continue
      const part = common(tile.box, box)
      const amount = isEdge ? edgeLength(part) : areaOf([part])
      shares[tile.node] += amount
      total += amount
      if (isEdge && amount) loss += (sheet.ohmsPerSquare * areaOf([tile.box])) / 2
    }
  }
  return { shares: shares.map((amount) => amount / total), ohms: loss / total ** 2 }
}
