/** A name from a file stays one name in everything that is written. */
import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { readLef } from '../../src-main/formats/lef/read-lef.ts'
import { writeLef } from '../../src-main/formats/lef/write-lef.ts'
import { readLiberty } from '../../src-main/formats/liberty/read-liberty.ts'
import { writeLiberty } from '../../src-main/formats/liberty/write-liberty.ts'
import { writeMarkers } from '../../src-main/formats/markers/write-markers.ts'
import { readCells } from '../../src-main/formats/spice/read-cells.ts'
import { writeSpice } from '../../src-main/formats/spice/write-spice.ts'
import { writeArraySvg } from '../../src-main/formats/svg/write-array-svg.ts'
import { writeLayoutSvg, writeLibrarySvg } from '../../src-main/formats/svg/write-layout-svg.ts'
import { builtInTechnology } from '../../src-main/formats/technology/built-in.ts'
import { readGateNetlist } from '../../src-main/formats/verilog/read-netlist.ts'
import { writeVerilogModels } from '../../src-main/formats/verilog/write-models.ts'
import { writeGateNetlist } from '../../src-main/formats/verilog/write-netlist.ts'
import { emptyModule } from '../../src-main/model/design/gate-netlist.ts'
import { Project } from '../../src-main/project/project.ts'
import { safeFileName } from '../../src-main/project/write-files.ts'
import { folderWith, inverter, run } from '../commands/in-process.ts'
import { inverterLayout } from '../fixtures/drawn-inverter.ts'

const sky130 = builtInTechnology('sky130')
const markup = `"'><script>x</script>&`
const names = [
  markup,
  'a\n.control\nshell x\n.endc',
  'a ; END a # b',
  '$x',
  '//',
  '`include "x"',
  '") { } cell ("b',
  "'); DROP TABLE results; --",
]

test.each(names)('%j in SPICE, LEF, Liberty, Verilog and the project', (name) => {
  const readSpice = (text) => readCells([{ path: 'a', text }], sky130)
  const [plain] = readSpice(inverter('NAME')).cells
  const renamed = JSON.parse(JSON.stringify(plain).replace(/"(NAME|a|Mp)"/g, () => JSON.stringify(name)))
  expect(readSpice(writeSpice([renamed], sky130))).toMatchObject({
    cells: [{ ports: { length: 4 }, transistors: { length: 2 } }],
    warnings: [],
  })

  const macro = {
    name,
    kind: 'logic',
    width: 460,
    height: 2720,
    obstructions: {},
    pins: [{ name, role: 'input', shapes: {} }],
  }
  const { macros: cells } = readLef([{ path: 'a', text: writeLef([macro], sky130) }])
  expect([...cells.values()].map(({ pins, width }) => [pins.size, width])).toEqual([[1, 460]])

  const library = readLiberty('library (l) { cell (c) { area : 2; pin (A) { direction : input; } } }', 'a')
  library.name = library.cells[0].name = library.cells[0].pins[0].name = name
  expect(readLiberty(writeLiberty(library), 'a').cells).toMatchObject([{ area: 2, pins: { length: 1 } }])

  const module = { ...emptyModule(name), instances: [{ name, cell: 'c', pins: [name], nets: [0] }] }
  const netlist = writeGateNetlist({ top: name, modules: [module] })
  expect(readGateNetlist([{ path: 'a', text: netlist }]).modules).toMatchObject([{ instances: [{ nets: [0] }] }])
  for (const text of [netlist, writeVerilogModels(library)]) expect(text).not.toContain('`include')

  const project = Project.inMemory()
  project.putResult(name, name, {}, name)
  expect([project.results(name), project.result(name, name)]).toEqual([[{ name }], name])
})

test('markup in a name stays text in drawings and markers', () => {
  const layout = { ...inverterLayout(), name: markup }
  layout.labels = layout.labels.map((label) => ({ ...label, text: markup }))
  for (const text of [
    writeLayoutSvg(layout, sky130),
    writeLibrarySvg([layout], sky130),
    writeArraySvg({ gates: [[0], [0]], netCount: 1 }, [0, 1], [markup, markup]),
    writeMarkers([{ name: markup, drc: [{ rule: markup, message: markup, box: [0, 0, 1, 1] }] }]),
  ]) {
    expect(text).toContain('script')
    expect(text).not.toMatch(/<\/?script|"'>|&(?![#\w]+;)/)
  }
})

test('the outputs of a design name files inside the folder, however long or odd', async () => {
  const outputs = ['../up', '<script>', 'y'.repeat(400), `${'y'.repeat(400)}2`]
  const path = folderWith({ 'a.pla': `.i 2\n.o 4\n.ilb <script>a b\n.ob ${outputs.join(' ')}\n11 1111\n` })
  const { status, files } = await run('set-array', { design: path('a.pla'), output: path('out') })
  const drawings = files.filter((file) => file.endsWith('.svg'))
  expect([status, new Set(drawings).size, readdirSync(path())]).toEqual([0, 4, ['a.pla', 'out']])
  for (const file of drawings) expect(readFileSync(file, 'utf8')).not.toContain('<script')
  expect(safeFileName('é'.repeat(100))).toMatch(/^[\w%~]{1,200}$/)
})
