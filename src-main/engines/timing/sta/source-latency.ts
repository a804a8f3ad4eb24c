/** The source latency of a generated clock: the worst path from its master's source, through gates and registers. */
import { none } from '../../../model/design/database.ts'
import { early, late } from '../../../model/timing/timing-constraints.ts'
import { never, signOf } from './arrivals.ts'
import type { ClockPoint } from './clock-paths.ts'
import type { TimingState } from './timing-state.ts'

export interface SourcePath {
  /** From the master's edge, times `signOf(bound)`. */
  time: number
  point: ClockPoint | undefined
}

/** By the master's edge, the bound and the net's edge. */
type Reach = (SourcePath | undefined)[]

/** By bound and edge. There is none for an edge that no path makes. What feeds the net has been timed. */
export function sourcePaths(state: TimingState, clock: number, source: number): (SourcePath | undefined)[] {
  const { design, tags, levels, clockSources } = state
  const { master: name, derivation } = tags.clocks[clock]
  const master = tags.clockNamed(name)
  const isStart = (net: number): boolean => !!clockSources.get(net)?.includes(master)
  const cone = new Set([source])
  for (const net of cone)
    for (const driver of isStart(net) ? [] : design.driversOf(net))
      for (const from of design.pinOf(driver).after) {
        const pin = design.firstPin[design.pinInstance[driver]] + from
        if (design.pinNet[pin] !== none && !levels.cut.has(pin)) cone.add(design.pinNet[pin])
      }
  const reaches = new Map<number, Reach>()
  for (const net of [...cone].sort((a, b) => levels.of[a] - levels.of[b]))
    reaches.set(
      net,
      isStart(net) ? atStart(state, net, master) : behindGates(state, net, reaches, !!derivation?.isCombinational),
    )
  const reach = reaches.get(source)!
  return [0, 1, 2, 3].map((corner) => {
    const stated = derivation?.masterEdges?.[corner & 1]
    const [first, second] = (stated === undefined ? [0, 1] : [stated]).flatMap((edge) => reach[4 * edge + corner] ?? [])
    return second?.time > first?.time ? second : first
  })
}

function atStart({ arrivals, tags, clockPaths }: TimingState, net: number, master: number): Reach {
  const reach: Reach = []
  for (const edge of [0, 1]) {
    const tag = tags.plain(master, edge, true)
    const entry = arrivals.find(net, tag)
    for (const bound of entry === none ? [] : [late, early])
      reach[4 * edge + 2 * bound + edge] = {
        time: arrivals.times[4 * entry + 2 * bound + edge],
        point: clockPaths.atDriver(net, tag, bound, edge),
      }
  }
  return reach
}

function behindGates(state: TimingState, net: number, reaches: Map<number, Reach>, isCombinational: boolean): Reach {
  const { design, delays, derates } = state
  const reach: Reach = []
  for (const driver of design.driversOf(net)) {
    const gate = design.pinInstance[driver]
    for (const { kind, from, fromEdge, toEdge, table } of state.arcs.into(driver)) {
      const pin = design.firstPin[gate] + from
      const before = reaches.get(design.pinNet[pin])
      if (!before?.length || kind === 'transparent' || (kind === 'launch' && isCombinational)) continue
      const steps = [late, early].map((bound) => {
        delays.toSink(pin, bound, fromEdge)
        const wire = delays.delay * derates.net(design.pinNet[pin], true, 2 * bound + fromEdge)
        delays.arc(table, delays.slew, net, bound, toEdge)
        return {
          wire: signOf(bound) * wire,
          cell: signOf(bound) * delays.delay * derates.cell(gate, true, 2 * bound + fromEdge),
        }
      })
      for (const masterEdge of [0, 1]) {
        const paths = [late, early].map((bound) => before[4 * masterEdge + 2 * bound + fromEdge])
        const atSink = paths.map((path, bound) => (path?.time ?? never) + steps[bound].wire)
        paths.forEach((path, bound) => {
          const [at, time] = [4 * masterEdge + 2 * bound + toEdge, atSink[bound] + steps[bound].cell]
          if (!path || time <= (reach[at]?.time ?? never)) return
          const { root, clock } = path.point ?? { root: none, clock: none }
          const sink = {
            pin,
            net: design.pinNet[pin],
            root,
            clock,
            isSink: true,
            spread: atSink[0] + atSink[1],
            before: path.point,
          }
          reach[at] = { time, point: { pin: driver, net, root, clock, isSink: false, spread: 0, before: sink } }
        })
      }
    }
  }
  reach.forEach((path, at) => (path!.point!.spread = path!.time + (reach[at ^ 2]?.time ?? never)))
  return reach
}
