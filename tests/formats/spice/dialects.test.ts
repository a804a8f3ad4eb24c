/** One inverter, in the forms that editors, extractors and simulators write it. */
import { expect, it } from 'vitest'
import { readCells } from '../../../src-main/formats/spice/read-cells.ts'
import { readDeviceModels } from '../../../src-main/formats/spice/read-models.ts'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'

const sky130 = builtInTechnology('sky130')
const read = (text, files = {}) =>
  readCells([{ path: 'cells.sp', text }], sky130, { readInclude: (path) => ({ path, text: files[path] }) })
const sizes = ({ transistors }) => transistors.map(({ polarity, width, length }) => `${polarity} ${width} ${length}`)
const roles = ({ ports }) => Object.fromEntries(ports.map(({ name, role }) => [name, role]))
const pullUp = 'M2 Y A VDD VDD pfet w=1u l=0.15u'
const inverter = (pullDown = 'M1 Y A VSS VSS nfet w=0.65u l=0.15u', head = '.subckt inv A Y VDD VSS') =>
  `${head}\n${pullDown}\n${pullUp}\n.ends\n`
const spectre = (body, head = 'subckt inv A Y VDD VSS') =>
  `// Generated for: spectre\nsimulator lang=spectre\nglobal 0\n${head}\n${body}\nP0 (Y A VDD VDD) pfet w=(1u) l=150n \\\n  region=sat m=(1)\nends inv\n`

it.each([
  [
    'HSPICE: quoted expressions and $ comments',
    `title\n.OPTION POST=2 SCALE = 1u\n.PARAM wn='0.5 + 0.15' $ it's small\n.PROT\n.UNPROT\n${inverter('M1 Y A VSS VSS nfet W="wn" L=0.15').replace('w=1u l=0.15u', "w='2/2' l=.15")}`,
  ],
  [
    'HSPICE: $ after a number, and in a name',
    inverter('M$1 Y A n$1 VSS nfet w=0.65u l=0.15u$narrow m=2\nR1 n$1 VSS 0'),
  ],
  ['HSPICE: .macro', inverter().replace('.subckt', '.MACRO').replace('.ends', '.EOM inv')],
  ['HSPICE: .alter', `.param wn=0.65u\n${inverter('M1 Y A VSS VSS nfet w=wn l=0.15u')}.alter wide\n.param wn=9u\n.end`],
  [
    'HSPICE: .data and .measure',
    `${inverter()}.data sweep slew load\n1n 1f\n.enddata\n.meas tran d trig v(a) val='0.9' rise=1`,
  ],
  [
    'ngspice: conditions',
    `.param k=2\n.if (k == 1)\n.param wn=1u\n.elseif (k == 2)\n.if(0)\n.param wn=2u\n.else\n.param wn=0.65u\n.endif\n.else\n.param wn=3u\n.endif\n${inverter('M1 Y A VSS VSS nfet w={wn} l={ 0.3u / 2 }')}`,
  ],
  ['ngspice: a source that measures a current', inverter('M1 Y A low VSS nfet w=0.65u l=0.15u\nVmeas low VSS DC 0')],
  [
    'xschem: junctions from the same line',
    inverter(
      "XM1 Y A VSS VSS sky130_fd_pr__nfet_01v8 L=0.15 W=0.65 nf=1 ad='int((nf+1)/2) * W/nf * 0.29'\n+ nrd='0.29 / W' sa=0 mult=1 m=1",
    ),
  ],
  [
    'xschem: the top schematic',
    `** sch_path: inv.sch\n**${inverter(undefined, '.subckt inv A Y VDD VSS\n*.ipin A\n*.opin Y\n*.iopin VDD').replace('.ends', '**.ends')}.end`,
  ],
  [
    'Magic',
    inverter(
      'X0 Y.t0 A VSS VSS sky130_fd_pr__nfet_01v8 ad=0.169 pd=1.82 w=0.65 l=0.15\n**devattr s=6760,364\nR0 Y Y.t0 12.5\nC0 a_1_n2# VSS 0.05f **FLOATING',
    ),
  ],
  [
    'Calibre',
    inverter('M0 Y A VSS VSS nfet L=1.5e-07 W=6.5e-07 $X=240 $Y=95 $D=19', '.SUBCKT inv A Y VDD VSS\n** N=4 EP=4'),
  ],
  [
    'CDL: supplies in a comment',
    `*.BIPOLAR\n*.RESI = 2000\n*.SCALE METER\n.PARAM\n*.GLOBAL VDD:P\n+ VSS:G\n*.PIN VDD\n*+ VSS\n${inverter(undefined, '.SUBCKT inv A Y')}`,
  ],
  [
    'CDL: continued pin directions',
    inverter(undefined, '.SUBCKT inv A Y\n+ VDD VSS\n*.PININFO A:I\n+ Y:O\n*+ VDD:B VSS:B'),
  ],
  ['CDL: nets joined in a comment', inverter('MM1 Y A low VSS nfet w=650.00n l=150.00n ng=1\n*.CONNECT low VSS')],
  [
    "Spectre: a netlister's file",
    `${spectre('N0 (Y A VSS VSS) nfet w=650n l=150n multi=1')}I0 (a b c 0) inv\nsimulatorOptions options reltol=1e-3 \\\n  scale=1.0\ntran tran stop=1n`,
  ],
  [
    'Spectre: no parentheses, and a probe',
    spectre('N0 Y A low VSS nfet w=650n l=150n\nIPRB0 (low VSS) iprobe', 'inline subckt inv (A Y VDD VSS)'),
  ],
  [
    'Spectre: a section of a file',
    spectre('N0 (Y A VSS VSS) nfet w=wn l=150n', 'include "sizes.scs" section=tt\nsubckt inv A Y VDD VSS'),
  ],
  [
    'Spectre: SPICE inside',
    `simulator lang=spectre\nglobal 0\nsimulator lang=spice\n${inverter('M1 y a vss vss nfet w=0.65u l=0.15u')}`,
  ],
])('%s', (_, text) => {
  const sections =
    'library all\nsection tt\nparameters wn=650n\nendsection tt\nsection ff\nparameters wn=9u\nendsection\nendlibrary'
  const { cells, failures } = read(text, { 'sizes.scs': sections })
  expect(failures).toEqual([])
  expect(cells.map(sizes)).toEqual([['n 650 150', 'p 1000 150']])
  expect(roles(cells[0])).toEqual({ A: 'input', Y: 'output', VDD: 'power', VSS: 'ground' })
})

it("a junction is computed from its own line's width, and an outer parameter of that name comes first", () => {
  const areaOf = (head) =>
    read(inverter('M1 Y A VSS VSS nfet w=2u l=1u ad={w*0.5u}', head)).cells[0].transistors[0].drainJunction.area
  expect([areaOf(), areaOf('.subckt inv A Y VDD VSS w=4u')].map((area) => Math.round(area * 1e12))).toEqual([1, 2])
})

it('ng counts fingers, and multi copies', () => {
  expect(sizes(read(inverter('M1 Y A VSS VSS nfet w=1u l=0.15u ng=2 multi=3')).cells[0]).slice(0, -1)).toEqual(
    Array(6).fill('n 500 150'),
  )
})

it('in Spectre, M is a million, brackets are escaped, and nets that differ in case are refused', () => {
  const body = 'N0 (Y A VSS VSS) nfet w=1u l=150n\nR0 (Y d\\<0\\>) resistor r=2M'
  expect(read(spectre(body)).cells[0].resistors).toMatchObject([{ nets: ['Y', 'd<0>'], value: 2e6 }])
  const clashing = spectre('N0 (Y a VSS VSS) nfet w=1u l=150n')
  expect(read(clashing).failures).toMatchObject([{ diagnostic: { code: 'spice.letter-case' } }])
  expect(read(clashing.replace('lang=spectre', 'lang=spectre insensitive=yes')).failures).toEqual([])
})

it('a condition without a value is a warning', () => {
  expect(read(`.if (corner)\n.endif\n${inverter()}`).warnings).toMatchObject([
    { code: 'spice.condition', place: { line: 1 } },
  ])
})

it('a Spectre model gives its polarity as a parameter', async () => {
  const text = 'section tt\nmodel pfet bsim4 type=p \\\n vth0=-0.4\nendsection'
  const models = await readDeviceModels(sky130, { corner: 'tt', temperature: 25 }, { files: [{ path: 'a.scs', text }] })
  const [{ transistors }] = read(inverter()).cells
  expect(models.cardsFor({ transistors: transistors.slice(1) })).toMatchObject([
    { polarity: 'p', model: { vth0: -0.4 } },
  ])
})
