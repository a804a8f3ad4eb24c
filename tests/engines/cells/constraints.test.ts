import { describe, expect, it } from 'vitest'
import { defaultLayoutOptions, layoutCell } from '../../../src-main/engines/cells/layout/layout-cell.ts'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'
import { contains } from '../../../src-main/model/geometry.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { CircuitBuilder, mirrorAdder } from './circuits.ts'

const sky130 = builtInTechnology('sky130')
const aoi22 = (size?) =>
  new CircuitBuilder(sky130, size).gate('Y', ['or', ['and', 'A', 'B'], ['and', 'C', 'D']]).cell('aoi22')
const layOut = (constraints, cell = aoi22(), options = {}) =>
  layoutCell(cell, sky130, { ...defaultLayoutOptions, effort: 'quick', constraints, ...options }, unobserved)
const pinOf = ({ macro }, name) => macro.pins.find((pin) => pin.name === name).shapes
const takesVia = (rects, x, y) => rects.some((rect) => contains(rect, [x - 85, y - 85, x + 85, y + 85]))
const placeOf = ({ layout }, name) => layout.labels.find(({ text }) => text === name)

describe('layout constraints', () => {
  it('put pins at each side', async () => {
    const cell = await layOut({
      pins: { A: { side: 'left' }, C: { side: 'right' }, Y: { side: 'top' }, D: { side: 'bottom' } },
    })
    expect(cell.reason).toBeUndefined()
    expect([placeOf(cell, 'A').x <= 460, placeOf(cell, 'C').x >= cell.macro.width - 460]).toEqual([true, true])
    expect([placeOf(cell, 'Y').y, placeOf(cell, 'D').y]).toEqual([2210, 510])
  })

  it('put a pin at a point, and another on the upper metal', async () => {
    const cell = await layOut({ pins: { B: { x: 1.61, y: 1.53 }, Y: { layer: 'met1' } } })
    expect(takesVia(pinOf(cell, 'B').li1, 1610, 1530)).toBe(true)
    expect([placeOf(cell, 'Y').layer, pinOf(cell, 'Y').met1.length > 0]).toEqual(['met1', true])
  })

  it('order the transistors, even where that breaks the diffusion', async () => {
    const netlist = aoi22()
    const order = [...'ACBD'].map(
      (gate) => netlist.transistors.find((own) => own.gate === gate && own.polarity === 'n').name,
    )
    const { fingers } = await layOut({ order }, netlist)
    const drawn = fingers.filter(({ polarity }) => polarity === 'n').sort((a, b) => a.x - b.x)
    expect(drawn.map(({ transistor }) => transistor)).toEqual(order)
  })

  it('fix the width', async () => {
    expect((await layOut({ sites: 9 })).macro.width).toBe(9 * 460)
  })

  it('keep signals off a forbidden layer, whatever width is preferred', async () => {
    const xor = new CircuitBuilder(sky130)
      .gate('n', ['or', 'A', 'B'])
      .gate('Y', ['or', ['and', 'A', 'B'], 'n'])
      .cell('xor')
    const { layout } = await layOut({ forbiddenLayers: ['met1'] }, xor, { prefer: 'width' })
    expect(layout.shapes.met1.map(([, bottom]) => bottom)).toEqual([-240, 2480])
  })

  it('keep every pin near its place when one size changes', async () => {
    const first = await layOut({ pins: { A: { side: 'right' } } })
    const earlier = { fingers: first.fingers, labels: first.layout.labels }
    const resized = aoi22()
    resized.transistors.find(({ polarity }) => polarity === 'n').width = 550
    for (const seed of [2, 3, 4]) {
      const second = await layOut({}, resized, { earlier, seed })
      for (const pin of 'ABCDY') {
        const [was, is] = [placeOf(first, pin), placeOf(second, pin)]
        expect(Math.abs(is.x - was.x) + Math.abs(is.y - was.y), `${pin}, seed ${seed}`).toBeLessThanOrEqual(460)
      }
    }
  })

  it.each([
    [{ maxSites: 3 }, /maxSites 3; the nearest has [56] sites/],
    [{ pins: { A: { y: 1.25 } } }, /pins\.A .*the nearest has A at x = [\d.]+, y = 1\.19 µm/],
    [{ pins: { A: { x: 0.02 } }, sites: 8 }, /with pins\.A \{"x":0.02\}; the nearest has A at x = 0\.2/],
    [{ pins: { E: {} } }, /pins\.E .* Its pins are A, B, C, D, Y/],
    [{ pins: { A: { layer: 'met3' } } }, /pins\.A\.layer .* is met1/],
    [{ forbiddenLayers: ['li1'] }, /forbiddenLayers .* is met1/],
    [{ order: ['nothing'] }, /order .* no transistor nothing/],
  ])('refuse %j by name, with the nearest that can be met', async (constraints, words) => {
    const { status, diagnostic } = await layOut(constraints)
    expect([status, diagnostic.code]).toEqual(['failed', 'layout.constraint'])
    expect(`${diagnostic.message} ${diagnostic.hint}`).toMatch(words)
  })

  it('are not blamed where a width can be had by spending the upper metal', async () => {
    const adder = mirrorAdder(new CircuitBuilder(sky130, () => 420)).cell('adder', ['X', 'Y'])
    const narrow = await layOut({}, adder, { prefer: 'width' })
    const limited = await layOut({ maxSites: narrow.sites + 1 }, adder)
    expect(limited.sites).toBeLessThanOrEqual(narrow.sites + 1)
  })
})
