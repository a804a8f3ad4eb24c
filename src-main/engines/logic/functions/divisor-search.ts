/**
 * The search of resubstitution: expresses an incompletely specified function by a few AND gates over given divisors. It
 * looks for one, two, three or four literals that do it, and otherwise takes the term that covers most and goes on with
 * what is left.
 */
import { countOnes } from '../../../model/bits.ts'
import { Subgraph } from './subgraph.ts'

const mostBinate = 24
const mostTerms = 20

/** The product of two literals of divisors, which may be the same, and how much of the wanted set it covers. */
interface Term {
  a: number
  b: number
  covered: number
}

export class DivisorSearch {
  private tables: Int32Array = new Int32Array(0)
  private starts: readonly number[] = []
  private words = 0
  private subgraph = new Subgraph(0)

  /** Divisor `d` is `words` words of `tables` from `starts[d]`. `sets` are where the function is 0, and where it is 1. */
  find(
    tables: Int32Array,
    starts: readonly number[],
    words: number,
    sets: Int32Array[],
    mostGates: number,
  ): Subgraph | undefined {
    this.tables = tables
    this.starts = starts
    this.words = words
    const subgraph = (this.subgraph = new Subgraph(starts.length))
    subgraph.root = this.express(sets, mostGates)
    return subgraph.root < 0 ? undefined : subgraph
  }

  /** Returns a literal of the subgraph, or -1. */
  private express(sets: Int32Array[], budget: number): number {
    const sizes = [this.count(sets[0]), this.count(sets[1])]
    if (!sizes[0] || !sizes[1]) return sizes[1] ? 1 : 0
    // `terms[side]` are true only within `sets[side]`.
    const terms: Term[][] = [[], []]
    const binate: number[] = []
    for (let divisor = 0; divisor < this.starts.length; divisor++) {
      const met = this.meetings(this.starts[divisor], sets[0], sets[1])
      if (met === 15) {
        if (binate.length < mostBinate) binate.push(divisor)
        continue
      }
      if (met === 6 || met === 9) return 2 * divisor + 2 + (met & 1)
      if (!budget) continue
      for (let complement = 0; complement < 2; complement++) {
        const own = (met >> (2 * complement)) & 3
        const literal = 2 * divisor + complement
        if (own === 1 || own === 2) terms[own - 1].push(this.term(literal, literal, sets[own - 1]))
      }
    }
    if (!budget) return -1
    for (let side = 0; side < 2; side++) {
      strongest(terms[side])
      const found = this.cover(terms[side], terms[side], sets[side], sizes[side])
      if (found >= 0) return found ^ side ^ 1
    }
    if (budget < 2) return -1
    const products = this.products(binate, sets)
    for (let side = 0; side < 2; side++) {
      const found = this.cover(terms[side], products[side], sets[side], sizes[side])
      if (found >= 0) return found ^ side ^ 1
    }
    if (budget > 2) {
      const parity = this.parity(binate, sets)
      if (parity >= 0) return parity
      for (let side = 0; side < 2; side++) {
        const found = this.cover(products[side], products[side], sets[side], sizes[side])
        if (found >= 0) return found ^ side ^ 1
      }
    }
    return this.peel([terms[0][0], terms[1][0], products[0][0], products[1][0]], sets, sizes, budget)
  }

  private peel(candidates: (Term | undefined)[], sets: Int32Array[], sizes: number[], budget: number): number {
    const worth = candidates.map((term, at) => (term ? term.covered / sizes[at & 1] / (at < 2 ? 1 : 2) : 0))
    const best = worth.indexOf(Math.max(...worth))
    const term = candidates[best]
    const left = budget - (best < 2 ? 1 : 2)
    if (!term || left < 1) return -1
    const side = best & 1
    const rest = sets.slice()
    rest[side] = sets[side].map((word, at) => (at < this.words ? word & ~this.termWord(term, at) : 0))
    const inner = this.express(rest, left)
    return inner < 0 ? -1 : this.subgraph.or(this.literalOf(term), inner ^ side ^ 1) ^ side ^ 1
  }

  /** Bits 0 and 1: the divisor is true somewhere in the first and in the second set. Bits 2 and 3: it is false there. */
  private meetings(start: number, zeros: Int32Array, ones: Int32Array): number {
    const { tables, words } = this
    let met = 0
    for (let word = 0; word < words && met !== 15; word++) {
      const value = tables[start + word]
      if (value & zeros[word]) met |= 1
      if (value & ones[word]) met |= 2
      if (~value & zeros[word]) met |= 4
      if (~value & ones[word]) met |= 8
    }
    return met
  }

  private products(binate: number[], sets: Int32Array[]): Term[][] {
    const { tables, starts, words } = this
    const [zeros, ones] = sets
    const products: Term[][] = [[], []]
    for (let first = 1; first < binate.length; first++)
      for (let second = 0, from = starts[binate[first]]; second < first; second++) {
        const other = starts[binate[second]]
        let met = 0
        for (let word = 0; word < words && met !== 255; word++) {
          const a = tables[from + word]
          const b = tables[other + word]
          const zero = zeros[word]
          const one = ones[word]
          met |= (a & b & zero ? 1 : 0) | (a & b & one ? 2 : 0) | (~a & b & zero ? 4 : 0) | (~a & b & one ? 8 : 0)
          met |=
            (a & ~b & zero ? 16 : 0) | (a & ~b & one ? 32 : 0) | (~(a | b) & zero ? 64 : 0) | (~(a | b) & one ? 128 : 0)
        }
        for (let signs = 0; met !== 255 && signs < 4; signs++) {
          const own = (met >> (2 * signs)) & 3
          if ((own === 1 || own === 2) && products[own - 1].length < 3 * mostTerms)
            products[own - 1].push(
              this.term(2 * binate[first] + (signs & 1), 2 * binate[second] + (signs >> 1), sets[own - 1]),
            )
        }
      }
    return products.map(strongest)
  }

  private parity(binate: number[], [zeros, ones]: Int32Array[]): number {
    const { tables, starts, words } = this
    for (let first = 1; first < binate.length; first++)
      for (let second = 0; second < first; second++) {
        let fails = 0
        for (let word = 0; word < words && fails !== 3; word++) {
          const value = tables[starts[binate[first]] + word] ^ tables[starts[binate[second]] + word]
          if ((value & zeros[word]) | (~value & ones[word])) fails |= 1
          if ((~value & zeros[word]) | (value & ones[word])) fails |= 2
        }
        if (fails !== 3) return this.subgraph.xor(2 * binate[first] + 2, 2 * binate[second] + 2) ^ (fails & 1)
      }
    return -1
  }

  /** The OR of a term of each list that covers the set, or -1. */
  private cover(firsts: Term[], seconds: Term[], set: Int32Array, size: number): number {
    for (const first of firsts)
      for (const second of seconds) {
        if (first === second || first.covered + second.covered < size) break
        let word = 0
        while (word < this.words && !(set[word] & ~this.termWord(first, word) & ~this.termWord(second, word))) word++
        if (word === this.words) return this.subgraph.or(this.literalOf(first), this.literalOf(second))
      }
    return -1
  }

  private termWord({ a, b }: Term, word: number): number {
    const { tables, starts } = this
    return (tables[starts[a >> 1] + word] ^ -(a & 1)) & (tables[starts[b >> 1] + word] ^ -(b & 1))
  }

  private term(a: number, b: number, set: Int32Array): Term {
    const term = { a, b, covered: 0 }
    for (let word = 0; word < this.words; word++) term.covered += countOnes(this.termWord(term, word) & set[word])
    return term
  }

  private literalOf({ a, b }: Term): number {
    return this.subgraph.and(a + 2, b + 2)
  }

  private count(set: Int32Array): number {
    let count = 0
    for (let word = 0; word < this.words; word++) count += countOnes(set[word])
    return count
  }
}

function strongest(terms: Term[]): Term[] {
  if (terms.length > 1) terms.sort((a, b) => b.covered - a.covered)
  if (terms.length > mostTerms) terms.length = mostTerms
  return terms
}
