/** Rips branches out of a net's Steiner tree, and joins what is left by maze routing, the nearest part first. */
import { columnOf, isIn, layerOf, nodeCount, rowOf, startOf, type Lattice } from './lattice.ts'
import type { Aim, MazeSearch } from './maze-search.ts'

/** The nodes by which a terminal can be reached, and what each costs. */
export interface Terminal {
  nodes: number[]
  costs: number[]
}

export interface Tree {
  edges: number[]
  /** By terminal: the index of its node, or `detached`. */
  choices: number[]
}

export const detached = -1

/** A part of the tree that is still whole, or a terminal that may be reached at any of its nodes. */
interface Part {
  nodes: number[]
  terminal: number
  aim: Aim
  distance: number
}

export class TreeRouter {
  readonly search: MazeSearch
  private readonly grid: Lattice
  /** By node: bit `2 * kind` for an edge forward, and the next bit for one backward. Zero between calls. */
  private readonly links: Uint8Array
  /** By node: how many terminals are on it. */
  private readonly held: Uint8Array

  constructor(grid: Lattice, search: MazeSearch) {
    this.grid = grid
    this.search = search
    this.links = new Uint8Array(nodeCount(grid))
    this.held = new Uint8Array(nodeCount(grid))
  }

  costOf(terminals: Terminal[], { edges, choices }: Tree): number {
    let cost = 0
    for (const edge of edges) cost += this.search.priceOf(edge)
    choices.forEach((choice, at) => (cost += choice === detached ? 0 : terminals[at].costs[choice]))
    return cost
  }

  /** One edge of each path between terminals and forks. */
  branchesOf(terminals: Terminal[], tree: Tree): number[] {
    this.load(terminals, tree)
    const branches: number[] = []
    const forks = new Set<number>()
    for (const edge of tree.edges)
      for (const node of [startOf(edge), this.across(startOf(edge), 2 * (edge % 3))]) {
        const links = this.links[node]
        const others = links & (links - 1)
        if (others & (others - 1)) forks.add(node)
      }
    for (const node of forks) this.held[node]++
    for (const edge of tree.edges)
      if (this.has(edge)) {
        branches.push(edge)
        this.cut(edge)
      }
    for (const node of forks) this.held[node]--
    this.unload(terminals, tree)
    return branches
  }

  /**
   * Without the branches that hold these edges or end at these terminals, as far as they lie in the search's bounds. A
   * terminal that is left alone is detached.
   */
  ripUp(terminals: Terminal[], tree: Tree, edges: number[], loosened: number[] = []): Tree {
    const { held, links } = this
    const loose = {
      edges: tree.edges,
      choices: tree.choices.map((choice, at) => (loosened.includes(at) ? detached : choice)),
    }
    this.load(terminals, loose)
    for (const edge of edges) if (this.has(edge)) this.cut(edge)
    for (const at of loosened) this.prune(terminals[at].nodes[tree.choices[at]])
    const choices = loose.choices.map((choice, at) => {
      const node = terminals[at].nodes[choice]
      return choice === detached || (!links[node] && held[node] === 1) ? detached : choice
    })
    const kept: number[] = []
    choices.forEach((choice, at) => choice !== detached && this.flood(terminals[at].nodes[choice], kept))
    this.unload(terminals, loose)
    return { edges: kept, choices }
  }

  /** Without the loose ends that a rip-up within bounds leaves. */
  trimmed(terminals: Terminal[], tree: Tree): Tree {
    this.load(terminals, tree)
    for (const edge of tree.edges) {
      this.prune(startOf(edge))
      this.prune(this.across(startOf(edge), 2 * (edge % 3)))
    }
    const edges = tree.edges.filter((edge) => this.has(edge))
    this.unload(terminals, tree)
    return { edges, choices: tree.choices }
  }

  /** The whole tree, or nothing if what it needs costs `limit` or more. */
  connect(terminals: Terminal[], kept: Tree, limit = Infinity): Tree | undefined {
    const { search } = this
    const parts = this.partsOf(terminals, kept)
    const tree = { edges: [...kept.edges], choices: [...kept.choices] }
    const size = ({ nodes, terminal }: Part): number => (terminal === detached ? nodes.length : 0)
    const [root] = parts.splice(parts.indexOf(parts.reduce((a, b) => (size(b) > size(a) ? b : a))), 1)
    const joined = root.terminal === detached ? [...root.nodes] : []
    const mark = (part: Part, isGoal: boolean): void =>
      part.nodes.forEach((node, at) => {
        search.goals[node] = isGoal ? 1 + (part.terminal === detached ? 0 : terminals[part.terminal].costs[at]) : 0
      })
    if (!parts.length && !joined.length) tree.choices[root.terminal] = 0
    this.measure(parts, root.nodes)
    while (parts.length) {
      const nearest = parts.reduce((a, b) => (b.distance < a.distance ? b : a))
      // A path must end at any whole part that it meets, or it would close a loop.
      const goals = [nearest, ...parts.filter((part) => part !== nearest && part.terminal === detached)]
      for (const part of goals) mark(part, true)
      search.begin(nearest.aim)
      if (joined.length) for (const node of joined) search.addSource(node, 0)
      else root.nodes.forEach((node, at) => search.addSource(node, terminals[root.terminal].costs[at]))
      const end = search.run(limit)
      for (const part of goals) mark(part, false)
      if (end < 0) return undefined
      limit -= search.cost
      const reached = goals.findLast(({ nodes }) => nodes.includes(end))!
      const added = reached.terminal === detached ? [...reached.nodes] : [end]
      const start = search.trace(end, tree.edges, added)
      if (!joined.length) tree.choices[root.terminal] = root.nodes.indexOf(start)
      if (reached.terminal !== detached) tree.choices[reached.terminal] = reached.nodes.indexOf(end)
      parts.splice(parts.indexOf(reached), 1)
      for (const node of added) joined.push(node)
      this.measure(parts, added)
    }
    return tree
  }

  /** Routes each branch again, and keeps what is cheaper. */
  refine(terminals: Terminal[], tree: Tree): Tree {
    let cost = this.costOf(terminals, tree)
    for (const edge of this.branchesOf(terminals, tree)) {
      const kept = this.ripUp(terminals, tree, [edge])
      const better =
        kept.edges.length < tree.edges.length &&
        this.connect(terminals, kept, 0.999 * (cost - this.costOf(terminals, kept)))
      if (better) cost = this.costOf(terminals, (tree = better))
    }
    return tree
  }

  private measure(parts: Part[], nodes: number[]): void {
    const { grid } = this
    for (const node of parts.length > 1 ? nodes : []) {
      const [column, row] = [columnOf(grid, node), rowOf(grid, node)]
      for (const part of parts) {
        const { column0, column1, row0, row1 } = part.aim
        const dx = Math.max(0, column0 - column, column - column1)
        const dy = Math.max(0, row0 - row, row - row1)
        part.distance = Math.min(part.distance, dx * grid.pitchX + dy * grid.pitchY)
      }
    }
  }

  private partsOf(terminals: Terminal[], tree: Tree): Part[] {
    const { held } = this
    const parts: Part[] = []
    this.load(terminals, tree)
    tree.choices.forEach((choice, terminal) => {
      if (choice === detached) return parts.push(this.part(terminals[terminal].nodes, terminal))
      if (!held[terminals[terminal].nodes[choice]]) return
      const nodes = this.flood(terminals[terminal].nodes[choice], [])
      for (const node of nodes) held[node] = 0
      parts.push(
        this.part(
          nodes.filter((node) => isIn(this.grid, this.search.bounds, node)),
          detached,
        ),
      )
    })
    this.unload(terminals, tree)
    return parts
  }

  /** The nodes that are linked to this one. Their edges move to the list. */
  private flood(first: number, edges: number[]): number[] {
    const nodes = [first]
    for (const node of nodes)
      while (this.links[node]) {
        const bit = 31 - Math.clz32(this.links[node])
        nodes.push(this.unlink(node, bit))
        edges.push(3 * Math.min(node, nodes[nodes.length - 1]) + (bit >> 1))
      }
    return nodes
  }

  private part(nodes: number[], terminal: number): Part {
    const { grid } = this
    const aim = { column0: grid.columns, column1: 0, row0: grid.rows, row1: 0, layer0: grid.layers.length, layer1: 0 }
    for (const node of nodes) {
      const [column, row, layer] = [columnOf(grid, node), rowOf(grid, node), layerOf(grid, node)]
      aim.column0 = Math.min(aim.column0, column)
      aim.column1 = Math.max(aim.column1, column)
      aim.row0 = Math.min(aim.row0, row)
      aim.row1 = Math.max(aim.row1, row)
      aim.layer0 = Math.min(aim.layer0, layer)
      aim.layer1 = Math.max(aim.layer1, layer)
    }
    return { nodes, terminal, aim, distance: Infinity }
  }

  private across(node: number, bit: number): number {
    const step = this.search.steps[3 * layerOf(this.grid, node) + (bit >> 1)]
    return bit & 1 ? node - step : node + step
  }

  private has(edge: number): boolean {
    return !!(this.links[startOf(edge)] & (1 << (2 * (edge % 3))))
  }

  /** Returns the node at the other end. */
  private unlink(node: number, bit: number): number {
    const other = this.across(node, bit)
    this.links[node] &= ~(1 << bit)
    this.links[other] &= ~(1 << (bit ^ 1))
    return other
  }

  private cut(edge: number): void {
    this.prune(this.unlink(startOf(edge), 2 * (edge % 3)))
    this.prune(startOf(edge))
  }

  /** From a loose end back to a fork, a terminal or the bounds. */
  private prune(node: number): void {
    const { links, held } = this
    while (!held[node] && links[node] && !(links[node] & (links[node] - 1))) {
      const bit = 31 - Math.clz32(links[node])
      if (!isIn(this.grid, this.search.bounds, this.across(node, bit))) return
      node = this.unlink(node, bit)
    }
  }

  private load(terminals: Terminal[], { edges, choices }: Tree): void {
    for (const edge of edges) {
      const bit = 2 * (edge % 3)
      this.links[startOf(edge)] |= 1 << bit
      this.links[this.across(startOf(edge), bit)] |= 2 << bit
    }
    choices.forEach((choice, at) => choice !== detached && this.held[terminals[at].nodes[choice]]++)
  }

  private unload(terminals: Terminal[], { edges, choices }: Tree): void {
    for (const edge of edges) this.links[startOf(edge)] = this.links[this.across(startOf(edge), 2 * (edge % 3))] = 0
    choices.forEach((choice, at) => choice !== detached && (this.held[terminals[at].nodes[choice]] = 0))
  }
}

export const unrouted = (terminals: Terminal[]): Tree => ({ edges: [], choices: terminals.map(() => detached) })
