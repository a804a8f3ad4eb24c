/**
 * Explains a state graph by one stored bit. Each state net is tried as that bit; a latch or flip-flop is read off its
 * behaviour, and is accepted only if it predicts every transition and the outputs follow from it.
 */
import type { OutputBehaviour, Storage } from '../../../../model/cells/cell-behaviour.ts'
import { combine, dontCare, fromTruthTable, literal } from '../../../../model/logic/logic-function.ts'
import { floating, levelOf, tabulate, type State, type StateGraph } from './state-graph.ts'

/** An input and one of its levels. */
export interface PinLevel {
  input: number
  level: number
}

/** An input that, at its level, forces the bit to `value`. */
export interface AsynchronousPin extends PinLevel {
  value: number
}

export interface StorageFit {
  storage: Storage
  outputs: OutputBehaviour[]
  bitOf(state: State): number
  /** The levels at which each clock pin captures (flip-flop) or opens (latch). */
  clocks: PinLevel[]
  asynchronous: AsynchronousPin[]
}

export function fitStorage(graph: StateGraph): StorageFit | undefined {
  const { outputs } = graph.circuit
  for (const nets of [outputs, graph.stateNets.filter((net) => !outputs.includes(net))])
    for (const inverted of [0, 1])
      for (const net of nets) {
        const fit = fitBit(graph, (state) => (state.levels[net] & 1) ^ inverted)
        if (fit) return fit
      }
  return undefined
}

function fitBit(graph: StateGraph, bitOf: (state: State) => number): StorageFit | undefined {
  const { states, inputNames, outputNames } = graph
  const count = inputNames.length
  let name = 'IQ'
  while ([...inputNames, ...outputNames].some((pin) => pin.startsWith(name))) name = `I${name}`
  const variables: Storage['variables'] = [name, `${name}N`]
  const rowOf = (state: State): number => state.inputs | (bitOf(state) << count)

  // By input vector: the value that it forces on the bit, or `dontCare` where the bit can be either.
  const seen = new Uint8Array(1 << count)
  for (const state of states) seen[state.inputs] |= 1 << bitOf(state)
  const forced = seen.map((values) => values - 1)
  if (!forced.includes(dontCare)) return undefined
  const asynchronous = findAsynchronous(forced, count)
  const forcing = (inputs: number): AsynchronousPin[] =>
    asynchronous.filter(({ input, level }) => ((inputs >> input) & 1) === level)
  const isContested = (state: State): boolean => new Set(forcing(state.inputs).map(({ value }) => value)).size === 2
  const contested = new Set(states.filter(isContested).map(bitOf))
  if (contested.size > 1) return undefined

  const captures: PinLevel[] = []
  for (const state of states)
    for (const [input, next] of state.next.entries())
      if (forced[next.inputs] === dontCare && bitOf(next) !== bitOf(state))
        captures.push({ input, level: levelOf(next, input) })
  const follows = forced.map((value, inputs) => (forcing(inputs).length ? dontCare : +(value !== dontCare)))
  const storage: Storage = { kind: captures.length ? 'flip-flop' : 'latch', variables }
  let clocks: PinLevel[] = []
  if (captures.length) {
    const [{ input, level }] = captures
    if (follows.includes(1) || asynchronous.some((pin) => pin.input === input)) return undefined
    if (captures.some((other) => other.input !== input || other.level !== level)) return undefined
    const armed = states.filter((state) => levelOf(state, input) !== level && forced[state.inputs] === dontCare)
    const data = tabulate(armed, count + 1, rowOf, (state) => bitOf(state.next[input]))
    if (!data || influence(data, [...inputNames.keys()]) < 0) return undefined
    clocks = [{ input, level }]
    storage.clock = literal(inputNames[input], level)
    storage.data = fromTruthTable(data, [...inputNames, name])
  } else if (follows.includes(1)) {
    const data = forced.map((value, inputs) => (follows[inputs] === 1 ? value : dontCare))
    if (influence(data, [...inputNames.keys()]) < 0) return undefined
    clocks = [...inputNames.keys()].flatMap((input) => {
      const sense = influence(follows, [input])
      return sense ? { input, level: +(sense > 0) } : []
    })
    storage.clock = fromTruthTable(follows, inputNames)
    storage.data = fromTruthTable(data, inputNames)
  }
  for (const [key, value] of [
    ['clear', 0],
    ['preset', 1],
  ] as const) {
    const pins = asynchronous.filter((pin) => pin.value === value)
    if (pins.length)
      storage[key] = combine(
        'or',
        pins.map(({ input, level }) => literal(inputNames[input], level)),
      )
  }
  if (contested.size) storage.bothActive = [contested.has(1), contested.has(0)]

  const outputs: OutputBehaviour[] = []
  let complementValue: number | undefined
  for (const [output, pin] of outputNames.entries()) {
    const valueOf = (state: State): number => state.outputs[output]
    const table = tabulate(states, count + 1, rowOf, valueOf)
    const floats = tabulate(
      states,
      count,
      (state) => state.inputs,
      (state) => +(valueOf(state) === floating),
    )
    if (!table || !floats) return undefined
    const driven = states.filter((state) => valueOf(state) !== floating)
    const [whenContested, ...others] = new Set(driven.filter(isContested).map(valueOf))
    const isComplement =
      !others.length &&
      (complementValue ?? whenContested) === whenContested &&
      driven.every((state) => isContested(state) || valueOf(state) !== bitOf(state))
    if (isComplement && storage.bothActive) storage.bothActive[1] = (complementValue = whenContested) === 1
    const isBit = driven.every((state) => valueOf(state) === bitOf(state))
    outputs.push({
      name: pin,
      function: isBit || isComplement ? literal(variables[+!isBit]) : fromTruthTable(table, [...inputNames, name]),
      ...(floats.includes(1) && { threeState: fromTruthTable(floats, inputNames) }),
    })
  }
  return { storage, outputs, bitOf, clocks, asynchronous }
}

/** Pins that force the bit whatever the others do, the dominant one first. */
function findAsynchronous(forced: Uint8Array, count: number): AsynchronousPin[] {
  const found: AsynchronousPin[] = []
  let rows = [...forced.keys()]
  for (let input = 0; input < count; input++)
    for (const level of [0, 1]) {
      const [value, ...others] = new Set(rows.filter((row) => ((row >> input) & 1) === level).map((row) => forced[row]))
      if (value === undefined || value === dontCare || others.length) continue
      found.push({ input, level, value })
      rows = rows.filter((row) => ((row >> input) & 1) !== level)
      input = -1
      break
    }
  return found
}

/** How many more rows these inputs raise than lower. The bit is taken in the polarity that follows its data. */
function influence(table: Uint8Array, inputs: number[]): number {
  let sum = 0
  for (const input of inputs)
    for (let row = 0; row < table.length; row++) {
      const raised = table[row | (1 << input)]
      if (table[row] !== dontCare && raised !== dontCare) sum += raised - table[row]
    }
  return sum
}
