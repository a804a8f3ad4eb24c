/**
 * The checker of transduction (Stok et al., 1996, sections 5.4 and 6). Fault simulation through a signal's near fanout
 * gives the patterns on which its value matters; the others are its observability don't cares (ODCs). A proposal that
 * fits them is then proved by SAT on the logic around it, or yields one more pattern.
 */
import { SmallSat } from '../../../solvers/small-sat.ts'
import type { GateFunction } from '../mapping/mapped-logic.ts'
import {
  patternWords,
  randomWords,
  simulateGate,
  type GateNetwork,
  type Proposal,
  type Signal,
} from './gate-network.ts'

export interface WindowLimits {
  fanout: number
  divisors: number
  /** Gates encoded behind the divisors. */
  behind: number
}

const mostLoadsTried = 16
const conflicts = 60

export class CareWindow {
  /** The signals that may be used, the nearest first. */
  readonly divisors: Signal[] = []
  /** The patterns on which the signal must be 0, and must be 1. */
  readonly sets = [new Int32Array(patternWords), new Int32Array(patternWords)]
  readonly network: GateNetwork
  root!: Signal
  private readonly limits: WindowLimits
  private readonly solver = new SmallSat()
  /** The root and its near fanout, each after its fanins. */
  private readonly fanout: Signal[] = []
  private readonly observed: Signal[] = []
  private readonly pending: Signal[] = []
  private readonly clause: number[] = []
  private stamp = 0
  private isEncoded = false
  private counterexamples = 0

  constructor(network: GateNetwork, limits: WindowLimits) {
    this.network = network
    this.limits = limits
  }

  open(root: Signal): void {
    this.root = root
    this.stamp++
    this.isEncoded = false
    this.counterexamples = 0
    this.collectFanout()
    this.simulateFault()
    this.collectDivisors()
  }

  has(signal: Signal): boolean {
    return signal.isDivisor === this.stamp
  }

  /** `refuted` has added a pattern to `sets`. */
  check(proposal: Proposal): 'proved' | 'refuted' | 'unknown' {
    const { solver, network } = this
    if (!this.isEncoded) this.encode()
    const made: number[] = []
    if (Array.isArray(proposal))
      for (const { logic, fanins } of proposal)
        made.push(
          this.encodeGate(
            logic,
            fanins.map((fanin) => (typeof fanin === 'number' ? made[fanin] : fanin.literal)),
            solver.variable(),
          ),
        )
    const literal = made.at(-1) ?? (proposal as Signal).literal
    for (let value = 1; value >= 0; value--) {
      const status = solver.solve(conflicts, [this.root.literal ^ value ^ 1, literal ^ value])
      if (status === 'unsatisfiable') continue
      if (status === 'unknown' || this.counterexamples === 32) return 'unknown'
      const bit = 1 << this.counterexamples++
      this.sets[value][randomWords] |= bit
      for (const divisor of this.divisors) {
        const at = network.start(divisor) + randomWords
        network.values[at] = solver.value(divisor.literal) ? network.values[at] | bit : network.values[at] & ~bit
      }
      return 'refuted'
    }
    return 'proved'
  }

  apply(proposal: Proposal): void {
    this.network.replace(this.root, proposal)
    for (const signal of this.fanout) if (signal !== this.root && signal.uses) this.network.simulate(signal)
  }

  private collectFanout(): void {
    const { fanout, observed, stamp, root } = this
    fanout.length = observed.length = 0
    fanout.push(root)
    root.inFanout = stamp
    for (const signal of fanout) {
      if (signal.outputs.length || fanout.length + signal.fanouts.length > this.limits.fanout) {
        observed.push(signal)
        continue
      }
      for (const load of signal.fanouts) {
        if (load.inFanout !== stamp) fanout.push(load)
        load.inFanout = stamp
      }
    }
    fanout.sort((a, b) => a.level - b.level)
  }

  private simulateFault(): void {
    const { network, fanout, stamp, sets } = this
    const { values } = network
    const own = network.start(this.root)
    fanout.forEach((signal, at) => {
      signal.slot = at * patternWords
      if (!at) for (let word = 0; word < randomWords; word++) values[word] = ~values[own + word]
      else {
        const inputs = signal.fanins.map((fanin) => (fanin.inFanout === stamp ? fanin.slot : network.start(fanin)))
        simulateGate(values, signal.logic!, inputs, signal.slot)
      }
    })
    for (let word = 0; word < randomWords; word++) {
      let care = 0
      for (const signal of this.observed) care |= values[signal.slot + word] ^ values[network.start(signal) + word]
      sets[0][word] = care & ~values[own + word]
      sets[1][word] = care & values[own + word]
    }
    sets[0][randomWords] = sets[1][randomWords] = 0
  }

  /** None depends on the root: it is no higher, or else all its fanins are divisors. */
  private collectDivisors(): void {
    const { divisors, stamp, root } = this
    const limit = this.limits.divisors
    const add = (signal: Signal): void => {
      if (signal.isDivisor === stamp || signal.inFanout === stamp) return
      signal.isDivisor = stamp
      divisors.push(signal)
    }
    divisors.length = 0
    root.fanins.forEach(add)
    for (let at = 0; at < divisors.length && divisors.length < limit / 3; at++) divisors[at].fanins.forEach(add)
    for (const { fanins } of this.fanout)
      for (const fanin of fanins) if (fanin.level <= root.level && divisors.length < limit / 2) add(fanin)
    for (let at = 0; at < divisors.length && divisors.length < limit; at++) {
      const { fanouts } = divisors[at]
      for (let tried = Math.min(fanouts.length, mostLoadsTried) - 1; tried >= 0; tried--) {
        const load = fanouts[tried]
        if (load.isDivisor === stamp) continue
        let outside = 0
        for (const fanin of load.fanins)
          if (fanin.isDivisor !== stamp) outside += fanin.logic && fanin.fanins.length > 1 ? 2 : 1
        if (!outside || (outside === 1 && load.level <= root.level)) add(load)
      }
    }
  }

  private literalOf(signal: Signal): number {
    if (signal.encoded !== this.stamp) {
      signal.encoded = this.stamp
      signal.literal = this.solver.variable()
      if (signal.logic) this.pending.push(signal)
    }
    return signal.literal
  }

  /** The window, a copy of the fanout with the root inverted, and that some observed signal differs between the two. */
  private encode(): void {
    const { solver, pending, fanout, stamp } = this
    this.isEncoded = true
    solver.reset()
    pending.length = 0
    for (const signal of fanout) this.literalOf(signal)
    for (const signal of this.divisors) this.literalOf(signal)
    const most = pending.length + this.limits.behind
    for (let at = 0; at < pending.length && at < most; at++) {
      const { logic, fanins, literal } = pending[at]
      this.encodeGate(
        logic!,
        fanins.map((fanin) => this.literalOf(fanin)),
        literal,
      )
    }
    const faulty = [this.root.literal ^ 1]
    const faultyOf = (signal: Signal): number =>
      signal.inFanout === stamp ? faulty[signal.slot / patternWords] : signal.literal
    for (const { logic, fanins } of fanout.slice(1))
      faulty.push(this.encodeGate(logic!, fanins.map(faultyOf), solver.variable()))
    const differences = this.observed.map((signal) => {
      const differs = solver.variable()
      solver.either(differs ^ 1, signal.literal, faultyOf(signal))
      solver.either(differs ^ 1, signal.literal ^ 1, faultyOf(signal) ^ 1)
      return differs
    })
    solver.clause(differences)
  }

  private encodeGate({ covers }: GateFunction, inputs: number[], output: number): number {
    const { clause } = this
    for (let value = 0; value < 2; value++)
      for (const cube of covers[value]) {
        let length = 1
        clause[0] = output ^ value ^ 1
        for (let rest = cube; rest; rest &= rest - 1) {
          const literal = 31 - Math.clz32(rest & -rest)
          clause[length++] = inputs[literal >> 1] ^ (literal & 1) ^ 1
        }
        this.solver.clause(clause, length)
      }
    return output
  }
}
