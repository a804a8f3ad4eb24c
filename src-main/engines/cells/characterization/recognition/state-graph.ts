/** Every stable state that a cell keeps returning to when its inputs change one at a time. */
import { InputError } from '../../../../model/diagnostics.ts'
import { storedFlag, type IndexedCircuit, type NetLevels } from '../../../../model/cells/indexed-circuit.ts'
import { SwitchNetwork, type Settled } from './switch-network.ts'

export const floating = 2
export const recognitionLimits = { inputs: 17, transistors: 2000, states: 1 << 19 }

export interface State {
  /** Input k is bit k. */
  inputs: number
  /** 0, 1 or `floating` for each output. */
  outputs: number[]
  levels: NetLevels
  fight?: Settled['fight']
  /** Both rails of a signal are high, so it is not simulated. */
  isForbidden?: boolean
  /** By input: the state that follows when that input changes. */
  next: State[]
}

export interface StateGraph {
  circuit: IndexedCircuit
  inputNames: string[]
  outputNames: string[]
  states: State[]
  stateNets: number[]
  /** By net: it floats or is overpowered at some time. */
  isDynamic: Uint8Array
  /** Inputs that are always each other's complement, and so change together. */
  opposites: [number, number][]
}

export function oppositeOf({ opposites }: StateGraph, input: number): number | undefined {
  return opposites.find((pair) => pair.includes(input))?.find((other) => other !== input)
}

/** Spreads a condition on the side inputs of `input` over the rows that complementary inputs never reach. */
export function overAllRows(graph: StateGraph, input: number, table: Uint8Array): Uint8Array {
  const opposite = oppositeOf(graph, input)
  const own = opposite === undefined ? 0 : (1 << input) | (1 << opposite)
  const reached = (row: number): number =>
    graph.opposites.reduce((bits, [first, second]) => (bits & ~(1 << second)) | (((~bits >> first) & 1) << second), row)
  return table.map((_, row) => table[reached(row) & ~own])
}

export function levelOf(state: State, input: number): number {
  return (state.inputs >> input) & 1
}

/** Such as `A=0, B=1`. */
export function describeInputs(names: string[], inputs: number): string {
  return names.map((name, index) => `${name}=${(inputs >> index) & 1}`).join(', ') || 'powered'
}

/**
 * The circuit's last inputs may be the complements of those in `complemented`. The graph then leaves them out.
 * The two inputs of a pair in `exclusive` are never high together.
 */
export function exploreStates(
  circuit: IndexedCircuit,
  complemented: number[] = [],
  exclusive: [number, number][] = [],
): StateGraph {
  const free = circuit.inputs.length - complemented.length
  const inputNames = circuit.inputs.slice(0, free).map((net) => circuit.nets[net])
  const withComplements = (inputs: number): number =>
    complemented.reduce((bits, input, at) => bits | (((~inputs >> input) & 1) << (free + at)), inputs)
  const tooLarge = (what: keyof typeof recognitionLimits): InputError =>
    new InputError('recognition.too-large', `the cell has more than ${recognitionLimits[what]} ${what}`, {
      hint: 'Split it into smaller cells',
    })
  if (inputNames.length > recognitionLimits.inputs) throw tooLarge('inputs')
  if (circuit.transistors.length > recognitionLimits.transistors) throw tooLarge('transistors')
  const network = new SwitchNetwork(circuit)
  const known = new Map<string, State>()
  const reach = (before: NetLevels, inputs: number): State => {
    const isForbidden = exclusive.some((pair) => pair.every((input) => (inputs >> input) & 1))
    const { levels, fight, oscillates }: Settled = isForbidden
      ? { levels: before }
      : network.settle(before, withComplements(inputs))
    if (oscillates !== undefined) {
      const net = circuit.nets[oscillates]
      throw new InputError(
        'recognition.oscillation',
        `net ${net} never settles when ${describeInputs(inputNames, inputs)}`,
        { net },
      )
    }
    let key = `${inputs} `
    for (const net of network.stateNets) key += levels[net] & 1
    if (!known.has(key)) {
      if (known.size === recognitionLimits.states) throw tooLarge('states')
      const outputs = circuit.outputs.map((net) => (levels[net] & storedFlag ? floating : levels[net] & 1))
      known.set(key, { inputs, outputs, levels, fight, isForbidden, next: [] })
    }
    return known.get(key)!
  }

  const recurrentFrom = (root: State): State[] => {
    for (;;) {
      const sources = new Map<State, State[]>([[root, []]])
      for (const state of sources.keys()) {
        if (!state.next.length)
          state.next = inputNames.map((_, input) => reach(state.levels, state.inputs ^ (1 << input)))
        for (const next of state.next) {
          if (!sources.has(next)) sources.set(next, [])
          sources.get(next)!.push(state)
        }
      }
      const returning = new Set([root])
      for (const state of returning) for (const source of sources.get(state)!) returning.add(source)
      const states = [...sources.keys()]
      const beyond = states.findLast((state) => !returning.has(state))
      if (!beyond) return states
      root = beyond
    }
  }

  const [low, high] = [0, 1].map((level) => reach(new Uint8Array(circuit.nets.length).fill(level, 1), 0))
  // These first states are arbitrary, and so are the fights on the way to them.
  network.wasDynamic.fill(0)
  const states = recurrentFrom(low).sort((a, b) => a.inputs - b.inputs)
  const outputNames = circuit.outputs.map((net) => circuit.nets[net])
  const other = states.includes(high) ? high : recurrentFrom(high)[0]
  if (!states.some(({ inputs, outputs }) => inputs === other.inputs && `${outputs}` === `${other.outputs}`))
    throw new InputError(
      'recognition.unknown-behaviour',
      'the outputs depend on how the cell powers up, and no input resets them',
    )
  return {
    circuit,
    inputNames,
    outputNames,
    states,
    stateNets: network.stateNets,
    isDynamic: network.wasDynamic,
    opposites: [],
  }
}

/** A truth table of what `valueOf` gives in each row, or nothing if two states of one row disagree. */
export function tabulate(
  states: State[],
  variables: number,
  rowOf: (state: State) => number,
  valueOf: (state: State) => number,
): Uint8Array | undefined {
  const table = new Uint8Array(1 << variables).fill(floating)
  for (const state of states) {
    const [row, value] = [rowOf(state), valueOf(state)]
    if (value === floating) continue
    if (table[row] === 1 - value) return undefined
    table[row] = value
  }
  return table
}
