/**
 * A start for the 0-1 program of skew directions, whose relaxation is too weak to guide a search: annealing, in which a
 * version may go without what it needs, at a price.
 */
import type { Random } from '../../../model/random.ts'
import { accepts, temperatureAt } from '../../../solvers/annealing.ts'

/** Returns 1 for each version that is built. Every node gets at least one. */
export function annealVersions(needs: number[][], prices: number[], sweeps: number, random: Random): Uint8Array {
  const neededBy = needs.map((): number[] => [])
  needs.forEach((own, version) => own.forEach((needed) => neededBy[needed].push(version)))
  const built = new Uint8Array(needs.length).fill(1)
  const unmet = new Int32Array(needs.length)
  const toggle = (version: number): number => {
    built[version] ^= 1
    const sign = built[version] ? 1 : -1
    let change = sign * (1 + (unmet[version] ? prices[version] : 0))
    for (const user of neededBy[version]) {
      unmet[user] -= sign
      if (built[user] && unmet[user] === Number(sign < 0)) change -= sign * prices[user]
    }
    return change
  }
  for (let sweep = 0; sweep < sweeps + 5; sweep++) {
    const temperature = sweep < sweeps ? temperatureAt({ from: 0.9, to: 0.153 }, sweep / sweeps) : 0
    for (let node = 0; 2 * node < needs.length; node++) {
      const version = 2 * node + random.below(2)
      const both = built[version] && !built[version ^ 1]
      const change = toggle(version) + (both ? toggle(version ^ 1) : 0)
      if (accepts(change, temperature, random)) continue
      if (both) toggle(version ^ 1)
      toggle(version)
    }
  }
  return built
}
