/**
 * Covers a graph with gates or LUTs, by Boolean matching on cuts. Rounds by area flow (the cumulative cost of Stok et
 * al., 1996, section 5.6) are followed by rounds by exact area, the true cost of each change. For delay, a first round
 * finds the earliest arrivals, and the others recover area within them.
 */
import type { RunContext } from '../../../model/run-context.ts'
import { switchingActivity, type Goal } from '../estimators.ts'
import type { ChoiceGraph } from './choices.ts'
import { CoverState, type Choice } from './cover-state.ts'
import { PriorityCuts, cutWords, highAt, leavesAt, lowAt, type CutRanking } from './priority-cuts.ts'
import { extractCover } from './extract-cover.ts'
import type { GateLibrary, Match } from './gate-library.ts'
import type { MappedLogic } from './mapped-logic.ts'
import { findSharedGates } from './shared-gates.ts'

export interface CoverOptions {
  /** A library, or the inputs of a LUT. */
  target: GateLibrary | number
  goal: Goal
  /** Kept for each node. */
  cuts: number
  /** Use cells with several outputs. */
  shared?: boolean
}

type Round = 'delay' | 'flow' | 'exact'

interface Candidate extends Choice {
  cost: number
  own: number
  arrival: number
}

const candidate = (): Candidate => ({
  cut: 0,
  match: undefined,
  instance: -1,
  cost: Infinity,
  own: 0,
  arrival: Infinity,
})
const none: Match[] = []
/** What area flow charges one output of a shared cell. It is low, as exact rounds can leave such a cell but not enter it. */
const sharedShare = 0.2

export function coverGraph(graph: ChoiceGraph, options: CoverOptions, context: RunContext): MappedLogic {
  return new Covering(graph, options, context).run()
}

class Covering implements CutRanking {
  private readonly graph: ChoiceGraph
  private readonly options: CoverOptions
  private readonly context: RunContext
  private readonly library: GateLibrary | undefined
  private readonly cuts: PriorityCuts
  private readonly state: CoverState
  /** The match of a LUT, by its size. */
  private readonly lutMatches: Match[][]
  private readonly outputs: number[]
  private readonly timed: boolean
  private readonly inverterDelay: number
  private readonly inverterArea: number
  private readonly activity: Float64Array | undefined
  /** By node: among how many loads its cost is expected to be shared. */
  private readonly sharing: Float64Array
  /** By literal. `required` leaves out the inverter to the other polarity. */
  private readonly flows: Float64Array
  private readonly arrivals: Float64Array
  private readonly required: Float64Array
  private sharedGates = new Map<number, Choice[]>()
  private round: Round = 'flow'
  private deadline = 0
  /** The best gate for each polarity, and then the best that leaves time for an inverter after it. */
  private readonly best = [candidate(), candidate(), candidate(), candidate()]
  private readonly limits = new Float64Array(4)
  private readonly dropped: number[] = []
  private readonly taken: number[] = []

  constructor(graph: ChoiceGraph, options: CoverOptions, context: RunContext) {
    const { aig } = graph
    const { target, goal } = options
    this.graph = graph
    this.options = options
    this.context = context
    this.library = typeof target === 'number' ? undefined : target
    this.cuts = new PriorityCuts(graph, typeof target === 'number' ? target : target.mostInputs, options.cuts)
    this.state = new CoverState(aig.size, aig.inputCount, this.cuts)
    this.lutMatches = [0, 1, 2, 3, 4, 5, 6].map((size) => {
      const ones = Array<number>(size).fill(1)
      return [
        {
          type: undefined,
          area: 1 + size / 100,
          leaves: [...ones.keys()],
          inverted: 0,
          delays: ones,
          capacitances: ones,
        },
      ]
    })
    this.outputs = this.library ? aig.outputs : aig.outputs.map((output) => output & ~1)
    this.timed = goal === 'delay'
    this.inverterDelay = this.library?.inverter.delays[0] ?? 1
    this.inverterArea = this.library?.inverter.area ?? 1
    this.activity = goal === 'power' ? switchingActivity(aig) : undefined
    this.sharing = new Float64Array(aig.size)
    const used = aig.cone()
    for (let edge = 2 * aig.inputCount + 2; edge < 2 * aig.size; edge++)
      this.sharing[aig.fanins[edge] >> 1] += used[edge >> 1]
    for (const output of aig.outputs) this.sharing[output >> 1]++
    this.sharing = this.sharing.map((loads) => Math.max(1, loads))
    this.flows = this.state.flows
    this.arrivals = new Float64Array(2 * aig.size)
    this.required = new Float64Array(2 * aig.size).fill(Infinity)
  }

  run(): MappedLogic {
    const { aig } = this.graph
    const rounds: Round[] = [this.timed ? 'delay' : 'flow', 'flow', 'flow', 'exact', 'exact', 'exact']
    rounds.forEach((round, index) => {
      this.round = round
      const enumerates = index === 0 || (index === 1 && !this.library && !this.timed)
      for (let node = 1; node < aig.size; node++) {
        if (!(node & 4095)) this.context.checkCancelled()
        if (!aig.isAnd(node)) this.chooseForInput(node)
        else {
          if (enumerates) this.cuts.enumerate(node, this)
          this.choose(node)
        }
      }
      if (!index && this.options.shared && this.library)
        this.sharedGates = findSharedGates(this.cuts, aig.size, this.library)
      if (round !== 'exact') this.countUses()
      if (this.timed) this.findRequiredTimes()
    })
    return extractCover(aig, this.cuts, this.state, this.library)
  }

  bound(cut: number): number {
    const { words } = this.cuts
    const { flows, arrivals } = this
    let flow = this.inverterArea
    let arrival = 0
    for (let at = cut + leavesAt, end = at + words[cut]; at < end; at++) {
      const literal = 2 * words[at]
      flow += Math.min(flows[literal], flows[literal + 1])
      arrival = Math.max(arrival, Math.min(arrivals[literal], arrivals[literal + 1]))
    }
    return this.timed ? this.blend(arrival + this.inverterDelay, flow) : this.activity ? 0 : flow
  }

  rank(cut: number): number {
    const { words } = this.cuts
    let least = Infinity
    for (let phase = 0; phase < 2; phase++)
      for (const match of this.matchesOf(cut, phase)) {
        const flow = this.flowOf(cut, match, this.gateCost(cut, match))
        least = Math.min(least, this.timed ? this.blend(this.arrivalOf(cut, match), flow) : flow)
      }
    // A cut that no gate matches may still be part of one that does. Small ones may be the sum of an adder.
    const penalty = this.timed ? 2 : words[cut] <= 3 ? 2 : words[cut]
    if (least === Infinity && words[cut] === this.library!.mostInputs) return Infinity
    const unmatched = this.bound(cut) + penalty * (this.timed ? this.inverterDelay : this.inverterArea)
    return least === Infinity || (words[cut] === 3 && !this.activity) ? Math.min(least, unmatched) : least
  }

  private blend(arrival: number, flow: number): number {
    return arrival + (0.02 * flow * this.inverterDelay) / this.inverterArea
  }

  private matchesOf(cut: number, phase: number): Match[] {
    const { words } = this.cuts
    if (!this.library) return phase ? none : this.lutMatches[words[cut]]
    const sign = words[cut + lowAt] & 1
    return this.library.lookUp(words[cut + lowAt] ^ -sign, words[cut + highAt] ^ -sign)?.matches[phase ^ sign] ?? none
  }

  /** For power: the switched capacitance of the inputs, in inverters, and a little for area. */
  private gateCost(cut: number, match: Match): number {
    if (!this.activity) return match.area
    let switched = 0
    for (let pin = 0; pin < match.leaves.length; pin++)
      switched += match.capacitances[pin] * this.activity[this.state.pinLiteral(cut, match, pin) >> 1]
    return 0.2 * match.area + (this.inverterArea * switched) / (this.library?.inverter.capacitances[0] || 1)
  }

  private inverterCost(node: number): number {
    return this.inverterArea * (this.activity ? 0.2 + this.activity[node] : 1)
  }

  private flowOf(cut: number, match: Match, own: number): number {
    for (let pin = 0; pin < match.leaves.length; pin++) own += this.flows[this.state.pinLiteral(cut, match, pin)]
    return own
  }

  private arrivalOf(cut: number, match: Match): number {
    let arrival = 0
    for (let pin = 0; pin < match.leaves.length; pin++)
      arrival = Math.max(arrival, this.arrivals[this.state.pinLiteral(cut, match, pin)] + match.delays[pin])
    return arrival
  }

  private chooseForInput(node: number): void {
    this.state.costOf[2 * node + 1] = this.inverterCost(node)
    this.flows[2 * node + 1] = this.inverterCost(node) / this.sharing[node]
    this.arrivals[2 * node + 1] = this.inverterDelay
  }

  private consider(phase: number, cut: number, match: Match, instance: number): void {
    const { state, best, limits, timed } = this
    const arrival = timed ? this.arrivalOf(cut, match) : 0
    const own = this.gateCost(cut, match)
    let cost: number
    if (this.round === 'exact') {
      const slot = timed && arrival <= limits[phase + 2] ? phase + 2 : phase
      const isOnTime = !!best[slot].match && best[slot].arrival <= limits[slot]
      if (isOnTime && arrival > limits[phase]) return
      const limit = isOnTime ? best[slot].cost : Infinity
      if (own > limit && instance < 0) return
      const { mark } = state
      cost = state.tryGate(cut, match, instance, own, limit + 1e-9)
      state.undo(mark)
      // Among equals, the one whose leaves are better shared.
      cost += 1e-9 + 1e-6 * Math.min(1e3, this.flowOf(cut, match, own) / this.inverterArea)
    } else cost = this.flowOf(cut, match, instance < 0 ? own : own * sharedShare)
    for (let slot = phase; slot < (timed ? 4 : 2); slot += 2) {
      const held = best[slot]
      const isLate = arrival > limits[slot]
      const wasLate = held.arrival > limits[slot]
      const byTime = (isLate || wasLate) && Math.abs(arrival - held.arrival) > 1e-6 * this.inverterDelay
      if (byTime ? arrival > held.arrival : cost >= held.cost) continue
      held.cut = cut
      held.match = match
      held.instance = instance
      held.cost = cost
      held.own = own
      held.arrival = arrival
    }
  }

  /** By area flow, only the instance with the cheapest inputs is offered, so that all its outputs agree on it. */
  private considerShared(node: number): void {
    let offers = [0, 1].flatMap((phase) =>
      (this.sharedGates.get(2 * node + phase) ?? []).map((choice) => ({ phase, ...choice })),
    )
    const flowOf = ({ cut, match, instance }: Choice): number => this.flowOf(cut, match!, 0) + 1e-10 * instance
    if (this.round !== 'exact') offers = offers.sort((a, b) => flowOf(a) - flowOf(b)).slice(0, 1)
    for (const { phase, cut, match, instance } of offers) this.consider(phase, cut, match!, instance)
  }

  private choose(node: number): void {
    const { state, best, limits, required, cuts, inverterDelay } = this
    const isExact = this.round === 'exact'
    const literal = 2 * node
    const loads0 = state.uses[literal] - +(state.uses[literal + 1] > 0 && state.isInverter(literal + 1))
    const loads1 = state.uses[literal + 1] - +(state.uses[literal] > 0 && state.isInverter(literal))
    for (let phase = 0; phase < 2; phase++) {
      const slack = 1e-4 * inverterDelay
      limits[phase] = this.round === 'delay' ? -1 : required[literal + phase] + slack
      limits[phase + 2] = Math.min(limits[phase], required[literal + 1 - phase] - inverterDelay + slack)
      if (isExact && state.uses[literal + phase] && state.matchOf[literal + phase]) state.dropGate(literal + phase)
    }
    for (const held of best) {
      held.cost = held.arrival = Infinity
      held.match = undefined
    }
    for (let at = 0, cut = cuts.first(node); at < cuts.counts[node]; at++, cut += cutWords)
      for (let phase = 0; phase < 2; phase++)
        for (const match of this.matchesOf(cut, phase)) this.consider(phase, cut, match, -1)
    if (this.sharedGates.size) this.considerShared(node)
    const source = this.inverterSource(node, isExact && loads0 > 0, isExact && loads1 > 0)
    state.undo(0)
    if (isExact) this.commit(node, source, loads0, loads1)
    else this.record(node, source)
  }

  /** The polarity from which an inverter makes the other, or -1 if each has its own gate. */
  private inverterSource(node: number, needs0: boolean, needs1: boolean): number {
    const { best, limits, state } = this
    const early = this.timed ? 2 : 0
    if (!best[0].match || !best[1].match) return best[0].match ? 0 : 1
    const inverter = this.inverterCost(node)
    if (this.round === 'delay') {
      const source = best[0].arrival < best[1].arrival ? 0 : 1
      return best[source].arrival + this.inverterDelay < best[1 - source].arrival ? source : -1
    }
    const from0 = best[early].arrival <= limits[2] ? best[early].cost + inverter : Infinity
    const from1 = best[early + 1].arrival <= limits[3] ? best[early + 1].cost + inverter : Infinity
    const cheaper = from0 <= from1 ? 0 : 1
    const least = Math.min(from0, from1)
    if (least === Infinity) return -1
    if (best[0].arrival > limits[0] || best[1].arrival > limits[1]) return cheaper
    if (needs0 && needs1) {
      let both = 0
      for (const { cut, match, instance, own } of [best[0], best[1]])
        both += state.tryGate(cut, match!, instance, own, Infinity)
      return both < least ? -1 : cheaper
    }
    if (needs0 || needs1) {
      const needed = needs0 ? 0 : 1
      if ((needs0 ? from1 : from0) < best[needed].cost) return 1 - needed
      return this.timed ? -1 : needed
    }
    return least < best[1 - cheaper].cost ? cheaper : -1
  }

  private record(node: number, source: number): void {
    const { state, best, flows, arrivals } = this
    for (let phase = 0; phase < 2; phase++) {
      const literal = 2 * node + phase
      const isInverter = source === 1 - phase
      const chosen = best[source < 0 ? phase : source + (this.timed ? 2 : 0)]
      state.cutOf[literal] = chosen.cut
      state.matchOf[literal] = isInverter ? undefined : chosen.match
      state.instanceOf[literal] = isInverter ? -1 : chosen.instance
      state.costOf[literal] = isInverter ? this.inverterCost(node) : chosen.own
      arrivals[literal] = chosen.arrival + (isInverter ? this.inverterDelay : 0)
      if (this.round !== 'exact')
        flows[literal] = (chosen.cost + (isInverter ? this.inverterCost(node) : 0)) / this.sharing[node]
    }
  }

  /** Takes the new gates' leaves into use before the old ones' go, so that what both need is never walked. */
  private commit(node: number, source: number, loads0: number, loads1: number): void {
    const { state, dropped, taken } = this
    const { uses, matchOf } = state
    dropped.length = taken.length = 0
    for (let literal = 2 * node; literal < 2 * node + 2; literal++)
      if (uses[literal] && matchOf[literal]) state.listNeeds(literal, dropped)
    this.record(node, source)
    uses[2 * node] = loads0 + +(source === 0 && loads1 > 0)
    uses[2 * node + 1] = loads1 + +(source === 1 && loads0 > 0)
    for (let literal = 2 * node; literal < 2 * node + 2; literal++)
      if (uses[literal] && matchOf[literal]) state.listNeeds(literal, taken)
    for (const literal of taken) state.use(literal, 1)
    for (const literal of dropped) state.use(literal, -1)
  }

  private countUses(): void {
    const { state, sharing } = this
    state.uses.fill(0)
    for (const output of this.outputs) state.use(output, 1)
    for (let node = 1; node < sharing.length; node++) {
      const inverter = [2 * node, 2 * node + 1].some((literal) => state.uses[literal] && state.isInverter(literal))
      sharing[node] = (sharing[node] + 2 * Math.max(1, state.uses[2 * node] + state.uses[2 * node + 1] - +inverter)) / 3
    }
  }

  private findRequiredTimes(): void {
    const { state, required, arrivals } = this
    if (this.round === 'delay')
      this.deadline = this.outputs.reduce((latest, output) => Math.max(latest, arrivals[output]), 0)
    required.fill(Infinity)
    for (const output of this.outputs) required[output] = this.deadline
    for (let literal = required.length - 1; literal > 1; literal--) {
      const match = state.matchOf[literal]
      if (!match || !state.uses[literal]) continue
      const time = Math.min(
        required[literal],
        state.isInverter(literal ^ 1) ? required[literal ^ 1] - this.inverterDelay : Infinity,
      )
      for (let pin = 0; pin < match.leaves.length; pin++) {
        const fanin = state.pinLiteral(state.cutOf[literal], match, pin)
        required[fanin] = Math.min(required[fanin], time - match.delays[pin])
      }
    }
  }
}
