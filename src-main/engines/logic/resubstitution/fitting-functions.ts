/** The library's functions that agree with a table that has don't cares. Tables recur, so searches are remembered. */
import { TruthMap, type Truth } from '../functions/truth-table.ts'
import type { GateLibrary, MatchedFunction } from '../mapping/gate-library.ts'

const mostFound = 16

export function agrees({ low, high }: MatchedFunction, zeros: Truth, ones: Truth): boolean {
  return !((low & zeros.low) | (high & zeros.high) | (~low & ones.low) | (~high & ones.high))
}

export class FittingFunctions {
  private readonly searches: TruthMap<TruthMap<{ found: MatchedFunction[]; scanned: number }>>[] = []

  /** Those that agree as they are or inverted, the cheapest first: at least the ones below `area`, up to a few. */
  find(library: GateLibrary, size: number, zeros: Truth, ones: Truth, area: number): MatchedFunction[] {
    const bySize = (this.searches[size] ??= new TruthMap())
    const byZeros = bySize.get(zeros.low, zeros.high) ?? bySize.set(zeros.low, zeros.high, new TruthMap())
    const search = byZeros.get(ones.low, ones.high) ?? byZeros.set(ones.low, ones.high, { found: [], scanned: 0 })
    const functions = library.bySize[size]
    while (search.scanned < functions.length && search.found.length < mostFound) {
      const entry = functions[search.scanned]
      if (entry.leastArea >= area) break
      if (agrees(entry, zeros, ones) || agrees(entry, ones, zeros)) search.found.push(entry)
      search.scanned++
    }
    return search.found
  }
}
