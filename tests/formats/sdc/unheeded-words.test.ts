import { expect, test } from 'vitest'
import { constraintsOf, netlistOf } from '../../engines/timing/toy-library.ts'

const netlist = netlistOf(`module top (clk, a, y, z); input clk, a; output y, z;
  dff r (.C(clk), .D(a), .Q(y)); inv_1 g (.A(y), .Y(z)); endmodule`)
const read = (text) => constraintsOf(netlist, `create_clock -period 1 clk\n${text}`)

test.each([
  'set_output_delay 0.5 -clock clk [get_ports y] [get_ports z]',
  'set_load 0.1 y z',
  'set_max_delay 0.1 -to y z',
  'set_false_path -to y z',
  'set_case_analysis 0 a clk',
  'set_clock_uncertainty -setup 0.1 clk clk',
])('a word too many is warned of: %s', (line) => {
  expect(read(line).warnings).toMatchObject([{ code: 'sdc.extra-words', place: { line: 2 } }])
})

test.each([
  ['string match -nocase A* abc', '1'],
  ['string equal -nocase CLK clk', '1'],
  ['string trim __a_b_ _', 'a_b'],
])('Tcl: %s', (script, value) => {
  expect(read(`create_clock -period 1 -name [${script}]`).constraints.clocks[1].name).toBe(value)
})

test('an option of string that is not known is an error, not an operand', () => {
  expect(() => read('string equal -length 1 ab ac')).toThrow('string equal -length')
})
