/** The transformations that remake one node from its window: resubstitution, refactoring and global flow. */
import type { LocalTransformation } from '../drivers.ts'
import type { EditableAig } from '../editable-aig.ts'
import { DivisorSearch } from '../functions/divisor-search.ts'
import { factoredSubgraph, Subgraph } from '../functions/subgraph.ts'
import { mostLeaves, Window } from './window.ts'

const mostDivisors = 150
const mostNewGates = 8
const mostCubes = 40

/** With the root's MFFC dereferenced: references it again, and puts the subgraph in its place if that saves enough. */
function settle(
  graph: EditableAig,
  cut: number[],
  mffc: number[],
  candidate: { subgraph: Subgraph | undefined; leaves: number[] },
  zeroGain: boolean,
): void {
  const { subgraph, leaves } = candidate
  const pays = subgraph && graph.price(mffc[0], subgraph, leaves) < mffc.length + +zeroGain
  graph.referenceMffc(cut, mffc)
  if (pays) graph.rebuild(mffc[0], () => subgraph.build(graph, leaves))
}

/** Makes a node from others that are there anyway. */
export const resubstitute: LocalTransformation = (graph, { zeroGain, leaves: limit }) => {
  const window = new Window(graph)
  const search = new DivisorSearch()
  const mffc: number[] = []
  const sets = [0, 1].map(() => new Int32Array(1 << (mostLeaves - 5)))
  return (root) => {
    window.findCut(root, limit)
    const own = window.simulate(root)
    graph.dereferenceMffc(root, window.leaves, mffc)
    window.addSideNodes(root, mostDivisors)
    const { nodes, tables, words } = window
    const leaves: number[] = []
    const starts: number[] = []
    for (let at = 0; at < nodes.length; at++) {
      if (nodes[at] === root || !graph.references[nodes[at]] || graph.levels[nodes[at]] > graph.required[root]) continue
      leaves.push(2 * nodes[at])
      starts.push(at * words)
    }
    for (let word = 0; word < words; word++) sets[0][word] = ~(sets[1][word] = tables[own + word])
    const subgraph = search.find(tables, starts, words, sets, Math.min(mostNewGates, mffc.length - 1 + +zeroGain))
    settle(graph, window.leaves, mffc, { subgraph, leaves }, zeroGain)
  }
}

/** Collapses a node's window to two levels, and factors it anew. */
export const refactor: LocalTransformation = (graph, { zeroGain, leaves: limit }) => {
  const window = new Window(graph)
  const mffc: number[] = []
  const subgraphs = new Map<string, Subgraph | undefined>()
  return (root) => {
    window.findCut(root, limit)
    const cut = window.leaves
    graph.dereferenceMffc(root, cut, mffc)
    if (mffc.length < 3 || mffc.length < cut.length - 2) return graph.referenceMffc(cut, mffc)
    const own = window.simulate(root)
    const table = window.tables.subarray(own, own + window.words)
    const key = `${cut.length} ${table.join()}`
    if (!subgraphs.has(key)) subgraphs.set(key, factoredSubgraph([...table], cut.length, mostCubes))
    settle(graph, cut, mffc, { subgraph: subgraphs.get(key), leaves: cut.map((leaf) => 2 * leaf) }, zeroGain)
  }
}

/**
 * Global flow (Stok et al., 1996, section 5.3). Where one value of a net forces a node, the net's connections into the
 * node's logic give way to a single one at the node.
 */
export const globalFlow: LocalTransformation = (graph, { zeroGain }) => {
  const { fanins, references, inputCount } = graph
  const mffc: number[] = []
  return (root) => {
    const inner = [root]
    const uses = new Map<number, number>()
    for (let at = 0; at < inner.length; at++)
      for (const fanin of [fanins[2 * inner[at]] >> 1, fanins[2 * inner[at] + 1] >> 1]) {
        uses.set(fanin, (uses.get(fanin) ?? 0) + 1)
        if (fanin > inputCount && uses.get(fanin) === references[fanin] && inner.length < 64) inner.push(fanin)
      }
    const cut = [...uses.keys()].filter((node) => !inner.includes(node))
    const cofactor = (net: number, value: number): Subgraph => {
      const subgraph = new Subgraph(cut.length)
      const literals = new Map(cut.map((leaf, at) => [leaf, leaf === net ? value : 2 * at + 2]))
      const moved = (edge: number): number => literals.get(fanins[edge] >> 1)! ^ (fanins[edge] & 1)
      for (const node of inner.toReversed()) literals.set(node, subgraph.and(moved(2 * node), moved(2 * node + 1)))
      subgraph.root = literals.get(root)!
      return subgraph
    }
    for (const net of cut.filter((leaf) => uses.get(leaf)! > 1)) {
      const halves = [cofactor(net, 0), cofactor(net, 1)]
      const forcing = halves.findIndex((half) => half.root < 2)
      if (forcing < 0) continue
      const [forced, subgraph] = [halves[forcing].root, halves[1 - forcing]]
      subgraph.root = subgraph.and(2 * cut.indexOf(net) + 2 + forcing, subgraph.root ^ forced) ^ forced
      graph.dereferenceMffc(root, cut, mffc)
      return settle(graph, cut, mffc, { subgraph, leaves: cut.map((leaf) => 2 * leaf) }, zeroGain)
    }
  }
}
