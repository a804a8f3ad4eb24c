import { describe, expect, it } from 'vitest'
import { defaultLayoutOptions, layoutCell } from '../../../src-main/engines/cells/layout/layout-cell.ts'
import { physicalCells } from '../../../src-main/engines/cells/layout/physical-cells.ts'
import { cellVariants } from '../../../src-main/engines/cells/layout/variants.ts'
import { verifyCell } from '../../../src-main/engines/cells/verification/verify-cell.ts'
import { builtInNames, builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'
import { readTechnology } from '../../../src-main/formats/technology/read-technology.ts'
import { contains } from '../../../src-main/model/geometry.ts'
import { intersect } from '../../../src-main/model/region.ts'
import { Cancelled, unobserved } from '../../../src-main/model/run-context.ts'
import { CircuitBuilder, mirrorAdder, randomCell } from './circuits.ts'

const sky130 = builtInTechnology('sky130')
const layOut = (cell, options = {}, technology = sky130) =>
  layoutCell(cell, technology, { ...defaultLayoutOptions, effort: 'quick', ...options }, unobserved)
const gate = (network, size?, technology = sky130) =>
  new CircuitBuilder(technology, size).gate('Y', network).cell('gate')
const total = (cell, polarity) =>
  cell.transistors.filter((it) => it.polarity === polarity).reduce((sum, { width }) => sum + width, 0)

function expectClean(result, cell, technology = sky130, widthTolerance = 0.01) {
  expect(result.reason).toBeUndefined()
  const { drc, lvs } = verifyCell(result.layout, cell, technology, { abutment: result.macro, widthTolerance })
  expect([drc, lvs.problems]).toEqual([[], []])
  expect(result.lowerBound <= result.placedSites && result.placedSites <= result.sites).toBe(true)
}

describe('cell layout', () => {
  it.each([
    ['an inverter', 'A', 3],
    ['a two-input NAND, with its gates off the site grid', ['and', 'A', 'B'], 3],
    ['a four-input NAND', ['and', ...'ABCD'], 5],
    ['an AOI21', ['or', ['and', 'A', 'B'], 'C'], 4],
  ])("draws %s in the foundry's width", async (_, network, sites) => {
    const result = await layOut(gate(network))
    expectClean(result, gate(network))
    expect(result.sites).toBe(sites)
  })

  it.each(builtInNames.flatMap((name) => [4, 5, 6, 7].map((seed) => [name, seed])))(
    'draws a clean %s cell from random netlist %i',
    async (name, seed) => {
      const technology = builtInTechnology(name)
      const cell = randomCell(technology, seed)
      expectClean(await layOut(cell, {}, technology), cell, technology)
    },
  )

  it('obeys a rule deck that it has never seen', async () => {
    const changed = structuredClone(sky130)
    Object.assign(changed.layers.li1, { width: 190, spacing: 185 })
    Object.assign(changed.layers.poly, { spacing: 245 })
    Object.assign(changed.contact, { size: 185, toGate: 70, polyContactToDiffusion: { n: 190, p: 235 } })
    Object.assign(changed.template, { diffusion: { n: [255, 865], p: [1485, 2465] } })
    changed.template.rails[0].width = 190
    const technology = readTechnology(JSON.stringify(changed), 'changed.json')
    const cell = randomCell(technology, 6)
    expectClean(await layOut(cell, {}, technology), cell, technology)
    expect(verifyCell((await layOut(cell)).layout, cell, technology).drc.length).toBeGreaterThan(0)
  })

  it('gives the same layout for the same seed', async () => {
    const cell = randomCell(sky130, 6)
    expect(await layOut(cell, { seed: 5 })).toEqual(await layOut(cell, { seed: 5 }))
  })

  it.each(builtInNames.flatMap((name) => [2, 3, 4].map((rows) => [name, rows])))(
    'draws a %s full adder in %i rows',
    async (name, rows) => {
      const technology = builtInTechnology(name)
      const cell = mirrorAdder(new CircuitBuilder(technology, () => 420)).cell('adder', ['X', 'Y'])
      const result = await layOut(cell, { rows }, technology)
      expectClean(result, cell, technology)
      expect([
        result.macro.height / technology.template.site.height,
        new Set(result.fingers.map(({ row }) => row)).size,
      ]).toEqual([rows, rows])
    },
  )

  it.each([
    ['an AOI21', ['or', ['and', 'A', 'B'], 'C']],
    ['an OAI22', ['and', ['or', 'A', 'B'], ['or', 'C', 'D']]],
  ])('leaves all of met1 over %s to the block router', async (_, network) => {
    const { layout, routability } = await layOut(gate(network))
    expect(layout.shapes.met1.map(([, bottom]) => bottom)).toEqual([-240, 2480])
    expect(routability).toMatchObject({ blockedTrack: 0, walled: [], unreachable: [] })
  })

  it('keeps the names of transistors, and numbers the further legs of a folded one', async () => {
    const cell = gate('A', (polarity) => (polarity === 'n' ? 1300 : 1000))
    cell.transistors.forEach((transistor) => (transistor.name = transistor.polarity === 'n' ? 'Mdown' : 'Mup'))
    const { circuit } = await layOut(cell)
    expect(circuit.transistors.map(({ name, polarity }) => `${name} ${polarity}`).sort()).toEqual([
      'Mdown n',
      'Mdown_2 n',
      'Mup p',
    ])
  })

  it('saves a leg when sizes may move, and stays within the flexibility', async () => {
    const cell = gate(['and', 'A', 'B'], (polarity) => (polarity === 'n' ? 700 : 1080))
    const [exact, flexible] = [await layOut(cell), await layOut(cell, { flex: 0.1 })]
    expectClean(exact, cell)
    expect([exact.sites > 3, total(exact.circuit, 'n')]).toEqual([true, 1400])
    expectClean(flexible, cell, sky130, 0.1)
    expect([flexible.sites, total(flexible.circuit, 'n'), total(flexible.circuit, 'p')]).toEqual([3, 1300, 2000])
  })

  it('draws unequal parallel fingers as they are, unless sizes may move', async () => {
    const cell = new CircuitBuilder(sky130).gate('Y', 'A').fet('n', 'A', 'Y', 'VGND', 450).cell('uneven')
    const exact = (await layOut(cell)).fingers.filter(({ polarity }) => polarity === 'n')
    expect(exact.map(({ width }) => width).sort()).toEqual([450, 650])
    const { fingers } = await layOut(cell, { flex: 0.01 })
    expect(fingers.filter(({ polarity }) => polarity === 'n').map(({ width }) => width)).toEqual([550, 550])
  })

  it('widens the diffusion around the contacts of a transistor too narrow to hold one', async () => {
    const technology = builtInTechnology('gf180mcu')
    const cell = gate(['or', 'A', 'B'], () => 300, technology)
    expectClean(await layOut(cell, {}, technology), cell, technology)
  })

  it('marks only the high-threshold transistors in a cell with two flavours', async () => {
    const cell = new CircuitBuilder(sky130).gate('inner', 'A').gate('Y', 'inner').cell('buffer')
    cell.transistors[3].device = 'sky130_fd_pr__pfet_01v8'
    expectClean(await layOut(cell), cell)
  })

  it('gives wide junctions several contacts, and every pin metal on a routing track', async () => {
    const { layout, macro } = await layOut(gate('A'))
    expect(intersect(layout.shapes.licon, layout.shapes.diff).length).toBeGreaterThanOrEqual(6)
    for (const pin of macro.pins.filter(({ role }) => role === 'input' || role === 'output')) {
      const { x, y, layer } = layout.labels.find(({ text }) => text === pin.name)
      expect([(y - 170) % 340, pin.shapes[layer].some((rect) => contains(rect, [x, y, x, y]))]).toEqual([0, true])
    }
    expect(macro.pins.find(({ name }) => name === 'A').gateArea).toBe(150 * (650 + 1000))
  })

  it('adds well ports to a netlist whose bulks are on the supplies', async () => {
    const cell = gate('A')
    cell.ports = cell.ports.filter(({ role }) => !role.endsWith('well'))
    for (const transistor of cell.transistors) transistor.bulk = transistor.polarity === 'n' ? 'VGND' : 'VPWR'
    expect((await layOut(cell)).circuit.transistors.map(({ bulk }) => bulk).sort()).toEqual(['VNB', 'VPB'])
  })

  it.each([
    ['layout.length', { length: 100 }],
    ['layout.no-legal-size', { width: 200 }],
    ['layout.bulk', { bulk: 'Y' }],
    ['layout.too-large', { width: 1_000_000 }],
  ])('fails a cell with %s', async (code, change) => {
    const cell = gate('A')
    Object.assign(cell.transistors[0], change)
    expect(await layOut(cell)).toMatchObject({ status: 'failed', diagnostic: { code, cell: 'gate' } })
  })

  it('names the nets and the region that do not route', async () => {
    const technology = structuredClone(sky130)
    technology.template.routingMetals = 1
    technology.layers.li1.spacing = 700
    const { diagnostic, unrouted } = await layOut(gate(['and', 'A', 'B']), {}, technology)
    expect(diagnostic.code).toBe('layout.unrouted')
    expect(diagnostic.message).toContain(unrouted.nets[0])
    expect(unrouted.region.every(Number.isFinite) && unrouted.layout.shapes.diff.length > 0).toBe(true)
  })

  it('stops when it is cancelled', async () => {
    const context = {
      progress() {},
      checkCancelled() {
        throw new Cancelled()
      },
    }
    await expect(layoutCell(gate('A'), sky130, defaultLayoutOptions, context)).rejects.toThrow(Cancelled)
  })
})

describe('tie, fill and tap cells', () => {
  it.each(builtInNames)('come from the %s template', async (name) => {
    const technology = builtInTechnology(name)
    const cells = await physicalCells(technology, 'lib_', unobserved)
    expect(cells.map(({ name, macro }) => `${name} ${macro.kind}`)).toEqual([
      'lib_tiehi tie-high',
      'lib_tielo tie-low',
      ...[1, 2, 4, 8].map((sites) => `lib_fill_${sites} fill`),
      'lib_tap tap',
      'lib_decap_4 decap',
      'lib_decap_8 decap',
      'lib_diode diode',
    ])
    const { layout, circuit } = cells.find(({ macro }) => macro.kind === 'tap')
    const { nets } = verifyCell(layout, circuit, technology).extracted
    expect(nets.filter(({ untappedWell }) => untappedWell)).toEqual([])
  })
})

describe('variants', () => {
  const and2 = new CircuitBuilder(sky130).gate('inner', ['and', 'A', 'B']).gate('Y', 'inner').cell('and2')

  it('scale the output stage, and the stage before it by less', () => {
    const [variant] = cellVariants(and2, sky130, { drives: [8] })
    expect([variant.name, variant.transistors.map(({ width }) => width)]).toEqual([
      'and2_x8',
      [1300, 1300, 2000, 2000, 5200, 8000],
    ])
  })

  it('come in every combination, and each can be drawn', async () => {
    const variants = cellVariants(gate('A'), sky130, { drives: [1, 2], pnRatios: [2], flavours: ['svt'] })
    expect(variants.map(({ name }) => name)).toEqual(['gate_x1_r2_svt', 'gate_x2_r2_svt'])
    for (const variant of variants) {
      expect(total(variant, 'p')).toBe(2 * total(variant, 'n'))
      const result = await layOut(variant)
      expectClean(result, variant)
      expect(result.layout.shapes.hvtp).toEqual([])
    }
  })

  it('refuse a flavour that the technology lacks', () => {
    expect(() => cellVariants(and2, sky130, { flavours: ['ulvt'] })).toThrow(/no threshold flavour ulvt.*svt, hvt/)
  })
})
