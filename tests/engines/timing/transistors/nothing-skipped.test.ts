import { expect, test } from 'vitest'
import { domino, dominoConstraints, inverter, n, p, subcircuit, time } from './circuits.ts'

const buffer = subcircuit('clk a', 'y', [domino('d', 'clk', [['a']], 'y', { kept: true })])

test('a gate that is too slow to be measured is a problem, however long the cycle', async () => {
  const run = (picofarads) =>
    time(
      subcircuit('a', 'y', [inverter('a', 'y')]),
      `create_clock -name clk -period 100
      set_input_delay -clock clk 0 [all_inputs]
      set_output_delay -clock clk 0 [all_outputs]
      set_load ${picofarads} [all_outputs]`,
    )
  expect((await run(1)).problems).toEqual([])
  // Some kilohms into 100 pF take several cycles.
  expect((await run(100)).problems.join()).toMatch(/y is not timed: .*load/)
})

test('a second clock on a net is a problem, since its phases would go unchecked', async () => {
  const { problems } = await time(buffer, `${dominoConstraints('a')}create_clock -name fast -period 0.1 -add clk`)
  expect(problems.join()).toMatch(/clk has the clocks clk and fast/)
})

test('every input of a pull-down with very many paths is checked', async () => {
  const nodes = ['d', 'm1', 'm2', 'm3', 'foot']
  const rows = [0, 1, 2, 3].map((row) => [0, 1, 2, 3, 4].map((column) => `i${row}${column}`))
  const inputs = rows.flat().join(' ')
  const { checks } = await time(
    subcircuit(`clk ${inputs}`, 'y', [
      rows.map((gates, row) => gates.map((gate) => n(nodes[row], gate, nodes[row + 1]))),
      [p('d', 'clk'), n('foot', 'clk', 'vss'), inverter('d', 'y')],
    ]),
    `${dominoConstraints(inputs, { period: 4 })}set_input_delay -clock clk -rise 1.99 -add_delay [get_ports i04]`,
  )
  const setup = checks.find(({ kind }) => kind === 'evaluate setup')
  expect([setup.input, setup.margin < 0]).toEqual(['i04', true])
})

test('a dynamic node may feed an input that its gate does not depend on', async () => {
  const absorbing = [
    [n('z', 'b', 'vss'), n('z', 'd', 'low'), n('low', 'b', 'vss')],
    [p('z', 'b', 'high'), p('high', 'd'), p('high', 'b')],
  ]
  const { checks } = await time(
    subcircuit('clk a b', 'y z', [domino('d', 'clk', [['a']], 'y', { kept: true }), absorbing]),
    dominoConstraints('a b'),
  )
  expect(checks.find(({ kind }) => kind === 'leakage').margin).toBeGreaterThan(0)
})
