/**
 * The detailed placement of Auto-NP-Separate-P: annealing moves a cell beside one in its own row or the next, so that
 * the two can overlap. The cost is the cells' area. A move that takes the wires past their limit is undone.
 */
import { hpwl, type Block } from '../../../model/physical/placement.ts'
import type { Random } from '../../../model/random.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { allowedRise, temperatureAt } from '../../../solvers/annealing.ts'
import { NetLengths } from '../placement/net-lengths.ts'
import { RowMoves } from '../placement/row-moves.ts'
import { wall } from '../placement/site-map.ts'

export const alone = -1

/** A cell and its new partner, or `alone`. */
export type Pairing = [cell: number, partner: number]

export interface OverlapRules {
  /** In sites; 0 for two cells that cannot overlap. */
  saving(cell: number, other: number): number
  /** The last word on a move that would be made. Pairings that it admits are in force from then on. */
  admits(pairings: Pairing[]): boolean
}

export interface OverlapOptions {
  /** By how much the wires may grow, as a share. */
  allowance: number
  /** For each cell. */
  tries: number
  mostPairs?: number
}

const stages = 30
/** In sites. */
const cooling = { from: 0.3, to: 0.02 }
/** How far a partner is looked for, in mean cell widths. */
const reach = 3

class OverlapAnnealer {
  readonly partner: Int32Array
  readonly moves: RowMoves
  temperature = 0
  private readonly block: Block
  private readonly rules: OverlapRules
  private readonly random: Random
  private readonly lengths: NetLengths
  private readonly window: number
  /** A wider gap between two cells could hold a third. */
  private readonly widestGap: number
  /** The price of a unit of wire, in sites: it spends the allowance where it saves the most. */
  private readonly wirePrice: number
  private spareLength: number
  private sparePairs: number

  constructor(block: Block, rules: OverlapRules, { allowance, mostPairs = Infinity }: OverlapOptions, random: Random) {
    this.block = block
    this.rules = rules
    this.random = random
    this.moves = new RowMoves(block)
    this.lengths = new NetLengths(block)
    this.partner = new Int32Array(block.names.length).fill(alone)
    const sizes = this.moves.cells.map((cell) => this.moves.size[cell])
    this.window = (reach * sizes.reduce((sum, size) => sum + size, 0)) / sizes.length
    this.widestGap = sizes.reduce((least, size) => Math.min(least, size), Infinity) - 1
    const length = hpwl(block)
    this.sparePairs = mostPairs
    this.spareLength = allowance * length
    this.wirePrice = sizes.length / 20 / (Math.max(allowance, 0.01) * length || 1)
  }

  tryCell(cell: number): void {
    const { block, moves, lengths, random } = this
    const other = this.cellNear(cell)
    if (other < 0 || other === cell || other === this.partner[cell] || !this.rules.saving(cell, other)) return
    moves.stay(cell)
    if (!this.areNeighbours(cell, other) && !(this.planBeside(cell, other) && this.areNeighbours(cell, other))) return
    const pairings = this.pairingsFor(cell, other)
    const added = 1 - pairings.filter(([own]) => this.partner[own] !== alone).length / 2
    if (added > this.sparePairs) return
    let saved = 0
    for (const [own, next] of pairings) saved += (this.savingOf(own, next) - this.savingOf(own, this.partner[own])) / 2
    for (let at = 0; at < moves.count; at++) {
      const [moved, row] = [moves.planned[at], moves.plannedRow[at]]
      const x = moves.map.xOf(row, moves.plannedSite[at])
      lengths.move(moved, x, row.y, block.flipX[moved], row.flipY ?? block.flipY[moved])
    }
    const growth = lengths.growth()
    const isLikely = growth * this.wirePrice - saved < allowedRise(this.temperature, random.next())
    if (!isLikely || growth > this.spareLength || !this.rules.admits(pairings)) return lengths.takeBack()
    lengths.keep()
    moves.carryOut()
    this.spareLength -= growth
    this.sparePairs -= added
    for (const [own, next] of pairings) this.partner[own] = next
  }

  private savingOf(cell: number, other: number): number {
    return other === alone ? 0 : this.rules.saving(cell, other)
  }

  private cellNear(cell: number): number {
    const { block, moves, random } = this
    const { map } = moves
    const level = moves.row[cell].level + random.below(3) - 1
    if (level < 0 || level >= map.levels.length) return alone
    const x = block.x[cell] + block.width[cell] / 2 + (2 * random.next() - 1) * this.window * block.site.width
    const row = map.rowAt(level, x)
    const site = Math.floor(map.siteAt(row, x))
    return site < row.first || site >= row.first + row.sites ? alone : map.owner[site]
  }

  /** Into the gap on one side of `other`, or in exchange for what stands there. */
  private planBeside(cell: number, other: number): boolean {
    const { moves, random } = this
    const rightward = random.below(2) === 1
    const site = rightward ? moves.site[other] + moves.size[other] : moves.site[other] - 1
    const standing = moves.map.owner[site]
    if (standing === wall || standing === cell) return false
    if (standing < 0 || (random.below(2) && moves.insert(cell, moves.row[other], site, rightward)))
      return standing >= 0 || moves.insert(cell, moves.row[other], site, rightward)
    return moves.swap(cell, standing, rightward) || moves.swapRuns(cell, standing, rightward)
  }

  /** As the plan has it. */
  private siteOf(cell: number): number {
    const { moves } = this
    for (let at = 0; at < moves.count; at++) if (moves.planned[at] === cell) return moves.plannedSite[at]
    return moves.site[cell]
  }

  /** There is a wall between the sites of two rows. */
  private areNeighbours(cell: number, other: number): boolean {
    const [left, right] = this.siteOf(cell) < this.siteOf(other) ? [cell, other] : [other, cell]
    const [from, to] = [this.siteOf(left) + this.moves.size[left], this.siteOf(right)]
    return to - from <= this.widestGap && !this.moves.map.owner.subarray(from, to).includes(wall)
  }

  /** The new pair, and every cell that loses its partner to it or to the plan. */
  private pairingsFor(cell: number, other: number): Pairing[] {
    const { moves, partner } = this
    const next = new Map<number, number>()
    for (const own of [cell, other, ...moves.planned.subarray(0, moves.count)])
      if (partner[own] !== alone && (own === cell || own === other || !this.areNeighbours(own, partner[own])))
        next.set(own, alone).set(partner[own], alone)
    return [...next.set(cell, other).set(other, cell)]
  }
}

/** Moves the cells of a legal block, and keeps it legal. Returns the pairs; each stands side by side in a row. */
export function overlapNeighbours(
  block: Block,
  rules: OverlapRules,
  options: OverlapOptions,
  random: Random,
  context: RunContext,
): [number, number][] {
  const annealer = new OverlapAnnealer(block, rules, options, random)
  for (let stage = 0; stage < stages; stage++) {
    annealer.temperature = temperatureAt(cooling, stage / (stages - 1))
    for (let done = 0; done < options.tries / stages; done++)
      for (const cell of annealer.moves.cells) annealer.tryCell(cell)
    context.checkCancelled()
    context.progress(stage / stages, 'Overlap')
  }
  return [...annealer.partner].flatMap((other, cell): [number, number][] => (other > cell ? [[cell, other]] : []))
}
