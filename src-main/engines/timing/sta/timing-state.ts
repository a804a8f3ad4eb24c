/** All that the timer knows of a circuit. The passes that compute it share this. */
import type { Thresholds, WireLoads } from '../../../model/cells/liberty.ts'
import { none, type EditLog } from '../../../model/design/database.ts'
import {
  late,
  type Clock,
  type PortConstraints,
  type PortDelay,
  type TimingConstraints,
} from '../../../model/timing/timing-constraints.ts'
import type { Wiring } from '../../../model/timing/wiring.ts'
import { ActiveArcs } from './active-arcs.ts'
import { Arrivals, never, signOf } from './arrivals.ts'
import type { Circuit } from './circuit.ts'
import { ClockPaths } from './clock-paths.ts'
import { Delays } from './delays.ts'
import { Derates } from './derates.ts'
import { Levels } from './levels.ts'
import { PathTags } from './path-tags.ts'
import { untimedCell, type TimedDesign } from './timed-cell.ts'
import { Wires } from './wires.ts'

/** A `Library` is one. */
export interface TimingConditions {
  thresholds: Thresholds
  wireLoads?: WireLoads
}

export interface TimingOptions {
  wiring?: Wiring
  /** Leaves out early times, and with them hold checks, unless clocks or data checks need them. */
  setupOnly?: boolean
  /** Removes no clock reconvergence pessimism. A net then has one arrival for all the registers of a clock. */
  keepsPessimism?: boolean
}

export class TimingState {
  readonly circuit: Circuit
  readonly design: TimedDesign
  readonly constraints: TimingConstraints
  readonly arcs: ActiveArcs
  readonly levels: Levels
  readonly wires: Wires
  readonly delays: Delays
  readonly tags: PathTags
  readonly derates: Derates
  readonly clockPaths: ClockPaths
  readonly arrivals = new Arrivals()
  /** By the port's pin. */
  readonly ports = new Map<number, PortConstraints>()
  /** By net: the clocks that start there. */
  readonly clockSources = new Map<number, number[]>()
  /** By clock, bound and edge. Those of generated clocks are found with the arrivals. */
  readonly sourceLatencies: Float64Array
  /** By pin: the clocks that end there. `none` stands for all. */
  readonly clockStops = new Map<number, number[]>()
  /** Pins that constraints and clocks give a check, which their cells do not have. */
  readonly otherEndpoints = new Set<number>()
  /** Since the times were last brought up to date. */
  readonly edits: EditLog
  private netRoom = 0
  private pinRoom = 0

  constructor(
    circuit: Circuit,
    constraints: TimingConstraints,
    conditions: TimingConditions,
    options: TimingOptions = {},
  ) {
    const { design } = circuit
    this.circuit = circuit
    this.design = design
    this.edits = design.observe()
    this.constraints = constraints
    this.arcs = new ActiveArcs(circuit, constraints)
    this.levels = new Levels(design, this.arcs)
    this.wires = new Wires(circuit, constraints, conditions.wireLoads, options.wiring)
    this.delays = new Delays(design, this.wires, conditions.thresholds)
    this.tags = new PathTags(circuit, constraints)
    this.derates = new Derates(circuit, constraints.derates)
    this.clockPaths = new ClockPaths(this, options.keepsPessimism)
    this.sourceLatencies = Float64Array.from(
      constraints.clocks.flatMap(({ sourceLatency }) => [0, 1, 2, 3].map((corner) => sourceLatency?.[corner] ?? 0)),
    )
    for (const { at, clock } of constraints.clockStops)
      for (const pin of circuit.pinsOf(at))
        this.clockStops.set(pin, [...(this.clockStops.get(pin) ?? []), this.tags.clockNamed(clock)])
    for (const [name, port] of constraints.ports)
      for (const pin of circuit.pinsOf({ kind: 'port', name })) {
        this.ports.set(pin, port)
        const isCountedAtOutput = circuit.outputs.has(name) && circuit.outputs.get(name) !== pin
        if (port.pinLoad.some(Boolean) && !isCountedAtOutput)
          design.setMaster(design.pinInstance[pin], untimedCell(design.masterOf(pin), port.pinLoad))
      }
    constraints.clocks.forEach(({ sources }, clock) => {
      for (const net of sources.flatMap((source) => circuit.netsOf(source)))
        this.clockSources.set(net, [...(this.clockSources.get(net) ?? []), clock])
    })
  }

  forgetEdits(): void {
    this.edits.nets.length = this.edits.pins.length = 0
  }

  /** An output port, or a pin with a check. */
  isEndpoint(pin: number): boolean {
    const { design, otherEndpoints } = this
    const gate = design.pinInstance[pin]
    const cell = design.masters[gate]
    return (
      (otherEndpoints.size > 0 && otherEndpoints.has(pin)) ||
      cell.role === 'output' ||
      (cell.isSequential && cell.pins[pin - design.firstPin[gate]].checks.length > 0)
    )
  }

  /** After nets or gates were added. */
  makeRoom(): void {
    const { netCount, pinCount } = this.design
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

  stops(pin: number, clock: number): boolean {
    return this.clockStops.size > 0 && !!this.clockStops.get(pin)?.some((own) => own === clock || own === none)
  }

  /** Whether the entry is a clock that makes this edge at the pin. */
  clocks(entry: number, pin: number, edge: number): boolean {
    const { isClock, clock } = this.tags.tags[this.arrivals.tags[entry]]
    return isClock && this.arrivals.times[4 * entry + edge] !== never && !this.stops(pin, clock)
  }

  /** The entry that holds a late way's time, or else one from another register that has been found always to be worse. */
  entryFor(net: number, tag: number, edge: number): number {
    const { arrivals } = this
    const { tags } = this.tags
    const own = arrivals.find(net, tag)
    if (tags[tag].origin === none || (own !== none && arrivals.times[4 * own + edge] !== never)) return own
    for (let entry = arrivals.first[net]; entry < arrivals.first[net] + arrivals.counts[net]; entry++)
      if (tags[arrivals.tags[entry]].base === tags[tag].base && arrivals.times[4 * entry + edge] !== never) return entry
    return none
  }

  /** The latency of a clock outside the design: all of an ideal clock's, and that up to the source of a propagated one. */
  outsideLatency(
    clock: number,
    bound: number,
    edge: number,
    { hasSourceLatency, hasNetworkLatency }: Partial<PortDelay> = {},
  ): number {
    if (clock === none) return 0
    const { propagated, latency } = this.tags.clocks[clock]
    const corner = 2 * bound + edge
    return (
      (hasSourceLatency ? 0 : this.sourceLatencies[4 * clock + corner]) +
      (propagated || hasNetworkLatency ? 0 : latency[corner])
    )
  }

  carriesClock(net: number): boolean {
    const { first, counts } = this.arrivals
    for (let entry = first[net]; entry < first[net] + counts[net]; entry++) if (this.clockOf(entry)) return true
    return false
  }

  /** From a clock's edge to where it makes `edge` at a register's pin. */
  clockLatency(entry: number, pin: number, bound: number, edge: number): number {
    const clock = this.clockOf(entry)!
    if (clock.propagated) return this.timeAt(entry, pin, bound, edge)
    const tag = this.arrivals.tags[entry]
    const { clock: index, edge: clockEdge } = this.tags.tags[tag]
    const corner = 2 * bound + clockEdge
    return (
      this.sourceLatencies[4 * index + corner] +
      (this.clockPaths.latencyAt(pin, tag, bound, edge) ?? clock.latency[corner])
    )
  }

  /** At a sink. It leaves the slew there in `delays`. */
  timeAt(entry: number, pin: number, bound: number, edge: number): number {
    this.delays.toSink(pin, bound, edge)
    return (
      signOf(bound) * this.arrivals.times[4 * entry + 2 * bound + edge] +
      this.delays.delay * this.derates.net(this.design.pinNet[pin], !!this.clockOf(entry), 2 * bound + edge)
    )
  }

  /** At a register's clock pin: the worst of the clocks that come there. */
  clockSlew(pin: number, bound: number, edge: number): number {
    const net = this.design.pinNet[pin]
    const { first, counts } = this.arrivals
    const worse = bound === late ? Math.max : Math.min
    let ideal: number | undefined
    let isDriven = false
    for (let entry = first[net]; net !== none && entry < first[net] + counts[net]; entry++) {
      const clock = this.clockOf(entry)
      if (clock?.propagated) isDriven = true
      else if (clock) ideal = worse(ideal ?? clock.transition[2 * bound + edge], clock.transition[2 * bound + edge])
    }
    if (ideal !== undefined && !isDriven) return ideal
    this.delays.toSink(pin, bound, edge)
    return worse(ideal ?? this.delays.slew, this.delays.slew)
  }
}
