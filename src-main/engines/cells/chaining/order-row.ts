/** Exact search for an order of one row's transistors within a number of gaps and of tracks. */
import { setBits } from '../../../model/bits.ts'
import type { ChainColumn, ChainDevice, ChainProblem, Seat } from './chain-model.ts'

/** Sets of N and of P devices, as bit masks. */
export type DeviceSet = readonly [n: number, p: number]

/** So that two masks fit one number. */
export const maxExactDevices = 26

export const setKey = ([n, p]: DeviceSet): number => n * 2 ** maxExactDevices + p

export class BudgetSpent extends Error {}

/** Counts search work, in subsets tried. It throws `BudgetSpent` when none is left. */
export type Spend = (work: number) => void

export function sameDevice(a: ChainDevice, b: ChainDevice): boolean {
  return a.gate === b.gate && Math.min(...a.ends) === Math.min(...b.ends) && Math.max(...a.ends) === Math.max(...b.ends)
}

/**
 * Depth-first over columns, left to right. What is left to place and the nets at the right edge decide the rest,
 * so a state that has failed once is never searched again.
 */
export function orderRow(
  problem: ChainProblem,
  set: DeviceSet,
  maxGaps: number,
  maxTracks: number,
  spend: Spend,
): ChainColumn[] | undefined {
  const { devices, nets, supplies } = problem
  const total = new Int32Array(nets)
  for (const side of [0, 1])
    for (const at of setBits(set[side]))
      for (const net of [devices[side][at].gate, ...devices[side][at].ends]) total[net]++
  const passed = new Int32Array(nets)
  const twinsBefore = devices.map((list) =>
    list.map((device, at) =>
      list.reduce((mask, other, bit) => (bit < at && sameDevice(device, other) ? mask | (1 << bit) : mask), 0),
    ),
  )
  const failed = new Map<number, Map<number, number>>()
  const columns: ChainColumn[] = []
  let live = 0

  /** Passes the terminals at one position; returns whether the nets that span it fit the tracks. */
  const pass = (terminals: number[]): boolean => {
    let density = live
    const fresh = terminals.filter((net, at) => net >= supplies && !passed[net] && terminals.indexOf(net) === at)
    step(terminals, 1)
    for (const net of fresh) if (passed[net] < total[net]) density++
    return density <= maxTracks
  }
  const step = (terminals: number[], by: 1 | -1): void => {
    for (const net of terminals) {
      if (net < supplies) continue
      const was = passed[net] > 0 && passed[net] < total[net]
      passed[net] += by
      live += Number(passed[net] > 0 && passed[net] < total[net]) - Number(was)
    }
  }

  const seats = (side: number, mask: number, gate: number): Seat[] =>
    setBits(mask).flatMap((device) =>
      devices[side][device].gate !== gate || twinsBefore[side][device] & mask
        ? []
        : [
            { device, flipped: false },
            { device, flipped: true },
          ],
    )

  /** `open` holds the net at the right end of each diffusion, and `edge` those of them in the last column. */
  const extend = (left: DeviceSet, open: number[], edge: number[], gaps: number): boolean => {
    if (!left[0] && !left[1]) {
      const fits = pass(edge.filter((net) => net >= 0))
      step(edge, -1)
      return fits
    }
    const state = ((open[0] + 1) * (nets + 1) + open[1] + 1) * 4 + Number(edge[0] >= 0) * 2 + Number(edge[1] >= 0)
    const known = failed.get(setKey(left)) ?? new Map<number, number>()
    if ((known.get(state) ?? -1) >= gaps) return false
    spend(12)
    const gates = left.map((mask, side) => setBits(mask).map((at) => devices[side][at].gate))
    for (const gap of gaps && columns.length ? [false, true] : [false])
      for (const gate of new Set(gates.flat())) {
        const counts = gates.map((list) => list.filter((net) => net === gate).length)
        const [nSeats, pSeats] = [0, 1].map((side): (Seat | undefined)[] => [
          ...seats(side, left[side], gate),
          ...(counts[side] < counts[1 - side] ? [undefined] : []),
        ])
        const abuts = (seat: Seat | undefined, side: number): boolean =>
          !seat || open[side] < 0 || open[side] === devices[side][seat.device].ends[seat.flipped ? 1 : 0]
        for (const n of nSeats)
          for (const p of gap || abuts(n, 0) ? pSeats : []) {
            if ((abuts(n, 0) && abuts(p, 1)) === gap) continue
            const column: ChainColumn = [n, p]
            const end = (right: boolean): number[] =>
              column.map((seat, side) => (seat ? devices[side][seat.device].ends[seat.flipped === right ? 0 : 1] : -1))
            const [lefts, rights] = [end(false), end(true)]
            const positions = [
              ...(gap ? [edge, lefts] : [[...edge, ...lefts]]),
              column.flatMap((seat) => (seat ? [gate] : [])),
            ]
            const fits = positions.map((terminals) => pass(terminals)).every(Boolean)
            const rest = column.map((seat, side) => (seat ? left[side] & ~(1 << seat.device) : left[side]))
            columns.push(column)
            const nextOpen = rights.map((net, side) => (net >= 0 || gap ? net : open[side]))
            if (fits && extend([rest[0], rest[1]], nextOpen, rights, gaps - Number(gap))) return true
            columns.pop()
            for (const terminals of positions) step(terminals, -1)
          }
      }
    failed.set(setKey(left), known.set(state, gaps))
    return false
  }
  return extend(set, [-1, -1], [-1, -1], maxGaps) ? columns : undefined
}
