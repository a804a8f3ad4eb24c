/**
 * Proposes one library gate or LUT for a signal. Its inputs are some of the signal's present sources and at
 * most one other divisor, such that they tell apart all the patterns that matter.
 */
import { setBits } from '../../../model/bits.ts'
import { isop } from '../../../model/logic/isop.ts'
import { Truth, variableWord } from '../functions/truth-table.ts'
import type { GateLibrary, Match } from '../mapping/gate-library.ts'
import { constantGates, GateFunction, inverterFunction } from '../mapping/mapped-logic.ts'
import type { CareWindow } from './care-window.ts'
import { agrees, FittingFunctions } from './fitting-functions.ts'
import { patternWords, type NewGate, type Proposal, type Signal } from './gate-network.ts'
import type { Proposer } from './transduce.ts'

const mostAdditions = 6

/** With `zeroGain`, a gate also moves to other inputs at no saving. */
export function gateResubstitution(target: GateLibrary | number, zeroGain: boolean): Proposer {
  const search = new GateSearch(target, zeroGain)
  return (window, freed) => search.propose(window, freed)
}

class GateSearch {
  private readonly library: GateLibrary | undefined
  private readonly mostInputs: number
  private readonly zeroGain: boolean
  private window!: CareWindow
  private best: Proposal | undefined
  private limit = 0
  /** A binary tree over the support: for each of its nodes, the patterns that must give 0, and then those for 1. */
  private readonly parts = new Int32Array(128 * 2 * patternWords)
  /** The rows of the support's table that hold both kinds, as nodes of that tree. */
  private readonly mixed: number[] = []
  private readonly rows = [new Truth(), new Truth()]
  private readonly fitting = new FittingFunctions()
  private readonly prices = new Float64Array(12)

  constructor(target: GateLibrary | number, zeroGain: boolean) {
    this.library = typeof target === 'number' ? undefined : target
    this.mostInputs = typeof target === 'number' ? target : target.mostInputs
    this.zeroGain = zeroGain
  }

  propose(window: CareWindow, freed: number): Proposal | undefined {
    this.window = window
    this.best = undefined
    this.limit = freed * (this.zeroGain ? 1 + 1e-6 : 1 - 1e-6)
    const sources = (signal: Signal): Signal[] => [
      ...new Set(signal.fanins.map((fanin) => this.throughInverter(fanin))),
    ]
    const own = sources(window.root)
    const supports = [own]
    let widest = own
    for (const fanin of own.filter(({ uses }) => !uses)) {
      const opened = (support: Signal[]): Signal[] => [
        ...new Set([...support.filter((other) => other !== fanin), ...sources(fanin)]),
      ]
      supports.push(opened(own))
      widest = opened(widest)
    }
    if (supports.length > 2) supports.push(widest)
    this.tryBase([])
    for (const support of supports) {
      if (support.length > this.mostInputs + 1 || !support.every((signal) => window.has(signal))) continue
      if (support.length <= this.mostInputs && (this.library || support !== own)) this.tryBase(support)
      for (const left of support.length > 1 ? support : [])
        this.tryBase(
          support.filter((other) => other !== left),
          left,
        )
    }
    return this.best
  }

  private throughInverter(signal: Signal): Signal {
    return signal.logic === inverterFunction && this.window.has(signal.fanins[0]) ? signal.fanins[0] : signal
  }

  private tryBase(base: Signal[], left?: Signal): void {
    let floor = base.length > 1 ? (this.library?.inverter.area ?? 1) : 0
    for (const signal of base) floor += this.keeping(signal)
    if (floor >= this.limit) return
    if (this.tabulate(base)) return this.price(base)
    if (base.length === this.mostInputs) return
    const additions: Signal[] = []
    for (const divisor of this.window.divisors) {
      if (divisor === left || !this.separates(divisor) || this.throughInverter(divisor) !== divisor) continue
      if (floor + this.keeping(divisor) < this.limit && additions.push(divisor) === mostAdditions) break
    }
    for (const divisor of additions) {
      const support = [...base, divisor]
      if (this.tabulate(support)) this.price(support)
    }
  }

  /** The area that comes back if the signal stays in use. */
  private keeping(signal: Signal): number {
    if (signal.uses || !signal.logic) return 0
    let area = signal.area
    for (const fanin of signal.fanins) area += this.keeping(fanin)
    return area
  }

  /** Fills `rows` and `mixed`. True if the support decides the function. */
  private tabulate(support: Signal[]): boolean {
    const { parts, rows, mixed } = this
    parts.set(this.window.sets[0], 2 * patternWords)
    parts.set(this.window.sets[1], 3 * patternWords)
    rows[0].set(0, 0)
    rows[1].set(0, 0)
    mixed.length = 0
    this.split(support, 0, 1, -1, -1)
    return !mixed.length
  }

  private split(support: Signal[], depth: number, part: number, low: number, high: number): void {
    const { parts, rows } = this
    const from = 2 * patternWords * part
    let zeros = 0
    let ones = 0
    for (let word = 0; word < patternWords; word++) {
      zeros |= parts[from + word]
      ones |= parts[from + patternWords + word]
    }
    if (!zeros && !ones) return
    if (depth === support.length) {
      const row = rows[ones ? 1 : 0]
      row.set(row.low | low, row.high | high)
      if (zeros && ones) this.mixed.push(from)
      return
    }
    const { values } = this.window.network
    const start = this.window.network.start(support[depth])
    for (let word = 0, to = 2 * from; word < patternWords; word++) {
      const value = values[start + word]
      parts[to + word] = parts[from + word] & ~value
      parts[to + patternWords + word] = parts[from + patternWords + word] & ~value
      parts[to + 2 * patternWords + word] = parts[from + word] & value
      parts[to + 3 * patternWords + word] = parts[from + patternWords + word] & value
    }
    this.split(support, depth + 1, 2 * part, low & ~variableWord(depth, 0), high & ~variableWord(depth, 1))
    this.split(support, depth + 1, 2 * part + 1, low & variableWord(depth, 0), high & variableWord(depth, 1))
  }

  /** In every mixed row, the divisor or its complement is the function. */
  private separates(divisor: Signal): boolean {
    const { parts } = this
    const { values } = this.window.network
    const start = this.window.network.start(divisor)
    for (const from of this.mixed) {
      let plain = 0
      let inverted = 0
      for (let word = patternWords - 1; word >= 0; word--) {
        const wrong = values[start + word] ^ parts[from + patternWords + word]
        const care = parts[from + word] | parts[from + patternWords + word]
        plain |= wrong & care
        inverted |= ~wrong & care
        if (plain && inverted) return false
      }
    }
    return true
  }

  private offer(cost: number, proposal: Proposal): void {
    this.limit = cost - 1e-9
    this.best = proposal
  }

  private price(support: Signal[]): void {
    const [zeros, ones] = this.rows
    const { library } = this
    if (!support.length) return this.offer(0, [{ ...constantGates[ones.low ? 1 : 0], type: undefined, fanins: [] }])
    let kept = 0
    for (const signal of support) kept += this.keeping(signal)
    if (support.length === 1 && !(ones.low & 1) && !(zeros.low & 2))
      return kept < this.limit ? this.offer(kept, support[0]) : undefined
    if (library && support.length > 1) return this.priceCells(support, kept, library)
    const { fanins } = this.window.root
    const cost = kept + (library?.inverter.area ?? 1)
    if (cost >= this.limit || (fanins.length === support.length && support.every((signal) => fanins.includes(signal))))
      return
    const cubes = isop([ones.low, ones.high], [~zeros.low, ~zeros.high]).map((cube) => setBits(cube))
    const word = (at: number): number =>
      cubes.reduce(
        (sum, cube) => sum | cube.reduce((all, own) => all & (variableWord(own >> 1, at) ^ -(own & 1)), -1),
        0,
      )
    const logic = library ? inverterFunction : GateFunction.of({ low: word(0), high: word(1) })
    this.offer(cost + support.length * 1e-7, [{ logic, type: library?.inverter, fanins: support }])
  }

  private priceCells(support: Signal[], kept: number, library: GateLibrary): void {
    const { window } = this
    const { inverter } = library
    const [zeros, ones] = this.rows
    const inverses = support.map((signal) =>
      signal.fanouts.length > 64
        ? undefined
        : signal.fanouts.find((load) => load.logic === inverterFunction && window.has(load)),
    )
    inverses.forEach((inverse, leaf) => (this.prices[leaf] = inverse?.uses ? 0 : inverter.area))
    let best: Match | undefined
    let isInverted = false
    for (const entry of this.fitting.find(library, support.length, zeros, ones, this.limit - kept)) {
      if (kept + entry.leastArea >= this.limit) break
      const plain = agrees(entry, zeros, ones)
      for (let phase = 0; phase < 2; phase++)
        for (const match of entry.matches[phase]) {
          const needsInverter = plain === (phase === 1)
          let cost = kept + match.area + (needsInverter ? inverter.area : 0)
          for (let rest = match.inverted; rest; rest &= rest - 1)
            cost += this.prices[match.leaves[31 - Math.clz32(rest & -rest)]]
          if (cost >= this.limit) continue
          const inputs = match.leaves.map((leaf, pin) => ((match.inverted >> pin) & 1 ? inverses : support)[leaf])
          if (match.type === window.root.type && inputs.every((input) => window.root.fanins.includes(input!))) continue
          best = match
          isInverted = needsInverter
          this.limit = cost - 1e-9
        }
    }
    if (!best) return
    const gates: NewGate[] = []
    const invert = (fanin: Signal | number): number =>
      gates.push({ logic: inverterFunction, type: inverter, fanins: [fanin] }) - 1
    const { inverted, type } = best
    const fanins = best.leaves.map((leaf, pin) =>
      (inverted >> pin) & 1 ? (inverses[leaf] ?? invert(support[leaf])) : support[leaf],
    )
    gates.push({ logic: type!.logic, type, fanins })
    if (isInverted) invert(gates.length - 1)
    this.best = gates
  }
}
