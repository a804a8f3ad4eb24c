/** Truth tables in 32-bit words. A table of fewer variables than its words hold repeats itself. */
import type { Cube } from '../../../model/logic/cover.ts'

export { countOnes } from '../../../model/bits.ts'

export const variableMasks = Int32Array.of(0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000)

export function variableWord(variable: number, word: number): number {
  return variable < 5 ? variableMasks[variable] : -((word >> (variable - 5)) & 1)
}

/** A function of up to six variables, changed in place. */
export class Truth {
  low = 0
  high = 0

  set(low: number, high: number): this {
    this.low = low
    this.high = high
    return this
  }

  static of(valueAt: (row: number) => boolean | number): Truth {
    const truth = new Truth()
    for (let row = 0; row < 32; row++) {
      truth.low |= +valueAt(row) << row
      truth.high |= +valueAt(row + 32) << row
    }
    return truth
  }

  dependsOn(variable: number): boolean {
    const { low, high } = this
    if (variable === 5) return low !== high
    const shift = 1 << variable
    return ((((low << shift) ^ low) | ((high << shift) ^ high)) & variableMasks[variable]) !== 0
  }

  flip(variable: number): this {
    const { low, high } = this
    if (variable === 5) return this.set(high, low)
    const mask = variableMasks[variable]
    const shift = 1 << variable
    return this.set(
      ((low & mask) >>> shift) | ((low << shift) & mask),
      ((high & mask) >>> shift) | ((high << shift) & mask),
    )
  }

  /** `first` is the smaller. */
  swap(first: number, second: number): this {
    const { low, high } = this
    const mask = variableMasks[first]
    if (second === 5) {
      const shift = 1 << first
      return this.set((low & ~mask) | ((high << shift) & mask), (high & mask) | ((low & mask) >>> shift))
    }
    const moving = mask & ~variableMasks[second]
    const shift = (1 << second) - (1 << first)
    const lowChange = (low ^ (low >>> shift)) & moving
    const highChange = (high ^ (high >>> shift)) & moving
    return this.set(low ^ lowChange ^ (lowChange << shift), high ^ highChange ^ (highChange << shift))
  }
}

/** Values by six-variable function. */
export class TruthMap<T> {
  private readonly entries = new Map<number, { low: number; high: number; value: T }>()

  get(low: number, high: number): T | undefined {
    return this.entries.get(this.key(low, high))?.value
  }

  set(low: number, high: number, value: T): T {
    this.entries.set(this.key(low, high), { low, high, value })
    return value
  }

  private key(low: number, high: number): number {
    for (
      let key = (Math.imul(low ^ (low >>> 15), 0x9e3779b1) + Math.imul(high ^ (high >>> 13), 0x85ebca6b)) >>> 3;
      ;
      key++
    ) {
      const entry = this.entries.get(key)
      if (!entry || (entry.low === low && entry.high === high)) return key
    }
  }
}

/**
 * An irredundant sum of primes between two tables (Minato and Morreale). In a cube, bit `2v` is variable `v` and bit
 * `2v + 1` its complement.
 */
export function irredundantSum(lower: number[], upper: number[] = lower): number[] {
  const cubes: number[] = []
  const inWord = (on: number, allowed: number, variable: number, cube: number): number => {
    if (!on) return 0
    if (allowed === -1) {
      cubes.push(cube)
      return -1
    }
    const mask = variableMasks[variable]
    const shift = 1 << variable
    const on0 = (on & ~mask) | ((on & ~mask) << shift)
    const on1 = (on & mask) | ((on & mask) >>> shift)
    const allowed0 = (allowed & ~mask) | ((allowed & ~mask) << shift)
    const allowed1 = (allowed & mask) | ((allowed & mask) >>> shift)
    const low = inWord(on0 & ~allowed1, allowed0, variable - 1, cube | (2 << (2 * variable)))
    const high = inWord(on1 & ~allowed0, allowed1, variable - 1, cube | (1 << (2 * variable)))
    return (low & ~mask) | (high & mask) | inWord((on0 & ~low) | (on1 & ~high), allowed0 & allowed1, variable - 1, cube)
  }
  const inWords = (on: number[], allowed: number[], cube: number): number[] => {
    if (on.length === 1) return [inWord(on[0], allowed[0], 4, cube)]
    if (on.every((word) => !word)) return on
    const half = on.length >> 1
    const variable = 36 - Math.clz32(half)
    const [on0, on1, allowed0, allowed1] = [
      on.slice(0, half),
      on.slice(half),
      allowed.slice(0, half),
      allowed.slice(half),
    ]
    const low = inWords(
      on0.map((word, at) => word & ~allowed1[at]),
      allowed0,
      cube | (2 << (2 * variable)),
    )
    const high = inWords(
      on1.map((word, at) => word & ~allowed0[at]),
      allowed1,
      cube | (1 << (2 * variable)),
    )
    const rest = on0.map((word, at) => (word & ~low[at]) | (on1[at] & ~high[at]))
    const both = inWords(
      rest,
      allowed0.map((word, at) => word & allowed1[at]),
      cube,
    )
    return on.map((_, at) => (at < half ? low[at] | both[at] : high[at - half] | both[at - half]))
  }
  inWords(lower, upper, 0)
  return cubes
}

/** The literals of a cube of `irredundantSum`, where variable `v` has the literal `2 * v + offset`. */
export function cubeLiterals(cube: number, offset = 0): Cube {
  const literals: number[] = []
  for (let rest = cube; rest; rest &= rest - 1) literals.push(31 - Math.clz32(rest & -rest) + offset)
  return literals
}
