/** Files that pass each limit, mostly small ones that would expand without end. Run as a program, it prints what each gave. */
import { constants, deflateRawSync, gzipSync } from 'node:zlib'
import Sqlite from 'better-sqlite3'
import { join } from 'node:path'
import { readDesign } from '../../src-main/formats/design/read-design.ts'
import { readGds } from '../../src-main/formats/gds/read-gds.ts'
import { readCells } from '../../src-main/formats/spice/read-cells.ts'
import { builtInTechnology } from '../../src-main/formats/technology/built-in.ts'
import { elaborate } from '../../src-main/formats/verilog/elaborate.ts'
import { Project } from '../../src-main/project/project.ts'
import { gdsStream, tile } from '../formats/gds/stream.ts'
import { newFolder } from '../hosts/command-line.ts'
import { bookshelf, def } from './placement-samples.ts'
import { readers } from './readers.ts'

const sky130 = builtInTechnology('sky130')
const each = (count, one) => Array.from({ length: count }, (_, at) => one(at)).join('\n')
const nested = (open, inside, close, depth = 100_000) => open.repeat(depth) + inside + close.repeat(depth)
const read = (format, text) => readers[format].read(Buffer.from(text))
const gds = (structures) => readGds(gdsStream(structures), sky130, 'file')
const placing = (name) => ({ reference: [], referenceName: name, points: [0, 0] })

function deflatedZeros(mebibytes) {
  const block = deflateRawSync(Buffer.alloc(2 ** 20), { finishFlush: constants.Z_FULL_FLUSH })
  return Buffer.concat([Buffer.from('789c', 'hex'), ...Array(mebibytes).fill(block)])
}

function spice(text, included) {
  const readInclude = (path) => ({ path, text: included(+path) })
  const [failure] = readCells([{ path: 'file', text }], sky130, { readInclude, select: ['c0'] }).failures
  if (failure) throw failure
}
const transistor = (fields) => `.subckt c0 a vdd vss\nM1 a a vss vss nfet l=1u ${fields}\n.ends\n`
const subcircuits = (depth, uses) =>
  each(depth, (at) => `.subckt c${at} a\n${at + 1 < depth ? each(uses, (use) => `X${use} a c${at + 1}`) : ''}\n.ends`)
const modules = (depth, uses) =>
  each(depth, (at) => `module c${at} (input a); ${each(uses, (use) => `c${at + 1} u${use} (a);`)} endmodule`)
const models = (depth, uses) => each(depth, (at) => `.model c${at}\n${each(uses, () => `.subckt c${at + 1}`)}\n.end`)
const verilog = (body) => read('Verilog', `module m (input a); ${body} endmodule`)
const rtl = (text, includes = []) => readDesign([{ path: 'a.v', bytes: Buffer.from(text) }], { includes })
const liberty = (cell) =>
  read('Liberty', `library (l) { type (t) { bit_from : 65535; bit_to : 0; } cell (c) { ${cell} } }`)

/** By name: the code that must refuse it, and the reading. */
export const oversized = {
  'gzip: size': [
    'file.too-large',
    () => read('SPICE', Buffer.concat(Array(9000).fill(gzipSync(Buffer.alloc(2 ** 20))))),
  ],
  'SPICE: statements': ['spice.limit', () => spice('x\n'.repeat(5_000_001))],
  'SPICE: statements by includes': ['spice.limit', () => spice('.include 1\n'.repeat(6000), () => 'x\n'.repeat(1000))],
  'SPICE: include depth': ['spice.limit', () => spice('.include 1', (at) => `.include ${at + 1}`)],
  'SPICE: includes in all': [
    'spice.limit',
    () => spice('.include 1', (at) => (at < 30 ? `.include ${at + 1}\n`.repeat(9) : '')),
  ],
  'SPICE: nested definitions': ['spice.limit', () => spice(nested('.subckt c0 a\n', '', '.ends\n'))],
  'SPICE: hierarchy depth': ['spice.limit', () => spice(subcircuits(20_000, 1))],
  'SPICE: expansion': ['spice.limit', () => spice(subcircuits(60, 2))],
  'SPICE: multiplier': ['spice.limit', () => spice(transistor('w=1u m=1e12'))],
  'SPICE: expression depth': ['spice.limit', () => spice(transistor(`w=${nested('(', '1', ')')}`))],
  'SPICE: function calls': [
    'spice.limit',
    () =>
      spice(
        `${each(40, (at) => `.func f${at}(x) {f${at + 1}(x)+f${at + 1}(x)}`)}\n.func f40(x) {x}\n${transistor('w={f0(1)}')}`,
      ),
  ],
  'Liberty: nesting': ['liberty.limit', () => liberty(nested('a () {', '', '}'))],
  'Liberty: function depth': ['liberty.function', () => liberty(`pin (Y) { function : "${nested('(', 'A', ')')}"; }`)],
  'Liberty: bus width': ['liberty.limit', () => liberty('pin (A[0:999999999]) { }')],
  'Liberty: bits in all': ['liberty.limit', () => liberty(each(99, () => 'bus (A) { bus_type : t; }'))],
  'Liberty: arcs': ['liberty.limit', () => liberty('bus (A) { bus_type : t; timing () { related_bus_pins : A; } }')],
  'genlib: function depth': ['liberty.function', () => read('genlib', `GATE g 1 y=${nested('!(', 'a', ')')};`)],
  'expression: depth': ['liberty.function', () => read('expression', nested('(', 'a', ')'))],
  'expression: truth table': ['expression.truth-table', () => read('expression', `0x${'6'.repeat(2 ** 18)}`)],
  'Verilog: bus width': ['verilog.too-wide', () => verilog('wire [999999999:0] w;')],
  'Verilog: replication': ['verilog.too-wide', () => verilog('assign b = {99999{{99999{a}}}};')],
  'Verilog: declared bits': ['verilog.limit', () => verilog(`wire [1048575:0] ${each(999, (at) => `w${at},`)} w;`)],
  'Verilog: connected bits': ['verilog.limit', () => verilog(`wire [99999:0] w; ${each(9999, () => 'c u (w);')}`)],
  'Verilog: braces': ['verilog.limit', () => verilog(`assign b = ${nested('{', 'a', '}')};`)],
  'Verilog: hierarchy depth': ['design.limit', () => read('Verilog', modules(20_000, 1))],
  'Verilog: expansion': ['design.limit', () => read('Verilog', modules(60, 2))],
  'Verilog: include cycle': ['verilog.limit', () => rtl('`include "b"', [{ path: 'b', text: '`include "b"' }])],
  'Verilog: include depth': [
    'verilog.limit',
    () =>
      rtl(
        '`include "0"',
        Array.from({ length: 99 }, (_, at) => ({ path: `${at}`, text: `\`include "${at + 1}"` })),
      ),
  ],
  'Verilog: macro cycle': ['verilog.limit', () => rtl('`define A `A\n`A')],
  'Verilog: macro expansion': [
    'verilog.limit',
    () => rtl(`${each(50, (at) => `\`define M${at} \`M${at + 1} \`M${at + 1}`)}\n\`M0`),
  ],
  'Verilog: a loop that never ends': [
    'verilog.limit',
    () =>
      elaborate(
        [
          {
            path: 'a.v',
            text: 'module m (output reg y); integer i; always @* for (i = 0; i < 1; i = i) y = 0; endmodule',
          },
        ],
        { seconds: 0.5 },
      ),
  ],
  'BLIF: hierarchy depth': ['design.limit', () => read('BLIF', models(20_000, 1))],
  'BLIF: expansion': ['design.limit', () => read('BLIF', models(60, 2))],
  'PLA: signals': ['pla.limit', () => read('PLA', '.i 999999999\n.o 1\n')],
  'PLA: inputs times outputs': ['pla.limit', () => read('PLA', '.i 999999\n.o 999999\n')],
  'AIGER: nodes': ['aiger.limit', () => read('AIGER', 'aag 999999999999 1 0 1 1\n')],
  'SDC: commands': ['sdc.limit', () => read('SDC', 'while 1 {}')],
  'SDC: recursion': ['sdc.limit', () => read('SDC', 'proc f {} { f }; f')],
  'SDC: nesting': ['sdc.limit', () => read('SDC', nested('[list ', 'a', ']'))],
  'SDC: one value': ['sdc.limit', () => read('SDC', 'set a x; while 1 { append a $a }')],
  'SDC: text in all': [
    'sdc.limit',
    () => read('SDC', `set a x\n${'append a $a\n'.repeat(24)}while 1 { string length $a }`),
  ],
  'SPEF: mapped name': ['spef.limit', () => read('SPEF', `*SPEF "x"\n*NAME_MAP\n*1 ${'n'.repeat(1e6)}\n`)],
  'LEF: a macro that never ends': [
    'lef.syntax',
    () => read('LEF', 'MACRO m PIN a PORT RECT 0 0 1 1 ;\n'.repeat(100_000)),
  ],
  'DEF: rows': ['def.limit', () => read('DEF', def.replace('DO 20 BY 1', 'DO 1 BY 999999999'))],
  'DEF: sites': ['def.limit', () => read('DEF', def.replace('DO 20 BY 1', 'DO 999999999 BY 9'))],
  'DEF: tracks': ['def.limit', () => read('DEF', def.replace('10000 8000', '2000000000 8000'))],
  'DEF: coordinates': ['def.limit', () => read('DEF', def.replace('3000 2000', '1e30 2000'))],
  'Bookshelf: sites': ['bookshelf.limit', () => read('Bookshelf scl', bookshelf.scl.replace(': 20', ': 2000000000'))],
  'Bookshelf: coordinates': [
    'bookshelf.limit',
    () => read('Bookshelf nodes', bookshelf.nodes.replace('3 4', '1e30 4')),
  ],
  'GDS: nesting': [
    'gds.too-large',
    () => gds(Object.fromEntries(Array.from({ length: 20_000 }, (_, at) => [`c${at}`, [placing(`c${at + 1}`)]]))),
  ],
  'GDS: expansion': [
    'gds.too-large',
    () =>
      gds(
        Object.fromEntries(
          Array.from({ length: 60 }, (_, at) => [`c${at}`, at < 59 ? Array(2).fill(placing(`c${at + 1}`)) : [tile]]),
        ),
      ),
  ],
  'GDS: array': [
    'gds.too-large',
    () =>
      gds({ a: [{ array: [], referenceName: 'b', columnsRows: [1200, 1200], points: [0, 0, 1, 0, 0, 1] }], b: [tile] }),
  ],
  'GDS: corners': ['gds.too-large', () => gds({ a: [{ ...tile, points: Array(2 * 70_000).fill(0) }] })],
  'GDS: elements': [
    'gds.too-large',
    () =>
      readGds(
        Buffer.concat([Buffer.from('000600020258', 'hex'), Buffer.alloc(8 * 5_000_001, '0004150000041100', 'hex')]),
        sky130,
        'file',
      ),
  ],
  'matrix: size': ['matrix.syntax', () => read('gate array', `999999 999999\n${'1\n'.repeat(9e6)}`)],
  'script: nesting': ['script.syntax', () => read('script', nested('repeat 2 {\n', '', '}\n'))],
  'JSON: size of a technology': ['technology.limit', () => read('technology', `[${'[],'.repeat(9e6)}[]]`)],
  'JSON: size of constraints': ['constraints.limit', () => read('constraints', `[${'[],'.repeat(9e6)}[]]`)],
  'JSON: nesting': ['technology.invalid', () => read('technology', nested('{"layers":', '1', '}'))],
  'project: a deflated value': [
    'project.limit',
    () => {
      const path = join(newFolder(), 'project.cwp')
      Project.open(path, { create: true }).close()
      const database = new Sqlite(path)
      database.prepare("INSERT INTO results VALUES ('layout', 'a', '{}', ?)").run(deflatedZeros(5000))
      database.close()
      Project.open(path).result('layout', 'a')
    },
  ],
}

if (import.meta.main)
  for (const [name, [, action]] of Object.entries(oversized)) {
    const code = await (async () => action())().then(
      () => 'accepted',
      (error) => error.diagnostic?.code ?? error.stack,
    )
    console.log(JSON.stringify([name, code]))
  }
