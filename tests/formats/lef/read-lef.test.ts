import { expect, test } from 'vitest'
import { readLef } from '../../../src-main/formats/lef/read-lef.ts'
import { spacingFor } from '../../../src-main/model/physical/lef-library.ts'
import { lef } from '../../robustness/placement-samples.ts'

test('files that were joined are read whole, and a title takes no statement with it', () => {
  const second = 'More cells\nMACRO tall\n CLASS CORE ;\n SIZE 1 BY 4 ;\nEND tall\nEND LIBRARY\n'
  const { macros: cells, layers } = readLef([{ path: 'all.lef', text: lef + second }])
  expect([...cells.values()].map(({ name, height }) => [name, height])).toEqual([
    ['inv', 2000],
    ['tall', 4000],
  ])
  expect(layers.map(({ name, pitch }) => [name, pitch])).toEqual([
    ['m1', 500],
    ['m2', 500],
  ])
  expect(cells.get('inv').pins.get('Y').shapes).toEqual([{ layer: 'm1', rect: [1000, 500, 1200, 1500] }])
})

const technology = readLef([
  {
    path: 'a.tlef',
    text: `VERSION 5.8 ; MANUFACTURINGGRID 0.005 ;
LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.4 0.3 ;
  ACCURRENTDENSITY PEAK FREQUENCY 1 2 ; WIDTH 5 6 ; TABLEENTRIES 1 2 3 4 ;
  WIDTH 0.1 ; AREA 0.05 ; MINSTEP 0.1 ; SPACING 0.12 ENDOFLINE 0.11 WITHIN 0.03 ;
  SPACINGTABLE PARALLELRUNLENGTH 0 1 WIDTH 0 0.1 0.1 WIDTH 2 0.1 0.5 ;
  ANTENNASIDEAREARATIO 400 ; ANTENNADIFFSIDEAREARATIO PWL ( ( 0 1000 ) ( 2 3000 ) ) ; END m1
LAYER v1 TYPE CUT ; SPACING 0.2 ; SPACING 0.3 ADJACENTCUTS 3 WITHIN 0.4 ; ENCLOSURE ABOVE 0.01 0.05 ; END v1
LAYER m2 TYPE ROUTING ; DIRECTION VERTICAL ; PITCH 0.4 ; WIDTH 0.1 ; SPACING 0.1 ; SPACING 0.4 RANGE 3 100 ; END m2
VIA pair DEFAULT VIARULE r ; CUTSIZE 0.1 0.1 ; LAYERS m1 v1 m2 ; CUTSPACING 0.2 0.2 ; ENCLOSURE 0.05 0 0 0.05 ; ROWCOL 1 2 ; END pair
MACRO bend SIZE 3 BY 3 ; ORIGIN 1 0 ;
  PIN A ANTENNAGATEAREA 0.2 ; PORT LAYER m1 ; POLYGON 0 0 2 0 2 1 1 1 1 2 0 2 ; END END A
  OBS LAYER m2 ; PATH 0 0 0 1 ; END END bend`,
  },
])

test('rules are held in nanometres, and those that are not held are named', () => {
  const [m1, v1, m2] = technology.layers
  expect(m1).toMatchObject({
    pitch: 300,
    width: 100,
    minArea: 50_000,
    unreadRules: ['MINSTEP'],
    endOfLine: [{ spacing: 120, width: 110, within: 30 }],
  })
  expect([spacingFor(m1, 2000), spacingFor(m1, 2005, 1000), spacingFor(m1, 2005, 1005)]).toEqual([100, 100, 500])
  expect([spacingFor(m2, 2995), spacingFor(m2, 3000)]).toEqual([100, 400])
  expect(m1.antennas).toEqual([
    {
      measure: 'side',
      isCumulative: false,
      ratios: [
        [0, 400],
        [1, 1000],
        [2e6, 3000],
      ],
    },
  ])
  expect(v1).toMatchObject({ width: 100, enclosureAbove: [10, 50], unreadRules: ['SPACING ADJACENTCUTS'] })
})

test('via arrays, polygons and paths become rectangles', () => {
  const text = (shapes) => shapes.map(({ layer, rect }) => `${layer} ${rect}`).sort()
  expect(text(technology.vias.get('pair').shapes)).toEqual([
    'm1 -250,-50,250,50',
    'm2 -200,-100,200,100',
    'v1 -200,-50,-100,50',
    'v1 100,-50,200,50',
  ])
  const { pins, obstructions } = technology.macros.get('bend')
  expect(pins.get('A').gateArea).toBe(200_000)
  expect(pins.get('A').shapes.reduce((sum, { rect: [x0, y0, x1, y1] }) => sum + (x1 - x0) * (y1 - y0), 0)).toBe(3e6)
  expect(text(obstructions)).toEqual(['m2 950,-50,1050,1050'])
})
