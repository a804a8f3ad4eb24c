/** Mapped logic that can be edited, with fanouts and the values of every signal under random patterns. */
import { Random } from '../../../model/random.ts'
import { patternWord } from '../estimators.ts'
import type { GateFunction, GateType, MappedGate, MappedLogic } from '../mapping/mapped-logic.ts'

/** Words of patterns that hold everywhere. */
export const randomWords = 8
/** One more word is for the counterexamples of the window at hand. */
export const patternWords = randomWords + 1

export class Signal {
  readonly id: number
  /** None for an input. */
  logic: GateFunction | undefined
  type: GateType | undefined
  fanins: Signal[] = []
  fanouts: Signal[] = []
  /** The outputs that it drives. */
  outputs: number[] = []
  /** Above that of every fanin. */
  level = 0
  /** Loads and outputs. It differs from their number only while a change is priced. */
  uses = 0
  /** Stamps and scratch values of the window. */
  inFanout = 0
  isDivisor = 0
  encoded = 0
  literal = 0
  slot = 0

  constructor(id: number) {
    this.id = id
    this.logic = this.type = undefined
  }

  get area(): number {
    return this.type?.area ?? +(this.fanins.length > 0)
  }

  /** It is a gate that may be taken away alone. */
  get isRemovable(): boolean {
    return !!this.logic && !this.type?.hasOtherOutputs
  }
}

export interface NewGate {
  logic: GateFunction
  type: GateType | undefined
  /** A number stands for an earlier gate of the same proposal. */
  fanins: (Signal | number)[]
}

/** What is to take a signal's place: another signal, or the last of some new gates. */
export type Proposal = Signal | NewGate[]

/** Writes a function's values, given where those of its inputs start. */
export function simulateGate(values: Int32Array, { covers }: GateFunction, inputs: number[], target: number): void {
  const side = covers[0].length < covers[1].length ? 0 : 1
  const cubes = covers[side]
  for (let word = 0; word < randomWords; word++) {
    let sum = 0
    for (let at = 0; at < cubes.length; at++) {
      let product = -1
      for (let rest = cubes[at]; rest; rest &= rest - 1) {
        const literal = 31 - Math.clz32(rest & -rest)
        product &= values[inputs[literal >> 1] + word] ^ -(literal & 1)
      }
      sum |= product
    }
    values[target + word] = side ? sum : ~sum
  }
}

export class GateNetwork {
  readonly signals: Signal[] = []
  /** `patternWords` for each signal, after `spareSlots` for scratch. */
  readonly values: Int32Array
  readonly inputCount: number
  private readonly outputs: Signal[]
  private readonly spareSlots: number

  constructor({ inputCount, gates, outputs }: MappedLogic, spareSlots: number, seed: number) {
    this.inputCount = inputCount
    this.spareSlots = spareSlots
    this.values = new Int32Array((spareSlots + inputCount + 3 * gates.length + 64) * patternWords)
    const random = new Random(seed)
    for (let input = 0; input < inputCount; input++) {
      const signal = this.newSignal()
      for (let word = 0; word < randomWords; word++) this.values[this.start(signal) + word] = patternWord(random, word)
    }
    for (const { logic, type, fanins } of gates)
      this.add(
        logic,
        type,
        fanins.map((fanin) => this.signals[fanin]),
      )
    this.outputs = outputs.map((output) => this.signals[output])
    this.outputs.forEach((signal, output) => {
      signal.outputs.push(output)
      signal.uses++
    })
  }

  get hasRoom(): boolean {
    return (this.spareSlots + this.signals.length + 32) * patternWords < this.values.length
  }

  start({ id }: Signal): number {
    return (this.spareSlots + id) * patternWords
  }

  simulate(signal: Signal): void {
    simulateGate(
      this.values,
      signal.logic!,
      signal.fanins.map((fanin) => this.start(fanin)),
      this.start(signal),
    )
  }

  /** Returns the signal that now has the old one's loads. */
  replace(old: Signal, proposal: Proposal): Signal {
    const made: Signal[] = []
    if (Array.isArray(proposal))
      for (const { logic, type, fanins } of proposal)
        made.push(
          this.add(
            logic,
            type,
            fanins.map((fanin) => (typeof fanin === 'number' ? made[fanin] : fanin)),
          ),
        )
    const signal = made.at(-1) ?? (proposal as Signal)
    for (const load of old.fanouts) {
      load.fanins[load.fanins.indexOf(old)] = signal
      signal.fanouts.push(load)
    }
    for (const output of old.outputs) (this.outputs[output] = signal).outputs.push(output)
    signal.uses += old.uses
    old.uses = old.fanouts.length = old.outputs.length = 0
    for (const unused = [old]; unused.length;) {
      const gate = unused.pop()!
      for (const fanin of gate.fanins) {
        fanin.fanouts.splice(fanin.fanouts.lastIndexOf(gate), 1)
        if (!--fanin.uses) unused.push(fanin)
      }
      gate.fanins = []
    }
    for (const raised = [signal]; raised.length;) {
      const { level, fanouts } = raised.pop()!
      for (const load of fanouts) {
        if (load.level > level) continue
        load.level = level + 1 / 64
        raised.push(load)
      }
    }
    return signal
  }

  toLogic(): MappedLogic {
    const { inputCount } = this
    const numbers = new Int32Array(this.signals.length).map((_, id) => (id < inputCount ? id : -1))
    const gates: MappedGate[] = []
    for (const stack = this.outputs.toReversed(); stack.length;) {
      const signal = stack.at(-1)!
      const missing = signal.fanins.find(({ id }) => numbers[id] < 0)
      if (missing) stack.push(missing)
      else if (numbers[stack.pop()!.id] < 0) {
        numbers[signal.id] = inputCount + gates.length
        gates.push({ fanins: signal.fanins.map(({ id }) => numbers[id]), logic: signal.logic!, type: signal.type })
      }
    }
    return { inputCount, gates, outputs: this.outputs.map(({ id }) => numbers[id]) }
  }

  private newSignal(): Signal {
    const signal = new Signal(this.signals.length)
    this.signals.push(signal)
    return signal
  }

  private add(logic: GateFunction, type: GateType | undefined, fanins: Signal[]): Signal {
    const signal = this.newSignal()
    signal.logic = logic
    signal.type = type
    signal.fanins = fanins
    for (const fanin of fanins) {
      fanin.fanouts.push(signal)
      fanin.uses++
      signal.level = Math.max(signal.level, fanin.level + 1)
    }
    this.simulate(signal)
    return signal
  }
}
