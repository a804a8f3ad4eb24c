/** Cut enumeration by priority cuts: for each node, its most promising cuts of up to six leaves, with their functions. */
import { countOnes, variableMasks } from '../../../model/bits.ts'
import { Truth } from '../functions/truth-table.ts'
import type { ChoiceGraph } from './choices.ts'

/** A cut is an offset into `words`: its size, its function, a hash of its leaves, and its leaves in rising order. */
export const lowAt = 1
export const highAt = 2
const signAt = 3
export const leavesAt = 4
export const cutWords = 10

/** Lower is better. */
export interface CutRanking {
  /** A quick bound from the leaves alone, before the function is known. */
  bound(cut: number): number
  rank(cut: number): number
}

export class PriorityCuts {
  readonly words: Int32Array
  /** The cuts of each node, without its trivial one. */
  readonly counts: Uint8Array
  private readonly graph: ChoiceGraph
  private readonly mostLeaves: number
  private readonly limit: number
  private readonly ranks: Float64Array
  private readonly truth = new Truth()
  private readonly scratch: number

  constructor(graph: ChoiceGraph, mostLeaves: number, limit: number) {
    this.graph = graph
    this.mostLeaves = mostLeaves
    this.limit = limit
    this.scratch = this.first(graph.aig.size)
    this.words = new Int32Array(this.scratch + cutWords)
    this.counts = new Uint8Array(graph.aig.size)
    this.ranks = new Float64Array(limit + 1)
    for (let node = 1; node < graph.aig.size; node++)
      this.words.set([1, variableMasks[0], variableMasks[0], 1 << node, node], this.first(node) - cutWords)
  }

  /** The node's cuts follow each other from here. The trivial one is just before. */
  first(node: number): number {
    return (node * (this.limit + 2) + 1) * cutWords
  }

  /** The cut of the node's own two fanins is always kept, so that some gate matches. */
  enumerate(node: number, ranking: CutRanking): void {
    const { aig, others } = this.graph
    const { words, scratch } = this
    const [a, b] = [aig.fanin0(node), aig.fanin1(node)]
    this.counts[node] = 0
    this.mergeAll(node, a, b, 0, ranking)
    const ways = others[node]
    for (let at = 0; ways && at < ways.length; at += 3)
      this.mergeAll(node, ways[at], ways[at + 1], ways[at + 2], ranking)
    const [left, right] = [this.first(a >> 1) - cutWords, this.first(b >> 1) - cutWords]
    this.unite(left, right)
    this.computeFunction(left, a & 1, right, b & 1, 0)
    const end = this.first(node) + this.counts[node] * cutWords
    for (let cut = this.first(node); cut < end; cut += cutWords)
      if (words[cut] === 2 && this.isWithin(cut, scratch)) return
    words.copyWithin(end, scratch, scratch + cutWords)
    this.counts[node]++
  }

  private mergeAll(node: number, a: number, b: number, complement: number, ranking: CutRanking): void {
    const { words, counts, scratch, ranks, limit, mostLeaves } = this
    const own = this.first(node)
    const leftEnd = this.first(a >> 1) + counts[a >> 1] * cutWords
    const rightStart = this.first(b >> 1) - cutWords
    const rightEnd = rightStart + (counts[b >> 1] + 1) * cutWords
    for (let left = this.first(a >> 1) - cutWords; left < leftEnd; left += cutWords)
      for (let right = rightStart; right < rightEnd; right += cutWords) {
        if (countOnes(words[left + signAt] | words[right + signAt]) > mostLeaves || !this.unite(left, right)) continue
        if (counts[node] === limit && ranking.bound(scratch) >= ranks[limit - 1]) continue
        const end = own + counts[node] * cutWords
        let other = own
        while (other < end && !this.isWithin(other, scratch)) other += cutWords
        if (other < end) continue
        this.computeFunction(left, a & 1, right, b & 1, complement)
        if (words[scratch] > 1) this.insert(node, ranking.rank(scratch))
      }
  }

  private insert(node: number, rank: number): void {
    const { words, ranks, scratch, limit } = this
    const own = this.first(node)
    let count = this.counts[node]
    if (count === limit && rank >= ranks[limit - 1]) return
    for (let at = count - 1; at >= 0 && ranks[at] >= rank; at--) {
      if (!this.isWithin(scratch, own + at * cutWords)) continue
      words.copyWithin(own + at * cutWords, own + (at + 1) * cutWords, own + count * cutWords)
      ranks.copyWithin(at, at + 1, count--)
    }
    let at = Math.min(count, limit - 1)
    for (; at > 0 && ranks[at - 1] > rank; at--) {
      ranks[at] = ranks[at - 1]
      for (let word = own + at * cutWords, end = word + cutWords; word < end; word++)
        words[word] = words[word - cutWords]
    }
    ranks[at] = rank
    for (let word = 0; word < cutWords; word++) words[own + at * cutWords + word] = words[scratch + word]
    this.counts[node] = Math.min(count + 1, limit)
  }

  private isWithin(inner: number, outer: number): boolean {
    const { words } = this
    if (words[inner + signAt] & ~words[outer + signAt] || words[inner] > words[outer]) return false
    let at = inner + leavesAt
    const end = at + words[inner]
    for (let other = outer + leavesAt, last = other + words[outer]; other < last && at < end; other++)
      if (words[other] === words[at]) at++
    return at === end
  }

  /** Puts the leaves of both in the scratch cut, if they fit. */
  private unite(left: number, right: number): boolean {
    const { words, scratch, mostLeaves } = this
    let i = left + leavesAt
    let j = right + leavesAt
    const leftEnd = i + words[left]
    const rightEnd = j + words[right]
    let size = 0
    for (; i < leftEnd || j < rightEnd; size++) {
      if (size === mostLeaves) return false
      const a = i < leftEnd ? words[i] : 0x3fffffff
      const b = j < rightEnd ? words[j] : 0x3fffffff
      words[scratch + leavesAt + size] = a < b ? a : b
      if (a <= b) i++
      if (b <= a) j++
    }
    words[scratch] = size
    words[scratch + signAt] = words[left + signAt] | words[right + signAt]
    return true
  }

  private computeFunction(left: number, leftSign: number, right: number, rightSign: number, complement: number): void {
    const { words, scratch, truth } = this
    this.spread(left)
    const low = truth.low ^ -leftSign
    const high = truth.high ^ -leftSign
    this.spread(right)
    truth.set((low & (truth.low ^ -rightSign)) ^ -complement, (high & (truth.high ^ -rightSign)) ^ -complement)
    if (words[scratch] < words[left] + words[right]) {
      let size = 0
      let sign = 0
      for (let at = 0; at < words[scratch]; at++) {
        if (!truth.dependsOn(at)) continue
        if (size < at) truth.swap(size, at)
        sign |= 1 << (words[scratch + leavesAt + size++] = words[scratch + leavesAt + at])
      }
      words[scratch] = size
      words[scratch + signAt] = sign
    }
    words[scratch + lowAt] = truth.low
    words[scratch + highAt] = truth.high
  }

  /** The cut's function over the leaves of the scratch cut. */
  private spread(cut: number): void {
    const { words, scratch, truth } = this
    truth.set(words[cut + lowAt], words[cut + highAt])
    for (let from = words[cut] - 1, to = words[scratch] - 1; from >= 0 && to > from; to--)
      if (words[scratch + leavesAt + to] === words[cut + leavesAt + from]) truth.swap(from--, to)
  }
}
