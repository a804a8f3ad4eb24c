/** The stream of arrangements for the router to try, ranked by their packed width and the wiring that they need. */
import type { Random } from '../../../../model/random.ts'
import type { Limits } from '../constraints/limits.ts'
import type { Foldings } from '../leg-sizing.ts'
import type { FoldedCell } from '../legs.ts'
import type { Pitches } from '../pitches.ts'
import { anneal } from './anneal.ts'
import { empty, type Arrangement } from './arrangement.ts'
import { chainedArrangement, firstArrangement, slotsFor } from './first-arrangement.ts'
import { Packer } from './packer.ts'
import { Steering } from './steering.ts'
import { usualWeights, WiringEstimate, type Weights } from './wiring-estimate.ts'

export interface Candidate {
  cell: FoldedCell
  arrangement: Arrangement
  /** Packed, in sites. */
  width: number
  /** In sites: what it is expected to cost when it is routed. */
  estimate: number
  /** The wiring's part in that, before it is given its share. */
  wiring: number
  /** How often the router has had it. */
  tries: number
  /** In sites: how far it is from what the constraints wish for. */
  steering: number
  /** How many wires its nets must cross from N to P. */
  crossings: number
}

export interface PlacementProblem {
  foldings: Foldings
  pitches: Pitches
  rows: number
  limits: Limits
  /** How much the wiring counts against the width. */
  wiringShare: number
  effort: number
  random: Random
}

/** In sites: a column that cannot be contacted, each site over the width aimed at, and the range of temperatures. */
const illegalPrice = 6
const overAim = 3
const mostWiringShare = 2
const [hot, warm, cold] = [2.5, 1.1, 0.15]

export class PlacementSearch {
  /** Columns packed so far: the measure of work. */
  work = 0
  readonly legCount: number
  candidates: Candidate[] = []
  private problem: PlacementProblem
  private readonly foldings: FoldedCell[]
  private wiringShare: number
  private readonly seen = new Set<string>()

  /** Begins with each folding, from its components side by side, and with CLIP's optimum. */
  constructor(problem: PlacementProblem) {
    const { rows, random } = problem
    const foldings = (this.foldings = [...problem.foldings.narrow])
    this.wiringShare = problem.wiringShare
    this.problem = problem
    this.legCount = foldings[0].legs.length
    const chained = chainedArrangement(foldings[0], rows, random)
    if (chained) this.anneal(foldings[0], chained, usualWeights, 0.3)
    for (const cell of foldings) {
      const earlier = new Steering(cell, problem.limits, problem.pitches).earlierArrangement(
        firstArrangement(cell, rows, random),
      )
      this.anneal(cell, earlier, usualWeights, 1)
    }
  }

  /** In sites for each row. */
  get narrowest(): number {
    return Math.min(...this.candidates.map(({ width }) => Math.ceil(width)))
  }

  get likeliest(): Candidate | undefined {
    return this.candidates.toSorted((a, b) => a.estimate - b.estimate).at(0)
  }

  /** From now on wiring counts for more against width, and the netlist's own folding is tried too. */
  favourWiring(): void {
    const { asGiven } = this.problem.foldings
    const added = Math.min(0.25 * this.wiringShare, mostWiringShare - this.wiringShare)
    this.wiringShare += added
    for (const candidate of this.candidates) candidate.estimate += added * candidate.wiring
    if (!asGiven || this.foldings.includes(asGiven)) return
    this.foldings.push(asGiven)
    this.anneal(asGiven, undefined, usualWeights, 1)
  }

  /** From now on no two runs of gates pass each other as bars of poly, which may need a track that the router lacks. */
  forbidBars(): void {
    const pitches = { ...this.problem.pitches, barsWidth: 0 }
    this.problem = { ...this.problem, pitches }
    this.candidates = this.candidates.filter(({ cell, arrangement }) => {
      const packer = new Packer(cell, pitches, arrangement.rows, arrangement.slotsPerRow)
      packer.pack(arrangement)
      return !packer.illegal
    })
  }

  /** The most promising candidate that is no wider than `sites`. One that the router has had moves down the list. */
  next(sites: number): Candidate | undefined {
    const rank = ({ estimate, tries }: Candidate): number =>
      estimate + 0.8 * this.wiringShare * tries * Math.sqrt(this.legCount / 8)
    const [best] = this.candidates.filter(({ width }) => width <= sites).sort((a, b) => rank(a) - rank(b))
    if (best) best.tries++
    return best
  }

  /**
   * Looks for more, afresh or near to `from`, and if it can no wider than `sites`. The wiring estimate is rough, so its weights are drawn anew: what routes
   * best is often not what the usual weights rank first.
   */
  explore(from?: Candidate, sites = Infinity, spread = 2.5): Candidate[] {
    const { random } = this.problem
    const draw = (): number => 2 ** (spread * (random.next() - 0.5))
    const weights = { ...usualWeights }
    for (const name of Object.keys(weights) as (keyof Weights)[]) weights[name] *= draw()
    return this.anneal(from?.cell ?? random.pick(this.foldings), from?.arrangement, weights, draw() / 1.2, sites)
  }

  /** Keeps the best arrangement of each width that the walk meets. `share` scales the weights. */
  private anneal(
    cell: FoldedCell,
    from: Arrangement | undefined,
    weights: Weights,
    share: number,
    aim = Infinity,
  ): Candidate[] {
    const { pitches, random, rows, effort, limits } = this.problem
    const { wiringShare } = this
    const start = from ?? firstArrangement(cell, rows, random)
    const packer = new Packer(cell, pitches, rows, start.slotsPerRow)
    const wiring = new WiringEstimate(cell, packer, start.slotsPerRow)
    const steering = new Steering(cell, limits, pitches)
    const slots = rows * slotsFor(cell, rows)
    const moves = Math.ceil(
      0.35 * effort * (from ? 0.3 : 1) * (400 + 20 * Math.min(slots, 24) ** 2.6 * Math.max(1, slots / 24)),
    )
    const sites = (): number => {
      let sum = 0
      for (let row = 0; row < rows; row++) sum += packer.rowWidths[row]
      return (0.7 * rows * packer.width + 0.3 * sum) / pitches.site
    }
    const best = new Map<number, { arrangement: Arrangement; cost: number }>()
    const heat = Math.max(1, wiringShare)
    anneal(start, packer, { moves, from: heat * (from ? warm : hot), to: heat * cold }, random, {
      cost(arrangement, limit) {
        const packed =
          sites() +
          overAim * Math.max(0, packer.width / pitches.site - aim) +
          steering.measure(arrangement, packer) +
          illegalPrice * (packer.illegal + steering.misordered)
        return packed > limit ? packed : packed + share * wiringShare * wiring.measure(arrangement, weights)
      },
      visit(arrangement, cost) {
        const needed = Math.ceil(packer.width / pitches.site)
        const held = best.get(needed)
        if (packer.illegal || steering.misordered || (held && held.cost <= cost)) return
        best.set(needed, { arrangement: held?.arrangement.copyFrom(arrangement) ?? arrangement.clone(), cost })
      },
    })
    this.work += moves * slots
    const found = [...best.values()]
      .sort((a, b) => a.cost - b.cost)
      .flatMap(({ arrangement }): Candidate | [] => {
        packer.pack(arrangement)
        const away = steering.measure(arrangement, packer)
        const wires = wiring.measure(arrangement, usualWeights)
        const estimate = sites() + away + wiringShare * wires
        return this.isNew(cell, arrangement, steering.hasDirection)
          ? {
              cell,
              arrangement,
              width: packer.width / pitches.site,
              estimate,
              wiring: wires,
              tries: 0,
              crossings: wiring.counts.crossings,
              steering: away,
            }
          : []
      })
    this.candidates.push(...found)
    return found
  }

  /** An arrangement and its mirror image count as one, unless constraints tell them apart. */
  private isNew({ legs }: FoldedCell, { slots, flipped }: Arrangement, hasDirection: boolean): boolean {
    const keys = (hasDirection ? [0] : [0, 1]).map((mirrored) => {
      const describe = (leg: number): string =>
        leg === empty
          ? ''
          : `${legs[leg].gate}:${legs[leg].width}:${flipped[leg] ^ mirrored ? legs[leg].drain : legs[leg].source}`
      const columns = Array.from(slots[0], (n, slot) => `${describe(n)}/${describe(slots[1][slot])}`).filter(
        (column) => column !== '/',
      )
      return (mirrored ? columns.reverse() : columns).join()
    })
    if (keys.some((key) => this.seen.has(key))) return false
    this.seen.add(keys[0])
    return true
  }
}
