/**
 * Every way in which a signal reaches a net, from the present times of what feeds it. Arrivals, required times, paths
 * and the estimates of timing correction are all read from this one list.
 */
import { none } from '../../../model/design/database.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { late, type DrivingCell } from '../../../model/timing/timing-constraints.ts'
import { never, signOf } from './arrivals.ts'
import type { Checks } from './checks.ts'
import type { ClockPoint } from './clock-paths.ts'
import { atSource } from './path-tags.ts'
import { sourcePaths } from './source-latency.ts'
import type { Arc } from './timed-cell.ts'
import type { TimingState } from './timing-state.ts'

export class Way {
  tag = 0
  edge = 0
  /** At the net's driver, times `signOf(bound)`. */
  time = 0.5
  driver = none
  /** None from a port or at the source of a clock, and then there is no pin or entry either. */
  arc: Arc | undefined = undefined
  pin = none
  entry = none
  /** From the pin's net for a logic arc, and otherwise of the cell alone. */
  delay = 0.5
  /** At the source of a clock: what lies before it. */
  source: ClockPoint | undefined = undefined
}

export class Fanin {
  /** The first `count` hold until the next `gather`. */
  readonly ways: Way[] = []
  count = 0
  /** By edge: the worst over all arcs, whether or not a timed path takes them. */
  readonly slews = new Float64Array(2)
  /** Gives every latch that borrows all that it can, for a ring of them that does not settle. */
  borrowsAll = false
  /** Generated clocks whose source latency has changed since this was emptied, and those that their masters do not reach. */
  readonly movedClocks = new Set<number>()
  readonly unreachedClocks = new Set<number>()
  private readonly state: TimingState
  private readonly checks: Checks
  /** By edge: what the load adds to the driver of the port that was last gathered. */
  private readonly portDelays = new Float64Array(2)
  private readonly timesBareInputs: boolean

  constructor(state: TimingState, checks: Checks) {
    this.state = state
    this.checks = checks
    this.timesBareInputs = state.constraints.exceptions.some(({ kind }) => kind === 'delay')
  }

  gather(net: number, bound: number): void {
    const { state, slews } = this
    const { design, arcs } = state
    this.count = 0
    slews[0] = slews[1] = never
    if (!arcs.isConstant(net)) {
      for (let driver = design.firstDriver[net]; driver !== none; driver = design.nextPin[driver])
        if (design.masterOf(driver).role === 'input') this.fromPort(driver, net, bound)
        else this.fromGate(driver, net, bound)
      const clocks = state.clockSources.get(net)
      if (clocks) this.startClocks(clocks, net, bound)
    }
    for (let edge = 0; edge < 2; edge++) slews[edge] = slews[edge] === never ? 0 : signOf(bound) * slews[edge]
  }

  private add(
    tag: number,
    edge: number,
    time: number,
    delay: number,
    driver: number,
    arc?: Arc,
    pin = none,
    entry = none,
  ): Way {
    const way = (this.ways[this.count++] ??= new Way())
    way.tag = tag
    way.edge = edge
    way.time = time
    way.delay = delay
    way.driver = driver
    way.arc = arc
    way.pin = pin
    way.entry = entry
    return way
  }

  private fromGate(driver: number, net: number, bound: number): void {
    const { state, slews } = this
    const { design, delays, arrivals, tags, derates } = state
    const { cut } = state.levels
    const gate = design.pinInstance[driver]
    const first = design.firstPin[gate]
    const { pins } = design.masters[gate]
    const sign = signOf(bound)
    const isMarked = tags.marks.size > 0
    const arcs = state.arcs.into(driver)
    for (let at = 0; at < arcs.length; at++) {
      const arc = arcs[at]
      const { fromEdge, toEdge } = arc
      const pin = first + arc.from
      const from = design.pinNet[pin]
      if (from === none || (cut.size && cut.has(pin))) continue
      delays.wire(pin, from, bound, fromEdge, pins[arc.from].capacitance[2 * bound + fromEdge])
      const wire = delays.delay
      delays.arc(
        arc.table,
        arc.kind === 'launch' ? state.clockSlew(pin, bound, fromEdge) : delays.slew,
        net,
        bound,
        toEdge,
      )
      const cell = delays.delay
      const derated = cell * derates.cell(gate, false, 2 * bound + fromEdge)
      slews[toEdge] = Math.max(slews[toEdge], sign * delays.slew)
      if (arc.kind === 'launch') this.launch(driver, arc, pin, bound, derated)
      else if (arc.kind === 'transparent') {
        if (bound === late) this.passLatch(driver, arc, pin, derated)
      } else {
        const ofData = derated + wire * derates.net(from, false, 2 * bound + fromEdge)
        for (let entry = arrivals.first[from], end = entry + arrivals.counts[from]; entry < end; entry++) {
          const time = arrivals.times[4 * entry + 2 * bound + fromEdge]
          if (time === never) continue
          let tag = arrivals.tags[entry]
          let delay = ofData
          const { isClock, clock, edge } = tags.tags[tag]
          if (isClock && state.stops(pin, clock)) tag = tags.plain(clock, edge, false)
          else if (isClock) {
            delay =
              cell * derates.cell(gate, true, 2 * bound + fromEdge) +
              wire * derates.net(from, true, 2 * bound + fromEdge)
            if (state.stops(driver, clock)) tag = tags.plain(clock, edge, false)
          } else if (isMarked) tag = tags.past(tags.past(tag, pin, fromEdge), driver, toEdge)
          this.add(tag, toEdge, time + sign * delay, delay, driver, arc, pin, entry)
        }
      }
    }
  }

  private launched(clockTag: number, clockPin: number, clockEdge: number, driver: number, edge: number): number {
    const { tags } = this.state
    const clock = tags.tags[clockTag]
    return tags.past(
      tags.past(tags.plain(clock.clock, clock.edge, false), clockPin, clockEdge, true),
      driver,
      edge,
      true,
    )
  }

  private launch(driver: number, arc: Arc, pin: number, bound: number, delay: number): void {
    const { state } = this
    const { arrivals, tags } = state
    const from = state.design.pinNet[pin]
    for (let entry = arrivals.first[from], end = entry + arrivals.counts[from]; entry < end; entry++) {
      if (!state.clocks(entry, pin, arc.fromEdge)) continue
      const tag = this.launched(arrivals.tags[entry], pin, arc.fromEdge, driver, arc.toEdge)
      const time = state.clockLatency(entry, pin, bound, arc.fromEdge) + delay
      const own = state.clockPaths.needsOrigins ? tags.withOrigin(tag, 2 * pin + arc.fromEdge) : tag
      this.add(own, arc.toEdge, signOf(bound) * time, delay, driver, arc, pin, entry)
      const twin = tags.withoutLatency(tag)
      if (twin !== none) this.add(twin, arc.toEdge, signOf(bound) * delay, delay, driver, arc, pin, entry)
    }
  }

  /** What comes while the latch is open leaves as a path of the opening edge. */
  private passLatch(driver: number, arc: Arc, pin: number, delay: number): void {
    const opening = this.state.design.pinOf(driver).arcs.find(({ kind }) => kind === 'launch')!.fromEdge
    this.checks.slack(
      pin,
      late,
      ({ edge, entry, arrival, opens, limit, capture, edgeTime, clockPin, latency, isDelayLimit }) => {
        if (edge !== arc.fromEdge || isDelayLimit || opens === never || arrival <= opens) return
        const leaves = this.borrowsAll ? limit : Math.min(arrival, limit)
        const tag = this.launched(capture, clockPin, opening, driver, arc.toEdge)
        this.add(tag, arc.toEdge, leaves - edgeTime + delay, delay, driver, arc, pin, entry)
        const twin = this.state.tags.withoutLatency(tag)
        if (twin !== none)
          this.add(twin, arc.toEdge, leaves - edgeTime - latency + delay, delay, driver, arc, pin, entry)
      },
    )
  }

  private fromPort(driver: number, net: number, bound: number): void {
    const { state, slews } = this
    const { tags, delays } = state
    const port = state.ports.get(driver)
    const sign = signOf(bound)
    delays.isStiff[net] = +!port?.drivingCells.some(Boolean)
    for (let edge = 0; edge < 2; edge++) {
      const corner = 2 * bound + edge
      delays.delay = port ? port.resistance[corner] * state.wires.loads[4 * net + corner] : 0
      delays.slew = delays.delay || (port?.transition[corner] ?? 0)
      if (port?.drivingCells[corner]) this.drive(port.drivingCells[corner], net, bound, edge)
      this.portDelays[edge] = delays.delay
      const delay = delays.delay * state.derates.net(net, false, corner)
      slews[edge] = Math.max(slews[edge], sign * delays.slew)
      const start = (clock: number, clockEdge: number, time: number, latency = 0): void => {
        const tag = tags.past(tags.plain(clock, clockEdge, false), driver, edge, true)
        const isFromSource = state.clockPaths.removesPessimism && !!latency && !!tags.clocks[clock]?.master
        this.add(
          isFromSource ? tags.withOrigin(tag, atSource) : tag,
          edge,
          sign * (latency + time + delay),
          delay,
          driver,
        )
        const twin = tags.withoutLatency(tag)
        if (twin !== none) this.add(twin, edge, sign * (time + delay), delay, driver)
      }
      if (state.arcs.isStill(driver)) continue
      const own = state.clockSources.get(net)
      if (!port?.inputDelays.length && this.timesBareInputs && !own) start(none, 0, 0)
      for (const stated of port?.inputDelays ?? []) {
        const [clock, outside] = [tags.clockNamed(stated.clock), stated.delay[corner]]
        if (outside !== null && !own)
          start(clock, stated.clockEdge, outside, state.outsideLatency(clock, bound, stated.clockEdge, stated))
      }
    }
  }

  /** Only what the load adds counts as delay: the input delay already holds the rest. */
  private drive({ cell: name, pin, fromPin, transition }: DrivingCell, net: number, bound: number, edge: number): void {
    const { delays, circuit } = this.state
    const cell = circuit.cellNamed(name)
    const output = cell?.pins.find((each) => each.drives && each.name === (pin ?? each.name))
    const arcs = output?.arcs.filter(
      (arc) => arc.toEdge === edge && (!fromPin || cell!.pins[arc.from].name === fromPin),
    )
    if (!arcs?.length) throw new InputError('timing.driving-cell', `the driving cell ${name} has no such arc`)
    const sign = signOf(bound)
    let [delay, slew] = [never, never]
    for (const { table, fromEdge } of arcs) {
      delays.drive(table, transition[fromEdge], edge, 0, 0, 0)
      const unloaded = delays.delay
      delays.arc(table, transition[fromEdge], net, bound, edge)
      delay = Math.max(delay, sign * (delays.delay - unloaded))
      slew = Math.max(slew, sign * delays.slew)
    }
    delays.delay = sign * delay
    delays.slew = sign * slew
  }

  /** A clock's source stops the clocks that reach it. */
  private startClocks(clocks: number[], net: number, bound: number): void {
    const { state } = this
    const { tags, design, sourceLatencies } = state
    const sign = signOf(bound)
    const reaching = this.ways.slice(0, this.count).map((way) => ({ ...way }))
    this.count = 0
    for (const { tag, edge, time, delay, driver, arc, pin, entry } of reaching)
      if (arc && !tags.tags[tag].isClock) this.add(tag, edge, time, delay, driver, arc, pin, entry)
    const driver = design.firstDriver[net]
    const isPort = driver !== none && design.masterOf(driver).role === 'input'
    for (const index of clocks) {
      const clock = tags.clocks[index]
      const isStated = (corner: number): boolean => (clock.sourceLatency?.[corner] ?? null) !== null
      const inherits = ![0, 1, 2, 3].every(isStated) && tags.clocks[tags.clockNamed(clock.master)]?.propagated
      const paths = inherits ? sourcePaths(state, index, net) : undefined
      if (paths && paths.some((path, corner) => !path && !isStated(corner))) this.unreachedClocks.add(index)
      for (let edge = 0; edge < 2; edge++) {
        const corner = 2 * bound + edge
        const latency =
          paths && !isStated(corner) ? sign * (paths[corner]?.time ?? 0) : sourceLatencies[4 * index + corner]
        if (latency !== sourceLatencies[4 * index + corner] && net === state.circuit.netsOf(clock.sources[0])[0]) {
          sourceLatencies[4 * index + corner] = latency
          this.movedClocks.add(index)
        }
        const delay = isPort ? this.portDelays[edge] * state.derates.net(net, true, corner) : 0
        const tag = tags.plain(index, edge, !state.stops(driver, index))
        const spread = sourceLatencies[4 * index + edge] - sourceLatencies[4 * index + 2 + edge]
        this.add(tag, edge, sign * (latency + delay), delay, driver).source = (clock.sourceLatency
          ? undefined
          : paths?.[corner]?.point) ?? {
          pin: none,
          net: -1 - index,
          root: net,
          clock: index,
          isSink: false,
          spread,
          before: undefined,
        }
      }
    }
  }
}
