/**
 * Exact synthesis: searches for a network of a given size by SAT.
 *
 * Variables: for each pair of nodes and each needed literal, whether there is such a switch; and for each row of the
 * truth table in the model, which nodes are on the near side (false rows) or which links form a path (true rows).
 * Rows enter the model only when a candidate gets them wrong. A candidate with too high a stack is excluded alone.
 */
import type { RunContext } from '../../../model/run-context.ts'
import type { NewSatSolver, SatSolver } from '../../../solvers/sat.ts'
import type { Literal, TruthSpace } from './switch-function.ts'
import { conduction, expand, stackHeight, type Network } from './switch-network.ts'

export interface ExactProblem {
  space: TruthSpace
  table: bigint
  maxStack: number
  switches: number
  nodes: number
}

class NetworkModel {
  /** `present[u][v][i]`: a switch on the i-th literal between two nodes. It is the same for `[v][u]`. */
  readonly present: number[][][]
  readonly literals: Literal[]
  private readonly sat: SatSolver
  private readonly nodes: number[]

  constructor(sat: SatSolver, { space, table, switches, nodes }: ExactProblem) {
    this.sat = sat
    this.literals = space.neededLiterals(table)
    this.nodes = Array.from({ length: nodes }, (_, node) => node)
    this.present = this.nodes.map(() => [])
    for (const [u, v] of this.pairs()) this.present[u][v] = this.present[v][u] = this.literals.map(() => sat.variable())
    // Each literal needs a switch, so only its further ones are counted: that bounds the search much sooner.
    const spare = switches - this.literals.length
    const further = this.literals.flatMap((_, at) => {
      const own = this.pairs().map(([u, v]) => this.present[u][v][at])
      sat.clause(own)
      return sat.counter(own, spare + 1).slice(1)
    })
    const tooMany = sat.counter(further, spare).at(spare)
    if (tooMany) sat.clause([-tooMany])
    this.orderNodes()
  }

  pairs(): [number, number][] {
    return this.nodes.flatMap((u) => this.nodes.slice(u + 1).map((v): [number, number] => [u, v]))
  }

  /** Inner nodes are numbered as a search from node 0 meets them, so each one in use has a switch to an earlier node. */
  private orderNodes(): void {
    const { sat, present, nodes } = this
    for (const node of nodes.slice(2)) {
      const earlier = nodes.slice(0, node).flatMap((other) => (other === 1 ? [] : present[other][node]))
      const used = sat.variable()
      sat.clause([-used, ...earlier])
      for (const other of nodes)
        if (other === 1 || other > node) for (const link of present[node][other]) sat.clause([-link, used])
    }
  }

  private closedIn(row: number, u: number, v: number): number[] {
    return this.present[u][v].filter((_, at) => ((row >> (this.literals[at] >> 1)) & 1) !== (this.literals[at] & 1))
  }

  requireOpen(row: number): void {
    const near = this.nodes.map(() => this.sat.variable())
    this.sat.clause([near[0]])
    this.sat.clause([-near[1]])
    for (const [u, v] of this.pairs())
      for (const link of this.closedIn(row, u, v)) {
        this.sat.clause([-link, -near[u], near[v]])
        this.sat.clause([-link, near[u], -near[v]])
      }
  }

  /** A step out of node 0, a step on from every inner node that is entered, and at most one step into each. */
  requireClosed(row: number): void {
    const { sat, nodes } = this
    const steps = nodes.flatMap((u) =>
      nodes.flatMap((v) => (u === v || u === 1 || v === 0 ? [] : { u, v, taken: sat.variable() })),
    )
    const leaving = (node: number): number[] => steps.filter(({ u }) => u === node).map(({ taken }) => taken)
    sat.clause(leaving(0))
    for (const [at, { u, v, taken }] of steps.entries()) {
      sat.clause([-taken, ...this.closedIn(row, u, v)])
      if (v !== 1) sat.clause([-taken, ...leaving(v)])
      for (const other of steps.slice(0, at)) if (other.v === v) sat.clause([-taken, -other.taken])
    }
  }
}

/** `none` is a proof that there is no such network on that many nodes. */
export function findNetwork(
  problem: ExactProblem,
  conflicts: number,
  newSolver: NewSatSolver,
  context: RunContext,
): Network | 'none' | 'unknown' {
  const { space, table, maxStack } = problem
  const sat = newSolver()
  try {
    const model = new NetworkModel(sat, problem)
    const rowsOf = (set: bigint): number[] =>
      [...set.toString(2)].reverse().flatMap((bit, row) => (bit === '1' ? row : []))
    const closedCount = (row: number): number =>
      model.literals.filter((literal) => ((row >> (literal >> 1)) & 1) !== (literal & 1)).length
    for (let round = 0; round < 400; round++) {
      context.checkCancelled()
      const status = sat.solve(conflicts)
      if (status !== 'satisfiable') return status === 'unknown' ? status : 'none'
      const chosen = model
        .pairs()
        .flatMap(([from, to]) =>
          model.literals.flatMap((label, at) =>
            sat.value(model.present[from][to][at]) ? { from, to, label, variable: model.present[from][to][at] } : [],
          ),
        )
      const network = expand(chosen)
      const conducts = conduction(network, space)
      if (conducts === table) {
        if (stackHeight(network) <= maxStack) return network
        sat.clause(chosen.map(({ variable }) => -variable))
      }
      // The true row with the fewest closed switches, and the false row with the most, say the most.
      const [dead] = rowsOf(table & ~conducts).sort((a, b) => closedCount(a) - closedCount(b))
      const [leaking] = rowsOf(conducts & ~table).sort((a, b) => closedCount(b) - closedCount(a))
      if (dead !== undefined) model.requireClosed(dead)
      if (leaking !== undefined) model.requireOpen(leaking)
    }
    return 'unknown'
  } finally {
    sat.dispose()
  }
}
