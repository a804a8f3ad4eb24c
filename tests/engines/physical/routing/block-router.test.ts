import { expect, test } from 'vitest'
import { routeWindow } from '../../../../src-main/engines/physical/routing/detailed/route-window.ts'
import { writeDef } from '../../../../src-main/formats/def/write-def.ts'
import { instanceBox } from '../../../../src-main/model/design/design-geometry.ts'
import { components, edges, regionArea } from '../../../../src-main/model/region.ts'
import { faultsOf, implement, islands, randomNetlist, shapesOfNet } from './toy-blocks.ts'

const outlineOf = (width, height, pins) =>
  `MACRO top CLASS BLOCK ; SIZE ${width} BY ${height} ;\n${Object.entries(pins)
    .map(([name, [layer, ...rect]]) => `PIN ${name} PORT LAYER ${layer} ; RECT ${rect.join(' ')} ; END END ${name}`)
    .join('\n')}\nEND top`

test.each([
  ['sky130', 1],
  ['gf180mcu', 2],
])(
  'a dense random block on %s has no open, no spacing fault and no piece under the minimum area',
  async (process, seed) => {
    const { design, violations, figures } = await implement(randomNetlist(70, seed), { process, utilization: 0.85 })
    expect([violations, faultsOf(design)]).toEqual([[], []])
    expect(figures.utilization).toBeGreaterThan(0.83)
    for (const { name, minArea } of design.lef.layers
      .slice(1)
      .filter(({ type }) => type === 'routing')
      .slice(1))
      for (const net of design.netNames.keys())
        for (const piece of components(
          shapesOfNet(design, net).flatMap(({ layer, rect }) => (layer === name ? [rect] : [])),
        ))
          expect(regionArea(piece)).toBeGreaterThanOrEqual(minArea)
  },
)

test('the check of these tests finds an open and a short', async () => {
  const { design } = await implement(randomNetlist(8, 1))
  const [a, b] = ['a[0]', 'y[3]'].map((name) => design.netNames.indexOf(name))
  design.setWiring(a, design.wiringOf(b))
  expect(faultsOf(design).join()).toMatch(/a\[0\] is open.*a\[0\] and y\[3\] on/)
})

const farApart = {
  verilog: 'module top(a, y); input a; output y; inv g (.A(a), .Y(y)); inv h (.A(y)); inv k (.A(y)); endmodule',
  outline: outlineOf(400, 12, { a: ['met3', 0, 5.9, 1, 6.2], y: ['met3', 399, 5.9, 400, 6.2] }),
}

/** The side area of each layer over the gate's area, as the layer is made, where no diffusion is on it yet. */
function worstAntenna(design) {
  const shapes = shapesOfNet(design, design.netNames.indexOf('a'))
  const ratios = design.lef.layers
    .filter(({ name }) => /^met/.test(name))
    .flatMap(({ name, thickness }) =>
      islands(design, shapes, name).map((island) => {
        const pins = island.flatMap(({ pin }) => (pin === undefined ? [] : design.pinOf(pin).name))
        const outline = edges(island.flatMap(({ layer, rect }) => (layer === name ? [rect] : []))).flat()
        const perimeter = outline.reduce((sum, [x0, y0, x1, y1]) => sum + x1 - x0 + y1 - y0, 0)
        return pins.includes('A') && !pins.includes('D') ? (perimeter * thickness) / 126_000 : 0
      }),
    )
  return Math.max(...ratios)
}

test('a long wire to a small gate gets a jumper, or a diode where no layer lies above', async () => {
  const below = await implement(farApart.verilog, { outline: farApart.outline })
  const upright = outlineOf(20, 400, { a: ['met2', 5.9, 0, 6.2, 1], y: ['met2', 5.9, 399, 6.2, 400] })
  const onTop = await implement(farApart.verilog, { outline: upright, topLayer: 'met2' })
  for (const { design, violations } of [below, onTop]) {
    expect([violations, faultsOf(design)]).toEqual([[], []])
    expect(worstAntenna(design)).toBeLessThanOrEqual(400)
  }
  expect(below.figures.jumpers).toBeGreaterThan(0)
  expect(below.figures.diodes).toBe(0)
  expect(onTop.figures.diodes).toBeGreaterThan(0)
})

test('the order in which the windows of a pass are run changes no byte', async () => {
  const backward = async (jobs) =>
    jobs
      .toReversed()
      .map((job) => routeWindow(structuredClone(job)))
      .reverse()
  const options = { utilization: 0.05, aspect: 0.1 }
  const [one, other] = [
    await implement(randomNetlist(40, 3), options),
    await implement(randomNetlist(40, 3), { ...options, runWindows: backward }),
  ]
  expect(one.figures.dieArea).toBeGreaterThan(3000)
  expect(writeDef(other.design)).toBe(writeDef(one.design))
})

test("a macro keeps its outline's place, wires and cells go round it, and its supplies are on the grid", async () => {
  const outline = `VERSION 5.8 ;\nDESIGN top ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 60000 50000 ) ;
    COMPONENTS 1 ; - memory ram + FIXED ( 20000 17000 ) N ; END COMPONENTS END DESIGN`
  const verilog = randomNetlist(30, 4, 12, 'ram memory (.A(n9), .Y(read)); inv last (.A(read));')
  const { design, violations } = await implement(verilog, { outline })
  expect([violations, faultsOf(design)]).toEqual([[], []])
  expect(instanceBox(design, design.instanceNames.indexOf('memory'))).toEqual([20000, 17000, 40000, 33000])
})

test('spacing a net lowers its coupling', async () => {
  const couplings = ({ design, parasitics }) =>
    new Map([...parasitics.nets].map(([net, own]) => [design.netNames[net], own.coupling]))
  const before = couplings(await implement(randomNetlist(70, 1), { utilization: 0.5 }))
  const spaced = [...before]
    .sort(([, a], [, b]) => b - a)
    .slice(0, 3)
    .map(([name]) => name)
  const after = await implement(randomNetlist(70, 1), { utilization: 0.5, spaced })
  const sum = (values) => spaced.reduce((total, name) => total + values.get(name), 0)
  expect(faultsOf(after.design)).toEqual([])
  expect(sum(couplings(after))).toBeLessThan(0.8 * sum(before))
})
