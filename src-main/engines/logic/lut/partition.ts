/**
 * Divides blocks among the fewest devices of a given size and number of pins (Stok et al., 1996, section 5.12). Each
 * device is grown from a seed and cut where it holds the most within its pins. Then devices are merged where they fit,
 * and single blocks move while that saves pins. The best of several runs is kept.
 */
import { Random } from '../../../model/random.ts'
import type { RunContext } from '../../../model/run-context.ts'

export interface Hypergraph {
  /** The nets of each block, each once. */
  blocks: number[][]
  /** The nets that are also ports of the design. */
  ports: Set<number>
}

export interface DeviceLimits {
  size: number
  pins: number
}

export interface Device {
  blocks: number[]
  pins: number
}

class Part {
  readonly blocks = new Set<number>()
  pins = 0
  private readonly ends = new Map<number, number>()
  private readonly graph: Hypergraph
  /** For each net, its blocks, and one more if it is a port. */
  private readonly degrees: number[]

  constructor(graph: Hypergraph, degrees: number[]) {
    this.graph = graph
    this.degrees = degrees
  }

  /** The change in pins if the block came (1) or went (-1). */
  change(block: number, sign: number): number {
    let change = 0
    for (const net of this.graph.blocks[block]) {
      const ends = this.ends.get(net) ?? 0
      change += +(ends + sign > 0 && ends + sign < this.degrees[net]) - +(ends > 0 && ends < this.degrees[net])
    }
    return change
  }

  move(block: number, sign: number): void {
    this.pins += this.change(block, sign)
    for (const net of this.graph.blocks[block]) this.ends.set(net, (this.ends.get(net) ?? 0) + sign)
    if (sign > 0) this.blocks.add(block)
    else this.blocks.delete(block)
  }
}

/** Wider nets, such as clocks, say nothing about which blocks belong together. */
const widestNet = 64
const mostCandidates = 400

/** Every block alone must fit the pins. */
export function partitionBlocks(
  graph: Hypergraph,
  limits: DeviceLimits,
  runs: number,
  seed: number,
  context: RunContext,
): Device[] {
  const onNet: number[][] = []
  graph.blocks.forEach((nets, block) => nets.forEach((net) => (onNet[net] ??= []).push(block)))
  const degrees = onNet.map((blocks, net) => blocks.length + +graph.ports.has(net))
  const neighbours = graph.blocks.map((nets) => [
    ...new Set(nets.flatMap((net) => (onNet[net].length > widestNet ? [] : onNet[net]))),
  ])
  const random = new Random(seed)
  const pinsOf = (parts: Part[]): number => parts.reduce((sum, { pins }) => sum + pins, 0)
  let best: Part[] | undefined
  for (let run = 0; run < runs; run++) {
    const left = new Set(random.shuffle([...graph.blocks.keys()]))
    let parts: Part[] = []
    while (left.size) {
      context.checkCancelled()
      parts.push(grow(new Part(graph, degrees), left, neighbours, limits))
    }
    for (let before = Infinity; pinsOf(parts) + parts.length < before;) {
      before = pinsOf(parts) + parts.length
      parts = improve(parts, neighbours, limits)
    }
    if (!best || (parts.length - best.length || pinsOf(parts) - pinsOf(best)) < 0) best = parts
  }
  return best!.map(({ blocks, pins }) => ({ blocks: [...blocks].sort((a, b) => a - b), pins }))
}

function grow(part: Part, left: Set<number>, neighbours: number[][], limits: DeviceLimits): Part {
  const frontier = new Set<number>()
  let fitting = 1
  while (left.size && part.blocks.size < limits.size && part.pins < 2 * limits.pins + 8) {
    let [next] = left
    let [least, tried] = [Infinity, 0]
    for (const block of frontier) {
      const change = part.change(block, 1)
      if (change < least) [next, least] = [block, change]
      if (++tried === mostCandidates) break
    }
    part.move(next, 1)
    left.delete(next)
    frontier.delete(next)
    for (const block of neighbours[next]) if (left.has(block)) frontier.add(block)
    if (part.pins <= limits.pins) fitting = part.blocks.size
  }
  for (const block of [...part.blocks].slice(fitting)) {
    part.move(block, -1)
    left.add(block)
  }
  return part
}

function improve(parts: Part[], neighbours: number[][], limits: DeviceLimits): Part[] {
  parts.sort((a, b) => a.blocks.size - b.blocks.size)
  parts.forEach((small, at) => {
    const blocks = [...small.blocks]
    for (const other of parts.slice(at + 1, at + 50)) {
      if (other.blocks.size + blocks.length > limits.size) continue
      for (const block of blocks) other.move(block, 1)
      const fits = other.pins <= limits.pins
      for (const block of blocks) (fits ? small : other).move(block, -1)
      if (fits) break
    }
  })
  const partOf: Part[] = []
  for (const part of parts) for (const block of part.blocks) partOf[block] = part
  partOf.forEach((from, block) => {
    const leaving = from.change(block, -1)
    for (const to of new Set(neighbours[block].map((other) => partOf[other]))) {
      if (to === from || to.blocks.size === limits.size) continue
      const arriving = to.change(block, 1)
      const pays = leaving + arriving < +(to.blocks.size > from.blocks.size)
      if (!pays || to.pins + arriving > limits.pins || from.pins + leaving > limits.pins) continue
      from.move(block, -1)
      to.move(block, 1)
      partOf[block] = to
      break
    }
  })
  return parts.filter(({ blocks }) => blocks.size)
}
