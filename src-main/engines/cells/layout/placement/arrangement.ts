/** The order of legs in a cell, before it has coordinates, and the moves that change it. */
import type { Random } from '../../../../model/random.ts'

export const empty = -1

/**
 * Slots are gate columns, row after row. Each holds at most one N leg and one P leg, whose gates line up.
 * Legs that follow each other in a row share diffusion whenever their nets allow it, across empty slots too.
 */
export class Arrangement {
  readonly rows: number
  readonly slotsPerRow: number
  /** Leg numbers by slot, for N then P. */
  readonly slots: [Int16Array, Int16Array]
  /** By leg: 1 when its drain is on the left. */
  readonly flipped: Uint8Array

  constructor(rows: number, slotsPerRow: number, legs: number) {
    this.rows = rows
    this.slotsPerRow = slotsPerRow
    this.slots = [new Int16Array(rows * slotsPerRow).fill(empty), new Int16Array(rows * slotsPerRow).fill(empty)]
    this.flipped = new Uint8Array(legs)
  }

  copyFrom(other: Arrangement): this {
    this.slots[0].set(other.slots[0])
    this.slots[1].set(other.slots[1])
    this.flipped.set(other.flipped)
    return this
  }

  clone(): Arrangement {
    return new Arrangement(this.rows, this.slotsPerRow, this.flipped.length).copyFrom(this)
  }

  /** Mirrors slots `from` to `to`, both included, on one side. */
  private mirror(side: number, from: number, to: number): void {
    const slots = this.slots[side]
    for (let slot = from; slot <= to; slot++) if (slots[slot] !== empty) this.flipped[slots[slot]] ^= 1
    for (; from < to; from++, to--) {
      const leg = slots[from]
      slots[from] = slots[to]
      slots[to] = leg
    }
  }

  /** Exchanges the blocks `from`..`middle - 1` and `middle`..`to`. Bits 0 and 1 of `mirrored` mirror each. */
  private exchange(side: number, from: number, middle: number, to: number, mirrored: number): void {
    if (!(mirrored & 1)) this.mirror(side, from, middle - 1)
    if (!(mirrored & 2)) this.mirror(side, middle, to)
    this.mirror(side, from, to)
  }

  private swap(side: number, one: number, other: number): void {
    const slots = this.slots[side]
    const leg = slots[one]
    slots[one] = slots[other]
    slots[other] = leg
  }

  /** Applies one random move. `cuts` lists the slots where a block can begin without tearing shared diffusion. */
  perturb(random: Random, cuts: Int16Array, cutCount: number): void {
    const count = this.slots[0].length
    const kind = random.next()
    const sides = random.next()
    const first = sides < 0.85 ? 0 : 1
    const last = sides < 0.7 || sides >= 0.85 ? 1 : 0
    if (kind < 0.05) {
      const slot = random.below(count)
      for (let side = first; side <= last; side++) this.mirror(side, slot, slot)
      return
    }
    const atCuts = random.next() < 0.45
    let from = atCuts ? cuts[random.below(cutCount)] : random.below(count)
    let to = atCuts ? cuts[random.below(cutCount)] : random.below(count + 1)
    if (random.next() < 0.4) to = Math.max(0, Math.min(count, from + random.below(11) - 5))
    if (from > to) [from, to] = [to, from]
    if (--to <= from) {
      from = random.below(count - 1)
      to = from + 1
    }
    if (kind < 0.17) {
      const side = random.below(2)
      if (sides < 0.4) this.swap(1 - side, from, to)
      this.swap(side, from, to)
    } else if (kind < 0.45) {
      for (let side = first; side <= last; side++) this.mirror(side, from, to)
    } else {
      const short = 1 + random.below(Math.min(to - from, 1 + random.below(5)))
      let middle = random.next() < 0.5 ? from + short : to + 1 - short
      const cut = cuts[random.below(cutCount)]
      if (cut > from && cut <= to && random.next() < 0.6) middle = cut
      const mirrored = random.next() < 0.55 ? 0 : 1 + random.below(2)
      for (let side = first; side <= last; side++) this.exchange(side, from, middle, to, mirrored)
    }
  }
}
