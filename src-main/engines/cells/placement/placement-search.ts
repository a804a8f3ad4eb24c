/** The stream of arrangements for the router to try: by true width, and for each width the easiest to wire first. */
import type { Random } from '../../../model/random.ts'
import type { FoldedCell } from '../legs.ts'
import type { Pitches } from '../pitches.ts'
import { anneal } from './anneal.ts'
import type { Arrangement } from './arrangement.ts'
import { chainedArrangement, firstArrangement, slotsFor } from './first-arrangement.ts'
import { Packer, usualWeights, type Weights } from './packer.ts'

export interface Candidate {
  cell: FoldedCell
  arrangement: Arrangement
  /** Packed, in nanometres and in whole sites. */
  width: number
  sites: number
  wiring: number
  /** How often the router has had it. */
  tries: number
}

/** Spare width helps the router, so it counts for a little against wiring. */
const spareWidthWorth = 0.3

const score = ({ wiring, width }: { wiring: number; width: number }): number => wiring + spareWidthWorth * width

export class PlacementSearch {
  /** Columns packed so far: the measure of work. */
  work = 0
  readonly legCount: number
  private readonly candidates: Candidate[] = []
  private readonly foldings: FoldedCell[]
  private readonly pitches: Pitches
  private readonly rows: number
  private readonly effort: number
  private readonly random: Random
  private readonly seen = new Set<string>()

  /** Looks for the narrowest arrangement of each folding, from CLIP's optimum and from the components side by side. */
  constructor(foldings: FoldedCell[], pitches: Pitches, rows: number, effort: number, random: Random) {
    this.foldings = foldings
    this.pitches = pitches
    this.rows = rows
    this.effort = effort
    this.random = random
    this.legCount = foldings[0].legs.length
    this.anneal(foldings[0], undefined, chainedArrangement(foldings[0], rows, random))
    for (const cell of foldings) this.anneal(cell, undefined)
  }

  /** A guess at the share of width that wiring will add, from how much there is for each leg. */
  get crowding(): number {
    const [best] = this.ranked(Infinity)
    return Math.min(0.2, Math.max(0, (best.wiring / this.legCount / this.pitches.breakGap - 0.28) / 1.2))
  }

  get narrowest(): number {
    return Math.min(...this.candidates.map((candidate) => candidate.sites))
  }

  /** The candidates that fit, best first. One that the router has had moves down the list. */
  ranked(sites: number): Candidate[] {
    const rank = (candidate: Candidate): number => score(candidate) * (1 + 0.06 * candidate.tries)
    return this.candidates.filter((candidate) => candidate.sites <= sites).sort((a, b) => rank(a) - rank(b))
  }

  /** Anneals the best arrangement so far again, towards a width. */
  improve(sites: number): void {
    const best = this.ranked(sites).at(0) ?? this.ranked(sites + 1).at(0)
    this.anneal(best?.cell ?? this.foldings[0], sites, best?.arrangement)
  }

  /**
   * A new arrangement within the width, if one is found. The wiring estimate is rough, so its weights are drawn anew:
   * what routes best is often not what the usual weights rank first.
   */
  explore(sites: number): Candidate | undefined {
    const { random } = this
    const drawn = Object.entries(usualWeights).map(([name, weight]) => [
      name,
      weight * 2 ** (2.4 * (random.next() - 0.5)),
    ])
    const weights = { ...Object.fromEntries(drawn), illegal: usualWeights.illegal }
    const found = this.anneal(random.pick(this.foldings), sites, undefined, weights)
    return found.filter((candidate) => candidate.sites <= sites).at(0)
  }

  /** Returns the new candidates, best first by the weights given. */
  private anneal(
    cell: FoldedCell,
    sites: number | undefined,
    from?: Arrangement,
    weights: Weights = usualWeights,
  ): Candidate[] {
    const { pitches, random, rows } = this
    const start = from ?? firstArrangement(cell, rows, random)
    const packer = new Packer(cell, pitches, rows, start.slotsPerRow, weights)
    const slots = rows * slotsFor(cell, rows)
    const moves = Math.ceil(
      this.effort * (from ? 0.5 : 1) * (400 + 20 * Math.min(slots, 24) ** 2.6 * Math.max(1, slots / 24)),
    )
    const schedule = {
      moves,
      from: (from ? 0.55 : 1.3) * pitches.breakGap,
      to: 0.07 * pitches.breakGap,
      targetWidth: (sites ?? 0) * pitches.site,
      withinTarget: spareWidthWorth,
      beyondTarget: 4,
    }
    const best = new Map<number, Candidate>()
    anneal(start, packer, schedule, random, (arrangement) => {
      const { width, wiring } = packer
      const needed = Math.ceil(width / pitches.site)
      const held = best.get(needed)
      if (held && score(held) <= score(packer)) return
      best.set(needed, {
        cell,
        arrangement: held?.arrangement.copyFrom(arrangement) ?? arrangement.clone(),
        width,
        sites: needed,
        wiring,
        tries: 0,
      })
    })
    this.work += moves * slots
    const found = [...best.values()].sort((a, b) => score(a) - score(b)).filter((candidate) => this.keep(candidate))
    const usual = new Packer(cell, pitches, rows, start.slotsPerRow)
    for (const candidate of found) {
      usual.pack(candidate.arrangement)
      candidate.wiring = usual.wiring
    }
    return found
  }

  private keep(candidate: Candidate): boolean {
    const { slots, flipped } = candidate.arrangement
    const describe = (leg: number): string => {
      if (leg < 0) return ''
      const { gate, source, drain } = candidate.cell.legs[leg]
      return `${gate}:${flipped[leg] ? drain : source}`
    }
    const key = Array.from(slots[0], (n, slot) => `${describe(n)}/${describe(slots[1][slot])}`)
      .filter((column) => column !== '/')
      .join()
    if (this.seen.has(key)) return false
    this.candidates.push(candidate)
    this.seen.add(key)
    return true
  }
}
