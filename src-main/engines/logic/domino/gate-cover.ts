/** A choice of gate for every literal, and the exact area of those that the outputs need, kept by reference counts. */
import type { Aig } from '../../../model/logic/aig.ts'
import type { DominoGate } from './domino-gate.ts'

export class GateCover {
  area = 0
  /** By output, the literal that is built for it. */
  readonly outputs: number[]
  /** By literal. Inputs have no gate. */
  readonly choice: (DominoGate | undefined)[]
  /** By literal, the gates and outputs that use it. */
  readonly users: Int32Array
  private readonly aig: Aig
  private readonly marks: Int32Array
  private mark = 0

  constructor(aig: Aig, choice: (DominoGate | undefined)[], outputs: number[]) {
    this.aig = aig
    this.choice = choice
    this.outputs = outputs
    this.users = new Int32Array(choice.length)
    this.marks = new Int32Array(choice.length)
    this.count(outputs, 1)
  }

  /** The literals that have a gate in use, inputs first. */
  built(): number[] {
    return [...this.users.keys()].filter((literal) => this.users[literal] && this.choice[literal])
  }

  choose(literal: number, gate: DominoGate): void {
    const old = this.choice[literal]!
    if (old === gate) return
    this.choice[literal] = gate
    if (!this.users[literal]) return
    if (!this.isShared(literal, gate)) {
      this.area += gate.cost
      this.count(gate.leaves, 1)
    }
    if (!this.isShared(literal, old)) {
      this.area -= old.cost
      this.count(old.leaves, -1)
    }
  }

  flipOutput(output: number): void {
    this.count([this.outputs[output] ^ 1], 1)
    this.count([this.outputs[output]], -1)
    this.outputs[output] ^= 1
  }

  /** The area that building an unused literal with this gate would add; any figure from `limit` up when it is that much. */
  addedArea(literal: number, gate: DominoGate, limit: number): number {
    if (this.isShared(literal, gate)) return 0
    const { choice, users, marks } = this
    const stack = [gate]
    let area = 0
    this.mark++
    for (let next = stack.pop(); next && area < limit; next = stack.pop()) {
      area += next.cost
      for (const leaf of next.leaves) {
        if (users[leaf] || marks[leaf] === this.mark) continue
        marks[leaf] = this.mark
        if (choice[leaf] !== choice[leaf ^ 1] || (!users[leaf ^ 1] && marks[leaf ^ 1] !== this.mark))
          stack.push(choice[leaf]!)
      }
    }
    return area
  }

  /** Whether the gate is already there for the other phase. */
  private isShared(literal: number, gate: DominoGate): boolean {
    return this.choice[literal ^ 1] === gate && this.users[literal ^ 1] > 0
  }

  private count(literals: number[], by: 1 | -1): void {
    const { users, choice } = this
    const stack = literals.filter((literal) => this.aig.isAnd(literal >> 1))
    while (stack.length) {
      const literal = stack.pop()!
      users[literal] += by
      const gate = choice[literal]!
      if (users[literal] !== (by > 0 ? 1 : 0) || this.isShared(literal, gate)) continue
      this.area += by * gate.cost
      for (const leaf of gate.leaves) stack.push(leaf)
    }
  }
}
