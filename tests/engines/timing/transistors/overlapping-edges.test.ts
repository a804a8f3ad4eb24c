import { expect, it } from 'vitest'
import { domino, dominoConstraints, inverter, n, p, subcircuit, time } from './circuits.ts'

it('a gate without a foot fails if a static input can hold a path open through precharge', async () => {
  const run = (branches) =>
    time(
      subcircuit('clk a s', 'y', [
        domino('d', 'clk', [['a']], 'x'),
        domino('e', 'clk', branches, 'y', { footed: false }),
      ]),
      `${dominoConstraints('a')}set_input_delay -clock clk -clock_fall 0.2 [get_ports s]`,
    )
  const [inSeries, inParallel] = [await run([['x', 's']]), await run([['x'], ['s']])]
  expect([inSeries.failed, inParallel.failed]).toEqual([[], ['e precharge width']])
  expect(inParallel.checks.find(({ margin }) => margin < 0)).toMatchObject({
    input: 's',
    repair: expect.stringMatching(/Add a foot/),
  })
})

it('so does one behind a second inverter, whose output is high in precharge', async () => {
  const lines = [
    domino('d', 'clk', [['a']], 'x'),
    inverter('x', 'xn'),
    domino('e', 'clk', [['xn']], 'y', { footed: false }),
  ]
  expect((await time(subcircuit('clk a', 'y', lines), dominoConstraints('a'))).failed).toContain('e precharge width')
})

it('an early time comes from the quickest sensitisation, and a late one from the slowest', async () => {
  // y = !(a & (b | c)): through a, one or two transistors are on in parallel below it.
  const gate = [
    n('y', 'a', 'm'),
    n('m', 'b', 'vss', 0.42),
    n('m', 'c', 'vss', 0.42),
    p('y', 'a'),
    p('y', 'b', 'u'),
    p('u', 'c'),
  ]
  const { report } = await time(
    subcircuit('a b c', 'y', [gate, 'Cy y vss 30f']),
    `create_clock -name clk -period 2; set_input_transition 0.05 [all_inputs]
    set_input_delay -clock clk -rise 0 a; set_output_delay -clock clk 0 y`,
  )
  const [{ setupSlack, holdSlack }] = report.endpoints
  expect(holdSlack / (2 - setupSlack)).toBeGreaterThan(0.5)
  expect(holdSlack / (2 - setupSlack)).toBeLessThan(0.8)
})

it('an input with no time for its fall is named, since its hold cannot be checked', async () => {
  const sdc = 'create_clock -name clk -period 2 clk; set_input_delay -clock clk -rise 0.3 a'
  const { problems } = await time(subcircuit('clk a', 'y', [domino('d', 'clk', [['a']], 'y')]), sdc)
  expect(problems).toEqual([expect.stringMatching(/^a, an input of the dynamic node d, has no arrival time/)])
})
