/**
 * Fan-in reordering by accumulated timing-error probability, ATEP (Liu et al., 2012, section 3). A super-gate, rebuilt
 * by a knapsack, is a tree of ANDs up to inverters and shared nodes. A path errs with the probability that it is
 * sensitised, times that of its Gaussian delay being over the period. Paths are summed by their length, and so never
 * listed.
 */
import { Aig } from '../../../model/logic/aig.ts'
import { countOnes } from '../../../model/bits.ts'
import type { Design } from '../../../model/logic/logic-design.ts'
import { Random } from '../../../model/random.ts'

export interface Activity {
  /** By input of the graph: how often it is 1, and how often it changes. */
  ones: number[]
  toggles: number[]
}

interface SuperGate {
  root: number
  leaves: number[]
  /** By leaf: the ANDs from it to the root, and the probability that all other leaves are 1. */
  depths: number[]
  sensitised: number[]
  benefit: number
  flexibility: number
  isDone: boolean
}

const mostLeaves = 16
const deepest = 7
/** The paper's threshold η, as a share of the whole ATEP. */
const leastBenefit = 1e-4

/** By simulation of 32 runs from the state of all zeros. */
export function inputActivity({ logic, inputs, registers }: Design, seed: number, cycles = 256): Activity {
  const [aig, random] = [Aig.from(logic), new Random(seed)]
  const [ones, toggles] = [0, 0].map(() => Array<number>(aig.inputCount).fill(0))
  let words = ones.map(() => 0)
  for (let cycle = 0; cycle < cycles; cycle++) {
    const values = aig.simulate(1, (input) => words[input])
    const control = (output: number | undefined, usual: number): number =>
      output === undefined ? usual : values[aig.outputs[output] >> 1] ^ -(aig.outputs[output] & 1)
    words = words.map((word, input) => {
      const { data, enable, set, reset } = registers[input - inputs.length] ?? {}
      const stored = (control(enable, -1) & control(data, 0)) | (~control(enable, -1) & word)
      const next = data === undefined ? random.below(2 ** 32) : (stored | control(set, 0)) & ~control(reset, 0)
      ones[input] += countOnes(next) / (32 * cycles)
      toggles[input] += countOnes(next ^ word) / (32 * cycles)
      return next
    })
  }
  return { ones, toggles }
}

/** The depth of each leaf in the tree of least total cost: a knapsack on Kraft's inequality, so every order is covered. */
export function cheapestDepths(costs: number[][]): number[] {
  const room = 1 << deepest
  let totals = Array<number>(room + 1).fill(0)
  const choices = costs.map((cost) => {
    const chosen = new Uint8Array(room + 1)
    totals = totals.map((_, free) => {
      let least = Infinity
      for (let depth = 1; depth <= deepest; depth++) {
        const total = (totals[free - (room >> depth)] ?? Infinity) + cost[depth]
        if (total < least) [least, chosen[free]] = [total, depth]
      }
      return least
    })
    return chosen
  })
  let free = room
  return choices
    .reverse()
    .map((chosen) => ((depth) => ((free -= room >> depth), depth))(chosen[free]))
    .reverse()
}

/** `period` is in levels. Also gives the whole graph's ATEP before and after. */
export function reorderSuperGates(
  aig: Aig,
  activity: Activity,
  period: number,
  variation: number,
): { aig: Aig; before: number; after: number } {
  const model = new ErrorModel(aig, activity, period, variation)
  const before = model.analyse()
  for (let round = 1, reordered = 0; ; reordered++) {
    const open = model.gates.filter(({ isDone }) => !isDone)
    const best = open.reduce<SuperGate | undefined>(
      (most, gate) => (gate.benefit > (most?.benefit ?? leastBenefit * before) ? gate : most),
      undefined,
    )
    if (!best) break
    for (const gate of model.subtree(best).sort((a, b) => a.flexibility - b.flexibility || a.root - b.root))
      model.reorder(gate)
    if (reordered + 1 === round) {
      model.analyse()
      round *= 2
    }
  }
  return { aig: model.rebuild(), before, after: model.analyse() }
}

class ErrorModel {
  readonly gates: SuperGate[] = []
  private readonly aig: Aig
  private readonly gateAt = new Map<number, SuperGate>()
  /** By root or input, and by path length: the sensitised paths that arrive, and the errors that one of them then causes. */
  private readonly paths: Float64Array[] = []
  private readonly harm: Float64Array[] = []
  private readonly lateness: Float64Array

  constructor(aig: Aig, { ones, toggles }: Activity, period: number, variation: number) {
    this.aig = aig
    const length = 2 * aig.depth() + deepest
    // The normal distribution's tail, by its logistic likeness.
    this.lateness = Float64Array.from(
      { length },
      (_, levels) => 1 / (1 + Math.exp((1.702 * (period - levels)) / (0.5 + variation * Math.sqrt(levels)))),
    )
    const probabilities = [0, ...ones]
    const probabilityOf = (literal: number): number =>
      literal & 1 ? 1 - probabilities[literal >> 1] : probabilities[literal >> 1]
    for (let node = aig.inputCount + 1; node < aig.size; node++)
      probabilities[node] = probabilityOf(aig.fanin0(node)) * probabilityOf(aig.fanin1(node))
    const fanouts = aig.fanoutCounts()
    const isRoot = new Set(aig.outputs.map((output) => output >> 1))
    for (let root = aig.size - 1; root >= 0; root--) {
      if (aig.isAnd(root) && !isRoot.has(root)) continue
      ;[this.paths[root], this.harm[root]] = [new Float64Array(length), new Float64Array(length)]
      if (!aig.isAnd(root)) {
        this.paths[root][0] = toggles[root - 1] ?? 0
        continue
      }
      const [leaves, depths] = [
        [aig.fanin0(root), aig.fanin1(root)],
        [1, 1],
      ]
      for (let at = 0; at < leaves.length && leaves.length < mostLeaves; at++) {
        const node = leaves[at] >> 1
        if (leaves[at] & 1 || !aig.isAnd(node) || fanouts[node] > 1 || depths[at] === deepest) continue
        leaves.splice(at, 1, aig.fanin0(node), aig.fanin1(node))
        depths.splice(at, 1, depths[at] + 1, depths[at--] + 1)
      }
      for (const leaf of leaves) isRoot.add(leaf >> 1)
      const sensitised = leaves.map((_, own) =>
        leaves.reduce((product, leaf, at) => (at === own ? product : product * probabilityOf(leaf)), 1),
      )
      this.gates.push({ root, leaves, depths, sensitised, benefit: 0, flexibility: 0, isDone: false })
    }
    for (const gate of this.gates.reverse()) this.gateAt.set(gate.root, gate)
  }

  /** Updates every benefit and flexibility, and returns the ATEP of all outputs. */
  analyse(): number {
    const { gates, harm, paths, lateness, aig } = this
    for (const gate of gates) this.arrive(gate)
    harm.forEach((own) => own.fill(0))
    for (const output of aig.outputs) lateness.forEach((late, levels) => (harm[output >> 1][levels] += late))
    for (const { root, leaves, depths, sensitised } of gates.toReversed())
      leaves.forEach((leaf, at) => {
        for (let levels = 0; levels < lateness.length; levels++)
          harm[leaf >> 1][levels] += sensitised[at] * harm[root][Math.min(levels + depths[at], lateness.length - 1)]
      })
    for (const gate of gates) {
      gate.benefit = gate.isDone ? 0 : this.bestOrder(gate).benefit
      gate.flexibility = gate.leaves.reduce(
        (sum, leaf) => sum + (this.gateAt.get(leaf >> 1)?.flexibility ?? 0),
        gate.benefit,
      )
    }
    return aig.outputs.reduce(
      (sum, output) => paths[output >> 1].reduce((own, share, levels) => own + share * lateness[levels], sum),
      0,
    )
  }

  /** Those that feed a super-gate and have not had their turn, and itself. */
  subtree(top: SuperGate): SuperGate[] {
    const found = new Set([top])
    for (const { leaves } of found)
      for (const gate of leaves.map((leaf) => this.gateAt.get(leaf >> 1))) if (gate && !gate.isDone) found.add(gate)
    return [...found]
  }

  reorder(gate: SuperGate): void {
    const { depths, benefit } = this.bestOrder(gate)
    if (benefit > 0) gate.depths = depths
    gate.isDone = true
    this.arrive(gate)
  }

  rebuild(): Aig {
    const { aig } = this
    const result = new Aig(aig.inputCount, aig.andCount)
    const literals = [0, ...result.inputs()]
    const moved = (literal: number): number => literals[literal >> 1] ^ (literal & 1)
    for (const { root, leaves, depths } of this.gates) {
      let level: number[] = []
      for (let depth = deepest; depth > 0; depth--) {
        const here = [...leaves.filter((_, at) => depths[at] === depth).map(moved), ...level]
        level = here.flatMap((literal, at) => (at % 2 ? [] : result.and(literal, here[at + 1] ?? 1)))
      }
      literals[root] = level[0]
    }
    return result.cleaned(aig.outputs.map(moved))
  }

  private arrive({ root, leaves, depths, sensitised }: SuperGate): void {
    const own = this.paths[root].fill(0)
    leaves.forEach((leaf, at) =>
      this.paths[leaf >> 1].forEach(
        (share, levels) => (own[Math.min(levels + depths[at], own.length - 1)] += share * sensitised[at]),
      ),
    )
  }

  private bestOrder({ root, leaves, depths, sensitised }: SuperGate): { depths: number[]; benefit: number } {
    if (leaves.length < 3) return { depths, benefit: 0 }
    const harm = this.harm[root]
    const costs = leaves.map((leaf, at) =>
      Array.from({ length: deepest + 1 }, (_, depth) =>
        this.paths[leaf >> 1].reduce(
          (sum, share, levels) => sum + sensitised[at] * share * harm[Math.min(levels + depth, harm.length - 1)],
          0,
        ),
      ),
    )
    const total = (some: number[]): number => some.reduce((sum, depth, at) => sum + costs[at][depth], 0)
    const best = cheapestDepths(costs)
    return { depths: best, benefit: total(depths) - total(best) }
  }
}
