/** Mixed-integer linear programs (MILP), minimised by HiGHS. */
import loadHighs, { type Highs } from 'highs'

/** Coefficients with their variables. A variable may occur more than once. */
export type Terms = (readonly [coefficient: number, variable: number])[]

export interface MilpSolution {
  /** `stopped` means that the node limit came first; there may still be `values`. */
  status: 'optimal' | 'infeasible' | 'stopped'
  /** By variable; those of integer variables are rounded. */
  values?: number[]
  objective: number
  /** No solution has a smaller objective. */
  bound: number
}

export interface MilpLimits {
  /** Branch-and-bound nodes: a budget of work, so that the answer does not depend on the machine. */
  nodes: number
  /** The search stops once the objective is this near to the bound. Just under 1 suits a whole-number objective. */
  gap?: number
  /** Values of some variables in a known solution. */
  start?: Map<number, number>
}

export class MilpModel {
  readonly lower: number[] = []
  readonly upper: number[] = []
  readonly cost: number[] = []
  readonly whole: boolean[] = []
  readonly rows: { terms: Terms; lower: number; upper: number }[] = []

  real(lower: number, upper: number, cost = 0): number {
    this.lower.push(lower)
    this.upper.push(upper)
    this.whole.push(false)
    return this.cost.push(cost) - 1
  }

  integer(lower: number, upper: number, cost = 0): number {
    const variable = this.real(lower, upper, cost)
    this.whole[variable] = true
    return variable
  }

  binary(cost = 0): number {
    return this.integer(0, 1, cost)
  }

  between(lower: number, terms: Terms, upper: number): void {
    this.rows.push({ terms, lower, upper })
  }

  atLeast(terms: Terms, lower: number): void {
    this.between(lower, terms, Infinity)
  }

  atMost(terms: Terms, upper: number): void {
    this.between(-Infinity, terms, upper)
  }
}

export type MilpSolver = (model: MilpModel, limits: MilpLimits) => MilpSolution

let runtime: Promise<Highs> | undefined

/** Loads HiGHS, once for each thread. */
export async function loadMilpSolver(): Promise<MilpSolver> {
  const highs = await (runtime ??= loadHighs())
  return (model, limits) => solve(highs, model, limits)
}

function solve(highs: Highs, model: MilpModel, { nodes, gap = 1e-6, start }: MilpLimits): MilpSolution {
  const starts = [0]
  const indices: number[] = []
  const values: number[] = []
  for (const { terms } of model.rows) {
    const summed = new Map<number, number>()
    for (const [coefficient, variable] of terms) summed.set(variable, (summed.get(variable) ?? 0) + coefficient)
    for (const [variable, coefficient] of summed) {
      if (!coefficient) continue
      indices.push(variable)
      values.push(coefficient)
    }
    starts.push(indices.length)
  }
  const size = { numCols: model.cost.length, numRows: model.rows.length }
  const { variableType, modelStatus } = highs.constants
  const problem = highs.createModel({
    ...size,
    colCost: model.cost,
    colLower: model.lower,
    colUpper: model.upper,
    rowLower: model.rows.map((row) => row.lower),
    rowUpper: model.rows.map((row) => row.upper),
    matrix: { format: 'csr', ...size, starts, indices, values },
    integrality: model.whole.map((whole) => (whole ? variableType.integer : variableType.continuous)),
  })
  try {
    problem.options.set({ output_flag: false, mip_max_nodes: nodes, mip_abs_gap: gap, mip_rel_gap: 0 })
    if (start?.size) problem.setSolution({ indices: [...start.keys()], values: [...start.values()] })
    problem.run()
    const status = problem.getModelStatus()
    if (status === modelStatus.infeasible) return { status: 'infeasible', objective: Infinity, bound: Infinity }
    const feasible = Number(problem.info.get('primal_solution_status')) === 2
    const objective = feasible ? problem.getObjectiveValue() : Infinity
    const found = feasible
      ? Array.from(problem.getSolution().colValue, (value, at) => (model.whole[at] ? Math.round(value) : value))
      : undefined
    const bound = model.whole.includes(true) ? Number(problem.info.get('mip_dual_bound')) : objective
    return { status: status === modelStatus.optimal ? 'optimal' : 'stopped', values: found, objective, bound }
  } finally {
    problem.dispose()
  }
}
