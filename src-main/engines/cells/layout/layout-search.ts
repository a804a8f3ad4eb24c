/**
 * Finds the routing that costs a chip least, by successive halving: many arrangements get a short routing, the best few
 * a longer one, and the last has its pins brought onto the block router's tracks.
 */
import type { Random } from '../../../model/random.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import type { Limits } from './constraints/limits.ts'
import type { Pitches } from './pitches.ts'
import type { Candidate, PlacementSearch } from './placement/placement-search.ts'
import { annealRoutes, contestedPrice } from './routing/anneal-routes.ts'
import { pathFinder } from './routing/pathfinder.ts'
import type { Prices } from './routing/prices.ts'
import { RoutingGrid } from './routing/routing-grid.ts'
import { RoutingState, type Routing } from './routing/routing-state.ts'
import { alignments, stickDiagram, type Alignment, type StickStyle } from './routing/stick-diagram.ts'

export interface LayoutProblem {
  technology: Technology
  pitches: Pitches
  prices: Prices
  placements: PlacementSearch
  limits: Limits
  /** Scales every budget; 1 is normal effort. */
  effort: number
  random: Random
}

export interface Attempt {
  candidate: Candidate
  style: StickStyle
  state: RoutingState
  best?: Routing
  /** What it may yet cost, in sites. */
  promise: number
}

/** When nothing has routed: late, the upper metal is allowed; overdue, it may run across its tracks. */
type Urgency = 'none' | 'late' | 'overdue'

/** Work is in search nodes, and temperatures are in sites. */
const budgets = {
  /** For each leg: the first stage, and the annealing of one arrangement in it. */
  firstStage: { plain: 3.7e4, crowded: 2.4e4 },
  oneArrangement: { work: 3e3, from: 0.08 },
  /** As shares of what the first stage spent: for each of the best three, for the best, and for its pins. */
  bestFew: { plain: 0.08, crowded: 0.25, from: 0.12 },
  best: { plain: 0.25, crowded: 0.7, from: 0.15 },
  pins: { work: 0.14, from: 0.06 },
  /** How many times as long the first stage may take where the upper metal is shunned, and until anything routes. */
  withoutUpperMetal: 12,
  untilRouted: 4,
  /** The temperature at which an attempt that still has clashes is annealed again. */
  untangling: 0.6,
  /** A cell without upper metal is done after so many tries that gain nothing: at its narrowest placement, and above. */
  idleWhenNarrowest: 4,
  idle: 14,
}

/** With more crossings than this in its estimate, a cell is crowded: it seldom routes without the upper metal. */
const fewCrossings = 4
/** Compaction may fit an arrangement into this many sites less than packing does. */
const packingError = 0.3
const attemptsKept = 6

export class LayoutSearch {
  /** The most promising first. */
  private readonly attempts: Attempt[] = []
  private readonly problem: LayoutProblem
  private readonly context: RunContext
  private routingWork = 0
  private tries = 0
  /** On the first stage. The others are measured by it. */
  private spent = 0
  /** The fewest contested connections that an attempt without the upper metal was left with. */
  private fewestContested: number | undefined

  constructor(problem: LayoutProblem, context: RunContext) {
    this.problem = problem
    this.context = context
  }

  /** The attempt that came closest, to show when none routes. */
  get closest(): Attempt | undefined {
    return this.attempts.at(0)
  }

  /** Each run begins afresh, but for the arrangements that have been found and tried. */
  run(): void {
    this.attempts.length = 0
    this.routingWork = this.tries ? -this.problem.placements.work / 10 : 0
    const { placements, effort } = this.problem
    // A crowded cell gains more by annealing than by other arrangements.
    const kind = placements.likeliest && placements.likeliest.crossings > fewCrossings ? 'crowded' : 'plain'
    const allowance = effort * budgets.firstStage[kind] * placements.legCount
    const normal = Math.max(1, effort) * budgets.firstStage.plain * placements.legCount
    const avoidance = this.shunsUpperMetal
      ? budgets.withoutUpperMetal * effort * budgets.firstStage.plain * placements.legCount
      : allowance
    const limit = (best?: Routing): number =>
      !best ? avoidance + budgets.untilRouted * normal : best.usesUpperMetal ? avoidance : allowance
    for (let idle = 0, record = Infinity; this.work < limit(this.leader()?.best);) {
      this.context.progress(0.6 * Math.min(1, this.work / avoidance), 'routing')
      const urgency = this.work > avoidance + 0.3 * normal ? 'overdue' : this.work > 0.9 * avoidance ? 'late' : 'none'
      const { closest } = this
      if (closest && !closest.best && this.shunsUpperMetal && this.problem.random.next() < 0.35)
        this.improve(closest, 3 * budgets.oneArrangement.work * placements.legCount, budgets.untangling)
      else this.tryArrangement(urgency)
      const promise = this.closest?.promise ?? Infinity
      idle = promise < record - 0.2 ? 0 : idle + 1
      record = Math.min(record, promise)
      const best = this.leader()?.best
      if (
        best &&
        !best.usesUpperMetal &&
        idle >= effort * (best.sites <= placements.narrowest ? budgets.idleWhenNarrowest : budgets.idle)
      )
        break
    }
    this.spent = Math.min(allowance, this.work)
    const later = this.leader()?.best!.usesUpperMetal === false && kind === 'plain' ? kind : 'crowded'
    for (const attempt of this.attempts.slice(0, 3))
      this.improve(attempt, budgets.bestFew[later] * this.spent, budgets.bestFew.from)
    this.context.progress(0.8, 'improving')
    if (this.closest) this.improve(this.closest, budgets.best[later] * this.spent, budgets.best.from)
  }

  /** The next routing to draw, with its pins brought onto tracks. It keeps to the greatest width. */
  finalist(): Attempt | undefined {
    const { mostSites, mayBeWider } = this.problem.limits
    const fits = (): Attempt | undefined => this.leader(mayBeWider ? Infinity : mostSites)
    // The price of its pins may put a polished routing behind one that has not paid it yet. Two get their turn,
    // or all where a pin is worth more than a site.
    const turns = this.problem.prices.offTrack > this.problem.prices.site ? attemptsKept : 2
    for (let turn = 0, attempt = fits(); attempt && !isPolished(attempt) && turn < turns; turn++, attempt = fits())
      this.polish(attempt)
    const polished = this.leader(mayBeWider ? Infinity : mostSites, isPolished)
    return polished ?? fits()
  }

  /** Routes an attempt again without one of these pieces, where its drawing broke a rule that the router does not know. */
  avoid(attempt: Attempt, pieces: number[][]): void {
    const { state, best } = attempt
    attempt.best = undefined
    state.restore(best!.routes)
    if (!pieces.length || !state.bar(this.problem.random.pick(pieces))) return
    for (let turn = 0; turn < 4 && !attempt.best; turn++) this.polish(attempt, best!.sites)
  }

  /** Whether doing without the upper metal is worth several sites, and a longer search. */
  private get shunsUpperMetal(): boolean {
    const { limits, prices } = this.problem
    return !limits.upperMetal || prices.upperMetal > 4 * prices.site
  }

  private get work(): number {
    return this.routingWork + this.problem.placements.work / 10
  }

  /** The attempt with the cheapest legal routing. */
  private leader(mostSites = Infinity, qualifies: (attempt: Attempt) => boolean = () => true): Attempt | undefined {
    const cost = ({ best, candidate }: Attempt): number => best!.cost + candidate.steering * this.problem.prices.site
    const legal = this.attempts.filter(
      (attempt) => attempt.best && attempt.best.sites <= mostSites && qualifies(attempt),
    )
    return legal.sort((a, b) => cost(a) - cost(b)).at(0)
  }

  /** Mostly that of the best attempt so far. Where poly may carry current, it needs room: free columns and a track by the rail. */
  private chooseStyle({ arrangement, crossings }: Candidate): StickStyle {
    const { random, technology } = this.problem
    const { polyJumpers } = technology.template
    const fineTracks = random.next() < (crossings > fewCrossings || arrangement.rows > 1 ? 0 : 0.8)
    const roomy = polyJumpers || arrangement.rows > 1 ? 0.6 : 0.1
    const freeColumns: [boolean, boolean] = [random.next() < roomy, random.next() < roomy]
    const daring = crossings > fewCrossings && !polyJumpers ? 0.08 : 0.3
    const alignment = (side: number): Alignment =>
      random.next() < daring
        ? random.pick(alignments)
        : (this.closest?.style.alignment[side] ?? (polyJumpers ? 'polyTrack' : 'outer'))
    return { alignment: [alignment(0), alignment(1)], freeColumns, fineTracks }
  }

  /** Routing without the upper metal is quicker, and finds layouts that a mere price on it would not. */
  private mayUseUpperMetal({ width, crossings }: Candidate): boolean {
    const { limits, prices, random, technology } = this.problem
    const best = this.leader()?.best
    if (this.shunsUpperMetal && !(limits.upperMetal && best && best.sites > limits.mostSites)) return false
    if (best && !best.usesUpperMetal) {
      const gain =
        best.sites * prices.site +
        prices.tooWide * Math.max(0, best.sites - limits.mostSites) -
        Math.ceil(width) * prices.site
      return gain > prices.upperMetal + 3 * prices.via && random.next() < 0.4
    }
    if ((this.fewestContested ?? 0) >= 3 || (crossings > fewCrossings && !technology.template.polyJumpers)) return true
    return best ? random.next() > 0.6 : this.tries % 2 === 0
  }

  private nextCandidate(): Candidate | undefined {
    const { placements, random } = this.problem
    const best = this.leader()?.best
    // Once a cell routes in its first metal alone, most tries are for one site less.
    const aim = best && !best.usesUpperMetal ? best.sites - (random.next() < 0.6 ? 1 : 0) + packingError : Infinity
    if (this.tries++ % 2 || !placements.candidates.length)
      placements.explore(random.next() < 0.5 ? this.closest?.candidate : undefined, aim)
    return placements.next(aim) ?? placements.next(aim + 1) ?? placements.next(Infinity)
  }

  private tryArrangement(urgency: Urgency): void {
    const { placements, technology, pitches, prices, limits, random } = this.problem
    this.context.checkCancelled()
    if (urgency === 'overdue') placements.forbidBars()
    const candidate = this.nextCandidate()
    if (!candidate) return
    const style = this.chooseStyle(candidate)
    const grid = new RoutingGrid(
      stickDiagram(candidate.cell, candidate.arrangement, style, technology, pitches),
      technology,
      pitches,
    )
    const state = new RoutingState(grid, limits, prices, pitches, random)
    const attempt: Attempt = { candidate, style, state, promise: Infinity }
    state.search.useUpperMetal =
      this.mayUseUpperMetal(candidate) || (urgency !== 'none' && limits.upperMetal && !this.leader())
    state.search.upperMayTurn = prices.upperMayTurn || urgency === 'overdue'
    this.attempts.push(attempt)
    const isWired = pathFinder(state, candidate.width * pitches.site)
    this.routingWork += state.work
    if (isWired) this.improve(attempt, budgets.oneArrangement.work * placements.legCount, budgets.oneArrangement.from)
    if (!state.search.useUpperMetal)
      this.fewestContested = Math.min(this.fewestContested ?? Infinity, state.countContested())
    if (this.shunsUpperMetal && !this.leader()) placements.favourWiring()
    const leader = this.leader()
    const last = this.attempts.findLastIndex((own) => own !== leader)
    if (this.attempts.length > attemptsKept) this.attempts.splice(last, 1)
  }

  private improve(attempt: Attempt, work: number, from: number): void {
    const { state } = attempt
    const { prices, pitches, limits } = this.problem
    const before = state.work
    this.context.checkCancelled()
    if (state.routes.some(({ complete }) => !complete)) return
    const found = annealRoutes(state, {
      work,
      from,
      to: 0.03,
      leastSites: Math.max(limits.leastSites, Math.ceil(state.leastWidth / pitches.site)),
    })
    if (found && found.cost < (attempt.best?.cost ?? Infinity)) attempt.best = found
    if (attempt.best && state.countContested()) state.restore(attempt.best.routes)
    state.compactor.update()
    // One that is just over a whole number of sites may well get under it.
    const width = Math.max(limits.leastSites, state.compactor.needed / pitches.site)
    const cost = state.widthCost((width + Math.ceil(width - 0.1)) / 2) + state.wiringCost
    const trouble = attempt.best
      ? 0
      : 1 + contestedPrice * state.countContested() + state.compactor.excess / pitches.site
    attempt.promise = cost / prices.site + attempt.candidate.steering + trouble
    this.attempts.sort((a, b) => a.promise - b.promise)
    this.routingWork += state.work - before
  }

  private polish(attempt: Attempt, leastSites = attempt.best!.sites): void {
    const { state, best } = attempt
    if (best) state.restore(best.routes)
    state.pricing.trackWorth = this.problem.prices.offTrack
    attempt.best = annealRoutes(state, {
      work: budgets.pins.work * this.spent,
      from: budgets.pins.from,
      to: 0.005,
      leastSites,
    })
  }
}

const isPolished = ({ state }: Attempt): boolean => state.pricing.trackWorth >= 0
