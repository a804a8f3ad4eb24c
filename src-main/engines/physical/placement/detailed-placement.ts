/** Detailed placement: annealing from a low temperature, over moves that keep the placement legal. */
import { cellsWithRole, roles, type Block } from '../../../model/physical/placement.ts'
import type { Random } from '../../../model/random.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { accepts } from '../../../solvers/annealing.ts'
import { NetLengths } from './net-lengths.ts'
import { RowMoves } from './row-moves.ts'
import { vacant, wall } from './site-map.ts'

const stages = 60
/** The last stages take only what gains. */
const greedyStages = 3
/** In the side of a mean cell. */
const lastTemperature = 0.04

class Annealer {
  readonly moves: RowMoves
  /** The side of a square with the area of a mean cell. */
  readonly pitch: number
  temperature = 0
  /** How far a cell may be sent. */
  range = 0
  private readonly block: Block
  private readonly random: Random
  private readonly lengths: NetLengths
  private readonly pins: number[]
  private readonly slotOf = new Map<number, number>()
  private readonly pinAt: Int32Array

  constructor(block: Block, random: Random) {
    this.block = block
    this.random = random
    this.moves = new RowMoves(block)
    this.lengths = new NetLengths(block)
    const { cells } = this.moves
    this.pitch = Math.sqrt((cells.reduce((sum, cell) => sum + block.width[cell], 0) / cells.length) * block.site.height)
    this.pins = cellsWithRole(block, roles.freePin)
    this.pinAt = new Int32Array(block.pinSlots.length).fill(vacant)
    const slots = new Map(block.pinSlots.map((point, slot) => [point.join(), slot]))
    for (const pin of this.pins) this.seat(pin, slots.get([block.x[pin], block.y[pin]].join())!)
  }

  /** Cells are taken in the order of the rows, several tries at a time, so that their nets stay in the cache. */
  sweep(tries: number): void {
    const { cells, site } = this.moves
    const each = Math.min(tries, 8)
    cells.sort((a, b) => site[a] - site[b])
    for (let done = 0; done < tries; done += each) {
      for (const cell of cells) for (let again = 0; again < each; again++) this.tryCell(cell)
      for (const pin of this.pins) for (let again = 0; again < each; again += 2) this.tryPin(pin)
    }
  }

  private isAccepted(): boolean {
    const growth = this.lengths.growth()
    const accepted = growth <= 12 * this.temperature && accepts(growth, this.temperature, this.random)
    if (accepted) this.lengths.keep()
    else this.lengths.takeBack()
    return accepted
  }

  private plan(cell: number, dice: number): boolean {
    const { block, moves, random, range } = this
    const { map } = moves
    const levels = Math.max(1, Math.round(range / block.site.height))
    const level = moves.row[cell].level + (dice & 12 ? random.below(2 * levels + 1) - levels : 0)
    if (level < 0 || level >= map.levels.length) return false
    const x = block.x[cell] + block.width[cell] / 2 + (2 * random.next() - 1) * (1.3 * range + block.width[cell] / 2)
    const row = map.rowAt(level, x)
    const target = Math.floor(map.siteAt(row, x))
    if (target < row.first || target >= row.first + row.sites) return false
    const other = map.owner[target]
    const rightward = (dice & 1) === 1
    if (other === wall) return false
    if (other === vacant || other === cell) return moves.insert(cell, row, target, rightward)
    if (row === moves.row[cell] || (dice & 48) === 0) if (moves.insert(cell, row, target, rightward)) return true
    return (
      ((dice & 2) === 0 && moves.swap(cell, other, rightward)) ||
      moves.swapRuns(cell, other, rightward) ||
      moves.swapRuns(cell, other, !rightward)
    )
  }

  private tryCell(cell: number): void {
    const { block, moves, lengths } = this
    const dice = this.random.below(1 << 16)
    const flipsOnly = block.mayFlipX[cell] === 1 && dice >> 12 === 0
    if (!(flipsOnly ? moves.stay(cell) : this.plan(cell, dice))) return
    const flip = flipsOnly || (dice & 192) === 0 ? block.mayFlipX[cell] : 0
    for (let at = 0; at < moves.count; at++) {
      const moved = moves.planned[at]
      const row = moves.plannedRow[at]
      const flipX = block.flipX[moved] ^ (moved === cell ? flip : 0)
      lengths.move(moved, moves.map.xOf(row, moves.plannedSite[at]), row.y, flipX, row.flipY ?? block.flipY[moved])
    }
    if (!this.isAccepted()) return
    moves.carryOut()
    block.flipX[cell] ^= flip
  }

  private tryPin(pin: number): void {
    const { pinSlots } = this.block
    const { length } = pinSlots
    const from = this.slotOf.get(pin)!
    const reach = this.random.below(8) ? Math.min(8, length) : length
    const to = (from + length + this.random.below(2 * reach + 1) - reach) % length
    const other = this.pinAt[to]
    if (to === from) return
    this.lengths.move(pin, pinSlots[to][0], pinSlots[to][1], 0, 0)
    if (other !== vacant) this.lengths.move(other, pinSlots[from][0], pinSlots[from][1], 0, 0)
    if (!this.isAccepted()) return
    this.pinAt[from] = vacant
    this.seat(pin, to)
    if (other !== vacant) this.seat(other, from)
  }

  private seat(pin: number, slot: number): void {
    this.slotOf.set(pin, slot)
    this.pinAt[slot] = pin
    this.block.x[pin] = this.block.pinSlots[slot][0]
    this.block.y[pin] = this.block.pinSlots[slot][1]
  }
}

/** More `tries` for each cell start it hotter. It cools linearly, and not geometrically, for the range shrinks in step. */
export function improvePlacement(block: Block, tries: number, random: Random, context: RunContext): void {
  const annealer = new Annealer(block, random)
  if (!annealer.moves.cells.length) return
  const first = Math.min(2.5, tries / 3600 + 0.15)
  for (let stage = 0; stage < stages; stage++) {
    const warmth = first + (lastTemperature - first) * (stage / (stages - greedyStages))
    annealer.temperature = stage < stages - greedyStages ? warmth * annealer.pitch : 0
    annealer.range = (1.2 + Math.max(0, warmth)) * annealer.pitch
    annealer.sweep(Math.ceil(tries / stages))
    context.checkCancelled()
    context.progress(stage / stages, 'Detailed placement')
  }
}
