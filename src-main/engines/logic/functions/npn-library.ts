/**
 * Small graphs for every function of four variables, for rewriting. The cost of the cheapest formula of each of the 222
 * NPN classes (alike but for negation of inputs, their permutation, and negation of the output) is found first; a
 * class's graphs are then drawn from its near-cheapest decompositions when it is first met.
 */
import { variableMasks } from '../../../model/bits.ts'
import { Random } from '../../../model/random.ts'
import { Subgraph } from './subgraph.ts'
import { Truth } from './truth-table.ts'

/** Graphs of one function that share their gates. */
export interface Forest {
  gates: Int32Array
  /** The root literal of each, and its gates as nodes of the forest. */
  structures: { root: number; nodes: number[] }[]
}

interface Split {
  isXor: boolean
  a: number
  b: number
  complement: number
}

const all = 0xffff
const unknown = 99
/** One operand of a decomposition costs at most this. */
const cheapOperand = 4
const draws = 120
const mostStructures = 36

export class NpnLibrary {
  /** By function: the function of its class that the forest computes. */
  readonly representative = new Int32Array(all + 1).fill(-1)
  /** By function: input `i` of the forest is the literal in bits `3i` to `3i + 2`, and bit 12 complements the output. */
  readonly wiring = new Uint16Array(all + 1)
  private readonly members = new Map<number, number[]>()
  private readonly cost = new Uint8Array(all + 1).fill(unknown)
  private readonly byCost: number[][] = []
  private readonly splits = new Map<number, Split[]>()
  private readonly forests = new Map<number, Forest>()

  constructor() {
    for (let table = 0; table <= all; table++) if (this.representative[table] < 0) this.addClass(table)
    this.findCosts()
  }

  forestOf(table: number): Forest {
    const representative = this.representative[table]
    let forest = this.forests.get(representative)
    if (!forest) this.forests.set(representative, (forest = this.grow(representative)))
    return forest
  }

  private addClass(representative: number): void {
    const members = [representative]
    this.representative[representative] = representative
    this.wiring[representative] = (2 << 3) | (4 << 6) | (6 << 9)
    const truth = new Truth()
    for (const table of members) {
      const wiring = this.wiring[table]
      const reach = (other: number, moved: number): void => {
        if (this.representative[other] >= 0) return
        this.representative[other] = representative
        this.wiring[other] = moved
        members.push(other)
      }
      const rewired = (change: (literal: number) => number): number => {
        let moved = wiring & 4096
        for (let shift = 0; shift < 12; shift += 3) moved |= change((wiring >> shift) & 7) << shift
        return moved
      }
      reach(table ^ all, wiring ^ 4096)
      reach(
        truth.set(table, 0).flip(0).low & all,
        rewired((literal) => (literal < 2 ? literal ^ 1 : literal)),
      )
      for (let other = 1; other < 4; other++) {
        const swapped = truth.set(table, 0).swap(0, other).low & all
        if (this.representative[swapped] < 0)
          reach(
            swapped,
            rewired((literal) => (literal < 2 || literal >> 1 === other ? literal ^ (2 * other) : literal)),
          )
      }
    }
    this.members.set(representative, members)
  }

  private findCosts(): void {
    const { cost, byCost } = this
    const classes: number[][] = []
    let left = all + 1
    const settle = (table: number, level: number): void => {
      if (cost[table] !== unknown) return
      classes[level].push(table)
      for (const member of this.members.get(this.representative[table])!) {
        cost[member] = level
        byCost[level].push(member)
        left--
      }
    }
    for (let level = 0; left; level++) {
      classes.push([])
      byCost.push([])
      if (!level) for (const table of [0, variableMasks[0] & all]) settle(table, 0)
      for (let small = 0; small <= cheapOperand + 1; small++) {
        for (const a of classes[level - 1 - small] ?? [])
          for (const b of byCost[small]) {
            settle(a & b, level)
            settle(a | b, level)
          }
        for (const a of classes[level - 3 - small] ?? []) for (const b of byCost[small]) settle(a ^ b, level)
      }
    }
  }

  /** The ways to make a representative from two cheaper functions, at no more than one gate over its cost. */
  private splitsOf(table: number): Split[] {
    if (this.splits.has(table)) return this.splits.get(table)!
    const { cost, byCost } = this
    const own = cost[table]
    const exact: Split[] = []
    const near: Split[] = []
    for (let complement = 0; complement < 2; complement++) {
      const target = complement ? table ^ all : table
      const above = byCost.slice(0, own).map((level) => level.filter((other) => (other & target) === target))
      for (let small = 0; small <= Math.min(cheapOperand + 1, own >> 1); small++)
        for (const a of above[small])
          for (let large = Math.max(small, own - 1 - small); large <= Math.min(own - small, own - 1); large++)
            for (const b of above[large])
              if ((a & b) === target) (small + large < own ? exact : near).push({ isXor: false, a, b, complement })
    }
    for (let small = 0; small <= Math.min(cheapOperand + 1, own - 3); small++)
      for (const a of byCost[small]) {
        const total = small + cost[a ^ table] + 3
        if (total <= own + 1 && cost[a ^ table] < own)
          (total <= own ? exact : near).push({ isXor: true, a, b: a ^ table, complement: 0 })
      }
    const splits = [...exact, ...new Random(table).shuffle(near).slice(0, exact.length)]
    this.splits.set(table, splits)
    return splits
  }

  private grow(representative: number): Forest {
    const random = new Random(representative)
    const drawn = new Map<string, Subgraph>()
    for (let draw = 0; draw < Math.min(draws, 4 ** this.cost[representative]); draw++) {
      const subgraph = this.draw(representative, random)
      drawn.set(subgraph.key, subgraph.subgraph)
    }
    const subgraphs = [...drawn.values()].sort((a, b) => a.size - b.size)
    const forest = new Subgraph(4)
    const structures = subgraphs
      .filter(({ size }) => size <= subgraphs[0].size + 1)
      .slice(0, mostStructures)
      .map((subgraph) => {
        const nodes: number[] = []
        const and = (a: number, b: number): number => {
          const literal = forest.and(a, b)
          nodes.push(literal >> 1)
          return literal
        }
        return { root: subgraph.build({ and }, [2, 4, 6, 8]), nodes }
      })
    return { gates: Int32Array.from(forest.gates), structures }
  }

  /** One graph, in which no two gates have the same function. The key tells graphs apart. */
  private draw(representative: number, random: Random): { subgraph: Subgraph; key: string } {
    const subgraph = new Subgraph(4)
    const tables = [0, ...variableMasks.subarray(0, 4)].map((table) => table & all)
    const tableOf = (literal: number): number => tables[literal >> 1] ^ (literal & 1 ? all : 0)
    const known = (table: number): number => Math.max(2 * tables.indexOf(table), 2 * tables.indexOf(table ^ all) + 1)
    const and = (a: number, b: number): number => {
      const table = tableOf(a) & tableOf(b)
      if (known(table) >= 0) return known(table)
      tables.push(table)
      return subgraph.and(a, b)
    }
    const make = (table: number): number => {
      if (known(table) >= 0) return known(table)
      const wiring = this.wiring[table]
      const { isXor, a, b, complement } = random.pick(this.splitsOf(this.representative[table]))
      const [first, second] = [make(rewire(a, wiring)), make(rewire(b, wiring))]
      const literal = isXor ? and(and(first, second) ^ 1, and(first ^ 1, second ^ 1) ^ 1) : and(first, second)
      return literal ^ complement ^ (wiring >> 12)
    }
    subgraph.root = make(representative)
    return { subgraph, key: tables.sort((a, b) => a - b).join() }
  }
}

/** The function with its inputs wired so. */
function rewire(table: number, wiring: number): number {
  let result = 0
  for (let row = 0; row < 16; row++) {
    let from = 0
    for (let input = 0; input < 4; input++) {
      const literal = (wiring >> (3 * input)) & 7
      from |= (((row >> (literal >> 1)) ^ literal) & 1) << input
    }
    result |= ((table >> from) & 1) << row
  }
  return result
}

let shared: NpnLibrary | undefined

export function npnLibrary(): NpnLibrary {
  return (shared ??= new NpnLibrary())
}
