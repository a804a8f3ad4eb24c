/** Structural choices: an AIG in which a node may be made in several ways, for the mapper to pick among. */
import { Aig } from '../../../model/logic/aig.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { lightFraig, fraig } from '../proof/fraig.ts'

export interface ChoiceGraph {
  /** The first way of each node. Nodes are in an order that suits every way. */
  aig: Aig
  /** By node, its other ways, as three numbers each: two literals, and 1 if their AND is the node's complement. */
  others: (number[] | undefined)[]
}

/** The graphs compute the same outputs. The first gives each node's first way. */
export function mergeStructures(graphs: Aig[], seed: number, context: RunContext): ChoiceGraph {
  if (graphs.length === 1) return { aig: graphs[0], others: [] }
  const union = new Aig(graphs[0].inputCount, 2 * graphs[0].andCount)
  union.outputs = graphs.map((graph) => union.append(graph, union.inputs()))[0]
  const { aig: swept, merged } = fraig(union, lightFraig(union, seed), context)
  const ways = new Map<number, number[]>()
  for (const [node, literal] of merged)
    ways.set(literal >> 1, [...(ways.get(literal >> 1) ?? []), 2 * node + (literal & 1)])

  // A depth-first search numbers the nodes. A way that leads back into the search's path is dropped.
  const aig = new Aig(swept.inputCount, swept.andCount)
  const others: ChoiceGraph['others'] = []
  const [fresh, onPath] = [-1, -2]
  const copy = new Int32Array(swept.size).map((_, node) => (swept.isAnd(node) ? fresh : 2 * node))
  const moved = (literal: number): number => copy[literal >> 1] ^ (literal & 1)
  for (const output of swept.outputs) {
    /** `step` counts the fanins that are done: two of the node's own, and two of each other way. */
    const path: { node: number; step: number }[] = []
    const enter = (node: number): void => {
      copy[node] = onPath
      path.push({ node, step: 0 })
    }
    if (copy[output >> 1] === fresh) enter(output >> 1)
    while (path.length) {
      const frame = path.at(-1)!
      const own = ways.get(frame.node)
      if (frame.step === 2 + 2 * (own?.length ?? 0)) {
        const literal = (copy[frame.node] = aig.and(moved(swept.fanin0(frame.node)), moved(swept.fanin1(frame.node))))
        others[literal >> 1] = own?.flatMap((way) => [
          moved(swept.fanin0(way >> 1)),
          moved(swept.fanin1(way >> 1)),
          way & 1,
        ])
        path.pop()
        continue
      }
      const gate = frame.step < 2 ? frame.node : own![(frame.step >> 1) - 1] >> 1
      const fanin = swept.fanins[2 * gate + (frame.step & 1)] >> 1
      if (copy[fanin] >= 0) frame.step++
      else if (copy[fanin] === fresh) enter(fanin)
      else {
        while (path.at(-1)!.step < 2) copy[path.pop()!.node] = fresh
        const last = path.at(-1)!
        ways.get(last.node)!.splice((last.step >> 1) - 1, 1)
        last.step &= ~1
      }
    }
  }
  aig.outputs = swept.outputs.map(moved)
  return { aig, others }
}
