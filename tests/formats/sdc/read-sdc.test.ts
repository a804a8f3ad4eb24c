import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { constraintsOf, netlistOf } from '../../engines/timing/toy-library.ts'
import { newFolder } from '../../hosts/command-line.ts'

const netlist = netlistOf(`module part (c, a, y); input c, a; output y; dff bit (.C(c), .D(a), .Q(y)); endmodule
  module top (clk, data, out); input clk; input [2:0] data; output out;
  part u (clk, data[0], n); dff \\state[1] (.C(clk), .D(n), .Q(q)); nand3_1 g (.A(q), .B(data[1]), .C(data[2]), .Y(out)); endmodule`)
const read = (text) => constraintsOf(netlist, text)

test.each([
  ['expr 7 / 2', '3'],
  ['expr {7 / 2.0 + 2 ** 3 ** 0}', '5.5'],
  ['expr -7 % 3', '2'],
  ['set a 4.0; expr {$a * 2}', '8.0'],
  ['expr {1 || [error no] ? max(1, 2) * (3 - 1) : 1 / 0}', '4'],
  ['set x(b) 3; set k b; set y "$x($k)${k}\\$"', '3b$'],
  ['set s 0; foreach {a b} {1 2 3 4} { incr s [expr $a * $b] }; set s', '14'],
  [
    'for {set i 0} {$i < 9} {incr i} { if {$i == 1} continue elseif {$i > 3} { break } else { lappend l $i } }; join $l -',
    '0-2-3',
  ],
  ['proc twice {a {b 2}} { global g; return [expr {$a * $b + $g}] }; set g 1; twice 5', '11'],
  ['lindex [lreplace [list a {b c} d] 0 0] end-1', 'b c'],
  ['llength [concat {a b} [list {*}{c d}] \\\n e]', '5'],
  ['format %s_%02d [string toupper a] 7', 'A_07'],
])('Tcl: %s', (script, value) => {
  expect(read(`# A comment \\\n goes on\ncreate_clock -period 1 -name [${script}]`).constraints.clocks[0].name).toBe(
    value,
  )
})

test.each([
  ['data[1]', ['data[1]']],
  ['[get_ports data]', ['data[2]', 'data[1]', 'data[0]']],
  ['[get_ports {d*[0] c?k}]', ['data[0]', 'clk']],
  ['[get_cells *]', ['u', 'state[1]', 'g']],
  ['[get_cells {state\\[1\\]}]', ['state[1]']],
  ['[get_cells -hier b*]', ['u/bit']],
  ['[get_pins */D]', ['state[1]/D']],
  ['[get_pins u/*/C]', ['u/bit/C']],
  ['[all_registers -data_pins]', ['state[1]/D', 'u/bit/D']],
  ['[get_pins -of_objects [get_cells g] -filter {direction == output}]', ['g/Y']],
  ['[remove_from_collection [all_inputs] [get_ports data*]]', ['clk']],
  ['[lreplace [all_inputs] [lsearch [all_inputs] [get_ports clk]] 1]', ['data[1]', 'data[0]']],
  ['[list [get_ports clk] [all_outputs]]', ['clk', 'out']],
])('the query %s', (query, names) => {
  const { constraints, warnings } = read(`set_false_path -to ${query}`)
  expect(constraints.exceptions[0].to.objects.map(({ name }) => name)).toEqual(names)
  expect(warnings).toEqual([])
})

test('generated clocks take their edges from their master, in the units that are set', () => {
  const { clocks } = read(`set_units -time ps; create_clock -period 8000 clk
    create_generated_clock -name a -source clk -divide_by 2 -invert u/y
    create_generated_clock -name b -source u/bit/C -multiply_by 2 -duty_cycle 25 g/Y
    create_generated_clock -name c -source clk -edges {2 3 8} g/A`).constraints
  const shapes = clocks.map(({ period, edges }) => [period, ...edges].map((time) => Math.round(time * 1e9)))
  expect(shapes).toEqual([
    [8, 0, 4],
    [16, 8, 16],
    [4, 0, 1],
    [24, 4, 8],
  ])
})

test('what is unsupported or matches nothing is a warning with its line, and never widens an exception', () => {
  const { constraints, warnings } = read(
    'set_ideal_network clk\nforeach p {a} {\n\n  set_false_path -from [get_ports nothing*] -to out\n}\nset_false_path -sometimes -to out',
  )
  expect(constraints.exceptions).toEqual([])
  expect(warnings.map(({ code, place }) => `${code} ${place.line}`)).toEqual([
    'sdc.unsupported 1',
    'sdc.no-match 4',
    'sdc.no-match 4',
    'sdc.unsupported 6',
  ])
})

test('a script can run no program and touch no file', () => {
  const file = join(newFolder(), 'made')
  const { warnings } = read(`exec touch ${file}\nopen ${file} w\nsource ${file}\nfile mkdir ${file}`)
  expect(warnings.map(({ code }) => code)).toEqual([
    'sdc.unsupported',
    'sdc.unsupported',
    'sdc.missing-source',
    'sdc.unsupported',
  ])
  expect(existsSync(file)).toBe(false)
})

test.each([
  ['\ncreate_clock -period $missing clk', /sdc:2: .*missing is not set/],
  ['\n\nset a [list {b', /sdc:3: .*closing } is missing/],
  ['create_clock -period fast clk', /"fast" is not a number/],
  ['create_clock -period 0 clk', /period above 0/],
  ['proc f {} { f }; f', /nested too deeply/],
  ['set a x; while 1 { set a $a$a }', /too long/],
  ['while 1 {}', /does not end/],
])('%s is refused', (script, message) => {
  expect(() => read(script)).toThrow(message)
})
