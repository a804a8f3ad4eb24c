/** The function that a switch network must have: a truth table, its prime cubes, and covers by them. */
import { countOnes, setBits } from '../../../model/bits.ts'

/** `2v` is variable `v`, and `2v + 1` its complement. */
export type Literal = number
/** A set of literals: bit `l` for literal `l`. */
export type Cube = number

export const maxVariables = 15

export const cubeSize = countOnes

export const isContradictory = (cube: Cube): boolean => (cube & (cube >>> 1) & 0x15555555) !== 0

/** Truth tables are big integers: bit `r` is the value in row `r`, where variable `v` is bit `v` of the row. */
export class TruthSpace {
  readonly variables: number
  readonly all: bigint
  /** By literal. */
  readonly tables: bigint[] = []

  constructor(variables: number) {
    this.variables = variables
    this.all = (1n << (1n << BigInt(variables))) - 1n
    for (let variable = 0; variable < variables; variable++) {
      const low = this.all / ((1n << (1n << BigInt(variable))) + 1n)
      this.tables.push(this.all ^ low, low)
    }
  }

  cube(cube: Cube): bigint {
    return setBits(cube).reduce((table, literal) => table & this.tables[literal], this.all)
  }

  /** The function with the literal made true, whatever the row says of its variable. */
  cofactor(table: bigint, literal: Literal): bigint {
    const half = table & this.tables[literal]
    const shift = 1n << BigInt(literal >> 1)
    return half | (literal & 1 ? half << shift : half >> shift)
  }

  /** The literals that every network of the function needs: those that make it true somewhere. */
  neededLiterals(table: bigint): Literal[] {
    return [...this.tables.keys()].filter(
      (literal) => this.cofactor(table, literal) & ~this.cofactor(table, literal ^ 1),
    )
  }

  primes(table: bigint, known = new Map<bigint, Cube[]>(), from = 0): Cube[] {
    if (!table || table === this.all) return table ? [0] : []
    if (known.has(table)) return known.get(table)!
    const halves = [2 * from, 2 * from + 1].map((literal) => this.cofactor(table, literal))
    const shared = new Set(this.primes(halves[0] & halves[1], known, from + 1))
    const own = halves.flatMap((half, at) =>
      this.primes(half, known, from + 1).flatMap((cube) => (shared.has(cube) ? [] : cube | (1 << (2 * from + at)))),
    )
    return known.set(table, [...shared, ...own]).get(table)!
  }

  /** An irredundant cover of `table` by these cubes. Unlike an ISOP it keeps the smallest, since they bound the stack. */
  irredundantCover(table: bigint, cubes: Cube[]): Cube[] {
    const sorted = cubes.toSorted((a, b) => cubeSize(b) - cubeSize(a) || a - b)
    const tables = sorted.map((cube) => this.cube(cube))
    const later = [0n]
    for (const own of tables.toReversed()) later.push(later.at(-1)! | own)
    let kept = 0n
    return sorted.filter((_, at) => {
      const needed = (table & ~(kept | later[sorted.length - 1 - at])) !== 0n
      if (needed) kept |= tables[at]
      return needed
    })
  }

  /** The minimum decision chain: no network of the function has a lower stack. */
  leastStack(table: bigint, primes: Cube[]): number {
    return Math.max(0, ...this.irredundantCover(table, primes).map(cubeSize))
  }
}
