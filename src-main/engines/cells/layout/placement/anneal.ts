/** Simulated annealing over arrangements (Ekebrand and Funke, 2003). */
import type { Random } from '../../../../model/random.ts'
import { allowedRise, temperatureAt, type Cooling } from '../../../../solvers/annealing.ts'
import type { Arrangement } from './arrangement.ts'
import type { Packer } from './packer.ts'

export interface Schedule extends Cooling {
  moves: number
}

export interface Objective {
  /** Of the arrangement that the packer holds. It may stop adding once it is over `limit`. */
  cost(arrangement: Arrangement, limit: number): number
  /** Hears of each arrangement that the walk accepts, while the packer still holds it. */
  visit(arrangement: Arrangement, cost: number): void
}

export function anneal(
  start: Arrangement,
  packer: Packer,
  schedule: Schedule,
  random: Random,
  objective: Objective,
): void {
  let current = start.clone()
  let trial = start.clone()
  packer.pack(current)
  let currentCost = objective.cost(current, Infinity)
  objective.visit(current, currentCost)
  const cuts = packer.cuts.slice()
  let cutCount = packer.cutCount
  for (let move = 0; move < schedule.moves; move++) {
    trial.copyFrom(current).perturb(random, cuts, cutCount)
    packer.pack(trial)
    const limit = currentCost + allowedRise(temperatureAt(schedule, move / schedule.moves), 1 - random.next())
    const trialCost = objective.cost(trial, limit)
    if (trialCost > limit) continue
    ;[current, trial] = [trial, current]
    cuts.set(packer.cuts)
    cutCount = packer.cutCount
    if (trialCost !== currentCost) objective.visit(current, trialCost)
    currentCost = trialCost
  }
}
