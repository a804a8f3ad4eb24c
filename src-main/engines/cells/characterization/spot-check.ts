/** Repeats a seeded sample of the fast engine's measurements on ngspice. */
import { Random } from '../../../model/random.ts'
import type { Simulator } from '../../../solvers/transient/simulator.ts'
import { mean } from './arc-cases.ts'
import type { MeasuredCell } from './measure-cell.ts'
import { raceTestOf } from './measure-constraints.ts'
import { picoseconds } from './test-bench.ts'

export interface SpotCheck {
  /** Delays and transitions compared. */
  values: number
  /** As shares of ngspice's value, or of 60 ps where that is smaller: 5% of it is the 3 ps that is always allowed. */
  meanError: number
  worstError: number
  /** The first value that lay outside the tolerance. */
  miss?: string
}

const tolerance = 0.05
const smallestTime = 60e-12
const constraintSlack = 5e-12

export async function spotCheck(
  { bench, points, constraints, reach }: MeasuredCell,
  reference: Simulator,
): Promise<SpotCheck> {
  const exact = bench.on(reference)
  const random = new Random(points.length)
  const errors: number[] = []
  let miss: string | undefined
  for (let count = 0; count < bench.setup.spotChecks; count++) {
    const { point, measurement } = random.pick(points)
    const expected = await exact.time(point)
    for (const quantity of ['delay', 'transition'] as const) {
      const error =
        Math.abs(measurement[quantity] - expected[quantity]) / Math.max(smallestTime, Math.abs(expected[quantity]))
      errors.push(error)
      if (error > tolerance)
        miss ??= `${quantity} ${picoseconds(measurement[quantity])} against ${picoseconds(expected[quantity])} on ${bench.describe(point)}`
    }
  }
  if (constraints.length) {
    const { race, value } = random.pick(constraints)
    const test = await raceTestOf(exact, race, reach)
    const slack = Math.max(constraintSlack, tolerance * Math.abs(value))
    if (!(await test.passes(value + slack)) || (value - slack > test.least && (await test.passes(value - slack))))
      miss ??= `${picoseconds(value)} for ${test.describe()}`
  }
  return { values: errors.length, meanError: mean(errors), worstError: Math.max(...errors), ...(miss && { miss }) }
}

/** The checks of a whole run as one; nothing if no cell was checked. */
export function combineSpotChecks(checks: SpotCheck[]): SpotCheck | undefined {
  const values = checks.reduce((sum, check) => sum + check.values, 0)
  if (!values) return undefined
  return {
    values,
    meanError: checks.reduce((sum, check) => sum + check.meanError * check.values, 0) / values,
    worstError: Math.max(...checks.map((check) => check.worstError)),
  }
}
