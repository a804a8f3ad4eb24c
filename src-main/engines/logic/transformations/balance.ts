/** Balancing: rebuilds each wide AND so that its latest inputs pass the fewest gates, reusing gates where it can. */
import { Aig } from '../../../model/logic/aig.ts'

/** 1 for each AND whose only load is a plain input of another AND, so that it is part of a wider one. */
export function innerAnds(aig: Aig): Uint8Array {
  const loads = aig.fanoutCounts()
  const inner = new Uint8Array(aig.size)
  for (let edge = 2 * aig.inputCount + 2; edge < 2 * aig.size; edge++) {
    const fanin = aig.fanins[edge]
    if (!(fanin & 1) && aig.isAnd(fanin >> 1) && loads[fanin >> 1] === 1) inner[fanin >> 1] = 1
  }
  return inner
}

/** The inputs of the wide AND that ends at a node. */
export function wideAndInputs(aig: Aig, root: number, inner: Uint8Array): number[] {
  const inputs: number[] = []
  for (const open = [aig.fanin1(root), aig.fanin0(root)]; open.length;) {
    const literal = open.pop()!
    if (inner[literal >> 1]) open.push(aig.fanin1(literal >> 1), aig.fanin0(literal >> 1))
    else inputs.push(literal)
  }
  return inputs
}

/** A graph under construction that knows the level of each node. */
export class LevelledAig {
  readonly aig: Aig
  private readonly levels: number[]

  constructor(inputCount: number, expectedAnds: number) {
    this.aig = new Aig(inputCount, expectedAnds)
    this.levels = Array<number>(inputCount + 1).fill(0)
  }

  level(literal: number): number {
    return this.levels[literal >> 1]
  }

  and(a: number, b: number): number {
    const literal = this.aig.and(a, b)
    if (literal >> 1 === this.levels.length) this.levels.push(1 + Math.max(this.level(a), this.level(b)))
    return literal
  }

  /** Joins the two earliest, again and again. */
  product(literals: number[]): number {
    if (literals.length === 2) return this.and(literals[0], literals[1])
    const distinct = new Set(literals)
    if (literals.some((literal) => distinct.has(literal ^ 1))) return 0
    const queue = [...distinct].sort((a, b) => this.level(b) - this.level(a) || b - a)
    while (queue.length > 1) {
      const first = queue.pop()!
      const last = queue.length - 1
      let partner = last
      for (let at = last; at >= Math.max(0, last - 32) && this.level(queue[at]) === this.level(queue[last]); at--)
        if (this.aig.find(first, queue[at]) >= 0) partner = at
      const joined = this.and(first, queue.splice(partner, 1)[0])
      queue.splice(queue.findLastIndex((other) => this.level(other) >= this.level(joined)) + 1, 0, joined)
    }
    return queue[0] ?? 1
  }
}

export function balance(aig: Aig): Aig {
  const inner = innerAnds(aig)
  const result = new LevelledAig(aig.inputCount, aig.andCount)
  const copy = Int32Array.from({ length: aig.size }, (_, node) => 2 * node)
  const moved = (literal: number): number => copy[literal >> 1] ^ (literal & 1)
  for (let node = aig.inputCount + 1; node < aig.size; node++)
    if (!inner[node]) copy[node] = result.product(wideAndInputs(aig, node, inner).map(moved))
  return result.aig.cleaned(aig.outputs.map(moved))
}
