import { expect, test } from 'vitest'
import { checkAbutment } from '../../../../src-main/engines/cells/verification/check-abutment.ts'
import { checkDrc } from '../../../../src-main/engines/cells/verification/drc.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'
import { subtract } from '../../../../src-main/model/region.ts'
import { inverterLayout, outline } from '../../../fixtures/drawn-inverter.ts'

const technology = builtInTechnology('sky130')

function edited(layer, added, removed = []) {
  const layout = inverterLayout()
  layout.shapes[layer] = [...subtract(layout.shapes[layer] ?? [], removed), ...added]
  return layout
}
const rulesOf = (violations) => [...new Set(violations.map(({ rule }) => rule))]
const abutment = (layout) => checkAbutment(layout, outline.width, outline.height, technology)

test('the inverter is clean, alone and in rows', () => {
  expect(checkDrc(inverterLayout(), technology)).toEqual([])
  expect(abutment(inverterLayout())).toEqual([])
})

test.each([
  ['met1.width', 'met1', [[0, 1000, 1000, 1135]]],
  [
    'met1.width',
    'met1',
    [
      [0, 600, 400, 1000],
      [305, 905, 800, 1400],
    ],
  ],
  [
    'met1.spacing',
    'met1',
    [
      [0, 600, 400, 1000],
      [495, 1095, 900, 1500],
    ],
  ],
  [
    'met1.spacing',
    'met1',
    [
      [0, 600, 400, 1000],
      [400, 1000, 900, 1500],
    ],
  ],
  [
    'met1.spacing',
    'met1',
    [
      [0, 240, 200, 600],
      [335, 240, 600, 600],
    ],
  ],
  ['met1.area', 'met1', [[0, 1000, 285, 1285]]],
  [
    'met1.holeArea',
    'met1',
    [
      [0, 240, 200, 600],
      [500, 240, 700, 600],
      [0, 600, 700, 800],
    ],
  ],
  ['grid', 'met1', [[0, 1000, 1001, 1200]]],
  ['mcon.size', 'mcon', [[600, -85, 775, 85]]],
  ['mcon.above', 'mcon', [[1645, -85, 1815, 85]]],
  ['contact.landing', 'licon', [[1400, -85, 1570, 85]]],
  ['contact.metalEnclosure', 'li1', [], [[800, 320, 970, 325]]],
  ['contact.polyEnclosure', 'poly', [], [[320, 995, 335, 1325]]],
  ['contact.toGate', 'poly', [[750, 105, 755, 1100]]],
  ['frontEnd.gateExtension', 'poly', [], [[600, 105, 750, 110]]],
  ['frontEnd.diffusionExtension', 'diff', [], [[995, 800, 1010, 885]]],
  ['frontEnd.polyToDiffusion', 'poly', [[750, 955, 1000, 1200]]],
  ['gate.shape', 'poly', [[750, 800, 760, 1100]]],
  ['device.minWidth', 'diff', [], [[0, 590, 1100, 885]]],
  ['device.minLength', 'poly', [], [[745, 0, 750, 2720]]],
  ['frontEnd.wellEnclosure', 'nwell', [], [[-190, 1305, 2030, 1310]]],
  ['frontEnd.wellSpacing', 'nwell', [[-190, 1220, 2030, 1305]]],
  ['nsdm.encloses.ndiff', 'nsdm', [], [[0, 1005, 1840, 1015]]],
  ['npc.avoids.ngate', 'npc', [[0, 970, 1840, 975]]],
  ['hvtp.encloses.pgate', 'hvtp', [], [[700, 1250, 1840, 2720]]],
  ['hvtp.avoids.pgate', 'hvtp', [], [[0, 1250, 925, 2720]]],
  ['diff.spacing', 'tap', [[1275, 320, 1445, 845]]],
  ['contact.tapLanding', 'tap', [[1400, 320, 1570, 845]]],
  ['layer', 'metal9', [[0, 0, 10, 10]]],
])('%s is caught on %s', (rule, layer, added, removed = []) => {
  expect(rulesOf(checkDrc(edited(layer, added, removed), technology))).toContain(rule)
})

test('corners are measured by Euclidean distance', () => {
  // 100 nm along each axis is 141 nm, and met1 needs 140 nm.
  expect(
    checkDrc(
      edited('met1', [
        [0, 600, 400, 1000],
        [500, 1100, 900, 1500],
      ]),
      technology,
    ),
  ).toEqual([])
  expect(
    checkDrc(
      edited('met1', [
        [0, 600, 400, 1000],
        [300, 900, 800, 1400],
      ]),
      technology,
    ),
  ).toEqual([])
})

test('a bite out of a rail is a notch once a neighbour stands beside it', () => {
  expect(rulesOf(abutment(edited('met1', [], [[1790, 2835, 1840, 2960]])))).toContain('met1.spacing')
})

test('rail cuts keep to the sites, and metal to the outline', () => {
  expect(
    rulesOf(
      abutment(
        edited('mcon', [
          [615, -85, 785, 85],
          [1065, -85, 1235, 85],
        ]),
      ),
    ),
  ).toContain('mcon.size')
  expect(rulesOf(abutment(edited('met1', [[500, -245, 900, 0]])))).toContain('template.outline')
})

test('near contacts must be in line where the technology asks for it', () => {
  const strict = { ...technology, contact: { ...technology.contact, staggeredSpacing: 200 } }
  const rulesWith = (x) => rulesOf(checkDrc(edited('licon', [[x, 1660, x + 170, 1830]]), strict))
  expect(rulesWith(800)).toEqual([])
  expect(rulesWith(805)).toContain('contact.staggeredSpacing')
})

test('a violation has the foundry name, both figures and the place', () => {
  expect(checkDrc(edited('met1', [[0, 1000, 1000, 1135]]), technology)).toEqual([
    {
      rule: 'met1.width',
      name: 'm1.1',
      kind: 'width',
      layer: 'met1',
      message: 'met1 width is 0.135 µm, needs 0.140 µm',
      box: [0, 1000, 1000, 1135],
    },
  ])
})

test.each([
  ['li1.spacing', 'li1', [1500, 1000, 1760, 1400]],
  ['poly.spacing', 'poly', [1400, 100, 1550, 600]],
  ['nsdm.spacing', 'nsdm', undefined],
])('%s is caught across an edge of a cell that is clean alone', (rule, layer, rect) => {
  const layout = rect ? edited(layer, [rect]) : edited(layer, [], [[1700, -190, 1840, 1015]])
  expect(checkDrc(layout, technology)).toEqual([])
  expect(rulesOf(abutment(layout))).toContain(rule)
})
