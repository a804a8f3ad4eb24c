import { expect, test } from 'vitest'
import { writeLef } from '../../../src-main/formats/lef/write-lef.ts'
import { writeTechnologyLef } from '../../../src-main/formats/lef/write-technology-lef.ts'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'
import { inverterMacro } from '../../fixtures/drawn-inverter.ts'

const technology = builtInTechnology('sky130')
const oneLine = (text) => text.replace(/\s+/g, ' ')

test('a macro states its size, pins, antenna areas and obstructions in microns', () => {
  const lef = oneLine(writeLef([inverterMacro(), { ...inverterMacro(), name: 'tap', kind: 'tap' }], technology))
  expect(lef).toContain('SIZE 1.840 BY 2.720 ; SYMMETRY X Y ; SITE unithd ;')
  expect(lef).toContain(
    'PIN A DIRECTION INPUT ; USE SIGNAL ; ANTENNAGATEAREA 0.247500 ; PORT LAYER li1 ; RECT 0.300 1.075 0.630 1.300 ;',
  )
  expect(lef).toContain('PIN VGND DIRECTION INOUT ; USE GROUND ; SHAPE ABUTMENT ;')
  expect(lef).toContain('OBS LAYER li1 ;')
  expect(lef).toContain('MACRO tap CLASS CORE WELLTAP ;')
})

test('a default via has the pads that its enclosures ask for', () => {
  expect(oneLine(writeTechnologyLef(technology))).toContain(
    'LAYER mcon ; RECT -0.085 -0.085 0.085 0.085 ; LAYER met1 ; RECT -0.145 -0.115 0.145 0.115 ;',
  )
})

test('a metal has its antenna ratio, parasitics and wide spacing, and a via its rule', () => {
  const [sky130, gf180mcu] = [technology, builtInTechnology('gf180mcu')].map((own) => oneLine(writeTechnologyLef(own)))
  expect(sky130).toMatch(
    /LAYER met1 TYPE .*? WIDTH 3.000 0.280 ; .*? THICKNESS 0.350 ; RESISTANCE RPERSQ 0.125 ; CAPACITANCE CPERSQDIST 0.000026/,
  )
  expect(sky130).toContain('ANTENNADIFFSIDEAREARATIO PWL ( ( 0 400 ) ( 0.0125 400 ) ( 0.0225 2609 ) ( 22.5 11600 ) ) ;')
  expect(sky130).toMatch(/VIARULE li1_met1_array GENERATE/i)
  expect(gf180mcu).toMatch(/LAYER Metal5 TYPE .*? ANTENNADIFFSIDEAREARATIO 400 ; ANTENNAGATEPLUSDIFF 2 ; END Metal5/)
})

test("a well pin has no shape where the foundry's technology LEF has no wells", () => {
  const pins = [{ name: 'VNW', role: 'nwell', shapes: { nwell: [[0, 0, 9, 9]] } }]
  const lef = (own) => writeLef([{ ...inverterMacro(), pins, obstructions: {} }], own)
  expect([technology, builtInTechnology('gf180mcu')].map((own) => lef(own).includes('LAYER nwell'))).toEqual([
    true,
    false,
  ])
})
