/** Every text reader, with a small file for it. Each is given bytes, as a command gives them. */
import { readFileSync } from 'node:fs'
import { parseScript } from '../../src-main/engines/logic/script.ts'
import { blockOf, inUnits } from '../../src-main/engines/physical/placement/design-block.ts'
import { pinSlots } from '../../src-main/engines/physical/placement/pin-slots.ts'
import { readAux, readBookshelf } from '../../src-main/formats/bookshelf/read-bookshelf.ts'
import { readConstraints } from '../../src-main/formats/constraints/read-constraints.ts'
import { readDef } from '../../src-main/formats/def/read-def.ts'
import { readPositions } from '../../src-main/formats/def/read-positions.ts'
import { writeDef } from '../../src-main/formats/def/write-def.ts'
import { readDesign } from '../../src-main/formats/design/read-design.ts'
import { readExpression } from '../../src-main/formats/expression/read-expression.ts'
import { designMasks } from '../../src-main/formats/gds/design-masks.ts'
import { readGenlib } from '../../src-main/formats/genlib/read-genlib.ts'
import { readIncidence } from '../../src-main/formats/incidence/read-incidence.ts'
import { readLef } from '../../src-main/formats/lef/read-lef.ts'
import { readLiberty } from '../../src-main/formats/liberty/read-liberty.ts'
import { readSdc } from '../../src-main/formats/sdc/read-sdc.ts'
import { readSpef } from '../../src-main/formats/spef/read-spef.ts'
import { readCells } from '../../src-main/formats/spice/read-cells.ts'
import { readDeviceModels } from '../../src-main/formats/spice/read-models.ts'
import { builtInTechnology } from '../../src-main/formats/technology/built-in.ts'
import { readTechnology } from '../../src-main/formats/technology/read-technology.ts'
import { decodeText } from '../../src-main/formats/text/decode-text.ts'
import { checkExpansion } from '../../src-main/formats/verilog/included-files.ts'
import { readGateNetlist } from '../../src-main/formats/verilog/read-netlist.ts'
import { netlistOf } from '../../src-main/model/design/design-netlist.ts'
import { dieBox } from '../../src-main/model/physical/floorplan.ts'
import { bookshelf, def, lef } from './placement-samples.ts'

const example = (name) => readFileSync(new URL(`../../resources/examples/${name}`, import.meta.url), 'utf8')
const sky130 = builtInTechnology('sky130')
const text = (read) => (bytes) => read({ path: 'file', text: decodeText(bytes, 'file') })
const cells = text((file) => {
  const { cells: read, failures } = readCells([file], sky130)
  return { cells: read, failures: failures.map(({ diagnostic }) => diagnostic.code) }
})
const design = (ending) => (bytes) => readDesign([{ path: `file.${ending}`, bytes }])

const liberty = `library (small) {
  time_unit : "1ns" ;
  capacitive_load_unit (1, pf) ;
  lu_table_template (grid) { variable_1 : input_net_transition ; variable_2 : total_output_net_capacitance ; index_1 ("0.1, 0.2") ; index_2 ("0.01, 0.02") ; }
  cell (nand2) {
    area : 3.75 ;
    pin (A) { direction : input ; capacitance : 0.002 ; }
    pin (B) { direction : input ; capacitance : 0.002 ; }
    pin (Y) { direction : output ; function : "!(A & B)" ;
      timing () { related_pin : "A B" ; timing_sense : negative_unate ;
        cell_rise (grid) { values ("0.1, 0.2", \\
          "0.3, 0.4") ; } } }
  }
  cell (dff) {
    ff (IQ, IQN) { next_state : "D" ; clocked_on : "CLK" ; }
    pin (D) { direction : input ; }
    pin (CLK) { direction : input ; clock : true ; }
    pin (Q) { direction : output ; function : "IQ" ; }
  }
}
`
const verilog = `module half (input [1:0] a, output y);
  nand2 g (.A(a[0]), .B(a[1]), .Y(y));
endmodule
module top (clk, a, y);
  input clk; input [3:0] a; output [1:0] y;
  wire \\odd.name ;
  half first (.a(a[3:2]), .y(\\odd.name ));
  dff r (.CLK(clk), .D(\\odd.name ), .Q(y[0]));
  assign y[1] = 1'b0;
endmodule
`
const [library, netlist] = [readLiberty(liberty, 'file'), readGateNetlist([{ path: 'file', text: verilog }])]
const abstracts = readLef([{ path: 'file', text: lef }])
const bookshelfFiles = Object.fromEntries(Object.entries(bookshelf).map(([path, own]) => [path, { path, text: own }]))

/** `comment` starts a line that the format ignores. */
export const readers = {
  SPICE: {
    comment: '*',
    sample: `${example('domino.spice')}.param k=2
.subckt p a y vdd vss w=1u
M1 y a vss vss nfet w={k*w} l='0.15u' $ a note
+ m=2
M2 y a vdd vdd pfet w=1u l=150n
.ends
`,
    read: cells,
  },
  CDL: {
    comment: '*',
    sample: `*.GLOBAL VDD:P
+ VSS:G
.PARAM
.if (1 > 0)
.param n=2
.else
.param n=3
.endif
.SUBCKT inv A Y
*.PININFO A:I
*+ Y:O
MM0 Y A VSS VSS nfet w=0.6 l=0.15 m=n ad=w*l $X=1
MM1 Y A VDD VDD pfet w=1 l=0.15
.ENDS
.SUBCKT buf I O
XI0 I m / inv
XI1 / inv $PINS A=n Y=O
*.CONNECT m n
CC0 m VSS 1f $[CP]
.ENDS
`,
    read: cells,
  },
  Spectre: {
    comment: '//',
    sample: `simulator lang=spectre
global 0 vdd!
parameters k=2
subckt inv a\\<0\\> y
N0 (y a\\<0\\> 0 0) nfet w=(300n)*k \\
 l=150n
P0 (y a\\<0\\> vdd! vdd!) pfet w=1u l=150n multi=2
R0 (y 0) resistor r=1M
ends inv
`,
    read: cells,
  },
  'device models': {
    comment: '*',
    sample: `.lib tt
.option scale=1u
.param shift=0.1
.subckt nfet_01v8 d g s b w=1 l=1
m d g s b core w={w} l={l}
.model core.0 nmos (level=54 version=4.5 lmin=0.1u lmax=1u wmin=0.1u wmax=1u
+ vth0='0.4+shift')
.model core.1 nmos level=54 lmin=0.1u lmax=1u wmin=1u wmax=9u vth0=0.4
.ends
.endl
`,
    read: text(async (file) =>
      (await readDeviceModels(sky130, { corner: 'tt', temperature: 25 }, { files: [file] })).cardsFor({
        transistors: [
          { name: 'M1', device: sky130.devices.find(({ polarity }) => polarity === 'n').name, width: 650, length: 150 },
        ],
      }),
    ),
  },
  Liberty: { comment: '//', sample: liberty, read: text((file) => readLiberty(file.text, file.path)) },
  genlib: {
    comment: '#',
    sample: 'GATE inv 1 Y=!A; PIN * INV 1 999 1 0.2 1 0.2\nGATE nand2 2 Y=!(A*B); PIN * INV 1 999 1 0.2 1 0.2\n',
    read: text((file) => readGenlib(file.text, file.path)),
  },
  Verilog: { comment: '//', sample: verilog, read: text((file) => readGateNetlist([file])) },
  'Verilog macros': {
    comment: '//',
    sample: `\`define A
\`ifdef B
\`define W 2
\`elsif A
(* keep = "yes" *) module m (input a, output y); /* \`endif */
assign y = {1{a}};
endmodule
\`else
\`W
\`endif
`,
    read: text((file) => (checkExpansion([file], []), readGateNetlist([file]))),
  },
  BLIF: {
    comment: '#',
    sample: `.model top
.inputs a b \\
 c
.outputs y
.subckt half p=a q=b r=n
.latch n s re c 0
.names s c y
1- 1
01 1
.end
.model half
.inputs p q
.outputs r
.names p q r
11 0
.end
`,
    read: design('blif'),
  },
  bench: {
    comment: '#',
    sample: 'INPUT(a)\nINPUT(b)\nOUTPUT(y)\nn = NAND(a, b)\ns = DFF(n)\ny = XOR(s, a)\n',
    read: design('bench'),
  },
  PLA: { comment: '#', sample: '.i 3\n.o 2\n.ilb a b c\n.ob x y\n.p 2\n1-0 10\n011 1-\n.e\n', read: design('pla') },
  AIGER: { strict: true, sample: 'aag 4 2 1 1 1\n2\n4\n6 8\n9\n8 2 7\ni0 a\no0 y\n', read: design('aag') },
  SDC: {
    comment: '#',
    sample: `set p [expr {2 * 1.5}]
create_clock -name c -period $p [get_ports clk]
foreach n {0 1} { set_input_delay 0.1 -clock c [get_ports a\\[$n\\]] }
set_multicycle_path 2 -setup -to [get_pins r/D]
set_load 0.01 [all_outputs]
`,
    read: text((file) => readSdc(file, netlist, library).constraints),
  },
  SPEF: {
    comment: '//',
    sample: `*SPEF "IEEE 1481-1998"
*DIVIDER /
*DELIMITER :
*C_UNIT 1 FF
*R_UNIT 1 OHM
*NAME_MAP
*1 n
*2 g
*D_NET *1 2
*CONN
*I *2:Y O
*P y O
*CAP
1 *1:1 2
*RES
1 *2:Y *1:1 10
2 *1:1 y 5
*END
`,
    read: text(readSpef),
  },
  LEF: { comment: '#', sample: lef, read: text((file) => readLef([file])) },
  DEF: {
    comment: '#',
    sample: def,
    read: text((source) => {
      const design = readDef(source, abstracts)
      const die = dieBox(design.floorplan)?.map((length) => inUnits(design, length))
      const slots = die && pinSlots(design, die)
      return [
        blockOf(design),
        slots,
        netlistOf(design),
        designMasks(design, sky130, { wiring: false }),
        writeDef(design),
      ]
    }),
  },
  'DEF positions': { comment: '#', sample: def, read: text(readPositions) },
  'Bookshelf aux': {
    comment: '#',
    sample: 'RowBasedPlacement : a.nodes a.nets a.wts a.pl a.scl\n',
    read: text(readAux),
  },
  ...Object.fromEntries(
    Object.entries(bookshelf).map(([part, sample]) => [
      `Bookshelf ${part}`,
      { comment: '#', sample, read: text((file) => readBookshelf({ ...bookshelfFiles, [part]: file })) },
    ]),
  ),
  'gate array': { comment: '#', sample: example('array.txt'), read: text(readIncidence) },
  script: { comment: '#', sample: example('shrink.script'), read: text((file) => parseScript(file.text, file.path)) },
  constraints: { sample: example('analog/ota.json'), read: text((file) => readConstraints(file, () => {})) },
  'ALIGN constraints': {
    sample: `[{"constraint": "GroupBlocks", "instances": ["m1", "m2"], "instance_name": "pair"},
{"constraint": "SymmetricBlocks", "pairs": [["pair"], ["m3", "m4"]]},
{"constraint": "SymmetricNets", "net1": "a", "net2": "b"}]
`,
    read: text((file) => readConstraints(file, () => {})),
  },
  technology: {
    sample: JSON.stringify(
      { ...sky130, simulation: { ...sky130.simulation, embeddedParameters: undefined } },
      undefined,
      1,
    ),
    read: text((file) => readTechnology(file.text, file.path)),
  },
  expression: {
    strict: true,
    sample: "maj: X = a*b + c*(a ^ !b')",
    read: text((file) => readExpression(file.text, 'gate')),
  },
}
