/** Chooses the loads at which an output is characterised. */
import { edges } from '../../../model/cells/liberty.ts'
import type { ArcPlan } from './plan-arcs.ts'
import type { Grid } from './setup.ts'
import { spread, type TestBench } from './test-bench.ts'

const loadPoints = 7

/** Loads in geometric steps, up to that at which the slowest arc reaches the largest transition. */
export async function chooseGrid(bench: TestBench, plans: ArcPlan[]): Promise<Grid> {
  const { transitions, maxTransition, smallestLoad } = bench.setup
  let candidates = plans
    .filter(({ type }) => type !== 'three_state_disable')
    .flatMap(({ stimuli, output }) =>
      edges.flatMap((edge) => spread(stimuli[edge], 4).map((stimulus) => ({ ...stimulus, output }))),
    )
  let [load, lastLoad, lastSlowest] = [100 * smallestLoad, 0, 0]
  for (let round = 0; round < 6; round++) {
    const found: number[] = []
    for (const candidate of candidates)
      found.push((await bench.measure({ ...candidate, transition: maxTransition, load })).transition)
    const slowest = Math.max(...found)
    if (Math.abs(slowest / maxTransition - 1) < 0.002) break
    if (round > 0) candidates = [candidates[found.indexOf(slowest)]]
    const next = load + ((maxTransition - slowest) * (load - lastLoad)) / (slowest - lastSlowest)
    ;[lastLoad, lastSlowest] = [load, slowest]
    load = Math.max(10 * smallestLoad, Math.min(20 * load, next))
    if (load === lastLoad) break
  }
  const largest = Number(load.toPrecision(2))
  const loads = Array.from(
    { length: loadPoints },
    (_, step) => smallestLoad * (largest / smallestLoad) ** (step / (loadPoints - 1)),
  )
  return { transitions, loads: loads.map((value) => Number(value.toPrecision(3))) }
}
