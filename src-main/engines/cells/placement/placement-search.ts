/** The stream of arrangements for the router to try: for each width, the easiest to wire first. */
import type { Random } from '../../../model/random.ts'
import type { FoldedCell } from '../legs.ts'
import type { Pitches } from '../pitches.ts'
import { anneal } from './anneal.ts'
import type { Arrangement } from './arrangement.ts'
import { firstArrangement, slotsFor } from './first-arrangement.ts'
import { Packer } from './packer.ts'

export interface Candidate {
  cell: FoldedCell
  arrangement: Arrangement
  /** Packed, in nanometres and in whole sites. */
  width: number
  sites: number
  wiring: number
  /** How often the router has had it. */
  tries: number
  /** By slot, how congested the router found it. */
  pressure?: Float64Array
}

/** Spare width helps the router, so it counts for a little against wiring. */
const spareWidthWorth = 0.3

export class PlacementSearch {
  readonly candidates: Candidate[] = []
  /** Columns packed so far: the measure of work. */
  work = 0
  private readonly cell: FoldedCell
  private readonly pitches: Pitches
  private readonly rows: number
  private readonly slotsPerRow: number
  private readonly packer: Packer
  private readonly random: Random
  private readonly seen = new Set<string>()

  constructor(cell: FoldedCell, pitches: Pitches, rows: number, random: Random) {
    this.cell = cell
    this.pitches = pitches
    this.rows = rows
    this.random = random
    this.slotsPerRow = slotsFor(cell, rows)
    this.packer = new Packer(cell, pitches, rows, this.slotsPerRow)
  }

  get legCount(): number {
    return this.cell.legs.length
  }

  get narrowest(): number {
    return Math.min(...this.candidates.map((candidate) => candidate.sites))
  }

  /** The candidates that fit, best first. One that the router has failed on moves down the list. */
  ranked(sites: number): Candidate[] {
    const score = ({ wiring, width, tries }: Candidate): number =>
      (wiring + spareWidthWorth * width) * (1 + 0.06 * tries)
    return this.candidates.filter((candidate) => candidate.sites <= sites).sort((a, b) => score(a) - score(b))
  }

  /** One annealing run towards a width of `sites`, or towards the least width; from scratch unless given a start. */
  explore(sites: number | undefined, effort: number, from?: Candidate): void {
    const { packer, pitches, random } = this
    const slots = this.rows * this.slotsPerRow
    const moves = Math.ceil(effort * (from ? 0.5 : 1) * (400 + 22 * slots ** 2.6))
    const best = new Map<number, Candidate>()
    const schedule = {
      moves,
      from: (from ? 0.55 : 1.3) * pitches.breakGap * (sites === undefined ? 1 : 0.7),
      to: 0.07 * pitches.breakGap,
      targetWidth: (sites ?? 0) * pitches.site,
      withinTarget: spareWidthWorth,
      beyondTarget: 3,
    }
    const start = from?.arrangement ?? firstArrangement(this.cell, this.rows, this.slotsPerRow, random)
    anneal(start, packer, schedule, random, (arrangement) => {
      const { width, wiring } = packer
      const needed = Math.ceil(width / pitches.site)
      const held = best.get(needed)
      if (!held)
        best.set(needed, { cell: this.cell, arrangement: arrangement.clone(), width, sites: needed, wiring, tries: 0 })
      else if (wiring + spareWidthWorth * width < held.wiring + spareWidthWorth * held.width) {
        held.arrangement.copyFrom(arrangement)
        held.width = width
        held.wiring = wiring
      }
    })
    this.work += moves * slots
    for (const candidate of best.values()) this.keep(candidate)
  }

  private keep(candidate: Candidate): void {
    const { slots, flipped } = candidate.arrangement
    const describe = (leg: number): string => {
      if (leg < 0) return ''
      const { gate, source, drain } = this.cell.legs[leg]
      return `${gate}:${flipped[leg] ? drain : source}`
    }
    const key = Array.from(slots[0], (n, slot) => `${describe(n)}/${describe(slots[1][slot])}`)
      .filter((column) => column !== '/')
      .join()
    if (!this.seen.has(key)) this.candidates.push(candidate)
    this.seen.add(key)
  }
}
