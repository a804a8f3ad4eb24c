import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { compareDesigns } from '../../../src-main/engines/logic/proof/compare-designs.ts'
import { writeAiger } from '../../../src-main/formats/aiger/write-aiger.ts'
import { writeBlif } from '../../../src-main/formats/blif/write-blif.ts'
import { readDesign } from '../../../src-main/formats/design/read-design.ts'
import { readGateNetlist } from '../../../src-main/formats/verilog/read-netlist.ts'
import { writeGateNetlist } from '../../../src-main/formats/verilog/write-netlist.ts'
import { Aig } from '../../../src-main/model/logic/aig.ts'
import { flattenNetlist } from '../../../src-main/model/design/gate-netlist.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { smallLibrary, truthTable } from '../../engines/logic/random-logic.ts'

const read = (path, content, options = {}) =>
  readDesign([{ path, bytes: Buffer.from(content) }], { library: smallLibrary, ...options })
const tableOf = (design) => truthTable(Aig.from(design.logic))

/** Sum and carry of a, b and c. */
const fullAdder = '00 10 10 01 10 01 01 11'
const adders = {
  'a.blif': `.model top # a comment\n.inputs a b \\\n c\n.outputs s k\n.default_input_arrival 0 0
    .subckt half x=a y=b s=t c=u\n.subckt half x=t y=c s=s c=v\n.names u v k\n00 0\n.end
    .model half\n.inputs x y\n.outputs s c\n.names x y s\n01 1\n10 1\n.gate nand2 a=x b=y y=n\n.names n c\n0 1\n.end`,
  'a.bench':
    'INPUT(a)\nINPUT(b)\ninput( c )\nOUTPUT(s)\nOUTPUT(k)\nk = NAND(u, v)\ns = XOR(a, b, c)\nt = xor(a,b)\nu = NAND(a, b)\nv = NAND(t, c)',
  'a.pla': '.i 3\n.o 2\n.ilb a b c\n.ob s k\n100 10\n010 1~\n00\n1|10\n111 10\n11- 01\n1-1 01\n-11 01\n.e',
  'a.aag':
    'aag 10 3 0 2 7\n2\n4\n6\n18\n21\n20 9 15\n8 2 4\n10 3 5\n12 9 11\n14 12 6\n16 13 7\n18 15 17\ni0 a\ni1 b\ni2 c\no0 s\no1 k\nc\nnote',
  'a.v': `\`timescale 1ns/1ps
    module top (a, b, c, s, k); input a, b, c; output s, k; wire [1:0] w; /* two\nlines */
    half h0 ({a, b}, {w[0], \\t[0] }); half h1 (.in({\\t[0] , c}), .out({w[1], s})); or #1 (k, w[0], w[1]); endmodule
    module half (input [0:1] in, output [1:0] out); wire n;
    xor2 g (.a(in[0]), .b(in[1]), .y(n)); and (out[1], in[0], in[1], 1'b1); assign out[0] = n; endmodule`,
}

describe.each(Object.entries(adders))('%s', (path, text) => {
  test('is a full adder, also gzipped, with Windows line ends and with no ending', async () => {
    expect(tableOf(await read(path, text))).toBe(fullAdder)
    expect(tableOf(await read('design', gzipSync(`\ufeff${text.replaceAll('\n', '\r\n')}`)))).toBe(fullAdder)
  })

  test('cut short anywhere, it is read or refused, and is never a fault', async () => {
    for (let length = 0; length < (path === 'a.v' ? 0 : text.length); length += 3)
      await read(path, text.slice(0, length)).catch((error) => expect(error.name).toBe('InputError'))
    for (let length = 0; length < (path === 'a.v' ? text.length : 0); length += 3)
      try {
        readGateNetlist([{ path, text: text.slice(0, length) }])
      } catch (error) {
        expect(error.name).toBe('InputError')
      }
  })
})

test('hierarchy, names and lines are kept, and an unknown directive is a warning', async () => {
  const warnings = []
  const design = await read('a.blif', adders['a.blif'], { warn: (diagnostic) => warnings.push(diagnostic) })
  expect(design.hierarchy.map(({ name }) => name)).toEqual(['half', 'top'])
  expect(design.signals.lines[design.signals.names.indexOf('k')]).toBe(8)
  expect(warnings).toMatchObject([{ code: 'blif.ignored', place: { line: 5 } }])
})

test('a netlist is the same after writing, nested or flat', async () => {
  const text = adders['a.v']
    .replace(/or #1.*?;/, 'nor2 o (.a(w[0]), .b(w[1]), .y(m)); inv i (.a(m), .y(k));')
    .replace(/and \(.*?;/, 'nand2 p (.a(in[0]), .b(in[1]), .y(m)); inv q (.a(m), .y(out[1]));')
  const netlist = readGateNetlist([{ path: 'a.v', text }])
  const flat = flattenNetlist(netlist)
  expect(flat.instances.map(({ name }) => name)).toContain('h1/g')
  for (const modules of [netlist.modules, [flat]])
    expect(tableOf(await read('b.v', writeGateNetlist({ top: 'top', modules })))).toBe(fullAdder)
})

test('registers come back from BLIF and from AIGER', async () => {
  const design = await read(
    'a.blif',
    '.model m\n.inputs a\n.outputs q a\n.latch d q 1\n.latch q r\n.names a r d\n10 1\n01 1\n',
  )
  for (const again of [await read('b.blif', writeBlif(design)), await read('b.aig', writeAiger(design))]) {
    expect(again.registers.map(({ name, initial }) => [name, initial])).toEqual([
      ['q', true],
      ['r', undefined],
    ])
    expect((await compareDesigns(design, again, {}, unobserved)).status).toBe('equivalent')
  }
})

test("external don't cares count only when asked for", async () => {
  const head = '.model m\n.inputs a b\n.outputs y\n.names a b y\n'
  const [a, b] = [
    await read('a.blif', `${head}11 1\n.exdc\n.names a b y\n10 1\n.end`),
    await read('b.blif', `${head}1- 1`),
  ]
  expect((await compareDesigns(a, b, {}, unobserved)).counterexample).toEqual({
    output: 'y',
    inputs: { a: 1, b: 0 },
    values: [0, 1],
  })
  expect((await compareDesigns(a, b, { useDontCares: true }, unobserved)).status).toBe('equivalent')
})

const module = (body) => `module m (input a, output y);\n${body}\nendmodule`
test.each([
  ['a.bench', 'INPUT(a)\nOUTPUT(y)\ny = AND(a, z)\nz = NOT(y)', /a.bench:3: .*design.loop.*y, z/],
  ['a.bench', 'INPUT(a)\nOUTPUT(y)\ny = AND(a, z)', /a.bench:3: .*design.undriven.*net z/],
  [
    'a.blif',
    '.inputs a\n.outputs y\n.names a y\n1 1\n.names a y\n0 1',
    /a.blif:5: .*design.two-drivers.*net y.*line 3/,
  ],
  ['a.blif', '.inputs a\n.outputs y\n.subckt lost x=a y=y', /a.blif:3: .*design.unknown-cell.*lost/],
  ['a.blif', '.inputs a\n.outputs y\n.names a y\n11 1', /a.blif:4: .*blif.syntax/],
  ['a.aag', 'aag 2 0 0 1 2\n2\n2 4 1\n4 2 1\n', /design.loop/],
  ['a.v', module('lost u (.a(a), .y(y));'), /a.v:2: .*design.unknown-cell.*lost/],
  ['a.v', module('inv u (.in(a), .y(y));'), /a.v:2: .*inv has no pin in/],
  ['a.v', module('nand2 u (.a(a), .y(y));'), /a.v:2: .*design.undriven.*u\.b/],
  ['a.v', module('inv u (.a(a), .y(y));\ninv v (.a(a), .y(y));'), /a.v:3: .*design.two-drivers/],
  ['a.v', `${module('n u (y, y);')}\nmodule n (input a, output y); not (y, a); endmodule`, /a.v:\d: .*design.loop/],
  ['a.v', module('m u (a, y);'), /design.recursive/],
  ['a.txt', 'hello', /design.unknown-format/],
])('%s: fault %# is named with its place', async (path, text, message) => {
  await expect(read(path, text)).rejects.toThrow(message)
})
