/**
 * SAT sweeping, which makes a functionally reduced AIG (fraig): it merges the nodes that random simulation cannot tell
 * apart and SAT then proves equal.
 */
import { Aig, hashPair } from '../../../model/logic/aig.ts'
import { Random } from '../../../model/random.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { patternWord } from '../estimators.ts'
import { PairProver } from './pair-prover.ts'

export interface FraigOptions {
  /** For each pair of nodes. */
  conflicts: number
  mostNodes: number
  /** Once this much work has gone into pairs that were not equal, only the nearest logic of a pair is looked at. */
  work: number
  seed: number
}

export interface Fraiged {
  /** It has the outputs of the source, and still holds the nodes that were merged away. */
  aig: Aig
  /** For each of those, the literal that it equals. */
  merged: Map<number, number>
}

const nearNodes = 60
const nearConflicts = 50
const rivalsTried = 3

/** Classes of nodes that no pattern so far tells apart, up to complement. */
class Candidates {
  /** The first node of each node's class. */
  readonly heads: Int32Array
  /** Each node's value when all inputs are false. */
  readonly phases: Int32Array
  /** Nodes that were passed without a verdict may still come to head a class. */
  readonly undecided = new Set<number>()
  private readonly aig: Aig
  private members: number[]

  constructor(aig: Aig, random: Random) {
    this.aig = aig
    this.phases = aig.simulate(1, () => 0)
    const hashes = new Int32Array(aig.size)
    const words = 8
    for (let round = 0; round < 8; round++) {
      const values = aig.simulate(words, (_, word) => patternWord(random, word))
      for (let at = 0; at < values.length; at++)
        hashes[at >> 3] = hashPair(hashes[at >> 3], values[at] ^ this.phases[at >> 3])
    }
    const firsts = new Map<number, number>()
    this.heads = hashes.map((hash, node) => firsts.get(hash) ?? (firsts.set(hash, node), node))
    this.members = [...this.heads.keys()].filter((node) => this.heads[node] !== node)
  }

  /** Splits the classes of the nodes from `from` on by 32 more patterns. */
  refine(inputWord: (input: number) => number, from: number): void {
    const { heads, phases } = this
    const values = this.aig.simulate(1, inputWord)
    const firsts = new Map<number, number>()
    this.members = this.members.filter((node) => {
      const head = heads[node]
      const value = values[node] ^ phases[node]
      if (value === (values[head] ^ phases[head])) return node >= from || this.undecided.has(node)
      const key = head * 2 ** 26 + (hashPair(value, head) >>> 6)
      heads[node] = firsts.get(key) ?? (firsts.set(key, node), node)
      return heads[node] !== node
    })
  }
}

export function fraig(source: Aig, options: FraigOptions, context: RunContext): Fraiged {
  const random = new Random(options.seed)
  const candidates = new Candidates(source, random)
  const { heads, phases } = candidates
  const aig = new Aig(source.inputCount, source.andCount)
  const prover = new PairProver(aig, source.size)
  const merged = new Map<number, number>()
  const copy = new Int32Array(source.size).map((_, node) => 2 * node)
  const current = (literal: number): number => (merged.get(literal >> 1) ?? literal & ~1) ^ (literal & 1)
  const moved = (literal: number): number => copy[literal >> 1] ^ (literal & 1)
  const levels = source.levels()
  /** By head: the members that could not be told from it. */
  const rivals = new Map<number, number[]>()
  let wasted = 0

  const partnerOf = (node: number): number => {
    const literalOf = (other: number): number => copy[other] ^ ((phases[node] ^ phases[other]) & 1)
    for (let head = heads[node]; head !== node; head = heads[node]) {
      const before = prover.work
      const [most, conflicts] =
        wasted < options.work ? [options.mostNodes, options.conflicts] : [nearNodes, nearConflicts]
      const answer = prover.compare(copy[node], literalOf(head), most, conflicts)
      if (answer === 'equal') return literalOf(head)
      wasted += prover.work - before
      if (answer === 'different') {
        wasted += source.size >> 3
        // The pattern itself, and 31 that differ from it in about one input.
        const share = Math.min(1, 31 / source.inputCount)
        candidates.refine((input) => {
          const value = prover.inputValue(input)
          return value < 0 ? random.below(2 ** 32) : -value ^ (random.next() < share ? 2 << random.below(31) : 0)
        }, node)
        if (heads[node] !== heads[head]) continue
      }
      const others = rivals.get(head) ?? []
      const distance = (other: number): number => Math.abs(levels[other] - levels[node])
      const nearest = others
        .slice(-2000)
        .sort((a, b) => distance(a) - distance(b))
        .slice(0, rivalsTried)
      const partner = nearest.find(
        (other) => prover.compare(copy[node], literalOf(other), nearNodes, nearConflicts) === 'equal',
      )
      if (partner !== undefined) return literalOf(partner)
      rivals.set(head, others)
      others.push(node)
      candidates.undecided.add(node)
      break
    }
    return -1
  }

  for (let node = source.inputCount + 1; node < source.size; node++) {
    if (!(node & 255)) context.checkCancelled()
    const size = aig.size
    copy[node] = current(aig.and(moved(source.fanin0(node)), moved(source.fanin1(node))))
    const partner = aig.size > size && heads[node] !== node ? partnerOf(node) : -1
    if (partner >= 0) merged.set(size, (copy[node] = partner))
  }
  aig.outputs = source.outputs.map(moved)
  return { aig, merged }
}

/** The budget for sweeping as an optimisation. */
export function lightFraig(aig: Aig, seed: number): FraigOptions {
  return { conflicts: 100, mostNodes: 1500, work: 100_000 + 150 * aig.size, seed }
}
