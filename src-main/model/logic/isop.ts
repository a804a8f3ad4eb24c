/** ISOP: the irredundant sum of products of Minato and Morreale, on truth tables. `Bdd.isop` is for too many variables. */
import { variableMasks } from '../bits.ts'

/**
 * Prime cubes that cover `lower` and stay within `upper`. Tables are 32-bit words, and one of under five variables repeats
 * itself. Digit `v` of a cube in base 4 is 1 for variable `v` and 2 for its complement, so its bits are its literals.
 */
export function isop(lower: number[], upper: number[] = lower): number[] {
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
    const low = inWord(on0 & ~allowed1, allowed0, variable - 1, cube + (2 << (2 * variable)))
    const high = inWord(on1 & ~allowed0, allowed1, variable - 1, cube + (1 << (2 * variable)))
    return (low & ~mask) | (high & mask) | inWord((on0 & ~low) | (on1 & ~high), allowed0 & allowed1, variable - 1, cube)
  }
  const inWords = (on: number[], allowed: number[], cube: number): number[] => {
    if (on.length === 1) return [inWord(on[0], allowed[0], 4, cube)]
    if (on.every((word) => !word)) return on
    const half = on.length >> 1
    const weight = (32 * half) ** 2
    const [on0, on1, allowed0, allowed1] = [
      on.slice(0, half),
      on.slice(half),
      allowed.slice(0, half),
      allowed.slice(half),
    ]
    const low = inWords(
      on0.map((word, at) => word & ~allowed1[at]),
      allowed0,
      cube + 2 * weight,
    )
    const high = inWords(
      on1.map((word, at) => word & ~allowed0[at]),
      allowed1,
      cube + weight,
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
