/**
 * Finds the narrowest width at which some placement routes. It climbs from the narrowest placement until one does,
 * then spends what is left of the budget on one site less, and last on a cheaper routing at the width it has.
 */
import type { Cell } from '../../model/circuit.ts'
import type { Random } from '../../model/random.ts'
import type { RunContext } from '../../model/run-context.ts'
import type { Technology } from '../../model/technology.ts'
import { Attempt, tally } from './attempt.ts'
import type { Drawing } from './drawing/assemble.ts'
import type { Pitches } from './pitches.ts'
import type { Candidate, PlacementSearch } from './placement/placement-search.ts'

export interface Routed {
  attempt: Attempt
  drawing: Drawing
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

const env = (name: string, value: number): number => Number(process.env[name] ?? value)

export class WidthSearch {
  best?: Routed
  /** The failed attempt that came closest, to show when nothing routes. */
  closest?: Attempt
  private readonly problem: WidthProblem
  private readonly context: RunContext
  private readonly triesAt = new Map<number, number>()
  /** Search nodes expanded, and the annealer's work at about the same price. */
  private routingWork = 0

  constructor(problem: WidthProblem, context: RunContext) {
    this.problem = problem
    this.context = context
  }

  private get work(): number {
    return this.routingWork + this.problem.placements.work / 3
  }

  run(): void {
    const { placements, effort } = this.problem
    const least = placements.narrowest
    const widest = Math.ceil(1.6 * least) + 6
    for (let sites = least; !this.best && sites <= widest;) {
      this.context.progress(0.2 + (0.3 * (sites - least)) / (widest - least), `routing in ${sites} sites`)
      const conflicts = Math.min(this.tryWidth(sites), this.best ? 0 : this.tryWidth(sites))
      sites += 1 + Math.floor(Math.min(conflicts / 40, least / 12))
    }
    const budget = this.work + effort * env('BUDGET', 1) * 1.2e5 * placements.legCount
    while (this.best && this.work < budget) {
      const sites = this.best.attempt.placement.sites - 1
      if (sites < placements.narrowest) break
      this.context.progress(1 - (0.5 * (budget - this.work)) / budget, `trying ${sites} sites`)
      this.tryWidth(sites)
    }
    const polish = this.work + effort * 1.2e4 * placements.legCount
    for (let tries = 0; this.best && this.work < polish && tries < 6 * effort; tries++)
      this.tryWidth(this.best.attempt.placement.sites)
  }

  private nextCandidate(sites: number): Candidate | undefined {
    const { placements, effort } = this.problem
    const tries = this.triesAt.get(sites) ?? 0
    this.triesAt.set(sites, tries + 1)
    if (tries % 2 === 0) {
      const start = tries % 4 === 0 ? (placements.ranked(sites)[0] ?? placements.ranked(sites + 1)[0]) : undefined
      placements.explore(sites, Math.sqrt(effort) * env('SA', 1), start)
    }
    return placements.ranked(sites)[0]
  }

  /** Tries one more placement at this width; returns the fewest conflicts that it got down to. */
  private tryWidth(sites: number): number {
    const { circuit, technology, pitches, widthTolerance, effort, random } = this.problem
    this.context.checkCancelled()
    const t0 = performance.now()
    const candidate = this.nextCandidate(sites)
    const t1 = performance.now()
    tally('place', t1 - t0)
    if (!candidate) return Infinity
    const attempt = new Attempt(candidate, sites, technology, pitches, random)
    const { routing } = attempt
    const routed = attempt.route(env('PAT', 40) * Math.sqrt(effort))
    const t2 = performance.now()
    tally('route', t2 - t1)
    if (process.env.V)
      console.log(
        sites,
        routed,
        routing.fewestConflicts,
        routing.rounds,
        candidate.wiring,
        candidate.width,
        candidate.tries,
      )
    if (routed) {
      routing.refine(3)
      const rival = this.best?.attempt
      if (!rival || sites < rival.placement.sites || routing.cost < rival.routing.cost) {
        const drawing = attempt.finish(circuit, widthTolerance)
        if (drawing) this.best = { attempt, drawing }
      }
    }
    tally('finish', performance.now() - t2)
    this.routingWork += routing.work
    if (!this.best && routing.fewestConflicts <= (this.closest?.routing.fewestConflicts ?? Infinity))
      this.closest = attempt
    return routing.fewestConflicts
  }
}
