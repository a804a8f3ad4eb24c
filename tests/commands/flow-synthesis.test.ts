/** Synthesis of what real flows write: kept cells, black boxes, supply cells and SystemVerilog. */
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { libraryText } from '../engines/timing/toy-library.ts'
import { folderWith, run } from './in-process.ts'

async function synth(text, more = {}, options = {}) {
  const path = folderWith({ 'top.sv': text, 'toy.lib': libraryText, ...more })
  const inputs = {
    liberty: [path('toy.lib')],
    top: 'top',
    effort: 'quick',
    ...(more['top.sdc'] && { sdc: [path('top.sdc')] }),
  }
  const report = await run('synth', { design: [path('top.sv')], ...inputs, output: path('out'), ...options })
  return { ...report, path, verilog: report.status < 2 && readFileSync(path('out/design.v'), 'utf8') }
}

const top = (body) => `module top (input clk, a, b, output y);\n${body}\nendmodule\n`

test('kept cells stay, even one that drives nothing', async () => {
  const body =
    '(* keep *) inv_2 first (.A(a), .Y(m)); (* keep = "true" *) inv_4 second (.A(m), .Y(y)); (* keep *) buf_1 spare (.A(b));'
  const { status, verilog } = await synth(top(body))
  expect(status).toBe(0)
  for (const instance of ['inv_2 first', 'inv_4 second', 'buf_1 spare']) expect(verilog).toContain(instance)
})

test.each(['', 'always @* ;'])('a ring of kept cells stays, and so do the cells of a kept module %s', async (rtl) => {
  const pair = 'module pair (input a, output y); inv_2 i (.A(a), .Y(m)); inv_4 j (.A(m), .Y(y)); endmodule'
  const ring = `(* keep *) nand2_2 gate (.A(a), .B(y), .Y(n)); (* keep *) pair p (.a(n), .y(y)); ${rtl}`
  const { status, verilog } = await synth(`${pair}\n${top(ring)}`)
  expect(status).toBe(0)
  for (const instance of ['nand2_2 gate', 'inv_2 i', 'inv_4 j']) expect(verilog).toContain(instance)
})

const memory = `(* blackbox *) module ram (input clk, input [1:0] d, output [1:0] q); endmodule
  ${top('wire [1:0] q; ram store (.clk(clk), .d({a & b, a}), .q(q)); assign y = q[0] ^ q[1];')}`

test('a black box stays, and the logic on both sides of it is proved', async () => {
  const { status, json, verilog, path } = await synth(memory)
  expect([status, json.equivalent]).toEqual([0, true])
  expect(verilog).toMatch(/ram store \(/)
  const changed = folderWith({ 'top.sv': memory.replace('a & b', 'a | b') })('top.sv')
  const options = { first: changed, second: path('out/design.v'), liberty: [path('toy.lib')], top: 'top' }
  expect((await run('equiv', options)).json.equivalent).toBe(false)
})

test('timing around a black box is incomplete, until a library describes it', async () => {
  const sdc = { 'top.sdc': 'create_clock -period 5 clk\nset_input_delay 0 {a b}\nset_output_delay 0 y' }
  expect(await synth(memory, sdc)).toMatchObject({ status: 1, json: { leftOut: [{ code: 'timing.black-box' }] } })
  const value = (kinds, time) => kinds.map((kind) => `${kind} (scalar) { values ("${time}"); }`).join(' ')
  const macro = folderWith({
    'ram.lib': `library (ram) { time_unit : "1ps"; type (two) { bit_width : 2; bit_from : 1; bit_to : 0; }
      cell (ram) { area : 900; pin (clk) { direction : input; clock : true; } bus (d) { bus_type : two; direction : input; }
        bus (q) { bus_type : two; direction : output;
          timing () { related_pin : clk; timing_type : rising_edge; ${value(['cell_rise', 'cell_fall'], 6000)} } } } }`,
    'toy.lib': libraryText,
  })
  const { status, json, verilog } = await synth(memory, sdc, { liberty: [macro('toy.lib'), macro('ram.lib')] })
  expect([status, json.incomplete]).toEqual([1, undefined])
  expect(verilog).toMatch(/ram store \(/)
  expect(json.worstSlack).toBeLessThan(-1)
})

test('a cell with only supply pins is passed over, and any other unknown cell is not', async () => {
  expect((await synth(top('decap_3 fill (.VPWR(VPWR), .VGND(VGND)); tap t (); assign y = a;'))).status).toBe(0)
  expect((await synth(top('decap_3 fill (.VPWR(VPWR), .Y(y));'))).status).toBe(2)
})

test('packages, imports and array ports', async () => {
  const path = folderWith({
    'new.sv': `package sizes; localparam int W = 3; typedef logic [W-1:0] word_t; typedef enum logic {ADD, MASK} op_t; endpackage
      module unit import sizes::*; (input word_t d [2], input op_t op, output word_t y);
        always_comb y = op == ADD ? d[0] + d[1] : d[0] & ~d[1];
      endmodule
      module top (input logic [sizes::W-1:0] a, b, input logic op, output logic [sizes::W-1:0] y);
        import sizes::W;
        logic [W-1:0] both [2]; assign both[0] = a; assign both[1] = b;
        unit u (.d(both), .op, .y);
      endmodule`,
    'old.v': 'module top (input [2:0] a, b, input op, output [2:0] y); assign y = op ? a & ~b : a + b; endmodule',
  })
  const { json } = await run('equiv', { first: path('new.sv'), second: path('old.v'), top: 'top' })
  expect(json.equivalent).toBe(true)
})

test('a form that cannot be read is named', async () => {
  const { json } = await synth(`\nclass packet; int size; endclass\n${top('assign y = a;')}`)
  expect(json.error).toMatchObject({
    message: expect.stringMatching(/class.*unsupported form|unsupported form.*class/),
    place: { line: 2 },
  })
})

test('so is a name in another scope', async () => {
  const inner = 'module inner (input a, output y); wire n = ~a; assign y = n; endmodule\n'
  const { json } = await synth(inner + top('inner u (a, m); assign y = u.n & b;'))
  expect(json.error).toMatchObject({ message: expect.stringContaining('unsupported form: u.n'), place: { line: 3 } })
})

test('an unknown attribute makes the run incomplete, and a note of origin does not', async () => {
  const { status, json } = await synth(
    top('(* src = "a.v:1" *) wire n = a & b;\n(* triplicate *) wire m = ~n; assign y = m;'),
  )
  expect([status, json.leftOut]).toMatchObject([1, [{ code: 'verilog.unknown-attribute', line: 3 }]])
})
