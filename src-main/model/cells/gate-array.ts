/** A one-dimensional array of gates. A net takes a track from its first gate to its last. */

export interface GateArray {
  /** By gate, its nets, each once. */
  gates: number[][]
  netCount: number
  /** Boundary gates, which stay at the ends. */
  left?: number
  right?: number
}

export interface OrderCost {
  tracks: number
  /** In gate pitches. */
  wireLength: number
}

/** By net, the positions of its first and last gate; -1 for a net on no gate. */
export function netSpans({ gates, netCount }: GateArray, order: number[]): { first: Int32Array; last: Int32Array } {
  const [first, last] = [new Int32Array(netCount).fill(-1), new Int32Array(netCount).fill(-1)]
  order.forEach((gate, at) => {
    for (const net of gates[gate]) {
      if (first[net] < 0) first[net] = at
      last[net] = at
    }
  })
  return { first, last }
}

/** By position, the nets that touch or pass it. */
export function trackCounts(array: GateArray, order: number[]): Int32Array {
  const { first, last } = netSpans(array, order)
  const counts = new Int32Array(order.length)
  first.forEach((from, net) => {
    if (from < 0) return
    counts[from]++
    if (last[net] + 1 < order.length) counts[last[net] + 1]--
  })
  for (let at = 1; at < order.length; at++) counts[at] += counts[at - 1]
  return counts
}

export function orderCost(array: GateArray, order: number[]): OrderCost {
  const { first, last } = netSpans(array, order)
  return {
    tracks: Math.max(0, ...trackCounts(array, order)),
    wireLength: last.reduce((sum, to, net) => sum + to - first[net], 0),
  }
}

export function compareCosts(a: OrderCost, b: OrderCost): number {
  return a.tracks - b.tracks || a.wireLength - b.wireLength
}

export function gatesByNet({ gates, netCount }: GateArray): number[][] {
  const byNet = Array.from({ length: netCount }, (): number[] => [])
  gates.forEach((nets, gate) => nets.forEach((net) => byNet[net].push(gate)))
  return byNet
}

export function innerGates({ gates, left, right }: GateArray): number[] {
  return [...gates.keys()].filter((gate) => gate !== left && gate !== right)
}

export function withBoundaries({ left, right }: GateArray, inner: number[]): number[] {
  return [...(left === undefined ? [] : [left]), ...inner, ...(right === undefined ? [] : [right])]
}
