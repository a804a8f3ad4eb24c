/** Orders gates for the fewest tracks (gate matrix layout, or open stacks: MOSP), and then for short wires. */
import { compareCosts, orderCost, type GateArray, type OrderCost } from '../../../../model/cells/gate-array.ts'
import type { Effort, RunContext } from '../../../../model/run-context.ts'
import { kangOrder } from './kang-order.ts'
import { contracted, gateOrder, netGraph } from './net-graph.ts'
import { shortenWires } from './shorten-wires.ts'
import { beamSearch, exhaustiveSearch } from './track-search.ts'
import { algorithmC, algorithmI } from './two-ended.ts'

export interface GateOrder extends OrderCost {
  order: number[]
  /** No order has fewer tracks. */
  lowerBound: number
  optimal: boolean
  /** The tracks of the paper's two algorithms alone. */
  algorithmC: number
  algorithmI: number
}

/** For an array of 100 nets. A state of a larger one costs more, so it gets fewer. */
const budgets: Record<Effort, { width: number; states: number }> = {
  quick: { width: 20, states: 5_000 },
  normal: { width: 100, states: 300_000 },
  high: { width: 2000, states: 6_000_000 },
}

export function orderGates(array: GateArray, effort: Effort, context: RunContext): GateOrder {
  const tracksOf = (own: number[]): number => orderCost(array, own).tracks
  const constructed = algorithmC(array)
  const improved = algorithmI(array, constructed)
  const found = [improved, kangOrder(array)]
  const fewest = (): number => Math.min(...found.map(tracksOf))
  const graph = netGraph(array)
  /** False when the boundary gates alone keep it from being better. */
  const take = (nets: number[]): boolean => {
    const before = fewest()
    found.push(gateOrder(array, graph, nets))
    return fewest() < before
  }
  const scale = Math.min(1, (100 / graph.neighbours.size) ** 3)
  let lowerBound = Math.max(0, ...array.gates.map((nets) => nets.length))
  for (const width of [1, 10, Math.ceil(budgets[effort].width * scale)].filter((own, at, all) => own <= all[2]))
    while (fewest() > lowerBound) {
      context.checkCancelled()
      const nets = beamSearch(graph, fewest() - 1, width)
      if (!nets || !take(nets)) break
    }

  // A contracted graph is quicker to refute. What it needs, the array needs too.
  const budget = { states: budgets[effort].states * scale }
  const shares = array.left === undefined && array.right === undefined ? [0.3, 0.5, 0.6, 0.7, 0.8, 0.9] : []
  for (const share of shares) {
    const smaller = contracted(graph, Math.ceil(share * graph.neighbours.size))
    context.checkCancelled()
    while (lowerBound < fewest() && exhaustiveSearch(smaller, lowerBound, budget) === 'none') lowerBound++
  }
  while (lowerBound < fewest()) {
    const nets = exhaustiveSearch(graph, fewest() - 1, budget)
    if (nets === 'none') lowerBound = fewest()
    else if (nets === 'unknown' || !take(nets)) break
  }

  const limit = fewest()
  const [order] = found
    .filter((own) => tracksOf(own) === limit)
    .map((own) => shortenWires(array, own, limit))
    .sort((a, b) => compareCosts(orderCost(array, a), orderCost(array, b)))
  const cost = orderCost(array, order)
  return {
    order,
    ...cost,
    lowerBound,
    optimal: cost.tracks === lowerBound,
    algorithmC: tracksOf(constructed),
    algorithmI: tracksOf(improved),
  }
}
