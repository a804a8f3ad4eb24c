/** DAG-aware AIG rewriting: gives a four-input cut the small graph that adds the fewest nodes, sharing counted. */
import { variableMasks } from '../../../model/bits.ts'
import type { LocalTransformation } from '../drivers.ts'
import type { EditableAig } from '../editable-aig.ts'
import { npnLibrary, type Forest } from '../functions/npn-library.ts'

const mostCuts = 12
/** Cuts of five leaves are passed through, as they may close to four again. */
const widestCut = 5
const mostVisited = 30

/** Cuts of up to four leaves, found by opening leaves from the root down, so that none can be out of date. */
function cutsOf({ fanins, inputCount }: EditableAig, root: number): number[][] {
  const cuts = [[fanins[2 * root] >> 1, fanins[2 * root + 1] >> 1]]
  const keys = [0]
  const small: number[][] = []
  for (let at = 0; at < cuts.length && small.length < mostCuts; at++) {
    const cut = cuts[at]
    if (at && cut.length <= 4) small.push(cut)
    for (let open = 0; open < cut.length; open++) {
      const leaf = cut[open]
      if (leaf <= inputCount) continue
      const a = fanins[2 * leaf] >> 1
      const b = fanins[2 * leaf + 1] >> 1
      let key = scatter(a) + scatter(b)
      let size = 2
      for (const other of cut)
        if (other !== leaf && other !== a && other !== b) {
          key += scatter(other)
          size++
        }
      if (size > (cuts.length < mostVisited ? widestCut : 4) || keys.includes(key)) continue
      const opened = [a, b]
      for (const other of cut) if (other !== leaf && other !== a && other !== b) opened.push(other)
      keys.push(key)
      cuts.push(opened)
    }
  }
  return small
}

function scatter(node: number): number {
  const mixed = Math.imul(node, 0x9e3779b1)
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 6
}

export const rewrite: LocalTransformation = (graph, { zeroGain }) => {
  const library = npnLibrary()
  const { fanins, references, levels, inputCount } = graph
  const literals = new Int32Array(1024)
  const depths = new Int32Array(1024)
  const costs = new Int32Array(1024)
  const mffc: number[] = []

  const tableOf = (literal: number, cut: number[]): number => {
    const node = literal >> 1
    const at = cut.indexOf(node)
    const table = at >= 0 ? variableMasks[at] : tableOf(fanins[2 * node], cut) & tableOf(fanins[2 * node + 1], cut)
    return table ^ -(literal & 1)
  }
  const wireLeaves = (cut: number[], wiring: number): void => {
    for (let input = 0; input < 4; input++) {
      const literal = (wiring >> (3 * input)) & 7
      const leaf = literal >> 1 < cut.length ? cut[literal >> 1] : 0
      literals[input + 1] = 2 * leaf + (literal & 1)
      depths[input + 1] = levels[leaf]
    }
  }
  const wired = (literal: number): number => literals[literal >> 1] ^ (literal & 1)
  const lookUp = ({ gates }: Forest, root: number): void => {
    for (let at = 0, node = 5; at < gates.length; at += 2, node++) {
      const a = gates[at]
      const b = gates[at + 1]
      const found = (literals[a >> 1] | literals[b >> 1]) < 0 ? -1 : graph.find(wired(a), wired(b))
      literals[node] = found
      depths[node] = found < 0 ? 1 + Math.max(depths[a >> 1], depths[b >> 1]) : levels[found >> 1]
      costs[node] =
        found >> 1 === root ? 1000 : found < 0 || (found >> 1 > inputCount && !references[found >> 1]) ? 1 : 0
    }
  }

  return (root) => {
    const isShared = (edge: number): boolean => fanins[edge] >> 1 <= inputCount || references[fanins[edge] >> 1] > 1
    if (!zeroGain && isShared(2 * root) && isShared(2 * root + 1)) return
    let best: { cut: number[]; table: number; structure: Forest['structures'][number] } | undefined
    let bestGain = zeroGain ? 0 : 1
    let bestDepth = Infinity
    for (const cut of cutsOf(graph, root)) {
      graph.dereferenceMffc(root, cut, mffc)
      if (mffc.length >= bestGain) {
        const table = tableOf(2 * root, cut) & 0xffff
        const forest = library.forestOf(table)
        wireLeaves(cut, library.wiring[table])
        lookUp(forest, root)
        for (const structure of forest.structures) {
          let gain = mffc.length
          for (let at = structure.nodes.length - 1; at >= 0 && gain >= bestGain; at--)
            gain -= costs[structure.nodes[at]]
          const depth = depths[structure.root >> 1]
          if (gain < bestGain || (gain === bestGain && depth >= bestDepth) || depth > graph.required[root]) continue
          best = { cut, table, structure }
          bestGain = gain
          bestDepth = depth
        }
      }
      graph.referenceMffc(cut, mffc)
    }
    if (!best) return
    const { cut, table, structure } = best
    graph.rebuild(root, () => {
      const { gates } = library.forestOf(table)
      wireLeaves(cut, library.wiring[table])
      for (const node of structure.nodes)
        literals[node] = graph.and(wired(gates[2 * node - 10]), wired(gates[2 * node - 9]))
      return wired(structure.root) ^ (library.wiring[table] >> 12)
    })
  }
}
