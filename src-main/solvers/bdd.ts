/** Reduced ordered binary decision diagrams (BDDs) with complemented edges, up to a size. Edge 0 is false, 1 true. */
import { hashPair } from '../model/logic/aig.ts'
import type { Cube } from '../model/logic/cover.ts'

export class TooLarge extends Error {}

/** Cubes as a tree of Shannon steps, and the function that they sum to. */
interface Sum {
  edge: number
  cubes: number
  variable: number
  /** With the variable false, true, and absent. */
  parts: Sum[]
}

const emptySum: Sum = { edge: 0, cubes: 0, variable: -1, parts: [] }
const fullSum: Sum = { edge: 1, cubes: 1, variable: -1, parts: [] }

export class Bdd {
  size = 1
  /** Variable, low edge and high edge of each node. */
  private readonly nodes: Int32Array
  private readonly table: Int32Array
  private readonly computed: Int32Array
  private readonly sums = new Map<number, Sum>()
  private readonly capacity: number
  private steps = 0

  /** Any operation throws `TooLarge` once it would need more nodes. */
  constructor(capacity: number) {
    this.capacity = capacity
    this.nodes = new Int32Array(3 * capacity)
    this.nodes[0] = 2 ** 30
    this.table = new Int32Array(2 ** Math.ceil(Math.log2(2 * capacity)))
    this.computed = new Int32Array(2 * this.table.length)
  }

  /** A literal is `2 * variable + complement`. */
  literal(literal: number): number {
    return this.node(literal >> 1, 0, 1) ^ (literal & 1)
  }

  top(edge: number): number {
    return this.nodes[3 * (edge >> 1)]
  }

  /** By a variable that is not below the top one. */
  cofactor(edge: number, variable: number, value: number): number {
    return this.top(edge) === variable ? this.nodes[3 * (edge >> 1) + 1 + value] ^ (edge & 1) : edge
  }

  and(a: number, b: number): number {
    if (a > b) return this.and(b, a)
    if (a === 0 || (a ^ b) === 1) return 0
    if (a === 1 || a === b) return b
    const { computed } = this
    const slot = (hashPair(a, b) << 2) & (computed.length - 1)
    if (computed[slot] === a && computed[slot + 1] === b) return computed[slot + 2]
    if (++this.steps > 8 * this.capacity) throw new TooLarge()
    const variable = Math.min(this.top(a), this.top(b))
    const low = this.and(this.cofactor(a, variable, 0), this.cofactor(b, variable, 0))
    const result = this.node(variable, low, this.and(this.cofactor(a, variable, 1), this.cofactor(b, variable, 1)))
    computed[slot] = a
    computed[slot + 1] = b
    return (computed[slot + 2] = result)
  }

  or(a: number, b: number): number {
    return this.and(a ^ 1, b ^ 1) ^ 1
  }

  product(cube: Cube): number {
    return cube.reduceRight((edge, literal) => this.and(edge, this.literal(literal)), 1)
  }

  /** The ISOP between two functions, or nothing above `most` cubes. Unlike `isop`, it needs no truth table. */
  isop(lower: number, upper: number, most: number): Cube[] | undefined {
    const cubes: Cube[] = []
    const list = ({ cubes: count, variable, parts }: Sum, prefix: Cube): void => {
      if (variable < 0) return void (count && cubes.push(prefix))
      parts.forEach((part, at) => part.cubes && list(part, at < 2 ? [...prefix, 2 * variable + 1 - at] : prefix))
    }
    const sum = this.sum(lower, upper, most)
    if (sum) list(sum, [])
    return sum && cubes
  }

  private sum(lower: number, upper: number, most: number): Sum | undefined {
    if (lower === 0) return emptySum
    if (upper === 1) return most < 1 ? undefined : fullSum
    const key = lower * 2 * this.capacity + upper
    const known = this.sums.get(key)
    if (known) return known.cubes > most ? undefined : known
    const variable = Math.min(this.top(lower), this.top(upper))
    const [lower0, lower1] = [this.cofactor(lower, variable, 0), this.cofactor(lower, variable, 1)]
    const [upper0, upper1] = [this.cofactor(upper, variable, 0), this.cofactor(upper, variable, 1)]
    const low = this.sum(this.and(lower0, upper1 ^ 1), upper0, most)
    const high = low && this.sum(this.and(lower1, upper0 ^ 1), upper1, most - low.cubes)
    if (!low || !high) return undefined
    const rest = this.or(this.and(lower0, low.edge ^ 1), this.and(lower1, high.edge ^ 1))
    const both = this.sum(rest, this.and(upper0, upper1), most - low.cubes - high.cubes)
    if (!both) return undefined
    const edge = this.node(variable, this.or(low.edge, both.edge), this.or(high.edge, both.edge))
    const sum = { edge, cubes: low.cubes + high.cubes + both.cubes, variable, parts: [low, high, both] }
    this.sums.set(key, sum)
    return sum
  }

  private node(variable: number, low: number, high: number): number {
    if (low === high) return low
    if (low & 1) return this.node(variable, low ^ 1, high ^ 1) ^ 1
    const { nodes, table } = this
    let slot = hashPair(low + Math.imul(variable, 0x632be5ab), high) & (table.length - 1)
    for (let node = table[slot]; node; node = table[(slot = (slot + 1) & (table.length - 1))])
      if (nodes[3 * node] === variable && nodes[3 * node + 1] === low && nodes[3 * node + 2] === high) return 2 * node
    if (this.size === this.capacity) throw new TooLarge()
    nodes[3 * this.size] = variable
    nodes[3 * this.size + 1] = low
    nodes[3 * this.size + 2] = high
    table[slot] = this.size
    return 2 * this.size++
  }
}
