/** Cells that work only while some inputs are the complements of others: EN and ENB, two clock phases, dual-rail logic. */
import type { CellBehaviour } from '../../../../model/cells/cell-behaviour.ts'
import type { Polarity } from '../../../../model/cells/circuit.ts'
import { supplyNet, type IndexedCircuit } from '../../../../model/cells/indexed-circuit.ts'
import { combine, literal, not, pinsOf, type LogicFunction } from '../../../../model/logic/logic-function.ts'
import type { PinLevel } from './fit-storage.ts'
import { levelOf, type StateGraph } from './state-graph.ts'

/** Nets: an input and its complement. */
export type Pair = [number, number]

const mostPairs = 4
const mostTries = 200
const mostInputs = 12

const stemOf = (name: string): string => name.toLowerCase().replace(/(?<=.)(_?(b|n|p|bar))+$/, '')

/**
 * Sets of pairs worth a try, the likeliest first. Two inputs can pair if each gates one polarity only, or if both gate
 * both and their names or their shared diffusion suggest it. A gate that lacks a transistor is neither.
 */
export function pairings({ inputs, transistors, nets, resistors }: IndexedCircuit): Pair[][] {
  if (inputs.length > mostInputs) return []
  const gated = new Map(
    inputs.map((input) => {
      const wire = new Set([input])
      for (const net of wire)
        for (const { nets: ends } of resistors) if (ends.includes(net)) wire.add(ends[0] + ends[1] - net)
      return [input, transistors.filter(({ gate }) => wire.has(gate))]
    }),
  )
  const polaritiesOf = (input: number): number => new Set(gated.get(input)!.map(({ polarity }) => polarity)).size
  const endsOf = (input: number, polarity: Polarity): number[] =>
    gated
      .get(input)!
      .flatMap((own) => (own.polarity === polarity ? [own.drain, own.source] : []))
      .filter((net) => net > supplyNet)
  const meets = (first: number, second: number): boolean =>
    endsOf(first, 'n').some((net) => endsOf(second, 'p').includes(net))
  // Several pairings may give a sound cell. Names then tell best what was meant.
  const doubtOf = (chosen: Pair[]): number =>
    chosen.reduce((sum, [first, second]) => sum + (stemOf(nets[first]) === stemOf(nets[second]) ? -1 : 1), 0)
  const fit = (pair: Pair): boolean =>
    polaritiesOf(pair[0]) === polaritiesOf(pair[1]) &&
    (doubtOf([pair]) < 0 || polaritiesOf(pair[0]) === 1 || (meets(pair[0], pair[1]) && meets(pair[1], pair[0])))
  // The complement tends to have the longer name.
  const ordered = inputs.toSorted((a, b) => nets[a].length - nets[b].length)
  const pairs = ordered
    .flatMap((first, at) => ordered.slice(at + 1).map((second): Pair => [first, second]))
    .filter(fit)
    .sort((a, b) => doubtOf([a]) - doubtOf([b]))
  const found: Pair[][] = []
  let level: Pair[][] = [[]]
  for (let size = 1; size <= mostPairs; size++) {
    level = level
      .flatMap((chosen) =>
        pairs
          .slice(pairs.indexOf(chosen.at(-1)!) + 1)
          .filter((pair) => !chosen.flat().some((net) => pair.includes(net)))
          .map((pair) => [...chosen, pair]),
      )
      .slice(0, mostTries / mostPairs)
    found.push(...level)
  }
  return found.sort((a, b) => doubtOf(a) - doubtOf(b))
}

/** The circuit with the complements as its last inputs, and the inputs that they belong to. */
export function complementsLast(circuit: IndexedCircuit, pairs: Pair[]): [IndexedCircuit, number[]] {
  const complements = pairs.map(([, second]) => second)
  const inputs = [...circuit.inputs.filter((net) => !complements.includes(net)), ...complements]
  return [{ ...circuit, inputs }, pairs.map(([first]) => inputs.indexOf(first))]
}

/** A wrong pairing tends to make some input idle. */
export function usesEveryInput({ inputs, outputs, storage }: CellBehaviour): boolean {
  const functions = [
    ...outputs.flatMap((output) => [output.function, output.threeState]),
    ...[storage?.clock, storage?.data, storage?.clear, storage?.preset],
  ]
  const used = new Set(functions.flatMap(pinsOf))
  return inputs.every((input) => used.has(input))
}

/** Puts the complements, which `exploreStates` left out, into its graph. */
export function addComplements(graph: StateGraph, complemented: number[]): void {
  const free = graph.inputNames.length
  graph.inputNames = graph.circuit.inputs.map((net) => graph.circuit.nets[net])
  graph.opposites = complemented.map((input, at) => [input, free + at])
  for (const state of graph.states)
    for (const [input, complement] of graph.opposites) {
      state.inputs |= (1 - levelOf(state, input)) << complement
      state.next[complement] = state.next[input]
    }
}

export function withOpposites<T extends PinLevel>(pins: T[], { opposites }: StateGraph): T[] {
  return pins.flatMap((pin) => [
    pin,
    ...opposites.filter(([input]) => input === pin.input).map(([, input]) => ({ ...pin, input, level: 1 - pin.level })),
  ])
}

/** The behaviour in terms of all pins: a low input is written as its complement, and an output floats when both say so. */
export function behaviourWithComplements(
  behaviour: CellBehaviour,
  { inputNames, opposites }: StateGraph,
): CellBehaviour {
  const complements = new Map(opposites.map(([first, second]) => [inputNames[first], inputNames[second]]))
  const respelt = (logic: LogicFunction, isLowOnly: boolean): LogicFunction => {
    if (logic.op === 'constant') return logic
    if (logic.op === 'pin')
      return !isLowOnly && complements.has(logic.name) ? literal(complements.get(logic.name)!, 0) : logic
    if (logic.op !== 'not') return { ...logic, operands: logic.operands.map((operand) => respelt(operand, isLowOnly)) }
    const complement = logic.operand.op === 'pin' && complements.get(logic.operand.name)
    return complement ? literal(complement) : not(respelt(logic.operand, isLowOnly))
  }
  return {
    ...behaviour,
    inputs: inputNames,
    opposites: [...complements],
    outputs: behaviour.outputs.map(({ name, function: logic, threeState }) => ({
      name,
      function: respelt(logic, true),
      ...(threeState && {
        threeState: pinsOf(threeState).some((pin) => complements.has(pin))
          ? combine('and', [threeState, respelt(threeState, false)])
          : threeState,
      }),
    })),
  }
}
