/** A library whose delays are straight lines, so that tests can work out every time by hand. In ns and pF. */
import { Circuit } from '../../../src-main/engines/timing/sta/circuit.ts'
import { libertyCells } from '../../../src-main/engines/timing/sta/liberty-cells.ts'
import { Timer } from '../../../src-main/engines/timing/sta/timer.ts'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import { readSdc } from '../../../src-main/formats/sdc/read-sdc.ts'
import { readGateNetlist } from '../../../src-main/formats/verilog/read-netlist.ts'
import timeDesign from '../../../src-main/jobs/tasks/timing/time-design.ts'

/** The delay is `intrinsic + perLoad * load + perSlew * slew`, and the slew is `perLoad * load`. */
function tables(intrinsic, perLoad, perSlew) {
  const delay = `(line) { values("${intrinsic}, ${intrinsic + perLoad}", "${intrinsic + perSlew}, ${intrinsic + perLoad + perSlew}"); }`
  const slew = `(line) { values("0, ${perLoad}", "0, ${perLoad}"); }`
  return `cell_rise ${delay} cell_fall ${delay} rise_transition ${slew} fall_transition ${slew}`
}

function gate(name, logic, intrinsic, size, perSlew = 0.2) {
  const inputs = [...new Set(logic.match(/[A-D]/g))]
  const capacitance = name.startsWith('buf') ? 0.001 + 0.0005 * size : 0.002 * size
  const arcs = inputs.map(
    (pin, at) => `timing () { related_pin : ${pin}; ${tables(intrinsic * (1 + 0.2 * at), 8 / size, perSlew)} }`,
  )
  return `cell (${name}) { area : ${(inputs.length + (logic[0] === '!' ? 1 : 2)) * (0.5 + size / 2)};
    ${inputs.map((pin) => `pin (${pin}) { direction : input; capacitance : ${capacitance}; }`).join('\n')}
    pin (Y) { direction : output; function : "${logic}"; ${arcs.join('\n')} } }`
}

const check = (type, value, pin = 'C') =>
  `timing () { related_pin : ${pin}; timing_type : ${type}; rise_constraint (scalar) { values("${value}"); } fall_constraint (scalar) { values("${value}"); } }`

const gates = {
  inv: ['!A', 0.02],
  buf: ['A', 0.07],
  nand2: ['!(A&B)', 0.03],
  nor2: ['!(A|B)', 0.05],
  and2: ['A&B', 0.09],
  nand3: ['!(A&B&C)', 0.045],
  aoi21: ['!((A&B)|C)', 0.06],
  nand2b: ['!(!A&B)', 0.07],
  xor2: ['A^B', 0.1],
  mux2: ['(A&!C)|(B&C)', 0.15],
}

export const libraryText = `library (toy) { time_unit : "1ns"; capacitive_load_unit (1, pf); default_max_transition : 0.6;
  lu_table_template (line) { variable_1 : input_net_transition; variable_2 : total_output_net_capacitance; index_1 ("0, 1"); index_2 ("0, 1"); }
  ${Object.entries(gates)
    .flatMap(([name, [logic, intrinsic]]) => [1, 2, 4].map((size) => gate(`${name}_${size}`, logic, intrinsic, size)))
    .join('\n')}
  cell (zero) { area : 1; pin (Y) { direction : output; function : "0"; } }
  cell (one) { area : 1; pin (Y) { direction : output; function : "1"; } }
  cell (wait) { area : 9; dont_use : true; pin (A) { direction : input; }
    pin (Y) { direction : output; function : "A"; timing () { related_pin : A; ${tables(1, 0, 0)} } } }
  cell (pick) { area : 9; dont_use : true; pin (A, B, C) { direction : input; }
    pin (Y) { direction : output; function : "(A&!C)|(B&C)"; timing () { related_pin : "A B C"; ${tables(0.5, 0, 0)} } } }
  cell (dff) { area : 16; ff (S, SN) { clocked_on : C; next_state : D; clear : R; }
    pin (C) { direction : input; clock : true; ${check('min_pulse_width', 0.4)} }
    pin (D) { direction : input; ${check('setup_rising', 0.1)} ${check('hold_rising', 0.05)} }
    pin (R) { direction : input; ${check('recovery_rising', 0.2)} ${check('removal_rising', 0.15)} }
    pin (Q) { direction : output; function : S; timing () { related_pin : C; timing_type : rising_edge; ${tables(0.3, 4, 0)} } } }
  cell (latch) { area : 12; latch (S, SN) { enable : C; data_in : D; }
    pin (C) { direction : input; clock : true; }
    pin (D) { direction : input; ${check('setup_falling', 0.1)} ${check('hold_falling', 0.05)} }
    pin (Q) { direction : output; function : S; timing () { related_pin : C; timing_type : rising_edge; ${tables(0.3, 0, 0)} }
      timing () { related_pin : D; timing_sense : positive_unate; ${tables(0.2, 0, 0)} } } }
}`

export const library = readLiberty(libraryText, 'toy.lib')
export const cells = libertyCells(library)

export const netlistOf = (text) => readGateNetlist([{ path: 'design.v', text }])
export const constraintsOf = (netlist, text) => readSdc({ path: 'design.sdc', text }, netlist, library)

export function timerOf(netlist, sdc) {
  return new Timer(new Circuit(netlist, cells), constraintsOf(netlist, sdc).constraints, library)
}

/** The report, with `slacks` as `[setup, hold]` by endpoint, to the picosecond. */
export function time(verilog, sdc, more = {}) {
  const { report, warnings } = timeDesign({
    netlist: netlistOf(verilog),
    library,
    sdc: { path: 'design.sdc', text: sdc },
    period: 1e-8,
    paths: 5,
    ...more,
  })
  const rounded = (slack) => slack && Math.round(slack * 1000) / 1000 + 0
  const slacks = Object.fromEntries(
    report.endpoints.map(({ name, setupSlack, holdSlack }) => [name, [setupSlack, holdSlack].map(rounded)]),
  )
  return { ...report, slacks, warnings }
}
