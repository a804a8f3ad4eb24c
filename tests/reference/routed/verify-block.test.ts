import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'
import { readGateNetlist } from '../../../src-main/formats/verilog/read-netlist.ts'
import verifyBlock from '../../../src-main/jobs/tasks/physical/verify-block.ts'
import { referencePath, runTool, sampleOnly, scratchFolder } from '../environment.ts'
import { blockFile } from './routed-design.ts'

const technology = builtInTechnology('sky130')
const kindsOf = (faults) => [...new Set(faults.map(({ kind }) => kind))].sort()

/** Changes a block in KLayout. `wires` are its own long met2 shapes, and `put` draws in nanometres. */
const editor = (edit) => `
import pya
layout = pya.Layout()
layout.read("block.gds")
top = layout.top_cell()
def put(layer, kind, box): top.shapes(layout.layer(layer, kind)).insert(box)
def flat(layer, kind): return pya.Region(top.begin_shapes_rec(layout.layer(layer, kind))).merged()
def cut(layer, kind, box):
    rest = pya.Region(top.shapes(layout.layer(layer, kind))) - pya.Region(box)
    top.shapes(layout.layer(layer, kind)).clear()
    top.shapes(layout.layer(layer, kind)).insert(rest)
def cells(part): return sorted((own for own in top.each_inst() if part in own.cell.name), key=lambda own: (own.bbox().left, own.bbox().bottom))
def point(cell, pin): return next(cell.trans * pya.Point(shape.text.x, shape.text.y) for shape in cell.cell.shapes(layout.layer(67, 5)).each() if shape.is_text() and shape.text_string == pin)
wires = sorted((piece.bbox() for piece in flat(69, 20).each() if piece.bbox().height() > 4000 and piece.bbox().width() < 400), key=lambda box: (box.left, box.bottom))
${edit}
layout.write("block.gds")
`

function both(top, { edit, rewrite = (text) => text, drc = false } = {}) {
  const cwd = scratchFolder()
  const verilog = rewrite(String(blockFile(top, 'v')))
  writeFileSync(join(cwd, 'block.gds'), blockFile(top, 'gds.gz'))
  writeFileSync(join(cwd, 'block.v'), verilog)
  if (edit) {
    writeFileSync(join(cwd, 'edit.py'), editor(edit))
    const { status, output } = runTool('klayout', ['-b', '-r', 'edit.py'], { cwd })
    expect(status, output).toBe(0)
  }
  const options = ['--gds', 'block.gds', '--verilog', 'block.v', '--json', 'peer.json', ...(drc ? [] : ['--no-drc'])]
  const { status, output } = runTool(referencePath('bin/signoff-block'), options, { cwd })
  expect(status, output).toBeLessThan(2)
  const netlist = readGateNetlist([{ path: 'block.v', text: verilog }])
  const { faults } = verifyBlock({ gds: readFileSync(join(cwd, 'block.gds')), netlist, technology })
  console.log(
    faults
      .slice(0, 3)
      .map(({ rule, message }) => `${rule}: ${message}`)
      .join('\n'),
  )
  return { faults, theirs: Object.keys(JSON.parse(readFileSync(join(cwd, 'peer.json'), 'utf8')).faults).sort() }
}

const blocks = { tt_um_test: [], tt_um_vga_clock: [], tt_um_urish_simon: [], wrapped_rgb_mixer: ['met3.antenna'] }

test.each(Object.entries(blocks).slice(0, sampleOnly ? 1 : 4))(
  '%s has the faults that signoff-block finds',
  (top, rules) => {
    const { faults, theirs } = both(top)
    expect(faults.map(({ rule }) => rule)).toEqual(rules)
    expect(kindsOf(faults)).toEqual(theirs)
  },
)

const planted = [
  [
    'an open',
    'lvs.open',
    {
      edit: 'box = wires[len(wires) // 2]\ncut(69, 20, pya.Box(box.left, box.center().y, box.right, box.center().y + 300))',
    },
  ],
  [
    'a short',
    'lvs.short',
    { edit: 'cell = cells("__xor2")[0]\nput(67, 20, pya.Box(point(cell, "A"), point(cell, "B")).enlarged(85, 85))' },
  ],
  [
    'a cut supply',
    'supply.open',
    {
      edit: `
rail = sorted((piece.bbox() for piece in flat(68, 20).each() if piece.bbox().width() > 100000), key=lambda box: box.bottom)[5]
for own in [own for own in top.each_inst() if "sky130" not in own.cell.name and own.bbox().overlaps(rail)]: own.delete()
cut(68, 44, rail)`,
    },
  ],
  [
    'an antenna',
    'met4.antenna',
    {
      edit: `
label = next(shape.text for shape in top.shapes(layout.layer(71, 5)).each() if shape.is_text() and shape.text_string == "rst_n")
x, y = label.x, label.y
put(71, 20, pya.Box(x - 150, y, x + 150, y + 400000))`,
    },
  ],
  [
    'a touched inner net',
    'lvs.innerNet',
    {
      edit: `
cell = cells("__dfrtp")[0]
inner = [piece.bbox() for piece in pya.Region(cell.cell.shapes(layout.layer(68, 20))).merged().each() if piece.bbox().left > 0]
put(68, 20, cell.trans * (inner[0] + inner[1]))`,
    },
  ],
  [
    'swapped pins',
    'lvs.short',
    { rewrite: (text) => text.replace(/(__mux2_\d \S+ \()\.A0(\([^;]*?)\.A1\(/, '$1.A1$2.A0(') },
  ],
]

test.each(planted.slice(0, sampleOnly ? 1 : undefined))('both find %s', (_, rule, change) => {
  const { faults, theirs } = both('tt_um_test', change)
  expect(faults.map((fault) => fault.rule)).toContain(rule)
  expect(kindsOf(faults).filter((kind) => kind !== 'drc')).toEqual(theirs)
})

if (!sampleOnly)
  test('both find rows without taps', () => {
    const edit = 'for own in cells("__tap"): own.cell_index = layout.cell("sky130_fd_sc_hd__fill_1").cell_index()'
    const { faults, theirs } = both('tt_um_test', { edit, drc: true })
    expect(faults.map(({ rule }) => rule)).toContain('tap.distance')
    expect(kindsOf(faults)).toEqual(theirs)
  })
