/** Algorithms C and I of Lee, Chou and Fu (1995): an order grown from both ends under a limit on tracks. */
import {
  compareCosts,
  innerGates,
  orderCost,
  trackCounts,
  withBoundaries,
  type GateArray,
} from '../../../../model/cells/gate-array.ts'

/** The nets of the gates to the left and to the right of those being ordered. */
type Sides = [Set<number>, Set<number>]

const netsOf = ({ gates }: GateArray, some: number[]): Set<number> => new Set(some.flatMap((gate) => gates[gate]))

/** Algorithm C on the gates between two sides. */
function grow(array: GateArray, between: number[], start: Sides): number[] {
  const { gates } = array
  const free = new Set(between)
  const unplaced = new Int32Array(array.netCount)
  for (const gate of between) for (const net of gates[gate]) unplaced[net]++
  const sides = start.map((nets) => new Set(nets))
  const placed: number[][] = [[], []]
  for (let limit = Math.max(0, ...between.map((gate) => gates[gate].length)); free.size;) {
    let best: { gate: number; side: number; rank: number[] } | undefined
    for (const side of [0, 1]) {
      const [own, other] = [sides[side], sides[1 - side]]
      const open = [...own].filter((net) => unplaced[net] || other.has(net)).length
      for (const gate of free) {
        let [tracks, internal, partial] = [open, 0, 0]
        for (const net of gates[gate])
          if (!own.has(net)) tracks++
          else if (other.has(net)) continue
          else if (unplaced[net] === 1) internal++
          else partial++
        const rank = [2 * internal + partial, internal, tracks]
        if (
          tracks <= limit &&
          (!best || (rank[0] - best.rank[0] || rank[1] - best.rank[1] || rank[2] - best.rank[2]) > 0)
        )
          best = { gate, side, rank }
      }
    }
    if (best) {
      free.delete(best.gate)
      placed[best.side].push(best.gate)
      for (const net of gates[best.gate]) {
        unplaced[net]--
        sides[best.side].add(net)
      }
      continue
    }
    limit++
    for (const gate of placed.flatMap((list) => list.splice(0))) for (const net of gates[gate]) unplaced[net]++
    free.clear()
    for (const gate of between) free.add(gate)
    start.forEach((nets, side) => (sides[side] = new Set(nets)))
  }
  return [...placed[0], ...placed[1].reverse()]
}

export function algorithmC(array: GateArray): number[] {
  const side = (gate?: number): Set<number> => netsOf(array, gate === undefined ? [] : [gate])
  return withBoundaries(array, grow(array, innerGates(array), [side(array.left), side(array.right)]))
}

/** Algorithm I: cuts the order at the congested gate of least ratio cut, orders each part again, and recurses. */
export function algorithmI(array: GateArray, start: number[]): number[] {
  const degree = Math.max(0, ...array.gates.map((nets) => nets.length))
  let [order, cost] = [start, orderCost(array, start)]
  const improve = (from: number, to: number): void => {
    if (to - from < 3) return
    const tracks = trackCounts(array, order)
    const congested = Math.floor((degree + Math.max(...tracks.subarray(from, to))) / 2)
    const ratio = (at: number): number =>
      tracks[at] < congested ? Infinity : tracks[at] / ((at - from + 1) * (to - at))
    let cut = (from + to) >> 1
    for (let at = from; at < to; at++) if (ratio(at) < ratio(cut)) cut = at
    for (const [first, end] of [
      [from, cut],
      [cut + 1, to],
    ]) {
      const part = grow(array, order.slice(first, end), [
        netsOf(array, order.slice(0, first)),
        netsOf(array, order.slice(end)),
      ])
      const next = order.toSpliced(first, part.length, ...part)
      const nextCost = orderCost(array, next)
      if (compareCosts(nextCost, cost) < 0) [order, cost] = [next, nextCost]
      improve(first, end)
    }
  }
  for (let before; before !== order;) {
    before = order
    improve(Number(array.left !== undefined), order.length - Number(array.right !== undefined))
  }
  return order
}
