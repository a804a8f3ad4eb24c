/**
 * Orders of gates as orders in which nets end (Chu and Stuckey, 2009). To end a net, all its gates are placed, which
 * starts its neighbours: the nets that share a gate with it. The set of started nets is then all that matters.
 */
import { countOnes } from '../../../../model/bits.ts'
import { gatesByNet, innerGates, withBoundaries, type GateArray } from '../../../../model/cells/gate-array.ts'

export { countOnes as bitCount } from '../../../../model/bits.ts'

export type NetSet = Int32Array<ArrayBuffer>

export interface NetGraph {
  /** Of the nets that can end, each with itself. A net on the right boundary cannot. */
  neighbours: Map<number, NetSet>
  started: NetSet
}

export const sizeOf = (set: NetSet): number => set.reduce((sum, word) => sum + countOnes(word), 0)
export const joined = (a: NetSet, b: NetSet): NetSet => a.map((word, at) => word | b[at])
export const holds = (set: NetSet, net: number): boolean => ((set[net >> 5] >>> net) & 1) === 1
export const keyOf = (set: NetSet): string => String.fromCharCode(...new Uint16Array(set.buffer))

/** How many of `a` are not in `b`. */
export function beyond(a: NetSet, b: NetSet): number {
  let count = 0
  for (let at = 0; at < a.length; at++) count += countOnes(a[at] & ~b[at])
  return count
}

export function netGraph(array: GateArray): NetGraph {
  const setOf = (nets: number[]): NetSet => {
    const set = new Int32Array((array.netCount + 31) >> 5)
    for (const net of nets) set[net >> 5] |= 1 << net
    return set
  }
  const sets = array.gates.map(setOf)
  const endable = [...gatesByNet(array).entries()].filter(
    ([, gates]) => gates.length && !gates.includes(array.right ?? -1),
  )
  return {
    neighbours: new Map(endable.map(([net, gates]) => [net, gates.map((gate) => sets[gate]).reduce(joined)])),
    started: array.left === undefined ? setOf([]) : sets[array.left],
  }
}

/** A net that needs no other to start is ended as soon as it can be, before the next of `nets`. */
export function gateOrder(array: GateArray, { neighbours, started }: NetGraph, nets: number[]): number[] {
  const byNet = gatesByNet(array)
  const order = new Set<number>()
  for (const next of [...nets, undefined]) {
    for (const [net, set] of neighbours) if (!beyond(set, started)) for (const gate of byNet[net]) order.add(gate)
    if (next === undefined) break
    for (const gate of byNet[next]) order.add(gate)
    started = joined(started, neighbours.get(next)!)
  }
  return withBoundaries(
    array,
    [...new Set([...order, ...innerGates(array)])].filter((gate) => gate !== array.left),
  )
}

/** Merges each net of least degree into a neighbour, until `size` are left. That never adds a track. */
export function contracted({ neighbours, started }: NetGraph, size: number): NetGraph {
  const sets = new Map([...neighbours].map(([net, set]) => [net, set.slice()]))
  const least = (nets: number[], by: (set: NetSet) => number): number =>
    nets.reduce((best, net) => (by(sets.get(net)!) < by(sets.get(best)!) ? net : best))
  while (sets.size > size) {
    const net = least([...sets.keys()], sizeOf)
    const own = sets.get(net)!
    const around = [...sets.keys()].filter((other) => other !== net && holds(own, other))
    if (around.length) {
      const partner = least(around, (set) => sizeOf(set) - beyond(own, set))
      sets.set(partner, joined(sets.get(partner)!, own))
      for (const other of around) sets.get(other)![partner >> 5] |= 1 << partner
    }
    sets.delete(net)
    for (const set of sets.values()) set[net >> 5] &= ~(1 << net)
  }
  return { neighbours: sets, started }
}
