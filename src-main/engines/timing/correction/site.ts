/** Where moves are proposed: a net and its driver, with all that a proposal may consult. */
import type { TimingState } from '../sta/timing-state.ts'
import type { CellCatalogue } from './cell-catalogue.ts'
import type { MoveEvaluator } from './move-evaluator.ts'
import type { Net, NetlistEditor, Pin } from './netlist-editor.ts'

export interface Site {
  net: Net
  state: TimingState
  editor: NetlistEditor
  cells: CellCatalogue
  evaluator: MoveEvaluator
  /** The delay of this net that a unit of area is worth. */
  areaPrice: number
}

export function loadOf({ state: { wires } }: Site, { copies }: Net): number {
  return copies.reduce((most, copy) => Math.max(most, (wires.loads[4 * copy] + wires.loads[4 * copy + 1]) / 2), 0)
}

export function loadOfPins(pins: Pin[]): number {
  return pins.reduce((sum, { gate, at }) => sum + gate.cell.pins[at].capacitance[0], 0)
}
