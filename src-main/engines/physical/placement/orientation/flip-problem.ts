/**
 * The choice of flips along one axis. A net's span is the greatest of its pins' places plus the greatest of their
 * negatives, so the length is a sum of terms, each the greatest of some values that depend on one cell's flip.
 * A cell that can never set a term is left out of it. Cells depend on each other only where they share a term.
 */
import type { Block } from '../../../../model/physical/placement.ts'

export interface Term {
  /** What it is at least, whatever the flips. */
  floor: number
  cells: number[]
  /** For each of the cells in turn: unflipped, and flipped. */
  values: number[]
}

export function termValue({ floor, cells, values }: Term, flips: Uint8Array): number {
  let most = floor
  for (let at = 0; at < cells.length; at++) most = Math.max(most, values[2 * at + flips[cells[at]]])
  return most
}

export class FlipProblem {
  /** The block's own array. */
  readonly flips: Uint8Array
  readonly termsOf = new Map<number, Term[]>()

  constructor(block: Block, nets: number[][], axis: 0 | 1, isFree: (cell: number) => boolean) {
    const [corners, sizes, offsets] = axis ? [block.y, block.height, block.pinY] : [block.x, block.width, block.pinX]
    const flips = (this.flips = axis ? block.flipY : block.flipX)
    for (const pins of nets)
      for (const sign of [1, -1]) {
        const reach = new Map<number, [number, number]>()
        for (const pin of pins) {
          const cell = block.pinCell[pin]
          const centre = corners[cell] + sizes[cell] / 2
          const [plain, flipped] = reach.get(cell) ?? [-Infinity, -Infinity]
          reach.set(cell, [
            Math.max(plain, sign * (centre + offsets[pin])),
            Math.max(flipped, sign * (centre - offsets[pin])),
          ])
        }
        const term: Term = { floor: -Infinity, cells: [], values: [] }
        for (const [cell, both] of reach)
          term.floor = Math.max(term.floor, isFree(cell) ? Math.min(...both) : both[flips[cell]])
        for (const [cell, both] of reach) {
          if (!isFree(cell) || Math.max(...both) <= term.floor) continue
          term.cells.push(cell)
          term.values.push(...both)
          if (this.termsOf.has(cell)) this.termsOf.get(cell)!.push(term)
          else this.termsOf.set(cell, [term])
        }
      }
  }

  termsAround(cells: number[]): Term[] {
    return [...new Set(cells.flatMap((cell) => this.termsOf.get(cell)!))]
  }

  length(terms: Term[]): number {
    let sum = 0
    for (const term of terms) sum += termValue(term, this.flips)
    return sum
  }

  /** Up to `most` cells that depend on the first, the nearest first, without those that are `taken`. */
  neighbourhood(first: number, most: number, taken?: Set<number>): number[] {
    const found = new Set([first])
    for (const cell of found)
      for (const term of this.termsOf.get(cell)!)
        for (const other of term.cells) {
          if (found.size === most) return [...found]
          if (!taken?.has(other)) found.add(other)
        }
    return [...found]
  }

  /** The dependent groups, with those of more than `most` cells cut into connected pieces. */
  groups(most = Infinity): number[][] {
    const taken = new Set<number>()
    const groups: number[][] = []
    for (const first of this.termsOf.keys()) {
      if (taken.has(first)) continue
      groups.push(this.neighbourhood(first, most, taken))
      for (const cell of groups.at(-1)!) taken.add(cell)
    }
    return groups
  }

  /** Gives the cells these flips if that is shorter, and says whether it did. */
  offer(cells: number[], flips: number[]): boolean {
    const terms = this.termsAround(cells)
    const [before, old] = [this.length(terms), cells.map((cell) => this.flips[cell])]
    cells.forEach((cell, at) => (this.flips[cell] = flips[at]))
    if (this.length(terms) < before - leastGain) return true
    cells.forEach((cell, at) => (this.flips[cell] = old[at]))
    return false
  }
}

/** Less than this is rounding. */
export const leastGain = 1e-4
