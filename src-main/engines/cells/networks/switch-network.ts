/** Two-terminal networks of switches, and what they conduct. Node 0 is one terminal and node 1 the other. */
import { isContradictory, type Literal, type TruthSpace } from './switch-function.ts'

/** A switch, or a series-parallel block of them. */
export type Block = Literal | { kind: 'series' | 'parallel'; parts: Block[] }

export interface Branch<Label extends Block = Block> {
  from: number
  to: number
  label: Label
}

export type Network = Branch<Literal>[]

export function join(kind: 'series' | 'parallel', blocks: Block[]): Block {
  const parts = blocks.flatMap((block) => (typeof block !== 'number' && block.kind === kind ? block.parts : [block]))
  return parts.length === 1 ? parts[0] : { kind, parts }
}

export function blockSize(block: Block): number {
  return typeof block === 'number' ? 1 : block.parts.reduce((sum: number, part) => sum + blockSize(part), 0)
}

/** The block that conducts exactly when this one does not. */
export function complementBlock(block: Block): Block {
  if (typeof block === 'number') return block ^ 1
  return { kind: block.kind === 'series' ? 'parallel' : 'series', parts: block.parts.map(complementBlock) }
}

export const nodeCount = (branches: Branch[]): number =>
  Math.max(2, ...branches.flatMap(({ from, to }) => [from + 1, to + 1]))

/** Writes blocks out as single switches, and numbers the nodes without gaps. */
export function expand(branches: Branch[]): Network {
  let fresh = nodeCount(branches)
  const numbers = new Map([
    [0, 0],
    [1, 1],
  ])
  const numberOf = (node: number): number => numbers.get(node) ?? numbers.set(node, numbers.size).get(node)!
  const unfold = (from: number, to: number, label: Block): Network => {
    if (typeof label === 'number') return [{ from: numberOf(from), to: numberOf(to), label }]
    if (label.kind === 'parallel') return label.parts.flatMap((part) => unfold(from, to, part))
    const nodes = [from, ...label.parts.slice(1).map(() => fresh++), to]
    return label.parts.flatMap((part, at) => unfold(nodes[at], nodes[at + 1], part))
  }
  return branches.flatMap(({ from, to, label }) => (from === to ? [] : unfold(from, to, label)))
}

/** The second network laid between the terminals of the first. */
export function inParallel(first: Network, second: Network): Network {
  const offset = nodeCount(first) - 2
  const moved = (node: number): number => (node < 2 ? node : node + offset)
  return [...first, ...second.map(({ from, to, label }) => ({ from: moved(from), to: moved(to), label }))]
}

/** The rows in which the terminals are joined. Current passes a switch in either direction, so sneak paths count. */
export function conduction(network: Network, space: TruthSpace): bigint {
  const reached = Array<bigint>(nodeCount(network)).fill(0n)
  reached[0] = space.all
  for (let changed = true; changed;) {
    changed = false
    for (const { from, to, label } of network) {
      const passing = (reached[from] ^ reached[to]) & space.tables[label]
      if (!passing) continue
      reached[from] |= passing
      reached[to] |= passing
      changed = true
    }
  }
  return reached[1]
}

/** For each switch, the most switches in series on a path through it that can conduct. */
export function stackThrough(network: Network): number[] {
  const longest = network.map(() => 0)
  const leaving = Array.from({ length: nodeCount(network) }, (_, node) =>
    [...network.keys()].filter((at) => network[at].from === node || network[at].to === node),
  )
  const visited = new Set([0])
  const walk = (node: number, cube: number, depth: number): number => {
    if (node === 1) return depth
    let deepest = 0
    for (const at of leaving[node]) {
      const { from, to, label } = network[at]
      const next = from === node ? to : from
      if (visited.has(next) || isContradictory(cube | (1 << label))) continue
      visited.add(next)
      const length = walk(next, cube | (1 << label), depth + 1)
      visited.delete(next)
      longest[at] = Math.max(longest[at], length)
      deepest = Math.max(deepest, length)
    }
    return deepest
  }
  walk(0, 0, 0)
  return longest
}

export const stackHeight = (network: Network): number => Math.max(0, ...stackThrough(network))
