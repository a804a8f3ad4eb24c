import { expect, test } from 'vitest'
import { piecesOf } from '../../../../src-main/engines/physical/verification/conductors.ts'
import { checkLayer } from '../../../../src-main/engines/physical/verification/layer-rules.ts'
import { matchGates } from '../../../../src-main/engines/physical/verification/match-gates.ts'
import { verifyBlock } from '../../../../src-main/engines/physical/verification/verify-block.ts'
import { checkDrc } from '../../../../src-main/engines/cells/verification/drc.ts'
import { readMaskLibrary, writeBlockGds } from '../../../../src-main/formats/gds/write-block-gds.ts'
import { writeGds } from '../../../../src-main/formats/gds/write-gds.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'
import { readGateNetlist } from '../../../../src-main/formats/verilog/read-netlist.ts'
import { RectBins } from '../../../../src-main/model/physical/rect-bins.ts'
import { folderWith, run } from '../../../commands/in-process.ts'
import { inverterLayout } from '../../../fixtures/drawn-inverter.ts'

const technology = builtInTechnology('sky130')
const randomFrom = (seed) => (bound) => (seed = (seed * 48271) % 2147483647) % bound

/** An inverter with a tap of each kind at its right. */
function tappedInverter() {
  const layout = inverterLayout()
  layout.shapes.tap = [
    [1400, 320, 1700, 845],
    [1400, 1525, 1700, 2400],
  ]
  return layout
}

const via = (x, y) => ({ mcon: [[x - 85, y - 85, x + 85, y + 85]], met1: [[x - 160, y - 145, x + 160, y + 145]] })
const verilog =
  'module top (a, y); input a; output y; wire n; inverter u1 (.A(a), .Y(n)); inverter u2 (.A(n), .Y(y)); endmodule'

function block({
  more = {},
  wire = [
    [885, 1700, 2375, 1840],
    [2235, 1160, 2375, 1840],
  ],
  second = 1840,
  cell = tappedInverter(),
} = {}) {
  const shapes = {}
  for (const part of [via(465, 1160), via(885, 1770), via(2305, 1160), via(2725, 1770), { met1: wire }, more])
    for (const [layer, rects] of Object.entries(part)) shapes[layer] = [...(shapes[layer] ?? []), ...rects]
  const labels = [
    { text: 'a', layer: 'met1', x: 465, y: 1160 },
    { text: 'y', layer: 'met1', x: 2725, y: 1770 },
  ]
  const references = [0, second].map((x) => ({ structure: 'inverter', transform: [1, 0, 0, 1, x, 0] }))
  return new Map([
    ['inverter', { ...cell, references: [] }],
    ['top', { name: 'top', shapes, labels, references }],
  ])
}

const faultsOf = (hierarchy, text = verilog) =>
  verifyBlock(hierarchy, readGateNetlist([{ path: 'top.v', text }]), technology).faults
const rulesOf = (...given) => [...new Set(faultsOf(...given).map(({ rule }) => rule))]

test('a clean block has no fault, whether or not its cells are declared', () => {
  expect(faultsOf(block())).toEqual([])
  expect(faultsOf(block(), `${verilog} module inverter (A, Y); input A; output Y; endmodule`)).toEqual([])
})

test('an open and a short are named by their nets', () => {
  expect(faultsOf(block({ wire: [] }))).toMatchObject([{ rule: 'lvs.open', nets: ['n'] }])
  const [short, ...others] = faultsOf(block({ more: { met1: [[2375, 1700, 2725, 1840]] } }))
  expect([short.rule, short.nets.toSorted(), others]).toEqual(['lvs.short', ['n', 'y'], []])
})

test('a wrong netlist never passes', () => {
  expect(rulesOf(block(), verilog.replace('.A(n)', '.A(a)'))).toContain('lvs.open')
  expect(rulesOf(block(), verilog.replace('endmodule', 'inverter u3 (.A(n)); endmodule'))).toContain('lvs.missing')
  expect(rulesOf(block(), verilog.replace('inverter u2', 'buffer u2'))).toEqual(
    expect.arrayContaining(['lvs.missing', 'lvs.extra']),
  )
  expect(rulesOf(block(), verilog.replace('(a, y);', '(a, y, z); input z;'))).toEqual(['lvs.port'])
  expect(rulesOf(block(), verilog.replace('.A(a)', ".A(1'b0)"))).toContain('supply.open')
})

test('a wire on an inner net is a fault', () => {
  const cell = tappedInverter()
  cell.shapes.met1.push([1200, 600, 1700, 900])
  expect(rulesOf(block({ cell }))).toEqual([])
  expect(rulesOf(block({ cell, more: { met1: [[1700, 600, 2000, 900]] } }))).toEqual(['lvs.innerNet'])
})

test('supplies, rows and taps are checked', () => {
  expect(rulesOf(block({ more: { met1: [[3400, 0, 3600, 2720]] } }))).toEqual(['supply.short'])
  expect(rulesOf(block({ second: 2300 }))).toEqual(expect.arrayContaining(['supply.open', 'nwell.spacing']))
  expect(rulesOf(block({ second: 1380 }))).toContain('cell.overlap')
  expect(rulesOf(block({ cell: inverterLayout() }))).toEqual(['tap.distance'])
  expect(rulesOf(block({ more: { poly: [[9000, 0, 9500, 500]] } }))).toEqual(['cell.outside'])
})

test('an antenna is a fault from the ratio of 400 up', () => {
  // 0.2475 µm² of gate allow 99 µm² of side, which is 283 µm of outline on met1.
  const withWire = (length) => block({ more: { met1: [[465 - length, 1090, 465, 1230]] } })
  expect(faultsOf(withWire(140_000))).toEqual([])
  expect(faultsOf(withWire(142_000))).toMatchObject([{ kind: 'antenna', layer: 'met1', nets: ['a'] }])
})

test.each([
  [
    'met2.wideSpacing',
    {
      met2: [
        [0, 0, 2000, 4000],
        [2000, 0, 4000, 4000],
        [4200, 1000, 4340, 3000],
      ],
    },
  ],
  [
    'met2.holeArea',
    {
      met2: [
        [0, 0, 900, 300],
        [0, 600, 900, 900],
        [0, 0, 300, 900],
        [600, 0, 900, 900],
      ],
    },
  ],
  ['mcon.size', { mcon: [[700, -85, 900, 85]] }],
  ['via.above', { via: [[1000, -75, 1150, 75]], met2: [[945, -130, 1205, 500]].map((rect) => rect.with(1, -125)) }],
  ['grid', { met2: [[0, 0, 501, 500]] }],
])('%s is found', (rule, more) => expect(rulesOf(block({ more }))).toEqual([rule]))

test('random metal passes exactly when the checker of cells passes it', () => {
  const random = randomFrom(7)
  const verdicts = new Set()
  for (let trial = 0; trial < 1500; trial++) {
    const met2 = Array.from({ length: 2 + random(4) }, () => {
      const [x, y] = [50 * random(12), 50 * random(12)]
      return [x, y, x + 100 + 50 * random(8), y + 100 + 50 * random(8)]
    })
    const [shapes, found] = [new RectBins(met2), []]
    checkLayer({ layer: 'met2', shapes, pieces: piecesOf(shapes) }, technology, (rule) => found.push(rule))
    const expected = checkDrc({ name: 'a', shapes: { met2 }, labels: [] }, technology).map(({ rule }) => rule)
    expect(found.length > 0, JSON.stringify({ met2, found, expected })).toBe(expected.length > 0)
    verdicts.add(found.length > 0)
  }
  expect(verdicts.size).toBe(2)
})

test('shuffled circuits are paired exactly, symmetric ones too', () => {
  const random = randomFrom(11)
  for (let trial = 0; trial < 100; trial++) {
    const part = Array.from({ length: 12 }, (_, at) => ({
      type: `t${random(2)}`,
      nets: [at + 1, random(13), random(13)],
    }))
    const first = [0, 20, 40].flatMap((base) =>
      part.map(({ type, nets }) => ({ type, nets: nets.map((net) => net && net + base) })),
    )
    const second = first
      .map(({ type, nets }) => ({ type, nets: nets.map((net) => -1 - net), key: random(1e6) }))
      .sort((a, b) => a.key - b.key)
    const pairs = matchGates(first, second).flatMap((other, at) =>
      first[at].nets.map((net, pin) => `${net} ${second[other].nets[pin]}`),
    )
    expect(new Set(pairs).size).toBe(new Set(first.flatMap(({ nets }) => nets)).size)
  }
})

test('verify takes Verilog, and fails a block with an open', async () => {
  const { shapes, labels } = block({ wire: [] }).get('top')
  const cells = readMaskLibrary([{ path: 'cells.gds', bytes: writeGds('cells', [tappedInverter()], technology) }])
  const gds = writeBlockGds(cells, ['inverter'], {
    name: 'top',
    instances: [0, 1840].map((x) => ({ cell: 'inverter', x, y: 0, orientation: 'N' })),
    shapes: Object.entries(shapes).flatMap(([layer, rects]) =>
      rects.map((box) => ({ number: technology.layers[layer].gds, box })),
    ),
    labels: labels.map((label) => ({ ...label, number: technology.layers.met1.label })),
  })
  const path = folderWith({ 'top.gds': gds, 'top.v': verilog })
  const result = await run('verify', { gds: [path('top.gds')], netlist: [path('top.v')], output: path('out') })
  expect(JSON.stringify(result)).toMatch(/"status":"failed".*"rule":"lvs.open"/)
})
