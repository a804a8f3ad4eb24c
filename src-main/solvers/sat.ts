/** Incremental satisfiability (SAT) on CaDiCaL. Variables count from 1, and a negative literal is the complement. */
import { Cadical, loadCadical } from 'cadical-wasm'

export type SatStatus = 'satisfiable' | 'unsatisfiable' | 'unknown'

export class SatSolver {
  private readonly solver: Cadical
  private variables = 0

  constructor(solver: Cadical) {
    this.solver = solver
  }

  variable(): number {
    return ++this.variables
  }

  clause(literals: Iterable<number>): void {
    this.solver.addClause(literals)
  }

  /** A sequential counter. Element `k` of the result is forced true when more than `k` of the literals are. */
  counter(literals: number[], highest: number): number[] {
    let above: number[] = []
    for (const literal of literals) {
      const next = Array.from({ length: Math.min(above.length + 1, highest + 1) }, () => this.variable())
      next.forEach((count, k) => {
        if (k < above.length) this.clause([-above[k], count])
        this.clause(k ? [-literal, -above[k - 1], count] : [-literal, count])
      })
      above = next
    }
    return above
  }

  /** Gives `unknown` after `conflicts` conflicts: a budget of work, so that the answer does not depend on the machine. */
  solve(conflicts?: number, assumptions: number[] = []): SatStatus {
    return this.solver.solve({ assumptions, conflicts })
  }

  /** In the last satisfying assignment. */
  value(literal: number): boolean {
    return this.solver.value(literal)
  }

  dispose(): void {
    this.solver.dispose()
  }
}

export type NewSatSolver = () => SatSolver

/** Loads CaDiCaL, once for each thread. Each solver made must be disposed of. */
export async function loadSatSolver(): Promise<NewSatSolver> {
  const module = await loadCadical()
  return () => new SatSolver(new Cadical(module, { quiet: true }))
}
