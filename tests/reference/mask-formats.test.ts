/** Other tools read our GDS and LEF, and agree with our checker on planted faults. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { verifyCell } from '../../src-main/engines/cells/verification/verify-cell.ts'
import { writeGds } from '../../src-main/formats/gds/write-gds.ts'
import { writeLef } from '../../src-main/formats/lef/write-lef.ts'
import { writeTechnologyLef } from '../../src-main/formats/lef/write-technology-lef.ts'
import { writeSpice } from '../../src-main/formats/spice/write-spice.ts'
import { builtInTechnology } from '../../src-main/formats/technology/built-in.ts'
import { inverterCell, inverterLayout, inverterMacro, outline } from '../fixtures/drawn-inverter.ts'
import { referencePath, runTool, scratchFolder } from './environment.ts'
import { foundryLayouts } from './foundry-layouts.ts'
import { failedCells, signoffContents } from './signoff.ts'

const technology = builtInTechnology('sky130')

function runIn(files, command, args) {
  const cwd = scratchFolder()
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(cwd, name), contents)
  return runTool(command, args, { cwd, input: '' }).output
}

test.each(['sky130', 'gf180mcu'])('KLayout finds no difference after we read and write the %s library', (process) => {
  const { technology, files, cells } = foundryLayouts(process)
  const script = `
import pya
ours, theirs = pya.Layout(), pya.Layout()
ours.read("ours.gds")
theirs.read(${JSON.stringify(files.gds)})
region = lambda layout, name, number: pya.Region(layout.cell(name).begin_shapes_rec(layout.layer(*number)))
numbers = ${JSON.stringify(Object.values(technology.layers).map((layer) => layer.gds))}
print("same", sum(all((region(ours, c.name, n) ^ region(theirs, c.name, n)).is_empty() for n in numbers) for c in ours.each_cell()))
`
  const gds = writeGds(
    'copy',
    cells.map((it) => it.layout),
    technology,
  )
  expect(runIn({ 'ours.gds': gds, 'xor.py': script }, 'klayout', ['-b', '-r', 'xor.py']).trim()).toBe(
    `same ${cells.length}`,
  )
})

test('KLayout, Magic and qrouter read the technology LEF and a macro', () => {
  const lefs = { 'tech.lef': writeTechnologyLef(technology), 'cells.lef': writeLef([inverterMacro()], technology) }
  const python = `
import pya
options, layout = pya.LoadLayoutOptions(), pya.Layout()
options.lefdef_config.lef_files = ["tech.lef"]
layout.read("cells.lef", options)
print(layout.cell("inverter").dbbox())
`
  expect(runIn({ ...lefs, 'read.py': python }, 'klayout', ['-b', '-r', 'read.py']).trim()).toBe(
    '(-0.19,-0.24;2.03,2.96)',
  )
  const tcl =
    'lef read tech.lef\nlef read cells.lef\nload inverter\nlef write copy.lef\nputs [exec cat copy.lef]\nquit -noprompt\n'
  const magic = runIn({ ...lefs, 'read.tcl': tcl }, 'magic', [
    '-dnull',
    '-noconsole',
    '-T',
    referencePath('data/pdk/sky130/magic.tech'),
    'read.tcl',
  ])
  expect(magic).toMatch(/PIN Y[^]*RECT 0.800 0.320 0.970 2.250/)
  expect(magic).not.toMatch(/LEF.*error/i)
  const route = 'read_lef tech.lef\nread_lef cells.lef\nquit\n'
  const qrouter = runIn({ ...lefs, 'read.tcl': route }, 'qrouter', ['-nog', '-noc', '-s', 'read.tcl'])
  expect(qrouter).toContain('encountered 0 errors')
  // qrouter knows no well layers, hole areas or side-area ratios, and passes over them.
  expect(
    qrouter.match(/^LEF Read, Line.*/gm).filter((line) => !/well"|MINENCLOSEDAREA|ANTENNADIFFSIDE/.test(line)),
  ).toEqual([])
  expect(qrouter.match(/LEF read: Processed/g)).toHaveLength(2)
})

test('sign-off and our checker pass the inverter, and both catch each planted fault', () => {
  const faults = {
    clean: () => {},
    width: (shapes) => shapes.met1.push([300, 1000, 1300, 1135]),
    spacing: (shapes) => shapes.li1.push([1135, 600, 1400, 1000]),
    enclosure: (shapes) => (shapes.poly[1][0] += 15),
    short: (shapes) => shapes.li1.push([600, 1075, 900, 1300]),
    open: (shapes) => shapes.licon.splice(1, 1),
    size: (shapes) => (shapes.diff[1][3] -= 100),
    abutment: (shapes) => shapes.li1.push([1500, 1000, 1760, 1400]),
  }
  const names = Object.keys(faults)
  const layouts = names.map((name) => ({ ...inverterLayout(), name }))
  for (const { name, shapes } of layouts) faults[name](shapes)
  const results = signoffContents({
    gds: writeGds('faults', layouts, technology),
    lef: writeLef(
      names.map((name) => ({ ...inverterMacro(), name })),
      technology,
    ),
    netlist: writeSpice(
      names.map((name) => ({ ...inverterCell(), name })),
      technology,
    ),
  })
  expect(results.clean.faults).toEqual({})
  expect(failedCells(results)).toEqual(names.slice(1))
  const found = layouts.map((layout) => {
    const { drc, lvs } = verifyCell(layout, inverterCell(), technology, { abutment: outline })
    return drc[0]?.kind ?? (lvs.match ? 'clean' : 'lvs')
  })
  expect(found).toEqual(['clean', 'width', 'spacing', 'enclosure', 'lvs', 'lvs', 'lvs', 'spacing'])
})
