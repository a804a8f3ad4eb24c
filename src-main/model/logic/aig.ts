/**
 * An and-inverter graph (AIG) with structural hashing (strash). Node 0 is the constant false, nodes 1 to `inputCount`
 * are the inputs, and every later node is the AND of two earlier ones, so counting up is a topological order. A literal
 * is `2 * node + complement`.
 */
import type { LogicFunction } from './logic-function.ts'
import { lengthened } from '../typed-arrays.ts'

/** The form that crosses threads and is stored. */
export interface AigData {
  inputCount: number
  /** The two literals of node `n` are at `2n` and `2n + 1`, the smaller first. Zero for the constant and the inputs. */
  fanins: Int32Array
  outputs: Int32Array
}

export const falseLiteral = 0
export const trueLiteral = 1

export function hashPair(first: number, second: number): number {
  const mixed = Math.imul(first, 0x9e3779b1) ^ Math.imul(second, 0x85ebca6b)
  return mixed ^ (mixed >>> 15)
}

type Operation = 'and' | 'or' | 'xor'

export function balancedTree(
  gates: Record<Operation, (a: number, b: number) => number>,
  op: Operation,
  literals: readonly number[],
): number {
  const queue = [...literals]
  for (let at = 0; at + 1 < queue.length; at += 2) queue.push(gates[op](queue[at], queue[at + 1]))
  return queue.at(-1) ?? +(op === 'and')
}

export class Aig {
  readonly inputCount: number
  /** Nodes, with the constant and the inputs. */
  size: number
  /** As in `AigData`. It is replaced when the graph grows, and is longer than `2 * size`. */
  fanins: Int32Array
  outputs: number[] = []
  private table: Int32Array

  constructor(inputCount: number, expectedAnds = 64) {
    this.inputCount = inputCount
    this.size = inputCount + 1
    const capacity = 2 ** Math.ceil(Math.log2(this.size + expectedAnds + 1))
    this.fanins = new Int32Array(2 * capacity)
    this.table = new Int32Array(2 * capacity)
  }

  /** Keeps the numbers of the nodes. */
  static from({ inputCount, fanins, outputs }: AigData): Aig {
    const aig = new Aig(inputCount, fanins.length / 2 - inputCount)
    aig.fanins.set(fanins)
    aig.size = fanins.length / 2
    aig.outputs = Array.from(outputs)
    aig.rehash()
    return aig
  }

  toData(): AigData {
    const fanins = this.fanins.slice(0, 2 * this.size)
    return { inputCount: this.inputCount, fanins, outputs: Int32Array.from(this.outputs) }
  }

  get andCount(): number {
    return this.size - this.inputCount - 1
  }

  /** The literal of an input, counted from 0. */
  input(index: number): number {
    return 2 * (index + 1)
  }

  isAnd(node: number): boolean {
    return node > this.inputCount
  }

  fanin0(node: number): number {
    return this.fanins[2 * node]
  }

  fanin1(node: number): number {
    return this.fanins[2 * node + 1]
  }

  /** The literal of `a & b` if it needs no new node, or else -1. */
  find(a: number, b: number): number {
    if (a > b) return this.find(b, a)
    if (a === falseLiteral || (a ^ b) === 1) return falseLiteral
    if (a === trueLiteral || a === b) return b
    return 2 * this.table[this.slot(a, b)] || -1
  }

  and(a: number, b: number): number {
    if (a > b) return this.and(b, a)
    const known = this.find(a, b)
    if (known >= 0) return known
    if (2 * this.size === this.fanins.length) this.grow()
    const node = this.size++
    this.fanins[2 * node] = a
    this.fanins[2 * node + 1] = b
    this.table[this.slot(a, b)] = node
    return 2 * node
  }

  or(a: number, b: number): number {
    return this.and(a ^ 1, b ^ 1) ^ 1
  }

  xor(a: number, b: number): number {
    return this.and(this.and(a & ~1, b & ~1) ^ 1, this.and(a | 1, b | 1) ^ 1) ^ ((a ^ b) & 1)
  }

  mux(select: number, whenTrue: number, whenFalse: number): number {
    if (whenTrue === whenFalse) return whenTrue
    return this.or(this.and(select, whenTrue), this.and(select ^ 1, whenFalse))
  }

  combine(op: Operation, literals: readonly number[]): number {
    return balancedTree(this, op, literals)
  }

  addFunction(logic: LogicFunction, literalOf: (pin: string) => number): number {
    if (logic.op === 'constant') return +logic.value
    if (logic.op === 'pin') return literalOf(logic.name)
    if (logic.op === 'not') return this.addFunction(logic.operand, literalOf) ^ 1
    const operands = logic.operands.map((operand) => this.addFunction(operand, literalOf))
    return this.combine(logic.op, operands)
  }

  /** Copies the logic of `roots` from another graph, onto these literals for its inputs. Returns the roots here. */
  append(other: Aig, inputs: ArrayLike<number>, roots: readonly number[] = other.outputs): number[] {
    const used = other.cone(roots)
    const copy = new Int32Array(other.size)
    copy.set(inputs, 1)
    const moved = (literal: number): number => copy[literal >> 1] ^ (literal & 1)
    for (let node = other.inputCount + 1; node < other.size; node++)
      if (used[node]) copy[node] = this.and(moved(other.fanin0(node)), moved(other.fanin1(node)))
    return roots.map(moved)
  }

  inputs(): number[] {
    return Array.from({ length: this.inputCount }, (_, index) => this.input(index))
  }

  /** A copy that has these outputs, and only the nodes that they need. */
  cleaned(outputs: readonly number[] = this.outputs): Aig {
    const copy = new Aig(this.inputCount, this.andCount)
    copy.outputs = copy.append(this, this.inputs(), outputs)
    return copy
  }

  /** 1 for each node that the literals depend on. */
  cone(roots: readonly number[] = this.outputs): Uint8Array {
    const used = new Uint8Array(this.size)
    for (const root of roots) used[root >> 1] = 1
    for (let node = this.size - 1; node > this.inputCount; node--)
      if (used[node]) used[this.fanin0(node) >> 1] = used[this.fanin1(node) >> 1] = 1
    return used
  }

  levels(): Int32Array {
    const levels = new Int32Array(this.size)
    for (let node = this.inputCount + 1; node < this.size; node++)
      levels[node] = 1 + Math.max(levels[this.fanin0(node) >> 1], levels[this.fanin1(node) >> 1])
    return levels
  }

  depth(): number {
    const levels = this.levels()
    return this.outputs.reduce((deepest, output) => Math.max(deepest, levels[output >> 1]), 0)
  }

  /** Outputs count too. */
  fanoutCounts(): Int32Array {
    const counts = new Int32Array(this.size)
    for (let at = 2 * this.inputCount + 2; at < 2 * this.size; at++) counts[this.fanins[at] >> 1]++
    for (const output of this.outputs) counts[output >> 1]++
    return counts
  }

  /** 32 patterns a word. Returns `words` words for each node. */
  simulate(words: number, inputWord: (input: number, word: number) => number): Int32Array {
    const values = new Int32Array(this.size * words)
    for (let input = 0; input < this.inputCount; input++)
      for (let word = 0; word < words; word++) values[(input + 1) * words + word] = inputWord(input, word)
    for (let node = this.inputCount + 1; node < this.size; node++) {
      const a = this.fanin0(node)
      const b = this.fanin1(node)
      for (let word = 0, from = (a >> 1) * words, other = (b >> 1) * words; word < words; word++)
        values[node * words + word] = (values[from + word] ^ -(a & 1)) & (values[other + word] ^ -(b & 1))
    }
    return values
  }

  /** The outputs for one pattern. */
  evaluate(inputs: ArrayLike<boolean | number>): boolean[] {
    const values = this.simulate(1, (input) => +inputs[input])
    return this.outputs.map((output) => !!((values[output >> 1] ^ output) & 1))
  }

  private slot(a: number, b: number): number {
    const { table, fanins } = this
    const mask = table.length - 1
    let slot = hashPair(a, b) & mask
    while (table[slot] && (fanins[2 * table[slot]] !== a || fanins[2 * table[slot] + 1] !== b)) slot = (slot + 1) & mask
    return slot
  }

  private grow(): void {
    this.fanins = lengthened(this.fanins, 2 * this.fanins.length)
    this.table = new Int32Array(this.fanins.length)
    this.rehash()
  }

  private rehash(): void {
    for (let node = this.inputCount + 1; node < this.size; node++)
      this.table[this.slot(this.fanin0(node), this.fanin1(node))] = node
  }
}
