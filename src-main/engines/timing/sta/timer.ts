/**
 * Incremental static timing analysis, or STA (Stok et al., 1996, section 3.3). Edit its design, call `update`, and read
 * slacks: only what the edits reach is timed again.
 */
import { none } from '../../../model/design/database.ts'
import { late, type PortDelay, type TimingConstraints } from '../../../model/timing/timing-constraints.ts'
import { withRoom } from '../../../model/typed-arrays.ts'
import { never } from './arrivals.ts'
import { Checks } from './checks.ts'
import type { Circuit } from './circuit.ts'
import { Fanin, type Way } from './fanin.ts'
import { LevelQueue } from './level-queue.ts'
import type { TimedDesign } from './timed-cell.ts'
import { TimingState, type TimingConditions, type TimingOptions } from './timing-state.ts'

/** A change of less than an attosecond goes no further. */
const negligible = 1e-18
/** After this many rounds through the latches, those that still borrow more take all that they can. */
const mostLatchRounds = 200

function needsEarlyTimes({ constraints, clockPaths }: TimingState): boolean {
  return (
    clockPaths.isKept || constraints.dataChecks.length > 0 || constraints.clocks.some(({ propagated }) => propagated)
  )
}

export class Timer {
  readonly state: TimingState
  readonly design: TimedDesign
  readonly checks: Checks
  readonly fanin: Fanin
  /** The pins with checks, and the output ports. */
  readonly endpoints = new Set<number>()
  /** By pin and bound. */
  private slacks = new Float64Array(0)
  private readonly bounds: number
  private readonly queue: LevelQueue
  private readonly staleChecks = new Set<number>()
  private readonly nextRound = new Set<number>()
  /** The edits may have made or removed a clock-gating check. */
  private clocksMoved = false
  private earlier = new Float64Array(0)

  constructor(
    circuit: Circuit,
    constraints: TimingConstraints,
    conditions: TimingConditions,
    options: TimingOptions = {},
  ) {
    this.state = new TimingState(circuit, constraints, conditions, options)
    this.design = circuit.design
    this.checks = new Checks(this.state)
    this.fanin = new Fanin(this.state, this.checks)
    this.queue = new LevelQueue(this.state.levels)
    this.bounds = options.setupOnly && !needsEarlyTimes(this.state) ? 1 : 2
    this.state.wires.corners = 2 * this.bounds
    this.updateAll()
  }

  /** It hears of no further edits. */
  close(): void {
    this.design.stopObserving(this.state.edits)
  }

  /** Of an endpoint. It is infinite if nothing is checked there. */
  slack(pin: number, bound: number = late): number {
    return this.slacks[2 * pin + bound]
  }

  worstSlack(bound: number = late): number {
    let worst = Infinity
    for (const pin of this.endpoints) worst = Math.min(worst, this.slacks[2 * pin + bound])
    return worst
  }

  totalNegativeSlack(bound: number = late): number {
    let total = 0
    for (const pin of this.endpoints) total += Math.min(0, this.slacks[2 * pin + bound])
    return total
  }

  /** Times everything from nothing. */
  updateAll(): void {
    const { state, design, endpoints } = this
    state.forgetEdits()
    state.makeRoom()
    state.arcs.spreadConstants(design.masters.keys())
    state.levels.assign()
    state.arrivals.counts.fill(0)
    state.delays.slews.fill(0)
    for (let net = 0; net < design.netCount; net++) state.wires.update(net)
    for (const net of state.levels.order) this.retime(net)
    endpoints.clear()
    this.checks.added.find()
    for (let pin = 0; pin < design.pinCount; pin++)
      if (state.isEndpoint(pin)) {
        endpoints.add(pin)
        if (design.pinOf(pin).borrows) this.wake(pin)
      }
    this.propagate()
    for (const pin of endpoints) this.check(pin)
  }

  /** Brings times and slacks up to date with the design's edits. */
  update(): void {
    const { state, design, queue, endpoints } = this
    const pins = state.edits.pins.filter((pin) => pin < design.pinCount)
    const nets = new Set(state.edits.nets.filter((net) => net < design.netCount))
    for (const pin of state.edits.pins)
      if (pin < design.pinCount && state.isEndpoint(pin)) endpoints.add(pin)
      else endpoints.delete(pin)
    state.forgetEdits()
    state.makeRoom()
    if (!state.levels.cut.size && !state.levels.repair(pins)) state.levels.assign()
    // Where a loop is broken depends on the whole design.
    if (state.levels.cut.size) return this.updateAll()
    const hasNewConstants =
      nets.values().some((net) => state.arcs.isConstant(net)) || pins.some((pin) => state.arcs.bearsOnConstants(pin))
    if (hasNewConstants)
      for (const net of state.arcs.spreadConstants(pins.map((pin) => design.pinInstance[pin]))) nets.add(net)
    for (const net of nets) {
      state.wires.update(net)
      queue.push(net)
      // The load on an ideal clock changes nothing at its registers, which may be all of the design's.
      this.wakeSinks(net, this.hasOnlyIdealClocks(net))
    }
    for (const pin of pins) this.wake(pin)
    const hasClock = (net: number): boolean => net !== none && state.carriesClock(net)
    const gatesClock = (pin: number): boolean =>
      !!design.masterOf(pin).gatings?.length &&
      design.pinsOf(design.pinInstance[pin]).some((own) => hasClock(design.pinNet[own]))
    const { meetsClock } = this.checks.added
    this.clocksMoved = pins.some(gatesClock) || (meetsClock && (hasNewConstants || nets.values().some(hasClock)))
    // The way to a generated clock may pass registers that have no clock, and so no arrivals.
    for (const [net, clocks] of state.clockSources)
      if (clocks.some((clock) => state.tags.clocks[clock].master)) queue.push(net)
    this.propagate()
    if (this.clocksMoved) this.findAddedChecks()
  }

  /** Takes a net's slews and arrivals from what feeds it now, and says whether they changed. Nothing else is updated. */
  retime(net: number): boolean {
    const { state, fanin } = this
    const { arrivals, delays } = state
    const before = arrivals.counts[net]
    const earlier = (this.earlier = withRoom(this.earlier, 4 * before))
    let changed = false
    const clockWays: Way[][] = []
    delays.isStiff[net] = 0
    for (let at = 0, from = 4 * arrivals.first[net]; at < 4 * before; at++) earlier[at] = arrivals.times[from + at]
    for (let bound = 0; bound < this.bounds; bound++) {
      fanin.gather(net, bound)
      if (state.clockPaths.removesPessimism) this.dropDominated(bound)
      if (state.clockPaths.isKept)
        clockWays.push(
          fanin.ways.slice(0, fanin.count).flatMap((way) => (state.tags.tags[way.tag].isClock ? { ...way } : [])),
        )
      for (let edge = 0; edge < 2; edge++) {
        const at = 4 * net + 2 * bound + edge
        changed ||= Math.abs(delays.slews[at] - fanin.slews[edge]) > negligible
        delays.slews[at] = fanin.slews[edge]
        for (let entry = arrivals.first[net], end = entry + arrivals.counts[net]; entry < end; entry++)
          arrivals.times[4 * entry + 2 * bound + edge] = never
      }
      for (let index = 0; index < fanin.count; index++) {
        const { tag, edge, time } = fanin.ways[index]
        if (time === never) continue
        const known = arrivals.find(net, tag)
        const at = 4 * (known === none ? arrivals.add(net, tag) : known) + 2 * bound + edge
        if (time > arrivals.times[at]) arrivals.times[at] = time
      }
    }
    if (clockWays.length) this.recordClockPaths(net, clockWays)
    const { times } = arrivals
    const first = arrivals.first[net]
    changed ||= arrivals.counts[net] > before
    for (let at = 0; at < 4 * before && !changed; at++)
      changed = Math.abs(times[4 * first + at] - earlier[at]) > negligible
    for (let entry = first + before - 1; entry >= first && changed; entry--)
      if (Math.max(times[4 * entry], times[4 * entry + 1], times[4 * entry + 2], times[4 * entry + 3]) === never)
        arrivals.remove(net, entry)
    return changed
  }

  /**
   * Of the ways that differ only in their launching register, one can be the worst at some check only if it trails the
   * latest by less than the credit that the latest could get beyond its own.
   */
  private dropDominated(bound: number): void {
    const { ways, count } = this.fanin
    const { clockPaths } = this.state
    const { tags } = this.state.tags
    const worst = new Map<number, Way>()
    const keyOf = ({ tag, edge }: Way): number => 2 * tags[tag].base + edge
    for (let index = 0; index < count; index++) {
      const way = ways[index]
      if (tags[way.tag].origin !== none && way.time > (worst.get(keyOf(way))?.time ?? never)) worst.set(keyOf(way), way)
    }
    for (let index = 0; index < count && worst.size; index++) {
      const way = ways[index]
      const leader = worst.get(keyOf(way))
      // A path from a port gets no credit at another port, whatever it shares with the leader.
      if (!leader || way.tag === leader.tag || tags[way.tag].origin < 0) continue
      const point = clockPaths.launchOf(leader.tag, none, bound, 0)
      const [spread, lead] = [Math.max(0, point?.spread ?? 0), leader.time - way.time]
      if (lead >= spread || lead >= spread - clockPaths.credit(point, clockPaths.launchOf(way.tag, none, bound, 0)))
        way.time = never
    }
  }

  /** `ways` are by bound. */
  private recordClockPaths(net: number, ways: Way[][]): void {
    const { arrivals, clockPaths } = this.state
    ways.forEach((own, bound) => {
      for (const { tag, edge, time, driver, arc, pin, source } of own) {
        const [entry, corner] = [arrivals.find(net, tag), 2 * bound + edge]
        if (time === arrivals.times[4 * entry + corner])
          clockPaths.record(net, entry, corner, driver, arc ? clockPaths.at(pin, tag, bound, arc.fromEdge) : source)
      }
    })
  }

  private findAddedChecks(): void {
    const { design, state, endpoints } = this
    const earlier = [...state.otherEndpoints].filter((pin) => pin < design.pinCount)
    this.checks.added.find()
    for (const pin of [...earlier, ...state.otherEndpoints]) {
      endpoints[state.isEndpoint(pin) ? 'add' : 'delete'](pin)
      this.check(pin)
    }
  }

  /** Delays at ports count from a generated clock's source, which is timed after them. */
  private followMovedClocks(): void {
    const { state, design, fanin } = this
    const isMoved = ({ clock }: PortDelay): boolean => fanin.movedClocks.has(state.tags.clockNamed(clock))
    for (const [pin, { inputDelays, outputDelays }] of fanin.movedClocks.size ? state.ports : []) {
      if (design.pinOf(pin).drives && inputDelays.some(isMoved)) this.nextRound.add(design.pinNet[pin])
      else if (!design.pinOf(pin).drives && outputDelays.some(isMoved)) this.staleChecks.add(pin)
    }
    fanin.movedClocks.clear()
  }

  private propagate(): void {
    const { queue, nextRound, fanin } = this
    fanin.borrowsAll = false
    this.followMovedClocks()
    for (let round = 0; round < 2 * mostLatchRounds && (queue.size || nextRound.size); round++) {
      fanin.borrowsAll = round > mostLatchRounds
      for (const net of nextRound) queue.push(net)
      nextRound.clear()
      while (queue.size) {
        const net = queue.pop()
        const hadClock = this.state.carriesClock(net)
        if (!this.retime(net)) continue
        this.clocksMoved ||= hadClock !== this.state.carriesClock(net)
        this.wakeSinks(net)
      }
      this.followMovedClocks()
    }
    for (const pin of this.checks.added.dataChecks.keys()) this.staleChecks.add(pin)
    for (const pin of this.staleChecks) this.check(pin)
    this.staleChecks.clear()
  }

  private hasOnlyIdealClocks(net: number): boolean {
    const { first, counts } = this.state.arrivals
    for (let entry = first[net]; entry < first[net] + counts[net]; entry++)
      if (this.state.clockOf(entry)?.propagated !== false) return false
    return counts[net] > 0
  }

  private wakeSinks(net: number, sparesRegisters = false): void {
    const { design } = this
    for (let sink = design.firstSink[net]; sink !== none; sink = design.nextPin[sink])
      if (!sparesRegisters || !design.pinOf(sink).onlyClocks) this.wake(sink)
  }

  /** Queues what a pin bears on. */
  private wake(pin: number): void {
    const { design, state } = this
    const gate = design.pinInstance[pin]
    const first = design.firstPin[gate]
    const { pins, inputCount, isSequential, role } = design.masters[gate]
    if (isSequential || role === 'output' || state.otherEndpoints.size)
      for (let own = first; own < first + inputCount; own++) if (state.isEndpoint(own)) this.staleChecks.add(own)
    for (let at = inputCount; at < pins.length; at++) {
      const net = design.pinNet[first + at]
      if (net === none) continue
      if (isSequential && !pins[at].after.includes(pin - first)) this.nextRound.add(net)
      else this.queue.push(net)
    }
  }

  private check(pin: number): void {
    this.slacks = withRoom(this.slacks, 2 * this.design.pinCount)
    for (let bound = 0; bound < 2; bound++)
      this.slacks[2 * pin + bound] = bound < this.bounds ? this.checks.slack(pin, bound) : Infinity
  }
}
