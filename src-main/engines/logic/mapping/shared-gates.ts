/** Finds where one cell with several outputs, such as a full adder, can make several nodes. */
import type { Choice } from './cover-state.ts'
import { cutWords, highAt, leavesAt, lowAt, type PriorityCuts } from './priority-cuts.ts'
import type { GateLibrary, Match, MatchedFunction } from './gate-library.ts'

/** A node that an output of such a cell could make. */
interface Member {
  node: number
  cut: number
  entry: MatchedFunction
  /** The node is the complement of the entry's function. */
  sign: number
}

/** One instance: the members that it makes, by their place in the group, and in which polarity. */
type Plan = { member: number; phase: number; match: Match }[]

/** The ways to place one cell on the leaves that the members share. */
function plansFor(members: Member[]): Plan[] {
  const byWiring = new Map<string, Plan>()
  members.forEach(({ entry, sign }, member) =>
    entry.sharedMatches.forEach((matches, phase) => {
      for (const match of matches) {
        const key = `${match.type!.cell} ${match.leaves.join()} ${match.inverted}`
        byWiring.set(key, [...(byWiring.get(key) ?? []), { member, phase: phase ^ sign, match }])
      }
    }),
  )
  // Of the orders of symmetric inputs, one is enough.
  const distinct = new Map<string, Plan>()
  for (const plan of byWiring.values()) {
    const { leaves, inverted } = plan[0].match
    const invertedLeaves = leaves.reduce((mask, leaf, pin) => mask | (((inverted >> pin) & 1) << leaf), 0)
    const key = `${plan.map(({ member, phase }) => 2 * member + phase).join()} ${invertedLeaves}`
    const isSmallest = plan[0].match.area < (distinct.get(key)?.[0].match.area ?? Infinity)
    if (isSmallest && new Set(plan.map(({ match }) => match.type)).size > 1) distinct.set(key, plan)
  }
  const plans = [...distinct.values()]
  const smallest = Math.min(...plans.map(([{ match }]) => match.area))
  return plans.filter(([{ match }]) => match.area <= mostOverSmallest * smallest)
}

/** A larger cell of the same function costs more than the inverters that it could save. */
const mostOverSmallest = 1.4

/** By literal. Instances are numbered from `2 * size`, and there are at most `4 * size`. */
export function findSharedGates(cuts: PriorityCuts, size: number, library: GateLibrary): Map<number, Choice[]> {
  const { words } = cuts
  const groups = new Map<string, Member[]>()
  for (let node = 1; node < size; node++)
    for (let at = 0, cut = cuts.first(node); at < cuts.counts[node]; at++, cut += cutWords) {
      const sign = words[cut + lowAt] & 1
      // Two outputs on two inputs save next to nothing, and every AND would match one.
      const entry = words[cut] > 2 ? library.lookUp(words[cut + lowAt] ^ -sign, words[cut + highAt] ^ -sign) : undefined
      if (!entry?.sharedMatches.some(({ length }) => length)) continue
      const key = words.subarray(cut + leavesAt, cut + leavesAt + words[cut]).join()
      groups.set(key, [...(groups.get(key) ?? []), { node, cut, entry, sign }])
    }
  const known = new Map<string, Plan[]>()
  const byLiteral = new Map<number, Choice[]>()
  let instance = 2 * size
  for (const members of groups.values()) {
    const key = members.map(({ entry, sign }) => `${entry.low ^ sign} ${entry.high}`).join()
    if (!known.has(key)) known.set(key, plansFor(members))
    for (const plan of known.get(key)!) {
      if (instance === 6 * size) return byLiteral
      for (const { member, phase, match } of plan) {
        const literal = 2 * members[member].node + phase
        byLiteral.set(literal, [...(byLiteral.get(literal) ?? []), { cut: members[member].cut, match, instance }])
      }
      instance++
    }
  }
  return byLiteral
}
