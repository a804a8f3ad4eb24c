/** Finds where one cell with several outputs, such as a full adder, can make several nodes. */
import type { Choice } from './cover-state.ts'
import { cutWords, highAt, leavesAt, lowAt, type Cuts } from './cuts.ts'
import type { GateLibrary, Match } from './gate-library.ts'

function invertedLeaves({ leaves, inverted }: Match): number {
  return leaves.reduce((mask, leaf, pin) => mask | (((inverted >> pin) & 1) << leaf), 0)
}

/** By literal. Instances are numbered from `2 * size`. */
export function findSharedGates(cuts: Cuts, size: number, library: GateLibrary): Map<number, Choice[]> {
  const { words } = cuts
  const groups = new Map<string, (Choice & { literal: number })[]>()
  for (let node = 1; node < size; node++)
    for (let at = 0, cut = cuts.first(node); at < cuts.counts[node]; at++, cut += cutWords) {
      const sign = words[cut + lowAt] & 1
      // Two outputs on two inputs save next to nothing, and every AND would match one.
      const entry = words[cut] > 2 ? library.lookUp(words[cut + lowAt] ^ -sign, words[cut + highAt] ^ -sign) : undefined
      entry?.sharedMatches.forEach((matches, phase) => {
        for (const match of matches) {
          const inputs = match.leaves.map(
            (leaf, pin) => 2 * words[cut + leavesAt + leaf] + ((match.inverted >> pin) & 1),
          )
          const key = `${match.type!.cell} ${inputs.join()}`
          if (!groups.has(key)) groups.set(key, [])
          groups.get(key)!.push({ literal: 2 * node + (phase ^ sign), cut, match, instance: -1 })
        }
      })
    }
  const byLiteral = new Map<number, Choice[]>()
  const seen = new Set<string>()
  for (const group of groups.values()) {
    if (new Set(group.map(({ match }) => match!.type)).size < 2 || seen.size === 4 * size) continue
    // Of the orders of symmetric inputs, one is enough.
    const key = `${group.map(({ literal }) => literal).join()} ${group[0].cut} ${invertedLeaves(group[0].match!)}`
    if (seen.has(key)) continue
    const instance = 2 * size + seen.size
    seen.add(key)
    for (const { literal, cut, match } of group)
      byLiteral.set(literal, [...(byLiteral.get(literal) ?? []), { cut, match, instance }])
  }
  return byLiteral
}
