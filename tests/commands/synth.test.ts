import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { synthesizeStatic } from '../../src-main/engines/logic/synthesis/synthesize-static.ts'
import { readDesign } from '../../src-main/formats/design/read-design.ts'
import describeNetlist from '../../src-main/jobs/tasks/logic/describe-netlist.ts'
import { compareDesigns } from '../../src-main/engines/logic/proof/compare-designs.ts'
import { unobserved } from '../../src-main/model/run-context.ts'
import { genlibText, smallLibrary } from '../engines/logic/random-logic.ts'
import { cellwright, newFolder } from '../hosts/command-line.ts'

const folder = newFolder()
function file(name, text) {
  writeFileSync(join(folder, name), text)
  return join(folder, name)
}

const counter =
  'INPUT(en)\nOUTPUT(q1)\nOUTPUT(en)\nq0 = DFF(d0)\nq1 = DFF(d1)\nd0 = XOR(q0, en)\nc = AND(q0, en)\nd1 = XOR(q1, c)\n'

test('synth proves its netlist, and equiv tells it from a changed design', () => {
  const [design, library, output] = [
    file('counter.bench', counter),
    file('small.genlib', genlibText),
    join(folder, 'out'),
  ]
  const { status, json } = cellwright(['synth', design, '--liberty', library, '--dont-use', 'xor*', '-o', output])
  expect([status, json.equivalent, json.registers]).toEqual([0, true, 2])
  const verilog = readFileSync(join(output, 'design.v'), 'utf8')
  expect(verilog).toMatch(/flop q0_reg \(.ck\(clock\)/)
  expect(verilog).not.toContain('xor2')
  const changed = file('changed.bench', counter.replace('AND', 'OR'))
  const other = cellwright(['equiv', changed, join(output, 'design.v'), '--liberty', library])
  expect([other.status, other.json.equivalent, other.json.counterexample.output]).toEqual([1, false, 'q1.next'])
  expect(other.json.counterexample.inputs.en).not.toBe(other.json.counterexample.inputs.q0)
})

async function synthesize(text, options = {}) {
  const design = await readDesign([{ path: 'a.v', bytes: Buffer.from(text) }], { library: smallLibrary })
  const netlist = synthesizeStatic(design, smallLibrary, options, unobserved)
  const { verilog, mapped } = describeNetlist({ netlist, source: design, library: smallLibrary, frequency: 1e8 })
  expect((await compareDesigns(design, mapped, {}, unobserved)).status).toBe('equivalent')
  return { verilog, netlist, cells: netlist.modules.flatMap(({ instances }) => instances.map(({ cell }) => cell)) }
}

const redundant = (
  attribute,
) => `${attribute} module inner (input a, b, output y); and (t, a, b); or (y, t, a); endmodule
  module top (input a, b, output y); inner u (a, b, w); not (y, w); endmodule`

test('modules stay unless flattened, and a logic style protects their structure', async () => {
  expect((await synthesize(redundant(''))).netlist.modules).toHaveLength(2)
  expect((await synthesize(redundant(''), { flatten: true })).cells).toEqual(['inv'])
  expect((await synthesize(redundant('(* keep_hierarchy *)'), { flatten: true })).cells).toEqual(['inv', 'inner'])
  expect((await synthesize(redundant('(* logic_style = "pla" *)'), { flatten: true })).cells).toEqual(['inv', 'inner'])
  for (const style of ['direct', 'DATA_FLOW'])
    expect(
      (await synthesize(redundant(`(* logic_style = "${style}" *)`), { flatten: true })).netlist.modules,
    ).toHaveLength(2)
  expect((await synthesize(redundant('(* logic_style = "direct" *)'))).cells.length).toBeGreaterThan(2)
  await expect(synthesize(redundant('(* logic_style = "fast" *)'))).rejects.toThrow(/a.v:1: .*unknown-style/)
})

test('a kept net and an untouchable cell stay, and a source name is found again', async () => {
  const body = (
    wire,
    cell,
  ) => `module m (input a, b, c, output y, z); ${wire} wire n; ${cell} inv i (.a(a), .y(n)); not (k, n);
    nand (shared, k, b); nand (y, shared, c); nand (z, shared, a); endmodule`
  const free = await synthesize(body('', ''))
  expect(free.cells).toEqual(['nand2', 'nand2', 'nand2'])
  expect(free.verilog).toContain('.y(shared)')
  expect((await synthesize(body('(* keep *)', ''))).verilog).toMatch(/inv g\d+ \(.a\(a\), .y\(n\)\)/)
  expect((await synthesize(body('', '(* dont_touch *)'))).verilog).toContain('inv i (.a(a)')
})

test('RTL: enables, latches, falling edges and map_to', async () => {
  const { cells } =
    await synthesize(`(* map_to = "mux" *) module pick (input s, a, b, output y); assign y = s ? a : b; endmodule
    module m (input c, e, s, input [1:0] d, output reg [1:0] q, output reg l, output y);
    always @(negedge c) if (e) q <= d; always @* if (e) l = s; pick p (s, q[0], l, y); endmodule`)
  expect(cells[0]).toBe('mux')
  expect(cells.filter((cell) => cell === 'flop' || cell === 'latch').sort()).toEqual(['flop', 'flop', 'latch'])
})

test('RTL faults have their line', async () => {
  const module = (body) => synthesize(`module m (input c, r, a, output reg y);\n${body}\nendmodule`)
  await expect(module('always @* y = a +;')).rejects.toThrow(/a.v:2: .*syntax error/)
  await expect(module('always @(posedge c or posedge r) if (r) y <= 0; else y <= a;')).rejects.toThrow(
    /a.v:2: .*no usable flip-flop with asynchronous reset/,
  )
  await expect(module('wire w; always @* y = a & w;')).rejects.toThrow(/a.v:2: .*undriven.*net w/)
  await expect(module('wire w = a & y; always @* y = w | c;')).rejects.toThrow(/a.v:2: .*design.loop/)
  await expect(module('wire w; assign w = ~a; assign w = c & r; always @* y = w;')).rejects.toThrow(
    /a.v:2: .*two-drivers/,
  )
})
