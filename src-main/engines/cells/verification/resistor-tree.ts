/**
 * Reduces a net's resistance matrix to a small tree. Terminals that share the most resistance on their way to the root
 * are joined first (average linkage), which is exact for a net that is a tree. Then the branches that matter least to
 * delay are closed, each time moving the joined node so that the terminals keep their mean resistance to the root.
 */

/** What a terminal asks of its net. A pin is infinite in both. */
export interface Load {
  /** Of its channels when they are on, in siemens. */
  conductance: number
  /** Its capacitance over a typical gate delay, also in siemens. */
  susceptance: number
}

export interface TreeNode {
  parent?: TreeNode
  /** The resistance to the root. */
  depth: number
  terminals: number[]
}

function linkTerminals(matrix: number[][], weights: number[]): TreeNode[] {
  const root: TreeNode = { depth: 0, terminals: [0] }
  const nodes = [root]
  let clusters = [...matrix.keys()].slice(1).map((terminal) => {
    nodes.push({ parent: root, depth: matrix[terminal][terminal], terminals: [terminal] })
    return { node: nodes[terminal], row: terminal, weight: weights[terminal] }
  })
  const shared = matrix.map((row) => [...row])
  for (;;) {
    let [a, b, most] = [clusters[0], clusters[0], 0]
    for (const one of clusters)
      for (const other of clusters)
        if (one.row < other.row && shared[one.row][other.row] > most)
          [a, b, most] = [one, other, shared[one.row][other.row]]
    if (!most) return nodes
    const fork: TreeNode = { parent: root, depth: Math.min(most, a.node.depth, b.node.depth), terminals: [] }
    nodes.push((a.node.parent = b.node.parent = fork))
    clusters = clusters.filter((cluster) => cluster !== b)
    for (const { row } of clusters)
      shared[a.row][row] = shared[row][a.row] =
        (a.weight * shared[a.row][row] + b.weight * shared[b.row][row]) / (a.weight + b.weight)
    Object.assign(a, { node: fork, weight: a.weight + b.weight })
  }
}

/** The nodes, root first. A branch stays if it changes a delay by more than about `tolerance`, as a share. */
export function resistorTree(matrix: number[][], loads: Load[], tolerance: number): TreeNode[] {
  const weights = loads.map(({ conductance, susceptance }) => conductance + susceptance)
  const nodes = linkTerminals(matrix, weights)
  const weightAt = ({ terminals }: TreeNode): number => terminals.reduce((sum, at) => sum + weights[at], 0)
  for (;;) {
    const beyond = new Map(nodes.map((node) => [node, new Set<number>()]))
    for (const node of nodes)
      for (let above: TreeNode | undefined = node; above; above = above.parent)
        for (const terminal of node.terminals) beyond.get(above)!.add(terminal)
    let [least, leastEffect]: [TreeNode | undefined, number] = [undefined, tolerance]
    for (const node of nodes.slice(1)) {
      const effect = (node.depth - node.parent!.depth) * admittanceAcross(beyond.get(node)!, loads)
      if (effect < leastEffect) [least, leastEffect] = [node, effect]
    }
    if (!least) return nodes
    const parent = least.parent!
    nodes.splice(nodes.indexOf(least), 1)
    for (const node of nodes) if (node.parent === least) node.parent = parent
    if (parent.parent && least.terminals.length) {
      const share = weightAt(least) / (weightAt(least) + weightAt(parent))
      const below = nodes.filter((node) => node.parent === parent).map(({ depth }) => depth)
      parent.depth = Math.min(parent.depth + share * (least.depth - parent.depth), ...below)
    }
    parent.terminals.push(...least.terminals)
  }
}

/** How much current a branch can carry for each volt of swing: what one side can drive and the other can take. */
function admittanceAcross(beyond: Set<number>, loads: Load[]): number {
  const [near, far] = [0, 1].map(() => ({ drives: 0, takes: 0 }))
  loads.forEach(({ conductance, susceptance }, terminal) => {
    const side = beyond.has(terminal) ? far : near
    side.drives += conductance
    side.takes += conductance + susceptance
  })
  return Math.max(Math.min(near.drives, far.takes), Math.min(far.drives, near.takes))
}
