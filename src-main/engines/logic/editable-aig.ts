/**
 * An AIG in which nodes can be replaced. It keeps fanouts, its structural hash, and reference counts, which give the
 * maximum fanout-free cone (MFFC) of a node: what goes away with it.
 */
import { Aig, hashPair } from '../../model/logic/aig.ts'
import { buildCone } from '../../model/logic/flatten-design.ts'
import type { Subgraph } from './functions/subgraph.ts'

const alive = -1
const deleted = -2

export class EditableAig {
  readonly inputCount: number
  size: number
  readonly fanins: Int32Array
  readonly references: Int32Array
  /** Exact for a node when a driver visits it, and an estimate otherwise. */
  readonly levels: Int32Array
  /** The highest level at which a replacement is allowed. */
  readonly required: Int32Array
  /** Fanouts are lists of edges, `2 * node + side`, that end with 0. */
  readonly firstFanout: Int32Array
  readonly nextFanout: Int32Array
  private readonly previousFanout: Int32Array
  private readonly buckets: Int32Array
  private readonly nextInBucket: Int32Array
  /** The literal that took a node's place, or `alive` or `deleted`. */
  private readonly successor: Int32Array
  private readonly outputs: number[]
  private readonly stack: number[] = []
  private readonly trial: number[] = []

  constructor(aig: Aig) {
    const capacity = 3 * aig.size + 1024
    this.inputCount = aig.inputCount
    this.size = aig.inputCount + 1
    this.fanins = new Int32Array(2 * capacity)
    this.references = new Int32Array(capacity)
    this.levels = new Int32Array(capacity)
    this.required = new Int32Array(capacity).fill(2 ** 30)
    this.firstFanout = new Int32Array(capacity)
    this.nextFanout = new Int32Array(2 * capacity)
    this.previousFanout = new Int32Array(2 * capacity)
    this.buckets = new Int32Array(2 ** Math.ceil(Math.log2(capacity)))
    this.nextInBucket = new Int32Array(capacity)
    this.successor = new Int32Array(capacity).fill(alive)
    for (let node = this.size; node < aig.size; node++) this.and(aig.fanin0(node), aig.fanin1(node))
    this.outputs = aig.outputs
    for (const output of aig.outputs) this.references[output >> 1]++
  }

  /** There is space for one more replacement. */
  get hasRoom(): boolean {
    return this.size + 512 < this.levels.length
  }

  isAlive(node: number): boolean {
    return this.successor[node] === alive
  }

  toAig(): Aig {
    const aig = new Aig(this.inputCount, this.size - this.inputCount)
    const literals = new Int32Array(this.size).fill(-1)
    for (let node = 0; node <= this.inputCount; node++) literals[node] = 2 * node
    const onLoop = (): Error => new Error('A replacement closed a loop')
    aig.outputs = this.outputs.map((output) => buildCone(this.current(output), this.fanins, literals, aig, onLoop))
    return aig
  }

  /** The literal of `a & b` if it needs no new node, or else -1. */
  find(a: number, b: number): number {
    const low = a < b ? a : b
    const high = a < b ? b : a
    if (low === 0 || (low ^ high) === 1) return 0
    if (low === 1 || low === high) return high
    const { fanins, nextInBucket } = this
    let node = this.buckets[hashPair(low, high) & (this.buckets.length - 1)]
    while (node && (fanins[2 * node] !== low || fanins[2 * node + 1] !== high)) node = nextInBucket[node]
    return node ? 2 * node : -1
  }

  and(a: number, b: number): number {
    const known = this.find(a, b)
    if (known >= 0) return known
    this.connect(this.size, a, b)
    this.hash(this.size)
    return 2 * this.size++
  }

  updateLevel(node: number): void {
    const { levels, fanins } = this
    levels[node] = 1 + Math.max(levels[fanins[2 * node] >> 1], levels[fanins[2 * node + 1] >> 1])
  }

  /**
   * Takes the references away from the nodes that only `root` needs, short of the leaves, and lists them in `mffc`.
   * `referenceMffc` undoes it. Nothing is built in between.
   */
  dereferenceMffc(root: number, leaves: readonly number[], mffc: number[]): void {
    const { references, fanins } = this
    for (const leaf of leaves) references[leaf]++
    mffc.length = 0
    mffc.push(root)
    for (let at = 0; at < mffc.length; at++)
      for (let side = 0; side < 2; side++) {
        const fanin = fanins[2 * mffc[at] + side] >> 1
        if (!--references[fanin] && fanin > this.inputCount) mffc.push(fanin)
      }
  }

  referenceMffc(leaves: readonly number[], mffc: readonly number[]): void {
    const { references, fanins } = this
    for (const leaf of leaves) references[leaf]--
    for (const node of mffc) {
      references[fanins[2 * node] >> 1]++
      references[fanins[2 * node + 1] >> 1]++
    }
  }

  /** While the root's MFFC is dereferenced: the nodes that the subgraph would add, or Infinity if it may not stand there. */
  price(root: number, subgraph: Subgraph, leaves: readonly number[]): number {
    const { gates } = subgraph
    // For each node of the subgraph, its literal (or -1) and its level.
    const { trial, levels } = this
    trial.length = 0
    trial.push(0, 0)
    for (const leaf of leaves) trial.push(leaf, levels[leaf >> 1])
    let added = 0
    for (let at = 0; at < gates.length; at += 2) {
      const a = gates[at]
      const b = gates[at + 1]
      const found =
        (trial[a & ~1] | trial[b & ~1]) < 0 ? -1 : this.find(trial[a & ~1] ^ (a & 1), trial[b & ~1] ^ (b & 1))
      if (found >> 1 === root) return Infinity
      if (found < 0 || (found >> 1 > this.inputCount && !this.references[found >> 1])) added++
      trial.push(found, found < 0 ? 1 + Math.max(trial[a | 1], trial[b | 1]) : levels[found >> 1])
    }
    return trial[subgraph.root | 1] > this.required[root] ? Infinity : added
  }

  /** Replaces the root by what `build` makes, which must not depend on it. */
  rebuild(root: number, build: () => number): void {
    const first = this.size
    this.replace(root, build())
    for (let node = this.size - 1; node >= first; node--) this.collect(node)
  }

  /** Moves the loads of a node to a literal, and merges the nodes that become trivial or alike. */
  private replace(root: number, by: number): void {
    const { references, fanins, successor } = this
    // A pending replacement holds a reference to its literal.
    const pending = [root, by]
    references[by >> 1]++
    for (let at = 0; at < pending.length; at += 2) {
      const node = pending[at]
      const literal = this.current(pending[at + 1])
      if (successor[node] === alive && literal >> 1 !== node) {
        for (let edge = this.firstFanout[node]; edge; edge = this.firstFanout[node]) {
          const load = edge >> 1
          const moved = literal ^ (fanins[edge] & 1)
          const other = fanins[edge ^ 1] >> 1 === node ? literal ^ (fanins[edge ^ 1] & 1) : fanins[edge ^ 1]
          this.disconnect(load)
          const same = this.find(moved, other)
          this.connect(load, moved, other)
          if (same < 0 || same >> 1 === node) this.hash(load)
          else {
            pending.push(load, same)
            references[same >> 1]++
          }
        }
        references[literal >> 1] += references[node]
        references[node] = 0
        this.collect(node)
        successor[node] = literal
      }
      references[literal >> 1]--
      this.collect(literal >> 1)
    }
  }

  private current(literal: number): number {
    while (this.successor[literal >> 1] >= 0) literal = this.successor[literal >> 1] ^ (literal & 1)
    return literal
  }

  /** Deletes the node if nothing refers to it, and so on towards the inputs. */
  private collect(root: number): void {
    const { stack, fanins } = this
    stack.push(root)
    while (stack.length) {
      const node = stack.pop()!
      if (node <= this.inputCount || this.references[node] || this.successor[node] !== alive) continue
      this.disconnect(node)
      this.successor[node] = deleted
      stack.push(fanins[2 * node] >> 1, fanins[2 * node + 1] >> 1)
    }
  }

  private connect(node: number, a: number, b: number): void {
    const { fanins, firstFanout, nextFanout, previousFanout } = this
    fanins[2 * node] = Math.min(a, b)
    fanins[2 * node + 1] = Math.max(a, b)
    for (let edge = 2 * node; edge < 2 * node + 2; edge++) {
      const fanin = fanins[edge] >> 1
      this.references[fanin]++
      nextFanout[edge] = firstFanout[fanin]
      previousFanout[firstFanout[fanin]] = edge
      previousFanout[edge] = 0
      firstFanout[fanin] = edge
    }
    this.updateLevel(node)
  }

  private disconnect(node: number): void {
    const { fanins, nextFanout, previousFanout, buckets, nextInBucket } = this
    for (let edge = 2 * node; edge < 2 * node + 2; edge++) {
      this.references[fanins[edge] >> 1]--
      if (previousFanout[edge]) nextFanout[previousFanout[edge]] = nextFanout[edge]
      else this.firstFanout[fanins[edge] >> 1] = nextFanout[edge]
      previousFanout[nextFanout[edge]] = previousFanout[edge]
    }
    const bucket = this.bucketOf(node)
    if (buckets[bucket] === node) buckets[bucket] = nextInBucket[node]
    else
      for (let other = buckets[bucket]; other; other = nextInBucket[other])
        if (nextInBucket[other] === node) nextInBucket[other] = nextInBucket[node]
  }

  private hash(node: number): void {
    const bucket = this.bucketOf(node)
    this.nextInBucket[node] = this.buckets[bucket]
    this.buckets[bucket] = node
  }

  private bucketOf(node: number): number {
    return hashPair(this.fanins[2 * node], this.fanins[2 * node + 1]) & (this.buckets.length - 1)
  }
}
