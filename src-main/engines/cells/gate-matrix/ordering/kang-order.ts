/** Kang's linear ordering as GM uses it (van Lieshout and van Ginneken, 1987), from each most lightly connected seed. */
import {
  gatesByNet,
  innerGates,
  orderCost,
  withBoundaries,
  type GateArray,
} from '../../../../model/cells/gate-array.ts'

const seedsTried = 8

function orderFrom(array: GateArray, seed: number): number[] {
  const { gates } = array
  const byNet = gatesByNet(array)
  const unplaced = byNet.map((own) => own.length)
  const out = new Set(innerGates(array))
  const order: number[] = []
  const isOpen = (net: number): boolean => unplaced[net] < byNet[net].length
  const rank = (gate: number): number[] => {
    const [open, ending] = [gates[gate].filter(isOpen).length, gates[gate].filter((net) => unplaced[net] === 1).length]
    return [Number(!open), gates[gate].length - open - ending, -ending, gates[gate].length]
  }
  for (let gate: number | undefined = seed; gate !== undefined;) {
    if (out.delete(gate)) order.push(gate)
    for (const net of gates[gate]) unplaced[net]--
    let best: number[] | undefined
    gate = undefined
    for (const candidate of out) {
      const own = rank(candidate)
      if (!best || (own.map((value, at) => value - best![at]).find(Boolean) ?? 0) < 0) [gate, best] = [candidate, own]
    }
  }
  return withBoundaries(array, order)
}

export function kangOrder(array: GateArray): number[] {
  const inner = innerGates(array)
  if (!inner.length) return withBoundaries(array, [])
  const lightest = Math.min(...inner.map((gate) => array.gates[gate].length))
  const seeds =
    array.left === undefined
      ? inner.filter((gate) => array.gates[gate].length === lightest).slice(0, seedsTried)
      : [array.left]
  return seeds
    .map((seed) => orderFrom(array, seed))
    .reduce((best, order) => (orderCost(array, order).wireLength < orderCost(array, best).wireLength ? order : best))
}
