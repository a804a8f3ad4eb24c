/**
 * Event-driven Monte Carlo simulation of a clocked netlist under random inputs. Each gate's delays are scaled by a
 * Gaussian factor, drawn anew for each simulated chip. Glitches travel unless they are shorter than the gate's delay.
 * It takes nominal delays from the timer, and nothing from the optimiser's estimates.
 */
import type { LibraryCell } from '../../../model/cells/liberty.ts'
import { none } from '../../../model/design/database.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { evaluate } from '../../../model/logic/logic-function.ts'
import { Random } from '../../../model/random.ts'
import { late } from '../../../model/timing/timing-constraints.ts'
import { withRoom } from '../../../model/typed-arrays.ts'
import type { Timer } from '../../timing/sta/timer.ts'

export interface SimulationOptions {
  cycles: number
  seed: number
  /** The deviation of a gate's delay, over its mean. */
  variation: number
}

/** An input port, or an output of a flip-flop. */
interface Source {
  pin: number
  net: number
  /** To a rise and to a fall. */
  delays: number[]
  /** Of a flip-flop: the nets that decide its next value, and that value for each of their rows. */
  inputs?: number[]
  next?: Uint8Array
}

const cyclesPerChip = 50
const mostInputs = 12

export class EventSimulator {
  readonly sources: Source[] = []
  /** By gate, in order: its output, and where its inputs and its truth table start. */
  private readonly outputs: number[] = []
  private readonly firstInput = [0]
  private readonly firstRow: number[] = []
  private readonly inputs: number[] = []
  private readonly truths: number[] = []
  /** By input, its new value and the output's. */
  private readonly delays: number[] = []
  /** By net and final value: what its endpoints add, such as a setup time. */
  private readonly margins: Float64Array
  private readonly netCount: number

  /** The timer has one ideal clock of this period. */
  constructor(timer: Timer, cells: Map<string, LibraryCell>, period: number) {
    const { design, state, fanin } = timer
    this.netCount = design.netCount
    const refuse = (what: string): never => {
      throw new InputError(
        'speculate.unsupported',
        `speculation needs logic between flip-flops of one clock edge, but ${what}`,
      )
    }
    if (state.levels.cut.size) refuse('the design has a loop')
    const tables = new Map<unknown, number>()
    for (const net of state.levels.order) {
      const driver = design.firstDriver[net]
      if (driver === none) continue
      const [gate, own] = [design.pinInstance[driver], design.pinOf(driver)]
      const { pins, inputCount, role, name, isSequential } = design.masters[gate]
      const nets = pins.slice(0, inputCount).map((_, at) => Math.max(0, design.pinNet[design.firstPin[gate] + at]))
      const valueIn = (row: number) => (pin: string) => !!((row >> pins.findIndex((each) => each.name === pin)) & 1)
      fanin.gather(net, late)
      const ways = fanin.ways.slice(0, fanin.count)
      const delays = [0, 1].map((edge) =>
        Math.max(0, ...ways.filter((way) => way.edge === edge).map(({ delay }) => delay)),
      )
      const cell = cells.get(name)
      if (state.carriesClock(net)) {
        if (role !== 'input') refuse(`${design.instanceNames[gate]} makes a clock`)
      } else if (role === 'input') this.sources.push({ pin: driver, net, delays })
      else if (inputCount > mostInputs || own.floatsWhen) refuse(`${design.instanceNames[gate]} is a ${name}`)
      else if (isSequential) {
        if (cell?.storage?.kind !== 'flip-flop' || cell.storage.clock?.op !== 'pin')
          refuse(`${design.instanceNames[gate]} is a ${name}`)
        const next = Uint8Array.from({ length: 2 << inputCount }, (_, row) =>
          nextOutput(cell!, own.name, valueIn(row), !!(row >> inputCount)),
        )
        this.sources.push({ pin: driver, net, delays, inputs: [...nets, net], next })
      } else {
        if (!tables.has(own)) {
          tables.set(own, this.truths.length)
          for (let row = 0; row < 1 << inputCount; row++)
            this.truths.push(+evaluate(own.logic ?? refuse(`${name} has no function`), valueIn(row)))
        }
        const first = 4 * this.inputs.length
        this.firstRow.push(tables.get(own)!)
        this.outputs.push(net)
        this.firstInput.push(this.inputs.push(...nets))
        this.delays.push(...nets.flatMap(() => [0, 0, 0, 0]))
        for (const { arc, edge, delay } of ways) {
          const at = first + 4 * arc!.from + 2 * (1 - arc!.fromEdge) + 1 - edge
          this.delays[at] = Math.max(this.delays[at], delay)
        }
      }
    }
    // Every netlist of a design then gives each port the same random values.
    this.sources.sort((a, b) => a.pin - b.pin)
    this.margins = new Float64Array(2 * design.netCount).fill(-Infinity)
    for (const pin of timer.endpoints)
      timer.checks.slack(pin, late, ({ entry, edge, limit, arrival }) => {
        const at = 2 * design.pinNet[pin] + 1 - edge
        this.margins[at] = Math.max(this.margins[at], period - limit + arrival - state.arrivals.times[4 * entry + edge])
      })
  }

  /**
   * For each cycle, the least period that lets every endpoint settle. All registers start at 0. `onCycle` sees the values
   * of the nets once a cycle has settled.
   */
  run(
    { cycles, seed, variation }: SimulationOptions,
    onCycle?: (cycle: number, values: Uint8Array) => void,
  ): Float64Array {
    const { sources, margins, netCount } = this
    const [outputs, firstInput, firstRow, inputs, truths] = [
      this.outputs,
      this.firstInput,
      this.firstRow,
      this.inputs,
      this.truths,
    ].map((list) => Int32Array.from(list))
    const delays = Float64Array.from(this.delays)
    const [firstReader, readers] = this.readersByNet()
    const [stimulus, chips] = [new Random(seed), new Random(~seed)]
    const factors = new Float64Array(outputs.length + sources.length)
    const values = new Uint8Array(netCount)
    /** Each gate's inputs as a row of its table, before this cycle's events. */
    const rows = new Int32Array(outputs.length)
    /** A bit for each gate that has events at its inputs. */
    const waiting = new Int32Array((outputs.length + 31) >> 5)
    /** By net: its run in `times`, if `stamps` has this cycle. */
    const [starts, ends, stamps] = [0, 0, -1].map((value) => new Int32Array(netCount).fill(value))
    const [heads, tails, bits] = [0, 0, 0].map(() => new Int32Array(mostInputs))
    const taken = new Uint8Array(sources.length)
    let times = new Float64Array(4 * netCount + 1024)
    const settled = new Float64Array(cycles)

    values[1] = 1
    outputs.forEach((net, gate) => {
      for (let at = firstInput[gate]; at < firstInput[gate + 1]; at++)
        rows[gate] |= values[inputs[at]] << (at - firstInput[gate])
      values[net] = truths[firstRow[gate] + rows[gate]]
    })
    const publish = (net: number, start: number, end: number, cycle: number): void => {
      starts[net] = start
      ends[net] = end
      stamps[net] = cycle
      settled[cycle] = Math.max(settled[cycle], times[end - 1] + margins[2 * net + values[net]])
      for (let at = firstReader[net]; at < firstReader[net + 1]; at++) waiting[readers[at] >> 5] |= 1 << readers[at]
    }
    for (let cycle = 0; cycle < cycles; cycle++) {
      if (cycle % cyclesPerChip === 0)
        for (let at = 0; at < factors.length; at++)
          factors[at] = Math.max(
            0.01,
            1 + variation * Math.sqrt(-2 * Math.log(1 - chips.next())) * Math.cos(2 * Math.PI * chips.next()),
          )
      let used = 0
      for (let at = 0; at < sources.length; at++) {
        const { inputs: nets, next } = sources[at]
        let row = 0
        for (let bit = 0; nets && bit < nets.length; bit++) row |= values[nets[bit]] << bit
        taken[at] = next ? next[row] : stimulus.below(2)
      }
      for (let at = 0; at < sources.length; at++) {
        const { net, delays: own } = sources[at]
        if (values[net] === taken[at]) continue
        values[net] = taken[at]
        times[used] = own[1 - taken[at]] * factors[outputs.length + at]
        publish(net, used, ++used, cycle)
      }
      for (let word = 0; word < waiting.length; word++)
        while (waiting[word]) {
          const lowest = waiting[word] & -waiting[word]
          waiting[word] ^= lowest
          const gate = 32 * word + 31 - Math.clz32(lowest)
          const first = firstInput[gate]
          let active = 0
          let events = 0
          for (let at = first; at < firstInput[gate + 1]; at++)
            if (stamps[inputs[at]] === cycle) {
              events += (tails[active] = ends[inputs[at]]) - (heads[active] = starts[inputs[at]])
              bits[active++] = at - first
            }
          if (used + events > times.length) times = withRoom(times, used + events)
          const net = outputs[gate]
          const start = used
          let row = rows[gate]
          let value = values[net]
          while (active) {
            let soonest = 0
            for (let other = 1; other < active; other++)
              if (times[heads[other]] < times[heads[soonest]]) soonest = other
            const time = times[heads[soonest]]
            const bit = bits[soonest]
            if (++heads[soonest] === tails[soonest]) {
              heads[soonest] = heads[--active]
              tails[soonest] = tails[active]
              bits[soonest] = bits[active]
            }
            row ^= 1 << bit
            if (truths[firstRow[gate] + row] === value) continue
            value ^= 1
            if (used > start && times[used - 1] > time) used--
            else times[used++] = time + factors[gate] * delays[4 * (first + bit) + 2 * ((row >> bit) & 1) + value]
          }
          rows[gate] = row
          values[net] = value
          if (used > start) publish(net, start, used, cycle)
        }
      onCycle?.(cycle, values)
    }
    return settled
  }

  private readersByNet(): [first: Int32Array, gates: Int32Array] {
    const first = new Int32Array(this.netCount + 2)
    for (const net of this.inputs) first[net + 2]++
    for (let net = 2; net < first.length; net++) first[net] += first[net - 1]
    const gates = new Int32Array(this.inputs.length)
    for (let gate = 0; gate < this.outputs.length; gate++)
      for (let at = this.firstInput[gate]; at < this.firstInput[gate + 1]; at++)
        gates[first[this.inputs[at] + 1]++] = gate
    return [first, gates]
  }
}

/** Asynchronous controls act at the next edge. */
function nextOutput(
  { storage, pins }: LibraryCell,
  output: string,
  valueOf: (pin: string) => boolean,
  shown: boolean,
): number {
  const { variables, data, clear, preset } = storage!
  const seeing = (bit: boolean) => (pin: string) =>
    variables.includes(pin) ? bit === (pin === variables[0]) : valueOf(pin)
  const outputOf = (bit: boolean): boolean => evaluate(pins.find(({ name }) => name === output)!.function!, seeing(bit))
  const present = seeing(shown === outputOf(true))
  const holds = (logic: typeof data): boolean => !!logic && evaluate(logic, present)
  return +outputOf(!holds(clear) && (holds(preset) || holds(data)))
}
