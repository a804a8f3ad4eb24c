import { expect, test } from 'vitest'
import { extractParasitics } from '../../../../src-main/engines/cells/verification/pex.ts'
import { withoutParasitics } from '../../../../src-main/model/cells/circuit.ts'
import { matchGraphs, refineColours } from '../../../../src-main/engines/cells/verification/match-graphs.ts'
import { verifyCell } from '../../../../src-main/engines/cells/verification/verify-cell.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'
import { inverterCell, inverterLayout } from '../../../fixtures/drawn-inverter.ts'

const technology = builtInTechnology('sky130')

function problems(edit, options = {}) {
  const [layout, cell] = [inverterLayout(), inverterCell()]
  edit(layout, cell)
  const { lvs } = verifyCell(layout, cell, technology, options)
  expect(lvs.match).toBe(lvs.problems.length === 0)
  return lvs.problems.join('\n')
}
const fold =
  (...widths) =>
  (_, cell) =>
    cell.transistors.splice(1, 1, ...widths.map((width) => ({ ...cell.transistors[1], width })))

test('source and drain may swap, and equal fingers add up', () => {
  expect(problems(() => {})).toBe('')
  expect(problems((_, cell) => Object.assign(cell.transistors[0], { drain: 'VGND', source: 'Y' }))).toBe('')
  expect(problems(fold(500, 500))).toBe('')
})

test('uneven fingers add up only on request', () => {
  expect(problems(fold(600, 400))).toMatch(/fingers: MP/)
  expect(problems(fold(600, 400), { unevenFingers: true })).toBe('')
})

test('sizes hold within the tolerance', () => {
  expect(problems(fold(1005))).toBe('')
  expect(problems(fold(1050))).toMatch(/size: MP.*W 1.050.*W 1.000/)
  expect(problems(fold(1050), { widthTolerance: 0.1 })).toBe('')
  expect(problems((_, cell) => (cell.transistors[0].length = 180))).toMatch(/size: MN/)
})

test.each([
  [/short: .*A/, (layout) => layout.shapes.li1.push([600, 1075, 900, 1245])],
  [
    /open: VGND/,
    (layout) => layout.labels.push({ text: 'VGND', layer: 'li1', x: 900, y: 0 }) && layout.shapes.mcon.shift(),
  ],
  [/MN .* no match in the layout/, (layout) => layout.shapes.licon.splice(1, 1)],
  [/MP .* no match in the layout/, (layout) => delete layout.shapes.hvtp],
  [/no match/, ({ labels }) => ([labels[0].text, labels[1].text] = ['Y', 'A'])],
  [/port VPB has no label/, (layout) => layout.labels.pop()],
  [/label A .* is not on li1/, (layout) => (layout.labels[0].x = 0)],
  [/MP .* no match/, (_, cell) => (cell.transistors[1].bulk = 'VPWR')],
])('a fault is named: %s', (message, edit) => {
  expect(problems(edit)).toMatch(message)
})

test('wells without labels or taps stand for the supplies of a netlist that has no well ports', () => {
  expect(
    problems((layout, cell) => {
      layout.labels.length = 4
      cell.ports = cell.ports.filter(({ role }) => !role.endsWith('well'))
      for (const transistor of cell.transistors) transistor.bulk = transistor.source
    }),
  ).toBe('')
})

test('a ring of six is not two rings of three, though every net looks alike', () => {
  const rings = (next) => ({
    anchors: [...next.map(() => ''), 'G'],
    devices: next.map((to, from) => ({
      name: '',
      model: 'n',
      gate: 6,
      bulk: 6,
      ends: [from, to],
      width: 1,
      fingers: [1],
      length: 1,
    })),
  })
  const match = (a, b) => matchGraphs(a, b, [...refineColours([a, b])].at(-1), () => true)
  expect(match(rings([1, 2, 3, 4, 5, 0]), rings([1, 2, 0, 4, 5, 3]))).toBe('different')
  expect(match(rings([1, 2, 3, 4, 5, 0]), rings([2, 3, 4, 5, 1, 0]))).toHaveProperty('devices')
})

test('extraction gives the drawn junctions and keeps the ports', () => {
  const drawn = extractParasitics(inverterLayout(), inverterCell(), technology)
  expect(drawn.ports).toEqual(inverterCell().ports)
  expect(drawn.transistors[0].drainJunction).toEqual({ area: 0.169e-12, perimeter: 1.82e-6 })
  expect(() => extractParasitics({ ...inverterLayout(), labels: [] }, inverterCell(), technology)).toThrow(
    'extract.mismatch',
  )
})

test('a second contact takes most of half a contact off the way to a source', () => {
  const ohmsWith = (...more) => {
    const layout = inverterLayout()
    layout.shapes.licon.push(...more)
    layout.shapes.li1.push([380, 1580, 550, 1920])
    const drawn = extractParasitics(layout, inverterCell(), technology)
    expect(withoutParasitics(drawn).transistors.map(({ gate }) => gate)).toEqual(['A', 'A'])
    return drawn.resistors.find(({ nets }) => nets[0] === 'VPWR').value
  }
  const { p } = technology.parasitics.resistance.contacts
  expect(ohmsWith()).toBeGreaterThan(p)
  expect(ohmsWith() - ohmsWith([380, 1660, 550, 1830])).toBeGreaterThan(0.45 * p)
  expect(ohmsWith([380, 1660, 550, 1830])).toBeGreaterThan(p / 2)
})

test('a technology without resistances gives no resistors', () => {
  const plain = { ...technology, parasitics: { ...technology.parasitics, resistance: undefined } }
  expect(extractParasitics(inverterLayout(), inverterCell(), plain).resistors).toEqual([])
})

test('a lone wire has the capacitance of its area and its edges', () => {
  const layout = {
    name: 'wire',
    shapes: { met1: [[0, 0, 10_000, 1000]] },
    labels: [{ text: 'A', layer: 'met1', x: 0, y: 0 }],
  }
  const cell = { ...inverterCell(), ports: [{ name: 'A', role: 'input' }], transistors: [] }
  const { area, edge } = technology.parasitics.conductors.met1.substrate
  expect(extractParasitics(layout, cell, technology).capacitors[0].value * 1e18).toBeCloseTo(10 * area + 22 * edge, 0)
})

test("the template's well pins stand for the supplies of such a netlist too, but for no other net", () => {
  const onBulks = (bulks) => (_, cell) => {
    cell.ports = cell.ports.filter(({ role }) => !role.endsWith('well'))
    for (const transistor of cell.transistors) transistor.bulk = bulks[transistor.polarity]
  }
  expect(problems(onBulks({ n: 'VGND', p: 'VPWR' }))).toBe('')
  expect(problems(onBulks({ n: 'A', p: 'VPWR' }))).toMatch(/the label VNB names no net/)
})

test.each([
  ['p', 'Y'],
  ['p', 'VGND'],
  ['n', 'A'],
  ['n', 'VPWR'],
])('a bare well, which the row ties to its supply, is not the bulk of a %s transistor on %s', (polarity, bulk) => {
  const found = problems((layout, cell) => {
    layout.labels.length = 4
    cell.ports = cell.ports.filter(({ role }) => !role.endsWith('well'))
    for (const own of cell.transistors) own.bulk = own.polarity === polarity ? bulk : own.source
  })
  expect(found).toMatch(/has no match/)
})
