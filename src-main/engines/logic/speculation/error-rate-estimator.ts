/**
 * Weighs the paths of a mapped netlist by their timing-error probability (Liu et al., 2012, section 3.1), so that the
 * moves of timing correction become an error-aware mapping. A path's weight is the probability that it is sensitised,
 * times an exponential of its delay, which stands for the tail of the delay's distribution and factors gate by gate.
 * Side inputs are judged on sampled cycles and not taken as independent, since control logic is far from that.
 */
import { countOnes, variableMasks } from '../../../model/bits.ts'
import { none } from '../../../model/design/database.ts'
import { late } from '../../../model/timing/timing-constraints.ts'
import { withRoom } from '../../../model/typed-arrays.ts'
import { outputWord } from '../../timing/correction/cell-catalogue.ts'
import { SlackEvaluator, slewCost, type MoveEvaluator, type Point } from '../../timing/correction/move-evaluator.ts'
import { outputsBehind, type TimedCell } from '../../timing/sta/timed-cell.ts'
import type { Timer } from '../../timing/sta/timer.ts'

/** Of 32 cycles each. A signature has so many words of values before the clock edge, and then as many after it. */
export const sampleWords = 24
const size = 2 * sampleWords
/** What an edge counts for when it turns a gate off together with others. */
const jointShare = 0.15

export class ErrorRateEstimator implements MoveEvaluator {
  temperature = 1e-10
  lateness = 0.5
  slack = 0.5
  /** The signature of each input port and flip-flop output, by its pin. */
  samples = new Map<number, Int32Array>()
  private readonly timer: Timer
  private readonly period: number
  /** For the static slack, which is kept from growing without bound. */
  private readonly statics: SlackEvaluator
  /** By net and edge: the weight of the paths up to it, and from it on. */
  private before = new Float64Array(0)
  private beyond = new Float64Array(0)
  private weights = new Float64Array(0)
  private total = 1
  private signatures = new Int32Array(0)
  private hashes = new Int32Array(0)
  private knownNets = 0
  /** By the hash of a gate's function and inputs: for each input, its edge and the output's, the share that passes. */
  private readonly passing = new Map<number, Float64Array>()
  private readonly truths = new Map<TimedCell, { rows: Int32Array; hash: number }>()
  private readonly folded = new Int32Array(4096)
  private readonly sums = new Float64Array(2)

  constructor(timer: Timer, period: number) {
    this.timer = timer
    this.period = period
    this.statics = new SlackEvaluator(timer)
  }

  analyse(): void {
    const { design, state, endpoints } = this.timer
    this.statics.analyse()
    this.passing.clear()
    this.knownNets = 0
    for (const net of state.levels.order) this.advance(net)
    this.knownNets = design.netCount
    this.beyond.fill(0)
    this.total = 0
    for (const pin of endpoints) this.total += this.atEndpoint(pin, true)
    for (const net of state.levels.order.toReversed()) this.retreat(net, none)
    this.total ||= 1
    for (let net = 0; net < design.netCount; net++) this.weights[net] = this.liveWeight(net)
  }

  /** Gains upstream do not lessen a weight within a sweep, but losses add to it. */
  weight(point: Point): number {
    if (point >= 0) return Math.max(this.weights[point], this.liveWeight(point))
    const net = this.timer.design.pinNet[~point]
    if (net === none || !this.timer.state.isEndpoint(~point)) return 0
    return (this.atEndpoint(~point, false) / this.total) * (this.weight(net) / this.liveWeight(net) || 1)
  }

  measure(point: Point): void {
    this.statics.measure(point)
    this.slack = this.statics.slack
    if (point >= 0) this.sumWays(point)
    const { sums, beyond } = this
    const weight =
      point < 0 ? this.atEndpoint(~point, false) : sums[0] * beyond[2 * point] + sums[1] * beyond[2 * point + 1]
    this.lateness = this.temperature * Math.log(weight)
  }

  retime(net: number): void {
    this.timer.retime(net)
    this.advance(net)
  }

  reweigh(net: number): void {
    const { design } = this.timer
    this.statics.reweigh(net)
    this.beyond.fill(0, 2 * net, 2 * net + 2)
    let frozen = 0
    for (const sink of design.sinksOf(net)) {
      if (this.timer.state.isEndpoint(sink)) this.atEndpoint(sink, true)
      for (const output of outputsBehind(design, sink))
        frozen += (this.retreat(output, sink) * this.weight(output)) / this.liveWeight(output) || 0
    }
    this.weights[net] = frozen / this.total
  }

  arrival(net: number): number {
    return this.temperature * Math.log(this.before[2 * net] + this.before[2 * net + 1] + 1e-9)
  }

  sinkSlack(pin: number): number {
    const { design } = this.timer
    const net = design.pinNet[pin]
    const kept = this.beyond.slice(2 * net, 2 * net + 2)
    const through = outputsBehind(design, pin).reduce((sum, output) => sum + this.retreat(output, pin), 0)
    this.beyond.set(kept, 2 * net)
    return -this.temperature * Math.log(through + (this.timer.state.isEndpoint(pin) ? this.atEndpoint(pin, false) : 0))
  }

  private liveWeight(net: number): number {
    return (
      (this.before[2 * net] * this.beyond[2 * net] + this.before[2 * net + 1] * this.beyond[2 * net + 1]) / this.total
    )
  }

  private atEndpoint(pin: number, store: boolean): number {
    const { checks, design, state } = this.timer
    let weight = 0
    checks.slack(pin, late, ({ entry, edge, limit, arrival }) => {
      const at = 2 * design.pinNet[pin] + edge
      const own = Math.exp((this.period - limit + arrival - state.arrivals.times[4 * entry + edge]) / this.temperature)
      if (store) this.beyond[at] += own
      weight += own * this.before[at]
    })
    return weight
  }

  private advance(net: number): void {
    const { netCount } = this.timer.design
    ;[this.before, this.beyond] = [withRoom(this.before, 2 * netCount), withRoom(this.beyond, 2 * netCount)]
    this.weights = withRoom(this.weights, netCount)
    // No move changes the function of a net, so only new ones need a signature.
    if (net >= this.knownNets) this.sign(net)
    this.timer.fanin.gather(net, late)
    this.sumWays(net)
    this.before[2 * net] = this.sums[0]
    this.before[2 * net + 1] = this.sums[1]
  }

  /** Of the ways that have been gathered, by edge. */
  private sumWays(net: number): void {
    const { fanin, design, state } = this.timer
    const { sums, before } = this
    sums[0] = sums[1] = 0
    const shares = fanin.count ? this.sharesAt(net) : undefined
    for (let index = 0; index < fanin.count; index++) {
      const { arc, pin, edge, delay } = fanin.ways[index]
      const slower = fanin.slews[edge] - state.delays.slews[4 * net + edge]
      const arriving =
        arc?.kind === 'logic'
          ? before[2 * design.pinNet[pin] + arc.fromEdge] * shares![4 * arc.from + 2 * arc.fromEdge + edge]
          : shares![edge]
      sums[edge] += arriving * Math.exp((delay + slewCost * slower) / this.temperature)
    }
  }

  /** Adds what lies beyond a net to those that feed it, through one pin or all. Returns the weight that so passes. */
  private retreat(net: number, only: number): number {
    const { fanin, design } = this.timer
    fanin.gather(net, late)
    const shares = fanin.count ? this.sharesAt(net) : undefined
    let weight = 0
    for (let index = 0; index < fanin.count; index++) {
      const { arc, pin, edge, delay } = fanin.ways[index]
      if (arc?.kind !== 'logic' || (only !== none && pin !== only)) continue
      const own =
        shares![4 * arc.from + 2 * arc.fromEdge + edge] *
        Math.exp(delay / this.temperature) *
        this.beyond[2 * net + edge]
      this.beyond[2 * design.pinNet[pin] + arc.fromEdge] += own
      weight += own * this.before[2 * design.pinNet[pin] + arc.fromEdge]
    }
    return weight
  }

  private sign(net: number): void {
    const { design } = this.timer
    const signatures = (this.signatures = withRoom(this.signatures, size * design.netCount))
    this.hashes = withRoom(this.hashes, design.netCount)
    const driver = design.firstDriver[net]
    let hash = 0
    for (let word = 0; word < size; word++) {
      const isLogic = driver !== none && design.pinOf(driver).logic
      signatures[size * net + word] = isLogic
        ? this.wordAt(driver, word, none)
        : (this.samples.get(driver)?.[word] ?? -(net === 1))
      hash = Math.imul(hash ^ signatures[size * net + word], 0x9e3779b1) ^ (hash >>> 13)
    }
    this.hashes[net] = hash
  }

  private truthOf(cell: TimedCell): { rows: Int32Array; hash: number } {
    if (!this.truths.has(cell)) {
      const inputs = (row: number): number[] => cell.pins.map((_, at) => variableMasks[at] ?? -((row >> at) & 1))
      const rows = Int32Array.from(
        { length: 1 << cell.inputCount },
        (_, row) => -((outputWord(cell, inputs(row)) >> row) & 1),
      )
      this.truths.set(cell, { rows, hash: rows.reduce((hash, row) => Math.imul(hash + 2 + row, 0x01000193), 1) })
    }
    return this.truths.get(cell)!
  }

  /** A gate's output for one word of its inputs' signatures, with one input inverted or none. */
  private wordAt(driver: number, word: number, flipped: number): number {
    const { design } = this.timer
    const { folded, signatures } = this
    const cell = design.masterOf(driver)
    const first = design.firstPin[design.pinInstance[driver]]
    let rows = this.truthOf(cell).rows
    for (let at = cell.inputCount - 1; at >= 0; at--, rows = folded) {
      const select = signatures[size * Math.max(0, design.pinNet[first + at]) + word] ^ -(at === flipped)
      for (let row = 0; row < 1 << at; row++) folded[row] = (rows[row] & ~select) | (rows[row + (1 << at)] & select)
    }
    return rows[0]
  }

  /** For a source, how often it rises and falls. */
  private sharesAt(net: number): Float64Array {
    const { design } = this.timer
    const driver = design.firstDriver[net]
    const cell = design.masterOf(driver)
    const first = design.firstPin[design.pinInstance[driver]]
    const isLogic = !!design.pinOf(driver).logic
    let key = isLogic ? this.truthOf(cell).hash : this.hashes[net]
    for (let at = 0; isLogic && at < cell.inputCount; at++)
      key = Math.imul(key ^ this.hashes[design.pinNet[first + at]], 0x85ebca6b) ^ (key >>> 15)
    key = 16 * key + (isLogic ? cell.inputCount + 1 : 0)
    if (!this.passing.has(key)) this.passing.set(key, isLogic ? this.countPassing(driver, net) : this.countEdges(net))
    return this.passing.get(key)!
  }

  private countEdges(net: number): Float64Array {
    const shares = new Float64Array(2).fill(0.2)
    for (let at = size * net; at < size * net + sampleWords; at++) {
      const [old, now] = [this.signatures[at], this.signatures[at + sampleWords]]
      shares[0] += countOnes(~old & now)
      shares[1] += countOnes(old & ~now)
    }
    return shares.map((count) => count / (32 * sampleWords))
  }

  /** An edge passes if the other inputs end so that it decides the output. Where an input seldom changes, its other cycles count. */
  private countPassing(driver: number, net: number): Float64Array {
    const { design } = this.timer
    const { signatures } = this
    const { inputCount } = design.masterOf(driver)
    const shares = new Float64Array(4 * inputCount)
    for (let input = 0; input < inputCount; input++) {
      const from = size * Math.max(0, design.pinNet[design.firstPin[design.pinInstance[driver]] + input])
      const trials = [0.5, 0.5]
      for (let word = 0; word < sampleWords; word++) {
        const [output, now] = [signatures[size * net + sampleWords + word], signatures[from + sampleWords + word]]
        const changes = signatures[from + word] ^ now
        const decides = output ^ this.wordAt(driver, sampleWords + word, input)
        // When several inputs turn a gate off at once, none decides, and yet the first is felt.
        const joins = ~decides & (output ^ signatures[size * net + word]) & changes
        for (let corner = 0; corner < 4; corner++) {
          const ending = now ^ -(corner >> 1)
          const both = ending & (output ^ -(corner & 1))
          if (!(corner & 1)) trials[corner >> 1] += countOnes(ending & changes) + 0.01 * countOnes(ending)
          shares[4 * input + corner] +=
            countOnes(both & decides & changes) +
            0.01 * countOnes(both & decides) +
            jointShare * countOnes(both & joins)
        }
      }
      for (let corner = 0; corner < 4; corner++)
        shares[4 * input + corner] = (shares[4 * input + corner] + 0.1) / trials[corner >> 1]
    }
    return shares
  }
}
