/** The nets of a clock, from its root through buffers and clock gates, and the skew at their leaves. */
import type { Library } from '../../../model/cells/liberty.ts'
import { none } from '../../../model/design/database.ts'
import { late, rise } from '../../../model/timing/timing-constraints.ts'
import { never } from '../../timing/sta/arrivals.ts'
import type { TimedCell } from '../../timing/sta/timed-cell.ts'
import type { Timer } from '../../timing/sta/timer.ts'
import { inversionOf } from '../repair/usable-cells.ts'

export interface ClockNet {
  net: number
  /** A sink that passes the clock on has the net `behind` it. */
  sinks: { pin: number; behind?: ClockNet }[]
  /** Some leaf under it is clocked, and does not take the clock as data. */
  isClocking: boolean
}

/** It launches paths, or times checks. */
function isClockPin({ pins }: TimedCell, pin: number): boolean {
  return pins.some(
    ({ arcs, checks }) =>
      arcs.some(({ kind, from }) => kind === 'launch' && from === pin) ||
      checks.some(({ kind, clockPin }) => kind !== 'data' && clockPin === pin),
  )
}

/** Each net is in the first network that reaches it. A precharged gate is a leaf, though it has an arc from its clock. */
export function traceClocks({ design }: Timer, roots: number[], library: Library): ClockNet[] {
  const precharged = new Set(library.cells.flatMap(({ name, precharge }) => (precharge ? name : [])))
  const seen = new Set<number>()
  const trace = (net: number, depth: number): ClockNet => {
    seen.add(net)
    let isClocking = false
    const sinks = design
      .sinksOf(net)
      .reverse()
      .map((pin) => {
        const [cell, first] = [design.masterOf(pin), design.firstPin[design.pinInstance[pin]]]
        const output = cell.pins.findIndex(({ arcs }) =>
          arcs.some(({ kind, from }) => kind === 'logic' && from === pin - first),
        )
        const next = output < 0 || precharged.has(cell.name) || depth > 100 ? none : design.pinNet[first + output]
        const behind = next === none || seen.has(next) ? undefined : trace(next, depth + 1)
        isClocking ||= behind?.isClocking || precharged.has(cell.name) || isClockPin(cell, pin - first)
        return behind && (behind.isClocking || inversionOf(cell) !== undefined) ? { pin, behind } : { pin }
      })
    return { net, sinks, isClocking }
  }
  return roots.flatMap((root) => (seen.has(root) ? [] : trace(root, 0)))
}

export const netsOf = (root: ClockNet): ClockNet[] => [
  root,
  ...root.sinks.flatMap(({ behind }) => (behind ? netsOf(behind) : [])),
]

export interface ClockSkew {
  clock: string
  sinks: number
  /** In seconds: the least and the greatest latency at a register, their difference, and the worst slew there. */
  earliest: number
  latest: number
  skew: number
  slew: number
}

/** For each clock that reaches a register, or a precharged gate of `library`, by the late delays of its network, whether or not it is propagated. */
export function clockSkew({ design, state }: Timer, library?: Library): ClockSkew[] {
  const phasePins = new Map(library?.cells.map(({ name, precharge }) => [name, precharge?.clock]))
  const { arrivals, delays } = state
  const found = new Map<string, ClockSkew>()
  for (let pin = 0; pin < design.pinCount; pin++) {
    const [net, cell] = [design.pinNet[pin], design.masterOf(pin)]
    const isPhase = phasePins.get(cell.name) === design.pinOf(pin).name
    if (net === none || !(cell.isSequential || isPhase) || !state.carriesClock(net)) continue
    const own = pin - design.firstPin[design.pinInstance[pin]]
    const launch = isPhase
      ? { fromEdge: rise }
      : cell.pins.flatMap(({ arcs }) => arcs).find(({ kind, from }) => kind === 'launch' && from === own)
    for (let entry = arrivals.first[net]; launch && entry < arrivals.first[net] + arrivals.counts[net]; entry++) {
      const clock = state.clockOf(entry)?.name
      if (clock === undefined || arrivals.times[4 * entry + launch.fromEdge] === never) continue
      const time = state.timeAt(entry, pin, late, launch.fromEdge)
      const { sinks = 0, earliest: first = time, latest: last = time, slew = 0 } = found.get(clock) ?? {}
      const [earliest, latest] = [Math.min(first, time), Math.max(last, time)]
      found.set(clock, {
        clock,
        sinks: sinks + 1,
        earliest,
        latest,
        skew: latest - earliest,
        slew: Math.max(slew, delays.slew),
      })
    }
  }
  return [...found.values()]
}
