/** Slides each gate, by swaps with its neighbour, to where the wires are shortest within a limit on tracks. */
import { netSpans, trackCounts, type GateArray } from '../../../../model/cells/gate-array.ts'

/** The order must keep to the limit already. */
export function shortenWires(array: GateArray, start: number[], limit: number): number[] {
  const order = [...start]
  const { first, last } = netSpans(array, order)
  const tracks = trackCounts(array, order)
  const members = array.gates.map((nets) => new Set(nets))
  let [length, over] = [0, 0]
  const change = (at: number, by: number): void => {
    over += Number(tracks[at] + by > limit) - Number(tracks[at] > limit)
    tracks[at] += by
    length += by
  }
  const swap = (at: number): void => {
    const [rising, falling] = [order[at], order[at + 1]]
    for (const net of array.gates[rising]) {
      if (members[falling].has(net)) continue
      if (first[net] === at) change(first[net]++, -1)
      if (last[net] === at) change(++last[net], 1)
    }
    for (const net of array.gates[falling]) {
      if (members[rising].has(net)) continue
      if (last[net] === at + 1) change(last[net]--, -1)
      if (first[net] === at + 1) change(--first[net], 1)
    }
    ;[order[at], order[at + 1]] = [falling, rising]
  }
  const [lowest, highest] = [Number(array.left !== undefined), order.length - 1 - Number(array.right !== undefined)]
  for (let before = 1; length < before;) {
    before = length
    for (const gate of order.slice(lowest, highest + 1)) {
      let at = order.indexOf(gate)
      let [best, least] = [at, length]
      while (at > lowest) swap(--at)
      for (; ; swap(at++)) {
        if (!over && length < least) [best, least] = [at, length]
        if (at === highest) break
      }
      while (at > best) swap(--at)
    }
  }
  return order
}
