/** Combinational logic on custom cells. Nets are numbers. */
import type { Cell } from '../cells/circuit.ts'

export interface CustomInstance {
  /** An index into `cells`. */
  cell: number
  /** By signal port. */
  pins: Record<string, number>
}

export interface CustomLogic {
  /** Each distinct gate once. */
  cells: Cell[]
  /** Drivers before their loads. */
  instances: CustomInstance[]
  /** Nets 0 to `inputs - 1` are the inputs, and net `inputs` is the clock: precharge while low, evaluate while high. */
  inputs: number
  netCount: number
  outputs: number[]
  /** By net: its level after precharge, or -1 for one that only follows the inputs. */
  rest: number[]
  /** The clock and its complements. */
  clockNets: number[]
}
