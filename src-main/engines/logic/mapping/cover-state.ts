/** A cover under construction: the gate that makes each polarity of each node, and how often each is used. */
import { leavesAt, type PriorityCuts } from './priority-cuts.ts'
import type { Match } from './gate-library.ts'

/** A gate on a cut. Without a match, an inverter from the other polarity. */
export interface Choice {
  cut: number
  match: Match | undefined
  /** For an output of a cell that has several: the instance, which is paid for once. Otherwise -1. */
  instance: number
}

/** How far the exact cost follows gates that only one load needs. The limit keeps long chains linear. */
const exactDepth = 12

export class CoverState {
  /** By literal. */
  readonly cutOf: Int32Array
  readonly matchOf: (Match | undefined)[]
  readonly instanceOf: Int32Array
  /** The cost of the literal's own gate. */
  readonly costOf: Float64Array
  /** Area flow, which stands in for the exact cost beyond its depth. */
  readonly flows: Float64Array
  /** By literal, and from `2 * size` on by instance. */
  readonly uses: Int32Array
  private readonly words: Int32Array
  private readonly firstGate: number
  /** Changes to `uses` that are to be undone: a literal for one more, and its complement in bits for one less. */
  private readonly trail: number[] = []
  private readonly stack: number[] = []

  constructor(size: number, inputCount: number, cuts: PriorityCuts) {
    this.cutOf = new Int32Array(2 * size)
    this.matchOf = Array<Match | undefined>(2 * size).fill(undefined)
    this.instanceOf = new Int32Array(2 * size).fill(-1)
    this.costOf = new Float64Array(2 * size)
    this.flows = new Float64Array(2 * size)
    this.uses = new Int32Array(6 * size)
    this.words = cuts.words
    this.firstGate = 2 * inputCount + 2
  }

  pinLiteral(cut: number, match: Match, pin: number): number {
    return 2 * this.words[cut + leavesAt + match.leaves[pin]] + ((match.inverted >> pin) & 1)
  }

  isInverter(literal: number): boolean {
    return !this.matchOf[literal] && (literal >= this.firstGate || (literal > 1 && (literal & 1) === 1))
  }

  /** Adds or takes one use of a literal, and of all that then comes into use or goes out of it. */
  use(root: number, change: 1 | -1): void {
    const { stack, uses } = this
    stack.push(root)
    while (stack.length) {
      const literal = stack.pop()!
      if ((uses[literal] += change) === (change > 0 ? 1 : 0) && literal < this.cutOf.length)
        this.listNeeds(literal, stack)
    }
  }

  /** What a literal's gate uses. */
  listNeeds(literal: number, list: number[]): void {
    const match = this.matchOf[literal]
    if (this.isInverter(literal)) list.push(literal ^ 1)
    if (!match) return
    if (this.instanceOf[literal] >= 0) list.push(this.instanceOf[literal])
    for (let pin = 0; pin < match.leaves.length; pin++) list.push(this.pinLiteral(this.cutOf[literal], match, pin))
  }

  /** Until `undo`: the cost of a gate and of all that it would bring into use. It stops counting at `limit`. */
  tryGate(cut: number, match: Match, instance: number, cost: number, limit: number, depth = exactDepth + 3): number {
    if (instance >= 0) {
      this.trail.push(instance)
      if (this.uses[instance]++) cost = 0
    }
    for (let pin = 0; pin < match.leaves.length && cost < limit; pin++)
      cost += this.tryLiteral(this.pinLiteral(cut, match, pin), limit - cost, depth)
    return cost
  }

  /** Until `undo`: as if the literal's gate were gone. */
  dropGate(literal: number, depth = exactDepth): void {
    const match = this.matchOf[literal]
    if (!match) return this.isInverter(literal) ? this.drop(literal ^ 1, depth) : undefined
    if (this.instanceOf[literal] >= 0) this.drop(this.instanceOf[literal], 0)
    for (let pin = 0; pin < match.leaves.length; pin++)
      this.drop(this.pinLiteral(this.cutOf[literal], match, pin), depth)
  }

  get mark(): number {
    return this.trail.length
  }

  undo(mark: number): void {
    const { trail, uses } = this
    while (trail.length > mark) {
      const entry = trail.pop()!
      if (entry >= 0) uses[entry]--
      else uses[~entry]++
    }
  }

  private drop(literal: number, depth: number): void {
    this.trail.push(~literal)
    if (!--this.uses[literal] && depth) this.dropGate(literal, depth - 1)
  }

  private tryLiteral(literal: number, limit: number, depth: number): number {
    this.trail.push(literal)
    if (this.uses[literal]++) return 0
    const match = this.matchOf[literal]
    const cost = this.costOf[literal]
    if (!depth) return Math.max(cost, this.flows[literal])
    if (match) return this.tryGate(this.cutOf[literal], match, this.instanceOf[literal], cost, limit, depth - 1)
    return this.isInverter(literal) ? cost + this.tryLiteral(literal ^ 1, limit - cost, depth - 1) : 0
  }
}
