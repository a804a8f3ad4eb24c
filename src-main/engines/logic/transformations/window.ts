/** The logic between a node and a reconvergence-driven cut, with the truth table of every node in it. */
import type { EditableAig } from '../editable-aig.ts'
import { variableWord } from '../functions/truth-table.ts'

export const mostLeaves = 12
const mostNodes = 256
const mostInner = 100
const mostFanoutsTried = 24

export class Window {
  readonly leaves: number[] = []
  /** The leaves, then each node after its fanins. The table of the one at index `i` starts at `i * words`. */
  readonly nodes: number[] = []
  readonly tables = new Int32Array(mostNodes << (mostLeaves - 5))
  words = 1
  private readonly graph: EditableAig
  private readonly marks: Int32Array
  private readonly indices: Int32Array
  private mark = 0

  constructor(graph: EditableAig) {
    this.graph = graph
    this.marks = new Int32Array(graph.levels.length)
    this.indices = new Int32Array(graph.levels.length)
  }

  /** Opens the leaf that adds the fewest new ones, while the cut stays within `limit`. */
  findCut(root: number, limit: number): void {
    const { leaves, marks } = this
    const { fanins, inputCount, levels } = this.graph
    const mark = ++this.mark
    leaves.length = 0
    leaves.push(root)
    for (let opened = 0; opened < mostInner; opened++) {
      let best = -1
      let least = 3
      for (let at = 0; at < leaves.length; at++) {
        const leaf = leaves[at]
        if (leaf <= inputCount) continue
        const added = +(marks[fanins[2 * leaf] >> 1] !== mark) + +(marks[fanins[2 * leaf + 1] >> 1] !== mark)
        if (added < least || (added === least && levels[leaf] > levels[leaves[best]])) {
          best = at
          least = added
        }
      }
      if (best < 0 || leaves.length - 1 + least > limit) return
      const node = leaves[best]
      leaves[best] = leaves[leaves.length - 1]
      leaves.pop()
      for (let edge = 2 * node; edge < 2 * node + 2; edge++) {
        if (marks[fanins[edge] >> 1] !== mark) leaves.push(fanins[edge] >> 1)
        marks[fanins[edge] >> 1] = mark
      }
    }
  }

  /** Returns where the root's table starts. */
  simulate(root: number): number {
    const { leaves, nodes, tables } = this
    const words = (this.words = 1 << Math.max(0, leaves.length - 5))
    this.mark++
    nodes.length = 0
    for (let at = 0; at < leaves.length; at++) {
      for (let word = 0; word < words; word++) tables[at * words + word] = variableWord(at, word)
      this.enter(leaves[at])
    }
    this.visit(root)
    return this.indices[root] * words
  }

  /** While the root's MFFC is dereferenced: adds the nodes outside it that are functions of the window's other nodes. */
  addSideNodes(root: number, limit: number): void {
    const { nodes, marks, mark } = this
    const { fanins, firstFanout, nextFanout, references } = this.graph
    for (let at = 0; at < nodes.length; at++) {
      if (nodes[at] === root || !references[nodes[at]]) continue
      let edge = firstFanout[nodes[at]]
      for (let tried = 0; edge && tried < mostFanoutsTried && nodes.length < limit; tried++, edge = nextFanout[edge]) {
        const other = fanins[edge ^ 1] >> 1
        if (marks[other] === mark && marks[edge >> 1] !== mark && other !== root) this.compute(edge >> 1)
      }
    }
  }

  private visit(node: number): void {
    if (this.marks[node] === this.mark) return
    this.visit(this.graph.fanins[2 * node] >> 1)
    this.visit(this.graph.fanins[2 * node + 1] >> 1)
    this.compute(node)
  }

  private compute(node: number): void {
    const { tables, words, indices } = this
    const a = this.graph.fanins[2 * node]
    const b = this.graph.fanins[2 * node + 1]
    const first = indices[a >> 1] * words
    const second = indices[b >> 1] * words
    for (let word = 0, own = this.nodes.length * words; word < words; word++)
      tables[own + word] = (tables[first + word] ^ -(a & 1)) & (tables[second + word] ^ -(b & 1))
    this.enter(node)
  }

  private enter(node: number): void {
    this.marks[node] = this.mark
    this.indices[node] = this.nodes.length
    this.nodes.push(node)
  }
}
