/**
 * The CLIP layout model (Gupta and Hayes, 2000). A column holds an N and a P transistor on one gate net, or one of
 * them where that net has a surplus. A row's width is its columns, its diffusion gaps and the wires that must pass it;
 * the height is the tracks in every P/N channel and between rows. Supplies run on their own layer and cost nothing.
 */
import type { Polarity } from '../../../model/cells/circuit.ts'

export interface ChainDevice {
  gate: number
  ends: readonly [number, number]
}

export interface ChainProblem {
  /** N devices, then P devices. */
  devices: [ChainDevice[], ChainDevice[]]
  /** Nets are numbered from 0; those below `supplies` are the supplies. */
  nets: number
  supplies: number
  rows: number
}

/** A device in a column. When it is flipped, `ends[1]` is on the left. */
export interface Seat {
  device: number
  flipped: boolean
}

export type ChainColumn = [n: Seat | undefined, p: Seat | undefined]

export interface Chaining {
  /** The diffusion at the bottom of the cell. Rows alternate from there. */
  bottom: Polarity
  rows: ChainColumn[][]
}

export interface RowMeasure {
  /** By column: whether a gap comes before it. */
  gaps: boolean[]
  /** The nets that pass beside the row. */
  wires: number[]
  width: number
  tracks: number
}

export function leftAndRight({ ends }: ChainDevice, flipped: boolean): readonly [number, number] {
  return flipped ? [ends[1], ends[0]] : ends
}

export function countColumns(n: ChainDevice[], p: ChainDevice[]): number {
  const surplus = new Map<number, number>()
  for (const { gate } of n) surplus.set(gate, (surplus.get(gate) ?? 0) - 1)
  for (const { gate } of p) surplus.set(gate, (surplus.get(gate) ?? 0) + 1)
  return n.length + [...surplus.values()].reduce((sum, count) => sum + Math.max(0, count), 0)
}

/** Which of N (0) and P (1) is the lower diffusion of a row. */
export function lowerSide(bottom: Polarity, row: number): number {
  return (row + (bottom === 'n' ? 0 : 1)) % 2
}

/** Equation 4.11: whether a net must run beside a row, from where else it is. */
export function passesRow(above: boolean, below: boolean, onTop: boolean, onBottom: boolean): boolean {
  return (above && !onTop && (below || onBottom)) || (below && onTop && !onBottom)
}

function measureChannel(problem: ChainProblem, columns: ChainColumn[]): Pick<RowMeasure, 'gaps' | 'tracks'> {
  const first = new Int32Array(problem.nets).fill(-1)
  const last = new Int32Array(problem.nets)
  const touch = (net: number, position: number): void => {
    if (first[net] < 0 || position < first[net]) first[net] = position
    last[net] = Math.max(last[net], position)
  }
  let open = [-1, -1]
  let position = 0
  const gaps = columns.map((column) => {
    const ends = column.map((seat, side) => seat && leftAndRight(problem.devices[side][seat.device], seat.flipped))
    const gap = ends.some((own, side) => own && open[side] >= 0 && open[side] !== own[0])
    if (gap) [open, position] = [[-1, -1], position + 1]
    ends.forEach((own, side) => {
      if (!own) return
      touch(own[0], position)
      touch(problem.devices[side][column[side]!.device].gate, position + 1)
      touch((open[side] = own[1]), position + 2)
    })
    position += 2
    return gap
  })
  const density = new Int32Array(position + 1)
  for (let net = problem.supplies; net < problem.nets; net++)
    if (first[net] >= 0 && last[net] > first[net]) for (let at = first[net]; at <= last[net]; at++) density[at]++
  return { gaps, tracks: Math.max(...density) }
}

export function measureChaining(
  problem: ChainProblem,
  { bottom, rows }: Chaining,
): { width: number; tracks: number; rows: RowMeasure[] } {
  // By net, a bit for each diffusion that it is on, from the bottom up.
  const strips = new Int32Array(problem.nets)
  rows.forEach((columns, row) =>
    columns.forEach((column) =>
      column.forEach((seat, side) => {
        if (!seat) return
        const { gate, ends } = problem.devices[side][seat.device]
        for (const net of [gate, ...ends]) strips[net] |= 1 << (2 * row + (side === lowerSide(bottom, row) ? 0 : 1))
      }),
    ),
  )
  let between = 0
  const measures = rows.map((columns, row) => {
    const wires: number[] = []
    for (let net = problem.supplies; net < problem.nets; net++) {
      const own = strips[net] >> (2 * row)
      if (passesRow(own > 3, strips[net] % 4 ** row > 0, (own & 2) > 0, (own & 1) > 0)) wires.push(net)
      if ((own & 6) === 6) between++
    }
    const { gaps, tracks } = measureChannel(problem, columns)
    return { gaps, wires, tracks, width: columns.length + gaps.filter(Boolean).length + wires.length }
  })
  return {
    width: Math.max(...measures.map(({ width }) => width)),
    tracks: between + measures.reduce((sum, { tracks }) => sum + tracks, 0),
    rows: measures,
  }
}
