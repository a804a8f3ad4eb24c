/** A few AND gates over numbered leaves: a candidate that is priced before it is built. */
import { setBits } from '../../../model/bits.ts'
import { balancedTree } from '../../../model/logic/aig.ts'
import { factorCover } from '../../../model/logic/cover.ts'
import { isop } from '../../../model/logic/isop.ts'

/** Its literals are those of a graph whose inputs are the leaves. */
export class Subgraph {
  readonly leafCount: number
  /** Two literals for each gate. */
  readonly gates: number[] = []
  root = 0

  constructor(leafCount: number) {
    this.leafCount = leafCount
  }

  get size(): number {
    return this.gates.length >> 1
  }

  and(a: number, b: number): number {
    if (a > b) return this.and(b, a)
    if (a === 0 || (a ^ b) === 1) return 0
    if (a === 1 || a === b) return b
    const { gates } = this
    let at = 0
    while (at < gates.length && (gates[at] !== a || gates[at + 1] !== b)) at += 2
    if (at === gates.length) gates.push(a, b)
    return 2 * this.leafCount + 2 + at
  }

  or(a: number, b: number): number {
    return this.and(a ^ 1, b ^ 1) ^ 1
  }

  xor(a: number, b: number): number {
    return this.and(this.and(a, b) ^ 1, this.or(a, b))
  }

  combine(op: 'and' | 'or' | 'xor', literals: readonly number[]): number {
    return balancedTree(this, op, literals)
  }

  build(graph: { and(a: number, b: number): number }, leaves: readonly number[]): number {
    const literals = [0, ...leaves]
    const built = (literal: number): number => literals[literal >> 1] ^ (literal & 1)
    for (let at = 0; at < this.gates.length; at += 2)
      literals.push(graph.and(built(this.gates[at]), built(this.gates[at + 1])))
    return built(this.root)
  }
}

/** The smaller of the factored forms of a function and of its complement, unless both have more than `mostCubes`. */
export function factoredSubgraph(table: number[], variables: number, mostCubes = Infinity): Subgraph | undefined {
  const sums = [table, table.map((word) => ~word)].map((words) => isop(words))
  const most = Math.min(mostCubes, 2 * Math.min(sums[0].length, sums[1].length) + 6)
  let best: Subgraph | undefined
  sums.forEach((cubes, complement) => {
    if (cubes.length > most) return
    const subgraph = new Subgraph(variables)
    const cover = cubes.map((cube) => setBits(cube, 2))
    subgraph.root = factorCover(subgraph, cover) ^ complement
    if (!best || subgraph.size < best.size) best = subgraph
  })
  return best
}
