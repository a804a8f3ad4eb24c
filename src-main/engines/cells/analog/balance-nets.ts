/** Evens out what is left between symmetric nets, by widening the tracks of the lighter one towards their shields. */
import type { Cell } from '../../../model/cells/circuit.ts'

const rounds = 3
const closeEnough = 0.005

/** In farads. */
export function wireCapacitance({ capacitors }: Cell, net: string): number {
  return capacitors.reduce((sum, { nets, value }) => sum + (nets.includes(net) ? value : 0), 0)
}

/** By net, the share of the room beside its tracks that they take. `extract` draws with these shares. */
export function balanceNets(pairs: string[][], extract: (widening: Map<string, number>) => Cell): Map<string, number> {
  const widening = new Map<string, number>()
  const excess = (cell: Cell, [light, heavy]: string[]): number =>
    wireCapacitance(cell, light) / wireCapacitance(cell, heavy) - 1
  const plain = extract(widening)
  const searches = pairs
    .map((pair) => (excess(plain, pair) < 0 ? pair : pair.toReversed()))
    .map((pair) => ({ pair, start: excess(plain, pair) }))
    .filter(({ start }) => start < -closeEnough)
  for (const { pair } of searches) widening.set(pair[0], 0.3)
  for (let round = 0; round < rounds && searches.length; round++) {
    const cell = extract(widening)
    for (const { pair, start } of searches) {
      const gain = excess(cell, pair) - start
      if (gain > 0) widening.set(pair[0], Math.min(1, (widening.get(pair[0])! * -start) / gain))
    }
  }
  return widening
}
