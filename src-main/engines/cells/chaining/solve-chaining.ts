/** CLIP's two stages (Gupta and Hayes, 2000): the minimum width in a number of rows, then the fewest tracks at that width. */
import type { Random } from '../../../model/random.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { fewestTrails } from '../layout/euler-trails.ts'
import { countColumns, measureChaining, type Chaining, type ChainProblem } from './chain-model.ts'
import { firstChaining } from './first-chaining.ts'
import { BudgetSpent, maxExactDevices } from './order-row.ts'
import { RowPartition } from './partition-rows.ts'

export interface ChainBudget {
  annealingMoves: number
  /** Search nodes for the width, and for the tracks. */
  widthNodes: number
  trackNodes: number
}

export interface SolvedChaining {
  chaining: Chaining
  /** Equal to the width when that is proved least. */
  lowerBound: number
  tracksProved: boolean
}

export function solveChaining(
  problem: ChainProblem,
  budget: ChainBudget,
  random: Random,
  context: RunContext,
): SolvedChaining {
  const { devices, rows } = problem
  const chains = Math.max(...devices.map((list) => fewestTrails(list.map(({ ends }) => ends))))
  const solved: SolvedChaining = {
    chaining: firstChaining(problem, budget.annealingMoves, random, context),
    lowerBound: Math.ceil((countColumns(...devices) + Math.max(0, chains - rows)) / rows),
    tracksProved: false,
  }
  if (devices.some((list) => list.length > maxExactDevices)) return solved

  let nodes = budget.widthNodes
  const partition = new RowPartition(problem, (work) => {
    if ((nodes -= work) < 0) throw new BudgetSpent()
    if (nodes % 4096 < work) context.checkCancelled()
  })
  const measured = (): { width: number; tracks: number } => measureChaining(problem, solved.chaining)
  try {
    while (solved.lowerBound < measured().width) {
      const found = partition.find(solved.lowerBound, Infinity)
      if (found) solved.chaining = found
      else solved.lowerBound++
    }
    context.progress(0.5, 'width proved')
    nodes = budget.trackNodes
    while (!solved.tracksProved) {
      const found = measured().tracks ? partition.find(solved.lowerBound, measured().tracks - 1) : undefined
      if (found) solved.chaining = found
      else solved.tracksProved = true
    }
  } catch (error) {
    if (!(error instanceof BudgetSpent)) throw error
  }
  return solved
}
