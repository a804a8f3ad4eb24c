/**
 * Every way in which a signal reaches a net, from the present times of what feeds it. Arrivals, required times, paths
 * and the estimates of timing correction are all read from this one list.
 */
import { InputError } from '../../model/diagnostics.ts'
import { late, type DrivingCell } from '../../model/timing-constraints.ts'
import { never, signOf } from './arrivals.ts'
import type { Checks } from './checks.ts'
import type { Arc } from './timed-cell.ts'
import { none } from './timing-graph.ts'
import { outsideLatency, type TimingState } from './timing-state.ts'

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
}

export class Fanin {
  /** The first `count` hold until the next `gather`. */
  readonly ways: Way[] = []
  count = 0
  /** By edge: the worst over all arcs, whether or not a timed path takes them. */
  readonly slews = new Float64Array(2)
  /** Gives every latch that borrows all that it can, for a ring of them that does not settle. */
  borrowsAll = false
  private readonly state: TimingState
  private readonly checks: Checks
  private readonly timesBareInputs: boolean

  constructor(state: TimingState, checks: Checks) {
    this.state = state
    this.checks = checks
    this.timesBareInputs = state.constraints.exceptions.some(({ kind }) => kind === 'delay')
  }

  gather(net: number, bound: number): void {
    const { state, slews } = this
    const { graph, arcs } = state
    this.count = 0
    slews[0] = slews[1] = never
    if (!arcs.isConstant(net)) {
      for (let driver = graph.firstDriver[net]; driver !== none; driver = graph.nextPin[driver])
        if (graph.cellOf(driver).role === 'input') this.fromPort(driver, net, bound)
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
  ): void {
    const way = (this.ways[this.count++] ??= new Way())
    way.tag = tag
    way.edge = edge
    way.time = time
    way.delay = delay
    way.driver = driver
    way.arc = arc
    way.pin = pin
    way.entry = entry
  }

  private fromGate(driver: number, net: number, bound: number): void {
    const { state, slews } = this
    const { graph, delays, arrivals, tags } = state
    const { cut } = state.levels
    const gate = graph.pinGate[driver]
    const first = graph.firstPin[gate]
    const { pins } = graph.cells[gate]
    const sign = signOf(bound)
    const derate = state.constraints.derates[bound]
    const isMarked = tags.marks.size > 0
    const arcs = state.arcs.into(driver)
    for (let at = 0; at < arcs.length; at++) {
      const arc = arcs[at]
      const { fromEdge, toEdge } = arc
      const pin = first + arc.from
      const from = graph.pinNet[pin]
      if (from === none || (cut.size && cut.has(pin))) continue
      delays.wire(pin, from, bound, fromEdge, pins[arc.from].capacitance[fromEdge])
      const wire = delays.delay
      delays.arc(arc.table, arc.kind === 'launch' ? state.clockSlew(pin, bound, fromEdge) : delays.slew, net, toEdge)
      slews[toEdge] = Math.max(slews[toEdge], sign * delays.slew)
      if (arc.kind === 'launch') this.launch(driver, arc, pin, bound, derate * delays.delay)
      else if (arc.kind === 'transparent') {
        if (bound === late) this.passLatch(driver, arc, pin, derate * delays.delay)
      } else {
        const delay = derate * (wire + delays.delay)
        for (let entry = arrivals.first[from], end = entry + arrivals.counts[from]; entry < end; entry++) {
          const time = arrivals.times[4 * entry + 2 * bound + fromEdge]
          if (time === never) continue
          let tag = arrivals.tags[entry]
          if (isMarked && !tags.tags[tag].isClock) tag = tags.past(tags.past(tag, pin, fromEdge), driver, toEdge)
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
    const { arrivals } = state
    const from = state.graph.pinNet[pin]
    for (let entry = arrivals.first[from], end = entry + arrivals.counts[from]; entry < end; entry++) {
      if (!state.clockOf(entry) || arrivals.times[4 * entry + arc.fromEdge] === never) continue
      const tag = this.launched(arrivals.tags[entry], pin, arc.fromEdge, driver, arc.toEdge)
      const time = state.clockLatency(entry, pin, bound, arc.fromEdge) + delay
      this.add(tag, arc.toEdge, signOf(bound) * time, delay, driver, arc, pin, entry)
    }
  }

  /** What comes while the latch is open leaves as a path of the opening edge. */
  private passLatch(driver: number, arc: Arc, pin: number, delay: number): void {
    const opening = this.state.graph.pinOf(driver).arcs.find(({ kind }) => kind === 'launch')!.fromEdge
    this.checks.slack(pin, late, ({ edge, entry, arrival, opens, limit, capture, edgeTime, clockPin }) => {
      if (edge !== arc.fromEdge || opens === never || arrival <= opens) return
      const leaves = this.borrowsAll ? limit : Math.min(arrival, limit)
      const tag = this.launched(capture, clockPin, opening, driver, arc.toEdge)
      this.add(tag, arc.toEdge, leaves - edgeTime + delay, delay, driver, arc, pin, entry)
    })
  }

  private fromPort(driver: number, net: number, bound: number): void {
    const { state, slews } = this
    const { tags, delays } = state
    const port = state.ports.get(driver)
    const sign = signOf(bound)
    delays.isStiff[net] = +!port?.drivingCell
    for (let edge = 0; edge < 2; edge++) {
      delays.delay = 0
      delays.slew = port?.transition[2 * bound + edge] ?? 0
      if (port?.drivingCell) this.drive(port.drivingCell, net, bound, edge)
      const { delay } = delays
      slews[edge] = Math.max(slews[edge], sign * delays.slew)
      const start = (clock: number, clockEdge: number, time: number): void =>
        this.add(
          tags.past(tags.plain(clock, clockEdge, false), driver, edge, true),
          edge,
          sign * (time + delay),
          delay,
          driver,
        )
      if (state.arcs.isStill(driver)) continue
      if (state.clockSources.has(net) || (!port?.inputDelays.length && this.timesBareInputs)) start(none, 0, 0)
      else
        for (const { clock: name, clockEdge, delay: stated } of port?.inputDelays ?? []) {
          const [clock, outside] = [tags.clockNamed(name), stated[2 * bound + edge]]
          if (outside !== null) start(clock, clockEdge, outside + outsideLatency(tags.clocks[clock], bound, clockEdge))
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
      delays.arc(table, transition[fromEdge], net, edge)
      delay = Math.max(delay, sign * (delays.delay - unloaded))
      slew = Math.max(slew, sign * delays.slew)
    }
    delays.delay = sign * delay
    delays.slew = sign * slew
  }

  /** A clock's source stops the clocks that reach it. A generated clock takes over its master's delay. */
  private startClocks(clocks: number[], net: number, bound: number): void {
    const { tags, graph } = this.state
    const sign = signOf(bound)
    const reaching = this.ways.slice(0, this.count).map((way) => ({ ...way }))
    this.count = 0
    for (const { tag, edge, time, delay, driver, arc, pin, entry } of reaching)
      if (arc && !tags.tags[tag].isClock) this.add(tag, edge, time, delay, driver, arc, pin, entry)
    for (const index of clocks)
      for (let edge = 0; edge < 2; edge++) {
        const clock = tags.clocks[index]
        const master = clock.sourceLatency ? none : tags.clockNamed(clock.master)
        const sources = reaching.filter((way) => way.edge === edge && tags.tags[way.tag].clock === master)
        const inherited = clock.propagated && sources.length ? Math.max(...sources.map(({ time }) => time)) : 0
        const time = inherited + sign * (clock.sourceLatency?.[2 * bound + edge] ?? 0)
        this.add(tags.plain(index, edge, true), edge, time, 0, graph.firstDriver[net])
      }
  }
}
