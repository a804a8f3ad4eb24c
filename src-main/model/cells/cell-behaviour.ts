/** What a cell does, in the terms that Liberty and Verilog share. */
import type { LogicFunction } from '../logic/logic-function.ts'

export type CellKind =
  'physical' | 'constant' | 'combinational' | 'three-state' | 'latch' | 'flip-flop' | 'clock-gate' | 'domino'

/** One stored bit: Liberty's `ff` or `latch` group. */
export interface Storage {
  kind: 'flip-flop' | 'latch'
  /** The names by which functions refer to the bit and to its complement. */
  variables: [string, string]
  /** A flip-flop takes `data` when this becomes true; a latch follows `data` while it is true. */
  clock?: LogicFunction
  data?: LogicFunction
  clear?: LogicFunction
  preset?: LogicFunction
  /** The two variables while `clear` and `preset` both hold. */
  bothActive?: [boolean, boolean]
}

/** Several like bits on shared controls: Liberty's `ff_bank` or `latch_bank`. */
export interface Bank {
  /** Of each bit, in terms of the bundles and the shared pins. */
  storage: Storage
  /** By bundle: the pin of each bit. */
  bundles: Record<string, string[]>
}

export interface OutputBehaviour {
  name: string
  function: LogicFunction
  /** True while the output floats. */
  threeState?: LogicFunction
}

export interface ClockGate {
  /** Liberty's name for it, such as `latch_posedge_precontrol`. */
  style: string
  clock: string
  enable: string
  test?: string
  output: string
}

/** While `clock` is at `level`, the outputs are reset. In the other phase, an output that has switched stays so. */
export interface Precharge {
  clock: string
  level: boolean
}

export interface CellBehaviour {
  kind: CellKind
  inputs: string[]
  outputs: OutputBehaviour[]
  storage?: Storage
  clockGate?: ClockGate
  precharge?: Precharge
  /** The inputs must never make this true. */
  contention?: LogicFunction
  /** Pairs of inputs that must be each other's complement. */
  opposites?: [string, string][]
}
