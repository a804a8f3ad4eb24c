/** The transformations that remake one node from its window: resubstitution, refactoring and global flow. */
import type { LocalTransformation } from '../drivers.ts'
import type { EditableAig } from '../editable-aig.ts'
import { DivisorSearch } from '../functions/divisor-search.ts'
import { factoredRecipe, Recipe } from '../functions/recipe.ts'
import { mostLeaves, Window } from './window.ts'

const mostDivisors = 150
const mostNewGates = 8
const mostCubes = 40

/** With the root's cone released: restores it, and puts the recipe in its place if that saves enough. */
function settle(
  graph: EditableAig,
  cut: number[],
  cone: number[],
  candidate: { recipe: Recipe | undefined; leaves: number[] },
  zeroGain: boolean,
): void {
  const { recipe, leaves } = candidate
  const pays = recipe && graph.price(cone[0], recipe, leaves) < cone.length + +zeroGain
  graph.restore(cut, cone)
  if (pays) graph.rebuild(cone[0], () => recipe.build(graph, leaves))
}

/** Makes a node from others that are there anyway. */
export const resubstitute: LocalTransformation = (graph, { zeroGain, leaves: limit }) => {
  const window = new Window(graph)
  const search = new DivisorSearch()
  const cone: number[] = []
  const sets = [0, 1].map(() => new Int32Array(1 << (mostLeaves - 5)))
  return (root) => {
    window.findCut(root, limit)
    const own = window.simulate(root)
    graph.release(root, window.leaves, cone)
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
    const recipe = search.find(tables, starts, words, sets, Math.min(mostNewGates, cone.length - 1 + +zeroGain))
    settle(graph, window.leaves, cone, { recipe, leaves }, zeroGain)
  }
}

/** Collapses a node's window to two levels, and factors it anew. */
export const refactor: LocalTransformation = (graph, { zeroGain, leaves: limit }) => {
  const window = new Window(graph)
  const cone: number[] = []
  const recipes = new Map<string, Recipe | undefined>()
  return (root) => {
    window.findCut(root, limit)
    const cut = window.leaves
    graph.release(root, cut, cone)
    if (cone.length < 3 || cone.length < cut.length - 2) return graph.restore(cut, cone)
    const own = window.simulate(root)
    const table = window.tables.subarray(own, own + window.words)
    const key = `${cut.length} ${table.join()}`
    if (!recipes.has(key)) recipes.set(key, factoredRecipe([...table], cut.length, mostCubes))
    settle(graph, cut, cone, { recipe: recipes.get(key), leaves: cut.map((leaf) => 2 * leaf) }, zeroGain)
  }
}

/**
 * Global flow (Stok et al., 1996, section 5.3). Where one value of a net forces a node, the net's connections into the
 * node's logic give way to a single one at the node.
 */
export const globalFlow: LocalTransformation = (graph, { zeroGain }) => {
  const { fanins, references, inputCount } = graph
  const cone: number[] = []
  return (root) => {
    const inner = [root]
    const uses = new Map<number, number>()
    for (let at = 0; at < inner.length; at++)
      for (const fanin of [fanins[2 * inner[at]] >> 1, fanins[2 * inner[at] + 1] >> 1]) {
        uses.set(fanin, (uses.get(fanin) ?? 0) + 1)
        if (fanin > inputCount && uses.get(fanin) === references[fanin] && inner.length < 64) inner.push(fanin)
      }
    const cut = [...uses.keys()].filter((node) => !inner.includes(node))
    const cofactor = (net: number, value: number): Recipe => {
      const recipe = new Recipe(cut.length)
      const literals = new Map(cut.map((leaf, at) => [leaf, leaf === net ? value : 2 * at + 2]))
      const moved = (edge: number): number => literals.get(fanins[edge] >> 1)! ^ (fanins[edge] & 1)
      for (const node of inner.toReversed()) literals.set(node, recipe.and(moved(2 * node), moved(2 * node + 1)))
      recipe.root = literals.get(root)!
      return recipe
    }
    for (const net of cut.filter((leaf) => uses.get(leaf)! > 1)) {
      const halves = [cofactor(net, 0), cofactor(net, 1)]
      const forcing = halves.findIndex((half) => half.root < 2)
      if (forcing < 0) continue
      const [forced, recipe] = [halves[forcing].root, halves[1 - forcing]]
      recipe.root = recipe.and(2 * cut.indexOf(net) + 2 + forcing, recipe.root ^ forced) ^ forced
      graph.release(root, cut, cone)
      return settle(graph, cut, cone, { recipe, leaves: cut.map((leaf) => 2 * leaf) }, zeroGain)
    }
  }
}
