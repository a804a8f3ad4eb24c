import { expect, test } from 'vitest'
import { readDef } from '../../../src-main/formats/def/read-def.ts'
import { writeDef } from '../../../src-main/formats/def/write-def.ts'
import { readLef } from '../../../src-main/formats/lef/read-lef.ts'
import { readGateNetlist } from '../../../src-main/formats/verilog/read-netlist.ts'
import { writeGateNetlist } from '../../../src-main/formats/verilog/write-netlist.ts'
import { wiringShapes } from '../../../src-main/model/design/design-geometry.ts'
import { elaborate, netlistOf } from '../../../src-main/model/design/design-netlist.ts'
import { lefMasters } from '../../../src-main/model/design/masters.ts'
import { tieConstants } from '../../../src-main/model/design/supplies.ts'
import * as sample from './routed-sample.ts'

const lef = readLef([{ path: 'a.lef', text: sample.lef }])
const read = (text = sample.def) => readDef({ path: 'a.def', text }, lef)
const shapesOf = (design, net) =>
  wiringShapes(design, design.wiringOf(design.netNames.indexOf(net))).map(({ layer, rect }) => `${layer} ${rect}`)

test('a path goes on over a via, with its extensions and patches', () => {
  expect(shapesOf(read(), 'a[0]')).toEqual([
    'm2 400,200,600,1600.5',
    'm1 450,1450.5,2800,1550.5',
    'm1 400,1450.5,600,1550.5',
    'v1 450,1450.5,550,1550.5',
    'm2 400,1300.5,600,1700.5',
    'm1 2750,1450.5,3100,1650.5',
  ])
  expect(shapesOf(read(), 'y')).toEqual(['m1 11350,1350,19650,1650'])
})

test('what the database does not model is written back, and reported where it binds a placer', () => {
  const design = read()
  const text = writeDef(design).replace(/\s+/g, ' ')
  for (const words of [
    'MICRONS 2000',
    'COMPONENT colour STRING',
    '+ PROPERTY kind 1',
    '- wide + LAYER m1 WIDTH 600',
    '- left ( 0 0 )',
    '- g[0] inv + SOURCE TIMING + PROPERTY colour "red" + PLACED ( 2001 0 ) FN',
    String.raw`- g\[1\] inv + HALO SOFT 10 20 30 40 + FIXED ( 20000 0 ) E`,
    'PLACEMENT + SOFT',
    '+ USE CLOCK',
    '- all g[0] + REGION left',
  ])
    expect(text).toContain(words)
  expect(design.remainder.omissions.map(({ code }) => code)).toEqual(['place.regions'])
})

test('written from the database alone, the floorplan reads the same', () => {
  const design = read()
  design.remainder.wordings.clear()
  const again = read(writeDef(design))
  expect(again.floorplan).toEqual(design.floorplan)
  expect(again.ports).toEqual([
    { name: 'a', direction: 'input', range: [1, 0] },
    { name: 'y', direction: 'inout' },
  ])
  expect(again.floorplan.supplies[0].wiring.vias).toHaveLength(2)
})

test('an edit of the floorplan is written in place of the words that were read', () => {
  const design = read()
  design.floorplan.supplies[0].wiring.segments.length = 0
  expect(writeDef(design)).not.toContain('FOLLOWPIN')
})

test('a component of an unknown macro is kept, unless a signal needs its pins', () => {
  expect(writeDef(read(sample.def.replace('END COMPONENTS', '- d decap ; $&')))).toContain('- d decap ;')
  expect(() => read(sample.def.replace('g[0] inv', 'g[0] nand'))).toThrow(/a.def:12.*place.unknown-macro/)
})

test('a powered netlist gives its supply to the floorplan, and its constant a tie cell that is found by function', () => {
  const tie = 'MACRO both SIZE 1 BY 4 ; PIN H DIRECTION OUTPUT ; END H PIN L DIRECTION OUTPUT ; END L END both'
  const cells = readLef([sample.lef, tie].map((text) => ({ path: 'a.lef', text })))
  const text = `module top(vcc, a, y, z); input vcc, a; output [1:0] y; output z; assign y[0] = y[1]; assign z = 1'b0;
    inv g (.A(a), .Y(y[1]), .VDD(vcc)); decap d (.VDD(vcc)); endmodule`
  const masters = lefMasters(cells)
  const { design, warnings } = elaborate(readGateNetlist([{ path: 'a.v', text }], {}), masters, cells)
  expect(warnings).toHaveLength(1)
  const pins = ['H', 'L'].map((name) => ({
    name,
    direction: 'output',
    function: { op: 'constant', value: name === 'H' },
  }))
  tieConstants(design, masters, { library: { cells: [{ name: 'both', pins }] } })
  const written = writeGateNetlist(netlistOf(design, { powered: true }))
  expect(written).toMatch(/inout vcc;.*inv g \(\.A\(a\), \.Y\(y\[1]\), \.VDD\(vcc\)\)/s)
  expect(written).toContain('both tie0 (.L(z))')
  expect(written).toContain('assign y[0] = y[1];')
  expect(writeGateNetlist(netlistOf(design))).not.toContain('vcc')
})
