/** Simulated annealing over arrangements (Ekebrand and Funke, 2003), with true width and wiring as the cost. */
import type { Random } from '../../../model/random.ts'
import type { Arrangement } from './arrangement.ts'
import type { Packer } from './packer.ts'

export interface Schedule {
  moves: number
  /** Temperatures, in nanometres of width. */
  from: number
  to: number
  /** The cost of each nanometre of width up to `targetWidth`, and of each one beyond. */
  targetWidth: number
  withinTarget: number
  beyondTarget: number
}

/** Calls `visit` for each legal arrangement that the walk accepts; the packer then holds its figures. */
export function anneal(
  start: Arrangement,
  packer: Packer,
  schedule: Schedule,
  random: Random,
  visit: (arrangement: Arrangement) => void,
): void {
  const { moves, targetWidth, withinTarget, beyondTarget } = schedule
  const cost = (): number => {
    let sum = packer.wiring
    for (let row = 0; row < start.rows; row++) {
      const width = packer.rowWidths[row]
      sum += withinTarget * Math.min(width, targetWidth) + beyondTarget * Math.max(0, width - targetWidth)
    }
    return sum
  }
  let current = start.clone()
  let trial = start.clone()
  packer.pack(current)
  if (!packer.illegal) visit(current)
  let currentCost = cost()
  const cuts = packer.cuts.slice()
  let cutCount = packer.cutCount
  const cooling = (schedule.to / schedule.from) ** (1 / moves)
  let temperature = schedule.from
  for (let move = 0; move < moves; move++, temperature *= cooling) {
    trial.copyFrom(current).perturb(random, cuts, cutCount)
    packer.pack(trial)
    const trialCost = cost()
    if (trialCost > currentCost && random.next() >= Math.exp((currentCost - trialCost) / temperature)) continue
    ;[current, trial] = [trial, current]
    cuts.set(packer.cuts)
    cutCount = packer.cutCount
    if (trialCost !== currentCost && !packer.illegal) visit(current)
    currentCost = trialCost
  }
}
