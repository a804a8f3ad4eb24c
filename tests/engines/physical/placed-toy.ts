/** Designs on the toy library, placed and timed. */
import { makeFloorplan } from '../../../src-main/engines/physical/placement/floorplan.ts'
import { placeCells } from '../../../src-main/engines/physical/placement/place-cells.ts'
import { placedTimer } from '../../../src-main/engines/physical/repair/placed-timer.ts'
import { Circuit } from '../../../src-main/engines/timing/sta/circuit.ts'
import { timedMasters } from '../../../src-main/engines/timing/sta/timed-masters.ts'
import { readLef } from '../../../src-main/formats/lef/read-lef.ts'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import { elaborate } from '../../../src-main/model/design/design-netlist.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { constraintsOf, libraryText, netlistOf } from '../timing/toy-library.ts'
import { lefText } from './toy-lef.ts'

const lef = readLef([{ path: 'toy.lef', text: lefText }])
/** With 2 fF on each pin of a register. */
export const library = readLiberty(
  libraryText.replace(/pin \([CD]\) \{ direction : input;(?= (clock|timing))/g, '$& capacitance : 0.002;'),
  'toy.lib',
)
export const times = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join('\n')

export async function placed(
  verilog,
  sdc,
  { cells = library, utilization = 0.4, isTimingDriven = false, ...options } = {},
) {
  const [netlist, masters] = [netlistOf(verilog), timedMasters(cells, lef)]
  const circuit = new Circuit(elaborate(netlist, masters, lef), masters)
  const { design } = circuit
  makeFloorplan(design, { utilization, tapDistance: 0 })
  const timer = placedTimer(circuit, constraintsOf(netlist, sdc).constraints, cells)
  await placeCells(
    design,
    { effort: 'quick', seed: 1, flipOnly: false, timer: isTimingDriven ? timer : undefined, ...options },
    unobserved,
  )
  timer.update()
  return { design, timer, netlist, circuit }
}
