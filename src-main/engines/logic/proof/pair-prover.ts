/** Asks whether two literals of a graph are equal: on the logic nearest to them first, and then on more and more. */
import type { Aig } from '../../../model/logic/aig.ts'
import { SmallSat } from '../../../solvers/small-sat.ts'

export type PairAnswer = 'equal' | 'different' | 'unknown'

const firstWindow = 12
const growth = 5

export class PairProver {
  private readonly solver = new SmallSat()
  private readonly aig: Aig
  private readonly marks: Int32Array
  private readonly literals: Int32Array
  private mark = 0
  private loaded = 0
  /** The nodes that have a variable. Those from `opened` on have no clauses yet. */
  private readonly nodes: number[] = []
  private opened = 0

  /** The graph may grow to `capacity` nodes. */
  constructor(aig: Aig, capacity: number) {
    this.aig = aig
    this.marks = new Int32Array(capacity)
    this.literals = new Int32Array(capacity)
  }

  get work(): number {
    return this.solver.work + 4 * this.loaded
  }

  compare(a: number, b: number, mostNodes: number, conflicts: number): PairAnswer {
    const { solver, nodes } = this
    solver.reset()
    this.mark++
    nodes.length = this.opened = 0
    const [first, second] = [this.literal(a), this.literal(b)]
    solver.either(first, second)
    solver.either(first ^ 1, second ^ 1)
    for (let size = firstWindow; ; size *= growth) {
      this.open(Math.min(size, mostNodes))
      const isWhole = this.opened === nodes.length
      const isLast = isWhole || size >= mostNodes
      const status = solver.solve(isLast ? conflicts : Math.min(conflicts, 2 * size))
      if (status === 'unsatisfiable') return 'equal'
      if (isLast) return isWhole && status === 'satisfiable' ? 'different' : 'unknown'
    }
  }

  /** After `different`: the value of an input in the pattern that shows it, or -1 if it does not matter. */
  inputValue(input: number): number {
    return this.marks[input + 1] === this.mark ? this.solver.value(this.literals[input + 1]) : -1
  }

  private literal(literal: number): number {
    const node = literal >> 1
    if (this.marks[node] !== this.mark) {
      this.marks[node] = this.mark
      this.literals[node] = this.solver.variable()
      if (this.aig.isAnd(node)) this.nodes.push(node)
      else if (!node) this.solver.clause([this.literals[0] ^ 1])
    }
    return this.literals[node] ^ (literal & 1)
  }

  private open(size: number): void {
    const { solver, nodes, aig } = this
    for (; this.opened < Math.min(size, nodes.length); this.opened++, this.loaded++) {
      const node = nodes[this.opened]
      const own = this.literals[node]
      const a = this.literal(aig.fanin0(node))
      const b = this.literal(aig.fanin1(node))
      solver.either(own ^ 1, a)
      solver.either(own ^ 1, b)
      solver.either(own, a ^ 1, b ^ 1)
    }
  }
}
