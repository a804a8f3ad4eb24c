/**
 * A conflict-driven clause-learning (CDCL) solver for thousands of small problems a second, where starting CaDiCaL
 * would cost more than the search. It allocates nothing once warm, and forgets no clause, so it suits budgets of some
 * thousand conflicts. A literal is `2 * variable + complement`. Decisions follow a move-to-front queue.
 */
import { lengthened } from '../model/typed-arrays.ts'
import type { SatStatus } from './sat.ts'

const unassigned = 2
/** A clause is its length, the next clause that watches its first and its second literal, and then its literals. */
const header = 3

export class SmallSat {
  /** Propagations since it was made: a measure of work. */
  work = 0
  private variables = 0
  private clauses = new Int32Array(4096)
  private end = 1
  private watches = new Int32Array(512)
  /** By literal: 1, 0 or `unassigned`. */
  private values = new Uint8Array(512)
  private phases = new Uint8Array(256)
  private seen = new Uint8Array(256)
  private levels = new Int32Array(256)
  private reasons = new Int32Array(256)
  private older = new Int32Array(256)
  private newer = new Int32Array(256)
  private stamps = new Int32Array(256)
  private trail = new Int32Array(256)
  private trailLength = 0
  private propagated = 0
  private readonly decisions: number[] = []
  private newest = -1
  private oldest = -1
  private cursor = -1
  private clock = 0
  private refuted = false
  private readonly learnt: number[] = []
  private readonly touched: number[] = []
  private readonly few = [0, 0, 0]

  reset(): void {
    this.variables = this.trailLength = this.propagated = this.decisions.length = this.clock = 0
    this.newest = this.oldest = this.cursor = -1
    this.end = 1
    this.refuted = false
  }

  /** Returns its positive literal. Earlier variables are decided first. */
  variable(): number {
    const variable = this.variables++
    if (variable === this.levels.length) this.grow(2 * variable)
    this.values[2 * variable] = this.values[2 * variable + 1] = unassigned
    this.watches[2 * variable] = this.watches[2 * variable + 1] = this.seen[variable] = 0
    this.phases[variable] = (Math.imul(variable + this.work, 0x9e3779b1) >>> 20) & 1
    this.stamps[variable] = -variable
    this.older[variable] = -1
    this.newer[variable] = this.oldest
    if (this.oldest >= 0) this.older[this.oldest] = variable
    else this.newest = variable
    this.oldest = variable
    return 2 * variable
  }

  clause(literals: ArrayLike<number>, count: number = literals.length): void {
    if (this.decisions.length) this.backtrack(0)
    const start = this.reserve(count)
    const { clauses, values } = this
    let length = 0
    for (let at = 0; at < count; at++) {
      const literal = literals[at]
      if (values[literal] === 1) return
      if (values[literal] === 0 || (length && clauses[start + header] === literal)) continue
      if (length && clauses[start + header] === (literal ^ 1)) return
      clauses[start + header + length++] = literal
    }
    if (length > 1) this.attach(start, length)
    else if (length) this.assign(clauses[start + header], 0)
    else this.refuted = true
  }

  /** A clause of two or three literals. */
  either(a: number, b: number, c = -1): void {
    const { few } = this
    few[0] = a
    few[1] = b
    few[2] = c
    this.clause(few, c < 0 ? 2 : 3)
  }

  /** In the satisfying assignment, until the next clause is added. */
  value(literal: number): number {
    return this.values[literal] & 1
  }

  solve(conflicts: number, assumptions: readonly number[] = []): SatStatus {
    this.backtrack(0)
    this.cursor = this.newest
    for (let spent = 0, restart = 100; !this.refuted;) {
      const conflict = this.propagate()
      if (conflict) {
        if (!this.decisions.length) break
        this.learn(conflict)
        if (++spent > conflicts) return 'unknown'
        if (spent < restart) continue
        restart += 100 + (spent >> 3)
        this.backtrack(0)
        continue
      }
      let literal: number
      if (this.decisions.length < assumptions.length) {
        literal = assumptions[this.decisions.length]
        if (this.values[literal] === 0) return 'unsatisfiable'
      } else {
        while (this.cursor >= 0 && this.values[2 * this.cursor] !== unassigned) this.cursor = this.older[this.cursor]
        if (this.cursor < 0) return 'satisfiable'
        literal = 2 * this.cursor + this.phases[this.cursor]
      }
      this.decisions.push(this.trailLength)
      if (this.values[literal] === unassigned) this.assign(literal, 0)
    }
    this.refuted = true
    return 'unsatisfiable'
  }

  private grow(capacity: number): void {
    for (const key of ['levels', 'reasons', 'older', 'newer', 'stamps', 'trail'] as const)
      this[key] = lengthened(this[key], capacity)
    this.phases = lengthened(this.phases, capacity)
    this.seen = lengthened(this.seen, capacity)
    this.watches = lengthened(this.watches, 2 * capacity)
    this.values = lengthened(this.values, 2 * capacity)
  }

  private reserve(length: number): number {
    if (this.end + header + length > this.clauses.length)
      this.clauses = lengthened(this.clauses, 2 * (this.end + header + length))
    return this.end
  }

  private attach(clause: number, length: number): void {
    const { clauses, watches } = this
    clauses[clause] = length
    for (let side = 0; side < 2; side++) {
      const literal = clauses[clause + header + side]
      clauses[clause + 1 + side] = watches[literal]
      watches[literal] = 2 * clause + side
    }
    this.end = clause + header + length
  }

  private assign(literal: number, reason: number): void {
    this.values[literal] = 1
    this.values[literal ^ 1] = 0
    this.levels[literal >> 1] = this.decisions.length
    this.reasons[literal >> 1] = reason
    this.trail[this.trailLength++] = literal
  }

  /** Returns a clause that is false, or 0. A watch is `2 * clause + side`. */
  private propagate(): number {
    const { clauses, watches, values, trail } = this
    while (this.propagated < this.trailLength) {
      const falsified = trail[this.propagated++] ^ 1
      this.work++
      let link = 0
      for (let watch = watches[falsified], next; watch; watch = next) {
        const clause = watch >> 1
        const side = watch & 1
        next = clauses[clause + 1 + side]
        const other = clauses[clause + header + 1 - side]
        if (values[other] !== 1) {
          const end = clause + header + clauses[clause]
          let at = clause + header + 2
          while (at < end && (values[clauses[at]] === 0 || clauses[at] === other)) at++
          if (at < end) {
            const literal = clauses[at]
            clauses[at] = falsified
            clauses[clause + header + side] = literal
            if (link) clauses[link] = next
            else watches[falsified] = next
            clauses[clause + 1 + side] = watches[literal]
            watches[literal] = watch
            continue
          }
          if (values[other] === 0) return clause
          this.assign(other, clause)
        }
        link = clause + 1 + side
      }
    }
    return 0
  }

  /** Learns the clause of the first unique implication point, and jumps back to where it forces a literal. */
  private learn(conflict: number): void {
    const { clauses, seen, levels, reasons, trail, learnt, touched } = this
    learnt.length = 1
    touched.length = 0
    let position = this.trailLength
    let open = 0
    for (let clause = conflict; ; clause = reasons[trail[position] >> 1]) {
      for (let at = clause + header, end = at + clauses[clause]; at < end; at++) {
        const variable = clauses[at] >> 1
        if (seen[variable] || !levels[variable]) continue
        seen[variable] = 1
        touched.push(variable)
        if (levels[variable] === this.decisions.length) open++
        else learnt.push(clauses[at])
      }
      while (!seen[trail[--position] >> 1]);
      if (!--open) break
    }
    learnt[0] = trail[position] ^ 1
    let length = 1
    for (let at = 1; at < learnt.length; at++) {
      const literal = learnt[at]
      if (this.isImplied(reasons[literal >> 1])) continue
      const highest = length > 1 && levels[literal >> 1] > levels[learnt[1] >> 1]
      learnt[length++] = highest ? learnt[1] : literal
      if (highest) learnt[1] = literal
    }
    for (let at = touched.length - 1; at >= 0; at--) {
      seen[touched[at]] = 0
      this.bump(touched[at])
    }
    this.backtrack(length > 1 ? levels[learnt[1] >> 1] : 0)
    const start = length > 1 ? this.reserve(length) : 0
    if (start) {
      for (let at = 0; at < length; at++) this.clauses[start + header + at] = learnt[at]
      this.attach(start, length)
    }
    this.assign(learnt[0], start)
  }

  private isImplied(reason: number): boolean {
    const { clauses, seen, levels } = this
    if (!reason) return false
    for (let at = reason + header, end = at + clauses[reason]; at < end; at++)
      if (!seen[clauses[at] >> 1] && levels[clauses[at] >> 1]) return false
    return true
  }

  private bump(variable: number): void {
    const { older, newer } = this
    this.stamps[variable] = ++this.clock
    if (variable === this.newest) return
    older[newer[variable]] = older[variable]
    if (older[variable] >= 0) newer[older[variable]] = newer[variable]
    else this.oldest = newer[variable]
    older[variable] = this.newest
    newer[variable] = -1
    newer[this.newest] = variable
    this.newest = variable
  }

  private backtrack(level: number): void {
    if (this.decisions.length <= level) return
    const { trail, values, stamps } = this
    const keep = this.decisions[level]
    for (let at = this.trailLength - 1; at >= keep; at--) {
      const variable = trail[at] >> 1
      values[2 * variable] = values[2 * variable + 1] = unassigned
      this.phases[variable] = trail[at] & 1
      if (this.cursor < 0 || stamps[variable] > stamps[this.cursor]) this.cursor = variable
    }
    this.trailLength = this.propagated = keep
    this.decisions.length = level
  }
}
