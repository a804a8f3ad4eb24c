/**
 * Exact search over the rows of a cell, from the bottom up. The wires beside a row depend only on which transistors
 * lie below it and in it, and its gaps and tracks only on those in it, so both are solved once for each set.
 */
import { setBits } from '../../../model/bits.ts'
import type { Polarity } from '../../../model/cells/circuit.ts'
import {
  countColumns,
  lowerSide,
  passesRow,
  type ChainColumn,
  type Chaining,
  type ChainProblem,
} from './chain-model.ts'
import { orderRow, sameDevice, setKey, type DeviceSet, type Spend } from './order-row.ts'

interface RowChoice {
  set: DeviceSet
  /** The gaps that the width leaves room for. */
  gaps: number
  /** The tracks between this row and the one below. */
  between: number
}

/** What is known of one set of transistors as a row with a number of gaps. */
interface RowKnowledge {
  /** Fewer tracks than this are impossible. */
  atLeast: number
  found?: { tracks: number; columns: ChainColumn[] }
}

export class RowPartition {
  private readonly problem: ChainProblem
  private readonly spend: Spend
  private readonly orders = new Map<string, RowKnowledge>()
  /** By side and net, the devices that touch it. */
  private readonly touching: Int32Array[]
  private readonly all: DeviceSet

  constructor(problem: ChainProblem, spend: Spend) {
    this.problem = problem
    this.spend = spend
    this.all = [2 ** problem.devices[0].length - 1, 2 ** problem.devices[1].length - 1]
    this.touching = problem.devices.map((list) => {
      const masks = new Int32Array(problem.nets)
      list.forEach(({ gate, ends }, at) => [gate, ...ends].forEach((net) => (masks[net] |= 1 << at)))
      return masks
    })
  }

  /** A chaining within the width and the tracks, or nothing when there is none. */
  find(width: number, tracks: number): Chaining | undefined {
    // An odd number of rows turned over is the same cell with the other diffusion at the bottom.
    for (const bottom of (this.problem.rows % 2 ? ['n'] : ['n', 'p']) as Polarity[]) {
      const failed = new Map<string, number>()
      const fill = (row: number, left: DeviceSet, previous: number, allowance: number): ChainColumn[][] | undefined => {
        if (row === this.problem.rows) return []
        const key = `${row} ${setKey(left)} ${tracks < Infinity ? previous : ''}`
        if ((failed.get(key) ?? -1) >= allowance) return undefined
        for (const { set, gaps, between } of this.rowChoices(row, left, previous, bottom, width)) {
          const own = this.fewestTracks(set, gaps, allowance - between)
          if (!own) continue
          const top = set[1 - lowerSide(bottom, row)]
          const rest = fill(row + 1, [left[0] & ~set[0], left[1] & ~set[1]], top, allowance - between - own.tracks)
          if (rest) return [own.columns, ...rest]
        }
        failed.set(key, allowance)
        return undefined
      }
      const rows = fill(0, this.all, 0, tracks)
      if (rows) return { bottom, rows }
    }
    return undefined
  }

  /** With no limit, any order. In the last row, any within the limit; elsewhere the one with the fewest tracks. */
  private fewestTracks(set: DeviceSet, gaps: number, limit: number): RowKnowledge['found'] {
    const key = `${setKey(set)} ${gaps}`
    const known = this.orders.get(key) ?? { atLeast: 0 }
    if (!this.orders.has(key)) {
      const columns = orderRow(this.problem, set, gaps, Infinity, this.spend)
      this.orders.set(
        key,
        Object.assign(known, columns ? { found: { tracks: this.problem.nets, columns } } : { atLeast: Infinity }),
      )
    }
    if (!known.found || limit === Infinity) return known.found
    if (this.problem.rows === 1) {
      const columns = limit < 0 ? undefined : orderRow(this.problem, set, gaps, limit, this.spend)
      return columns && { tracks: limit, columns }
    }
    for (; known.atLeast <= limit && known.atLeast < known.found.tracks; known.atLeast++) {
      const columns = orderRow(this.problem, set, gaps, known.atLeast, this.spend)
      if (columns) return (known.found = { tracks: known.atLeast, columns })
    }
    return known.found.tracks <= limit ? known.found : undefined
  }

  private *rowChoices(
    row: number,
    left: DeviceSet,
    previousTop: number,
    bottom: Polarity,
    width: number,
  ): Generator<RowChoice> {
    const { devices, rows, nets, supplies } = this.problem
    const { touching, all } = this
    const [n, p] = left.map((mask, side) => setBits(mask).map((at) => devices[side][at]))
    const columns = countColumns(n, p)
    const rowsAbove = rows - row - 1
    const lower = lowerSide(bottom, row)
    for (const [set, size] of this.subsets(
      left,
      Math.max(1, columns - rowsAbove * width),
      Math.min(width, columns - rowsAbove),
    )) {
      let [wires, between] = [0, 0]
      for (let net = supplies; net < nets; net++) {
        const among = (nMask: number, pMask: number): boolean =>
          (touching[0][net] & nMask) !== 0 || (touching[1][net] & pMask) !== 0
        const onBottom = (touching[lower][net] & set[lower]) !== 0
        const onTop = (touching[1 - lower][net] & set[1 - lower]) !== 0
        if (
          passesRow(
            among(left[0] & ~set[0], left[1] & ~set[1]),
            among(all[0] & ~left[0], all[1] & ~left[1]),
            onTop,
            onBottom,
          )
        )
          wires++
        if (onBottom && touching[lower][net] & previousTop) between++
      }
      if (size + wires <= width) yield { set, gaps: Math.min(size - 1, width - size - wires), between }
    }
  }

  /** The subsets that make between `least` and `most` whole columns and leave whole columns behind. */
  private *subsets(left: DeviceSet, least: number, most: number): Generator<[DeviceSet, number]> {
    const { devices } = this.problem
    const gates = [...new Set(left.flatMap((mask, side) => setBits(mask).map((at) => devices[side][at].gate)))]
    const parts = gates.map((gate) => {
      const own = left.map((mask, side) => setBits(mask).filter((at) => devices[side][at].gate === gate))
      const [nMasks, pMasks] = own.map((list, side) => this.distinctSubsets(list, side))
      const whole = Math.max(own[0].length, own[1].length)
      const options = nMasks.flatMap(([n, a]) =>
        pMasks.flatMap(([p, b]) =>
          Math.max(a, b) + Math.max(own[0].length - a, own[1].length - b) === whole
            ? [{ n, p, size: Math.max(a, b) }]
            : [],
        ),
      )
      return { whole, options }
    })
    const stack = [{ at: 0, n: 0, p: 0, size: 0, room: parts.reduce((sum, { whole }) => sum + whole, 0) }]
    for (let state = stack.pop(); state; state = stack.pop()) {
      const { at, n, p, size, room } = state
      if (size > most || size + room < least) continue
      if (at === parts.length || size === most) {
        this.spend(1)
        yield [[n, p], size]
      } else
        for (const option of parts[at].options)
          stack.push({
            at: at + 1,
            n: n | option.n,
            p: p | option.p,
            size: size + option.size,
            room: room - parts[at].whole,
          })
    }
  }

  /** Masks with their sizes. Of identical devices only the first few are taken, since which ones makes no difference. */
  private distinctSubsets(list: number[], side: number): [mask: number, size: number][] {
    const devices = this.problem.devices[side]
    let subsets: [number, number][] = [[0, 0]]
    for (const device of list) {
      const twins = list.filter((other) => other < device && sameDevice(devices[other], devices[device]))
      const ready = subsets.filter(([mask]) => twins.every((twin) => mask & (1 << twin)))
      this.spend(ready.length)
      subsets = [...subsets, ...ready.map(([mask, size]): [number, number] => [mask | (1 << device), size + 1])]
    }
    return subsets
  }
}
