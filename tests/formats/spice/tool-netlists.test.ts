/** Netlists as xschem and Magic write them, and what the reader says of lines that it cannot use. */
import { expect, test } from 'vitest'
import { pinRenaming } from '../../../src-main/formats/spice/plain-pins.ts'
import { readCells } from '../../../src-main/formats/spice/read-cells.ts'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'
import { folderWith, run } from '../../commands/in-process.ts'

const read = (text) => readCells([{ path: 'a.spice', text }], builtInTechnology('sky130'))
const devices = (n, p = n, [a, y] = ['a', 'y']) =>
  `XN ${y} ${a} VSS VSS sky130_fd_pr__nfet_01v8 ${n}\nXP ${y} ${a} VDD VDD sky130_fd_pr__pfet_01v8_hvt ${p}\n`
const inverter = (sizes = 'w=1 l=0.15', more = '') => `.subckt inv a y VDD VSS\n${devices(sizes)}${more}\n.ends\n`

test("xschem's top is a cell beside its children, and what its user code defines is global", () => {
  const top = '**.subckt pair d[0] d[1] VDD VSS\n*.ipin d[1:0]\nx1 d[0] n VDD VSS inv\nx2 n d[1] VDD VSS inv\n'
  const { cells } = read(`${top}.param wide=0.8\n${inverter('w=wide l=0.15')}**.ends\n.end`)
  expect(cells.map(({ name, transistors }) => [name, transistors.length, transistors[0].width])).toEqual([
    ['pair', 4, 800],
    ['inv', 2, 800],
  ])
  expect(cells[0].ports[1]).toEqual({ name: 'd[1]', role: 'input' })
})

test("xschem's test bench is named, and is no failed cell", () => {
  const reading = read(`**.subckt bench o\nV1 i 0 1.8\nx1 i o VDD 0 inv\n**.ends\n${inverter()}`)
  expect(reading).toMatchObject({ cells: [{ name: 'inv' }], failures: [], warnings: [{ code: 'spice.test-bench' }] })
})

test.each([
  ['10000u', 'w=84 l=15 ad=2100 pd=218'],
  ['5m', 'w=168 l=30 ad=8.4n pd=0.436m'],
  ['5n', 'w=168 l=30 ad=8400 pd=436'],
])("Magic's scale of %s", (scale, sizes) => {
  const [{ width, length, drainJunction }] = read(`.option scale=${scale}\n${inverter(sizes)}`).cells[0].transistors
  expect([width, length]).toEqual([840, 150])
  expect(drainJunction.area * 1e12).toBeCloseTo(0.21)
  expect(drainJunction.perimeter * 1e6).toBeCloseTo(2.18)
})

test("Magic's top without ports is a cell of its labelled nets, with negative and floating capacitors", () => {
  const body = devices('w=1 l=0.15', undefined, ['a', 'a_7_9#']) + devices('w=1 l=0.15', undefined, ['a_7_9#', 'y'])
  const text = `* SPICE3 file created from twice.ext - technology: sky130A\n${body}C0 a y -0.01fF\nC1 y VSS 0.3fF **FLOATING\n`
  const { cells, warnings } = read(text)
  expect(cells[0].ports.map(({ name }) => name).sort()).toEqual(['VDD', 'VSS', 'a', 'y'])
  expect(cells[0].capacitors.map(({ value }) => Math.round(value * 1e18))).toEqual([-10, 300])
  expect([cells[0].name, warnings]).toEqual(['twice', []])
})

test('junctions of metres are dropped, with a warning', () => {
  const { cells, warnings } = read(inverter('w=1 l=0.15 ad=3e8 pd=2e9 as=8'))
  expect(cells[0].transistors[0]).not.toHaveProperty('sourceJunction')
  expect(warnings).toMatchObject([{ code: 'spice.absurd-junction' }])
})

test('mult goes to the model and makes no copies; m does', () => {
  expect(read(inverter('w=1 l=0.15 mult=3'))).toMatchObject({
    cells: [{ transistors: [{ parameters: { mult: 3 } }, {}] }],
    warnings: [{ code: 'spice.mult' }, {}],
  })
  expect(read(inverter('w=1 l=0.15 mult=3 m=3'))).toMatchObject({
    cells: [{ transistors: { length: 6 } }],
    warnings: [],
  })
})

test.each([
  ['.tie a y', 'spice.unknown-statement'],
  ['.option geoshrink=0.9', 'spice.unknown-option'],
  ['*.EQUIV y=a', 'spice.unknown-statement'],
  ['C1 y VSS 1f scale=100', 'spice.parameter-ignored'],
])('%s is reported as left out, with its line', (line, code) => {
  expect(read(inverter(undefined, line)).warnings).toMatchObject([{ code, leftOut: true, place: { line: 4 } }])
})

test('analyses and tolerances are passed over in silence', () => {
  expect(read(`${inverter(undefined, '.ic v(y)=0')}.option reltol=1e-4 post\n.tran 1p 1n\n`).warnings).toEqual([])
})

test('what is left out makes a run incomplete, unless that is accepted', async () => {
  const path = folderWith({ 'a.sp': inverter(undefined, '.tie a y') })
  const options = { netlist: path('a.sp'), rows: 1, output: path('out') }
  const report = await run('chain', options)
  expect(report).toMatchObject({ status: 1, json: { incomplete: true, leftOut: [{ file: path('a.sp'), line: 4 }] } })
  expect(report.lines.at(-1)).toContain('incomplete')
  expect(await run('chain', { ...options, acceptIncomplete: true })).toMatchObject({
    status: 0,
    json: { incomplete: true },
  })
})

test('pins get plain names that no other net has', () => {
  const text = `.subckt c 7 d<0> d[0] in+ ~r input VDD VSS\n${devices('w=1 l=0.15', undefined, ['7', 'P7'])}.ends`
  expect([...pinRenaming(read(text).cells[0]).values()]).toEqual(['p7_2', 'd_0', 'd_0_2', 'in_p', 'r_b', 'input_'])
})
