/** Estimators say whether a change pays (Stok et al., 1996, section 3). These price logic before it is mapped. */
import type { Aig } from '../../model/logic/aig.ts'
import { toggleRate } from '../../model/bits.ts'
import { Random } from '../../model/random.ts'

export type Goal = 'area' | 'delay' | 'power'

/** How often each node switches in a cycle, by zero-delay simulation of random patterns. */
export function switchingActivity(aig: Aig, seed = 1): Float64Array {
  const words = 16
  const random = new Random(seed)
  const values = aig.simulate(words, () => random.below(2 ** 32))
  return Float64Array.from({ length: aig.size }, (_, node) => toggleRate(values, node * words, words))
}

/** Lower is better. */
export const estimators: Record<Goal, (aig: Aig) => number> = {
  area: (aig) => aig.andCount,
  delay: (aig) => aig.depth() + aig.andCount / (aig.andCount + 1),
  power(aig) {
    const loads = aig.fanoutCounts()
    return switchingActivity(aig).reduce((sum, activity, node) => sum + activity * loads[node], 0)
  },
}

/** Random words, of which some are mostly ones or mostly zeros, so that wide gates switch too. */
export function patternWord(random: Random, word: number): number {
  const draw = (): number => random.below(2 ** 32)
  if (word % 4 < 2) return draw()
  const sparse = word % 4 === 2 ? draw() & draw() : draw() & draw() & draw() & draw()
  return sparse ^ 0x0000ffff
}
