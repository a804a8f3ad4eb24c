/** How hard a packed arrangement is to wire, from the spans of its nets. Like the packer, it allocates nothing. */
import type { FoldedCell } from '../legs.ts'
import { empty, type Arrangement } from './arrangement.ts'
import type { Packer } from './packer.ts'

/**
 * What is counted, and what each costs in sites. Lengths are in half-columns. The weights are a least-squares fit to
 * the cost of routed arrangements.
 */
export const usualWeights = {
  length: 0.11,
  densitySquared: 0.035,
  /** Wires beyond three at one place. */
  crowding: 0.15,
  /** Wires that pass legs of full height. */
  overTallLegs: 0.035,
  /** Pairs of wires that join junctions along one strip. */
  stackedOverN: 0.3,
  stackedOverP: 0.25,
  /** A net's length over both strips at once, and the distance between its N and its P junctions. */
  doubled: 0.3,
  offset: 0.02,
  /** The wires that a net must cross on its way from N to P. */
  crossings: 0.85,
  gateRuns: 0.7,
  splitGates: 1.3,
  tallSplitGates: 1.3,
  breaks: 1.1,
  loneLegs: 0.05,
  rowCrossings: 1.5,
}

export type Weights = typeof usualWeights

const far = 1 << 28
/** The spans that a net has in a row: of its N junctions, its P junctions and its gates. */
const [overN, overP, gates, kinds] = [0, 1, 2, 3]
const spanOf = (net: number, kind: number): number => kinds * net + kind

export class WiringEstimate {
  /** Of the last `measure`. */
  readonly counts: Weights = { ...usualWeights }
  private readonly packer: Packer
  private readonly nets: number
  /** By span: the least and the greatest half-column. One that ends at -1 needs no wire. */
  private readonly starts: Int32Array
  private readonly stops: Int32Array
  /** By net: the last row that it reached, or -1, and its extent there as a share of the row. */
  private readonly reach: { row: number; from: number; to: number }[]
  /** By half-column: the change in the number of wires over N, over P and in all. Then the last becomes their number. */
  private readonly nSteps: Int32Array
  private readonly pSteps: Int32Array
  private readonly density: Int32Array
  private readonly tall: Uint8Array

  constructor(cell: FoldedCell, packer: Packer, slotsPerRow: number) {
    const positions = 2 * slotsPerRow + 2
    this.packer = packer
    this.nets = cell.nets.length
    this.starts = new Int32Array(kinds * this.nets)
    this.stops = new Int32Array(kinds * this.nets)
    this.reach = cell.nets.map(() => ({ row: -1, from: 0, to: 0 }))
    this.nSteps = new Int32Array(positions)
    this.pSteps = new Int32Array(positions)
    this.density = new Int32Array(positions)
    this.tall = new Uint8Array(positions)
  }

  /** In sites. The packer must hold this arrangement. */
  measure(arrangement: Arrangement, weights: Weights): number {
    const { counts: c, packer } = this
    c.length = c.densitySquared = c.crowding = c.overTallLegs = c.stackedOverN = c.stackedOverP = 0
    c.doubled = c.offset = c.crossings = c.breaks = c.loneLegs = c.rowCrossings = 0
    c.gateRuns = packer.gateRuns
    c.splitGates = packer.splitGates
    c.tallSplitGates = packer.tallSplitGates
    if (arrangement.rows > 1) for (const last of this.reach) last.row = -1
    for (let row = 0; row < arrangement.rows; row++) {
      const positions = this.findSpans(arrangement, row)
      this.spreadNets(row, arrangement.rows > 1 ? positions : 0)
      this.countDensity(positions)
      this.countCrossings()
    }
    const w = weights
    return (
      c.length * w.length +
      c.densitySquared * w.densitySquared +
      c.crowding * w.crowding +
      c.overTallLegs * w.overTallLegs +
      c.stackedOverN * w.stackedOverN +
      c.stackedOverP * w.stackedOverP +
      c.doubled * w.doubled +
      c.offset * w.offset +
      c.crossings * w.crossings +
      c.gateRuns * w.gateRuns +
      c.splitGates * w.splitGates +
      c.tallSplitGates * w.tallSplitGates +
      c.breaks * w.breaks +
      c.loneLegs * w.loneLegs +
      c.rowCrossings * w.rowCrossings
    )
  }

  /** Returns the row's length. */
  private findSpans({ slots, slotsPerRow, flipped }: Arrangement, row: number): number {
    const { starts, stops, density, nSteps, pSteps, counts } = this
    const { ends, gate, joined, series, polyJoins, tall } = this.packer
    for (let span = 0; span < starts.length; span++) {
      starts[span] = far
      stops[span] = -1
    }
    for (let at = 0; at < density.length; at++) density[at] = nSteps[at] = pSteps[at] = 0
    let position = 0
    for (let slot = row * slotsPerRow; slot < (row + 1) * slotsPerRow; slot++) {
      let legs = 0
      for (let side = 0; side < 2; side++) {
        const leg = slots[side][slot]
        if (leg === empty) continue
        const left = ends[2 * leg + flipped[leg]]
        const right = ends[2 * leg + 1 - flipped[leg]]
        legs++
        if (joined[leg] === 0) {
          counts.breaks++
          this.touch(spanOf(left, side), position)
        } else if (series[left] === 1) stops[spanOf(left, side)] = -1
        this.touch(spanOf(right, side), position + 2)
        this.touch(spanOf(gate[leg], gates), position + 1)
      }
      if (legs === 0) continue
      if (legs === 1) counts.loneLegs++
      if (position > 0) {
        density[position - 1] -= polyJoins[slot]
        density[position + 1] += polyJoins[slot]
      }
      this.tall[position] = this.tall[position + 1] = tall[slot]
      position += 2
    }
    return position
  }

  /** Positions come in rising order, but for a chain's left end, which is never before an earlier one of its kind. */
  private touch(span: number, position: number): void {
    if (this.starts[span] === far) this.starts[span] = position
    this.stops[span] = position
  }

  /** Enters each net's wires. With several rows, `positions` is the length of this one. */
  private spreadNets(row: number, positions: number): void {
    const { starts, stops, reach, density, counts } = this
    for (let net = 0; net < this.nets; net++) {
      // A supply reaches its own side's diffusion straight from the rail.
      if (net < 2) stops[spanOf(net, net === 0 ? overN : overP)] = -1
      let from = far
      let to = -1
      for (let kind = overN; kind < kinds; kind++) {
        const low = starts[spanOf(net, kind)]
        const high = stops[spanOf(net, kind)]
        if (high < 0) continue
        if (kind !== gates) {
          const steps = kind === overN ? this.nSteps : this.pSteps
          steps[low]++
          steps[high]--
        }
        if (low < from) from = low
        if (high > to) to = high
      }
      if (to < 0) continue
      density[from]++
      density[to]--
      if (positions === 0 || net < 2) continue
      const last = reach[net]
      if (last.row >= 0) {
        counts.rowCrossings += row - last.row
        counts.length += 4 * Math.max(0, from - last.to * positions, last.from * positions - to)
      }
      last.row = row
      last.from = from / positions
      last.to = to / positions
    }
  }

  private countDensity(positions: number): void {
    const { nSteps, pSteps, density, tall, counts } = this
    let [n, p, all] = [0, 0, 0]
    let [length, squared, crowding, overTall, stackedN, stackedP] = [0, 0, 0, 0, 0, 0]
    for (let at = 0; at <= positions; at++) {
      n += nSteps[at]
      p += pSteps[at]
      density[at] = all += density[at]
      length += all
      squared += all * all
      if (all > 3) crowding += all - 3
      overTall += all * tall[at]
      stackedN += (n * (n - 1)) >> 1
      stackedP += (p * (p - 1)) >> 1
    }
    counts.length += length
    counts.densitySquared += squared
    counts.crowding += crowding
    counts.overTallLegs += overTall
    counts.stackedOverN += stackedN
    counts.stackedOverP += stackedP
  }

  /** A net goes from N to P where it meets the fewest other wires. */
  private countCrossings(): void {
    const { starts, stops, density, counts } = this
    for (let net = 0; net < this.nets; net++) {
      const n = spanOf(net, overN)
      const p = spanOf(net, overP)
      if (stops[n] < 0 || stops[p] < 0) continue
      const low = Math.max(starts[n], starts[p])
      const high = Math.min(stops[n], stops[p])
      if (high > low) counts.doubled += high - low
      else counts.offset += low - high
      const first = Math.min(starts[n], starts[p], starts[spanOf(net, gates)])
      const last = Math.max(stops[n], stops[p], stops[spanOf(net, gates)])
      let fewest = far
      for (let place = Math.min(low, high); place <= Math.max(low, high); place++) {
        const before = place > 0 ? density[place - 1] - (place > first ? 1 : 0) : 0
        fewest = Math.min(fewest, before, density[place] - (place < last ? 1 : 0))
      }
      counts.crossings += Math.max(0, fewest)
    }
  }
}
