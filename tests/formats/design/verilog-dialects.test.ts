import { expect, test } from 'vitest'
import { readDesign } from '../../../src-main/formats/design/read-design.ts'
import { readGateNetlist } from '../../../src-main/formats/verilog/read-netlist.ts'
import { writeGateNetlist } from '../../../src-main/formats/verilog/write-netlist.ts'
import { Aig } from '../../../src-main/model/logic/aig.ts'
import { smallLibrary, truthTable } from '../../engines/logic/random-logic.ts'

const netlistOf = (text) => readGateNetlist([{ path: 'a.v', text }])
const read = (text, options) =>
  readDesign([{ path: 'a.v', bytes: Buffer.from(text) }], { library: smallLibrary, ...options })

const escaped = (gate) => String.raw`module \top.v1 (\a[0] , \module , \y/z );
  input \a[0] , \module ; output [0:0] \y/z ; wire [1:0] w; wire \w[1] , \1'b0 , \//n , \(*x ;
  \inv \u[0].g  (.\a (\a[0] ), .y(\w[1] ));
  inv \endmodule (.a(\module ${'\t'}), .y(\w [1]));
  ${gate}
  assign \(*x = \//n , \1'b0 = \(*x , \y/z [0] = \1'b0
  ;
endmodule`
const [nand, behaviour] = [
  String.raw`nand2 g (.a(\w[1] ), .b(w[1]), .y(\//n ));`,
  String.raw`assign \//n = ~(\w[1] & w[1]);`,
]

test.each([
  ['a netlist', escaped(nand)],
  ['a netlist that was written again', writeGateNetlist(netlistOf(escaped(nand)))],
  ['RTL', escaped(behaviour).replaceAll('//n', 'n').replaceAll('(*x', 'x')],
])('escaped names in %s are names, and no keywords, bits, constants or comments', async (_, text) => {
  const design = await read(text, { top: 'top.v1' })
  expect([design.name, design.inputs, truthTable(Aig.from(design.logic))]).toEqual([
    'top.v1',
    ['a[0]', 'module'],
    '0 1 1 1',
  ])
})

test('a netlist stays a netlist under conditions', () => {
  const text = `module m (\n\`ifdef USE_POWER_PINS\n inout VPWR, // \`endif\n\`ifdef X\n\`else\n\`endif\n\`endif\n input a, output y);
    \`ifndef SYNTHESIS\n initial $stop; \`elsif FAST\n fast g (a, y); \`else\n slow g (a, y); \`endif\nendmodule`
  expect(netlistOf(text).modules[0]).toMatchObject({
    ports: [{ name: 'a' }, { name: 'y' }],
    instances: [{ cell: 'slow', line: 12 }],
  })
  expect(netlistOf(`\`define FAST\n\`define USE_POWER_PINS\n${text}`).modules[0]).toMatchObject({
    ports: { length: 3 },
    instances: [{ cell: 'fast' }],
  })
})

test('tap cells, which have no connections, need no definition', async () => {
  const warnings = []
  const text = 'module m (input a, output y); inv g (.a(a), .y(y));\ntap t1 (); tap t2 (); endmodule'
  expect(truthTable(Aig.from((await read(text, { warn: (found) => warnings.push(found) })).logic))).toBe('1 0')
  expect(warnings).toMatchObject([{ code: 'design.unconnected-cell', place: { line: 2 } }])
})
