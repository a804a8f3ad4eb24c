/** A timer for a placed design, which follows its edits and moves. */
import type { Library } from '../../../model/cells/liberty.ts'
import type { TimingConstraints } from '../../../model/timing/timing-constraints.ts'
import type { Circuit } from '../../timing/sta/circuit.ts'
import { Timer } from '../../timing/sta/timer.ts'
import type { TimingOptions } from '../../timing/sta/timing-state.ts'

export interface PlacedTimerOptions extends Omit<TimingOptions, 'wiring'> {
  /** Of a nanometre of wire, in farads (0.2 fF/µm) and ohms (1 Ω/µm). */
  capacitance?: number
  resistance?: number
}

/** For a design that has its clock trees. A virtual clock stays ideal. */
export function withPropagatedClocks(constraints: TimingConstraints): TimingConstraints {
  const clocks = constraints.clocks.map((clock) => (clock.sources.length ? { ...clock, propagated: true } : clock))
  return { ...constraints, clocks }
}

/** Each net is an estimated Steiner tree. Close the timer when it is of no more use. */
export function placedTimer(
  circuit: Circuit,
  constraints: TimingConstraints,
  library: Library,
  { capacitance = 0.2e-18, resistance = 1e-3, ...options }: PlacedTimerOptions = {},
): Timer {
  return new Timer(circuit, constraints, library, {
    ...options,
    wiring: { placed: { capacitance, resistance, isSteiner: true } },
  })
}
