/** Combinational logic as gates of up to six inputs: library cells or LUTs. */
import { Aig } from '../../../model/logic/aig.ts'
import { isop } from '../../../model/logic/isop.ts'
import { factoredSubgraph, type Subgraph } from '../functions/subgraph.ts'
import { TruthMap } from '../functions/truth-table.ts'

/** What a gate computes, with input `i` as variable `i`. There is one object for each function. */
export class GateFunction {
  private static readonly known = new TruthMap<GateFunction>()
  readonly low: number
  readonly high: number
  /** The cubes on which it is 0, and those on which it is 1. */
  readonly covers: number[][]

  private constructor(low: number, high: number) {
    this.low = low
    this.high = high
    this.covers = [isop([~low, ~high]), isop([low, high])]
  }

  static of({ low, high }: { low: number; high: number }): GateFunction {
    return GateFunction.known.get(low, high) ?? GateFunction.known.set(low, high, new GateFunction(low, high))
  }
}

/** One output of a library cell. */
export interface GateType {
  cell: string
  inputs: string[]
  output: string
  logic: GateFunction
  /** Of the whole cell. */
  area: number
  /** Gates of such a cell on the same inputs are one instance. */
  hasOtherOutputs: boolean
  /** By input, at a typical load and transition. */
  delays: number[]
  capacitances: number[]
}

export interface MappedGate {
  /** Signals: the inputs from 0, and then the gates. */
  fanins: number[]
  logic: GateFunction
  /** None for a LUT, or for a constant. */
  type?: GateType
}

export interface MappedLogic {
  inputCount: number
  /** Each after its fanins. */
  gates: MappedGate[]
  outputs: number[]
}

export const constantGates: MappedGate[] = [0, -1].map((word) => ({
  fanins: [],
  logic: GateFunction.of({ low: word, high: word }),
}))
export const bufferFunction = GateFunction.of({ low: 0xaaaaaaaa | 0, high: 0xaaaaaaaa | 0 })
export const inverterFunction = GateFunction.of({ low: 0x55555555, high: 0x55555555 })

export function instanceKey({ type, fanins }: MappedGate): string {
  return `${type!.cell} ${fanins.join()}`
}

/** A LUT counts 1. */
export function mappedArea({ gates }: MappedLogic): number {
  const shared = new Set<string>()
  let area = 0
  for (const gate of gates) {
    if (gate.type?.hasOtherOutputs && shared.size === shared.add(instanceKey(gate)).size) continue
    area += gate.type?.area ?? +(gate.fanins.length > 0)
  }
  return area
}

/** By the gates' typical delays. A LUT takes 1. */
export function mappedDelay({ inputCount, gates, outputs }: MappedLogic): number {
  const arrivals = Array<number>(inputCount).fill(0)
  for (const { fanins, type } of gates)
    arrivals.push(Math.max(0, ...fanins.map((fanin, pin) => arrivals[fanin] + (type?.delays[pin] ?? 1))))
  return outputs.reduce((latest, output) => Math.max(latest, arrivals[output]), 0)
}

const subgraphs = new WeakMap<GateFunction, Subgraph>()

/** The graph of the gates' factored forms, and the literal of each signal in it. */
export function unmap({ inputCount, gates, outputs }: MappedLogic): { aig: Aig; literals: number[] } {
  const aig = new Aig(inputCount, 2 * gates.length)
  const literals = aig.inputs()
  for (const { fanins, logic } of gates) {
    if (!subgraphs.has(logic)) subgraphs.set(logic, factoredSubgraph([logic.low, logic.high], 6)!)
    const leaves = [0, 0, 0, 0, 0, 0]
    fanins.forEach((fanin, at) => (leaves[at] = literals[fanin]))
    literals.push(subgraphs.get(logic)!.build(aig, leaves))
  }
  aig.outputs = outputs.map((output) => literals[output])
  return { aig, literals }
}
