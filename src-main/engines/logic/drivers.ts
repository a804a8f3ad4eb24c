/** Drivers choose where a transformation is tried, and in what order (Stok et al., 1996, section 4). */
import type { Aig } from '../../model/logic/aig.ts'
import type { RunContext } from '../../model/run-context.ts'
import { EditableAig } from './editable-aig.ts'

export interface PassOptions {
  /** Critical nodes are those on a longest path. */
  where: 'all' | 'critical' | 'noncritical'
  /** From the inputs, or from the outputs. */
  order: 'forward' | 'backward'
  /** The most nodes to visit. */
  budget: number
  /** Also takes changes that save nothing, which open the way for others. */
  zeroGain: boolean
  /** No path may become longer than the longest. */
  keepDepth: boolean
  /** The most inputs of a window. */
  leaves: number
  seed: number
}

export const defaultPassOptions: PassOptions = {
  where: 'all',
  order: 'forward',
  budget: Infinity,
  zeroGain: false,
  keepDepth: false,
  leaves: 8,
  seed: 1,
}

export type Transformation = (aig: Aig, options: PassOptions, context: RunContext) => Aig

/** Returns what to do at one node. */
export type LocalTransformation = (graph: EditableAig, options: PassOptions) => (node: number) => void

/** The latest level of each node that keeps the depth. */
export function requiredLevels(aig: Aig): Int32Array {
  const required = new Int32Array(aig.size).fill(aig.depth())
  for (let edge = 2 * aig.size - 1; edge > 2 * aig.inputCount + 1; edge--) {
    const fanin = aig.fanins[edge] >> 1
    required[fanin] = Math.min(required[fanin], required[edge >> 1] - 1)
  }
  return required
}

export function chooseNodes(aig: Aig, { where, order, budget }: PassOptions): number[] {
  let nodes = Array.from({ length: aig.andCount }, (_, at) => aig.inputCount + 1 + at)
  if (where !== 'all') {
    const [levels, required] = [aig.levels(), requiredLevels(aig)]
    nodes = nodes.filter((node) => (levels[node] === required[node]) === (where === 'critical'))
  }
  if (order === 'backward') nodes.reverse()
  return nodes.length > budget ? nodes.slice(0, budget) : nodes
}

export function driven(local: LocalTransformation): Transformation {
  return (aig, options, context) => {
    const graph = new EditableAig(aig)
    if (options.keepDepth) graph.required.set(requiredLevels(aig))
    const visit = local(graph, options)
    for (const node of chooseNodes(aig, options)) {
      if (!(node & 1023)) context.checkCancelled()
      if (!graph.isAlive(node) || !graph.hasRoom) continue
      graph.updateLevel(node)
      visit(node)
    }
    return graph.toAig()
  }
}
