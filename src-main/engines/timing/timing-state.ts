/** All that the timer knows of a circuit. The passes that compute it share this. */
import type { Thresholds, WireLoads } from '../../model/liberty.ts'
import type { Clock, PortConstraints, TimingConstraints } from '../../model/timing-constraints.ts'
import type { Wiring } from '../../model/wiring.ts'
import { ActiveArcs } from './active-arcs.ts'
import { Arrivals, signOf } from './arrivals.ts'
import { Delays } from './delays.ts'
import type { Circuit } from './elaborate.ts'
import { Levels } from './levels.ts'
import { PathTags } from './path-tags.ts'
import { portCell } from './timed-cell.ts'
import { none, type TimingGraph } from './timing-graph.ts'
import { Wires } from './wires.ts'

/** A `Library` is one. */
export interface TimingConditions {
  thresholds: Thresholds
  wireLoads?: WireLoads
}

export class TimingState {
  readonly circuit: Circuit
  readonly graph: TimingGraph
  readonly constraints: TimingConstraints
  readonly arcs: ActiveArcs
  readonly levels: Levels
  readonly wires: Wires
  readonly delays: Delays
  readonly tags: PathTags
  readonly arrivals = new Arrivals()
  /** By the port's pin. */
  readonly ports = new Map<number, PortConstraints>()
  /** By net: the clocks that start there. */
  readonly clockSources = new Map<number, number[]>()
  private netRoom = 0
  private pinRoom = 0

  constructor(circuit: Circuit, constraints: TimingConstraints, conditions: TimingConditions, wiring?: Wiring) {
    const { graph } = circuit
    this.circuit = circuit
    this.graph = graph
    this.constraints = constraints
    this.arcs = new ActiveArcs(circuit, constraints)
    this.levels = new Levels(graph, this.arcs)
    this.wires = new Wires(circuit, constraints, conditions.wireLoads, wiring)
    this.delays = new Delays(graph, this.wires, conditions.thresholds)
    this.tags = new PathTags(circuit, constraints)
    for (const [name, port] of constraints.ports)
      for (const pin of circuit.pinsOf({ kind: 'port', name })) {
        this.ports.set(pin, port)
        const isCountedAtOutput = circuit.outputs.has(name) && circuit.outputs.get(name) !== pin
        if (port.pinLoad && !isCountedAtOutput)
          graph.setCell(graph.pinGate[pin], portCell(graph.pinOf(pin).drives ? 'input' : 'output', port.pinLoad))
      }
    constraints.clocks.forEach(({ sources }, clock) => {
      for (const net of sources.flatMap((source) => circuit.netsOf(source)))
        this.clockSources.set(net, [...(this.clockSources.get(net) ?? []), clock])
    })
  }

  /** After nets or gates were added. */
  makeRoom(): void {
    const { netCount, pinCount } = this.graph
    if (netCount <= this.netRoom && pinCount <= this.pinRoom) return
    ;[this.netRoom, this.pinRoom] = [netCount, pinCount]
    for (const part of [this.arcs, this.levels, this.wires, this.delays]) part.makeRoom()
    this.arrivals.makeRoom(netCount)
  }

  /** The clock, if the entry is one and not data. */
  clockOf(entry: number): Clock | undefined {
    const { isClock, clock } = this.tags.tags[this.arrivals.tags[entry]]
    return isClock ? this.tags.clocks[clock] : undefined
  }

  carriesClock(net: number): boolean {
    const { first, counts } = this.arrivals
    for (let entry = first[net]; entry < first[net] + counts[net]; entry++) if (this.clockOf(entry)) return true
    return false
  }

  /** From a clock's edge to where it makes `edge` at a register's pin. */
  clockLatency(entry: number, pin: number, bound: number, edge: number): number {
    const clock = this.clockOf(entry)!
    if (!clock.propagated) return outsideLatency(clock, bound, this.tags.tags[this.arrivals.tags[entry]].edge, edge)
    return this.timeAt(entry, pin, bound, edge)
  }

  /** At a sink. It leaves the slew there in `delays`. */
  timeAt(entry: number, pin: number, bound: number, edge: number): number {
    this.delays.toSink(pin, bound, edge)
    return (
      signOf(bound) * this.arrivals.times[4 * entry + 2 * bound + edge] +
      this.delays.delay * this.constraints.derates[bound]
    )
  }

  /** At a register's clock pin. */
  clockSlew(pin: number, bound: number, edge: number): number {
    const net = this.graph.pinNet[pin]
    const { first, counts } = this.arrivals
    for (let entry = first[net]; net !== none && entry < first[net] + counts[net]; entry++) {
      const clock = this.clockOf(entry)
      if (clock && !clock.propagated) return clock.transition[2 * bound + edge]
    }
    this.delays.toSink(pin, bound, edge)
    return this.delays.slew
  }
}

/** The latency that constraints state: all of an ideal clock's, and that up to the source of a propagated one. */
export function outsideLatency(
  clock: Clock | undefined,
  bound: number,
  clockEdge: number,
  pinEdge = clockEdge,
): number {
  if (!clock) return 0
  return (
    (clock.sourceLatency?.[2 * bound + clockEdge] ?? 0) + (clock.propagated ? 0 : clock.latency[2 * bound + pinEdge])
  )
}
