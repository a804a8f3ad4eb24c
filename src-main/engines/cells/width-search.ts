/**
 * Finds the narrowest width at which some placement routes. The first arrangement is widened until it routes and
 * then squeezed. The rest of the budget goes to other arrangements at one site less, and last to cheaper wiring.
 */
import type { Cell } from '../../model/circuit.ts'
import type { Random } from '../../model/random.ts'
import type { RunContext } from '../../model/run-context.ts'
import type { Technology } from '../../model/technology.ts'
import { Attempt } from './attempt.ts'
import type { Drawing } from './drawing/assemble.ts'
import type { Pitches } from './pitches.ts'
import type { Candidate, PlacementSearch } from './placement/placement-search.ts'
import type { Placement } from './placement/placement.ts'

export interface Routed {
  candidate: Candidate
  placement: Placement
  drawing: Drawing
  cost: number
}

export interface WidthProblem {
  circuit: Cell
  technology: Technology
  pitches: Pitches
  placements: PlacementSearch
  widthTolerance: number
  /** Scales every budget; 1 is normal effort. */
  effort: number
  random: Random
}

export class WidthSearch {
  best?: Routed
  /** The failed attempt that came closest, to show when nothing routes. */
  closest?: Attempt
  private readonly problem: WidthProblem
  private readonly context: RunContext
  private readonly triesAt = new Map<number, number>()
  private routingWork = 0

  constructor(problem: WidthProblem, context: RunContext) {
    this.problem = problem
    this.context = context
  }

  /** Search nodes expanded, and the annealer's work at about the same price. */
  private get work(): number {
    return this.routingWork + this.problem.placements.work / 3
  }

  run(): void {
    const { placements, effort } = this.problem
    const least = placements.narrowest
    const allowance = effort * 2e5 * placements.legCount
    for (let round = 0; !this.best && round < 6; round++) {
      this.context.progress(0.1, 'routing')
      const start = least + Math.round(placements.crowding * least) + round * Math.ceil(least / 8)
      this.tryArrangement(start, start + 2 + Math.ceil(least / 4))
    }
    for (const end = this.work + allowance; this.best && this.work < end;) {
      const sites = this.best.placement.sites - 1
      if (sites < placements.narrowest) break
      this.context.progress(1 - (0.7 * (end - this.work)) / allowance, `trying ${sites} sites`)
      this.tryArrangement(sites, sites)
    }
    const end = this.work + allowance / 20
    for (let tries = 0; this.best && this.work < end && tries < 6 * effort; tries++)
      this.tryArrangement(this.best.placement.sites, this.best.placement.sites)
  }

  private nextCandidate(sites: number): Candidate | undefined {
    const { placements } = this.problem
    const tries = this.triesAt.get(sites) ?? 0
    this.triesAt.set(sites, tries + 1)
    if (!tries) placements.improve(sites)
    // What routed one site wider is likelier than most to route here, from another start.
    const proven = this.best?.candidate
    if (tries % 4 === 3 && proven && proven.sites <= sites) return proven
    return (tries % 4 ? placements.explore(sites) : undefined) ?? placements.ranked(sites).at(0)
  }

  /** Routes the next arrangement in `sites`, widening it up to `widest` if it must and narrowing it while it can. */
  private tryArrangement(sites: number, widest: number): void {
    const { technology, pitches, effort, random } = this.problem
    const candidate = this.nextCandidate(sites)
    if (!candidate) return
    candidate.tries++
    const attempt = new Attempt(candidate, sites, technology, pitches, random)
    for (let widened = false; ;) {
      this.context.checkCancelled()
      const patience = 40 * Math.sqrt(effort) * (attempt.sites < widest && !this.best ? 0.5 : 1)
      const routed = attempt.route(patience) && this.keep(attempt, candidate)
      if (routed && !widened && attempt.sites > candidate.sites) attempt.resize(attempt.sites - 1)
      else if (!routed && !this.best && attempt.sites < widest) {
        attempt.resize(attempt.sites + 1)
        widened = true
      } else break
    }
    this.routingWork += attempt.work
    if (!this.best && attempt.fewestConflicts <= (this.closest?.fewestConflicts ?? Infinity)) this.closest = attempt
  }

  /** Keeps a legal routing if it is narrower or cheaper than the best, and passes its check. */
  private keep(attempt: Attempt, candidate: Candidate): boolean {
    const { best } = this
    attempt.routing.refine(3)
    if (best && best.placement.sites === attempt.sites && best.cost <= attempt.routing.cost) return true
    const drawing = attempt.finish(this.problem.circuit, this.problem.widthTolerance)
    const { placement, cost } = attempt.routing
    if (drawing) this.best = { candidate, placement, drawing, cost }
    return drawing !== undefined
  }
}
