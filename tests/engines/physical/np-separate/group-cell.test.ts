import { expect, test } from 'vitest'
import { defaultLayoutOptions, layoutCell } from '../../../../src-main/engines/cells/layout/layout-cell.ts'
import { GateBuilder } from '../../../../src-main/engines/cells/networks/gate-builder.ts'
import { expectedSaving, groupCell, memberView } from '../../../../src-main/engines/physical/np-separate/group-cell.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'
import { formatFunction } from '../../../../src-main/model/logic/logic-function.ts'
import { unobserved } from '../../../../src-main/model/run-context.ts'
import { prepare } from '../../cells/characterization/flow.ts'
import { sampleCells, technology } from '../../cells/characterization/sample-cells.ts'

/** It has room for two poly contacts between full N and P legs. */
const roomy = builtInTechnology('gf180mcu')

function inverter(name, strength) {
  const gate = new GateBuilder(roomy, ['A', 'Y'])
  gate.inverter('A', 'Y', strength)
  return gate.cell(name, ['A'], ['Y'])
}

test('a wide N half reaches under a wide P half, which two wide N halves cannot', async () => {
  const draw = (cell) => layoutCell(cell, roomy, { ...defaultLayoutOptions, effort: 'quick' }, unobserved)
  const cells = [inverter('wide_n', { n: 4, p: 1 }), inverter('wide_p', { n: 1, p: 4 })]
  const [n, p, opposite, alike] = await Promise.all(
    [...cells, groupCell(...cells), groupCell(cells[0], cells[0])].map(draw),
  )
  expect(n.sites + p.sites - opposite.sites).toBeGreaterThan(2 * n.sites - alike.sites + 1)
  expect(expectedSaving(n, p, roomy)).toBeGreaterThan(expectedSaving(n, n, roomy))
})

test('without parasitics, each member of a group has the function and the delays of its own cell', async () => {
  const flow = await prepare(technology, { spotChecks: 1 })
  const { aoi21, inv } = sampleCells
  const { library } = await flow.characterizeAll([aoi21, inv, groupCell(inv, aoi21)])
  const group = library.cells[2]
  const output = (cell, name) => cell.pins.find((pin) => pin.name === name)
  const conditions = (pin) => pin.timing.map(({ when }) => when && formatFunction(when).replaceAll('_1', ''))
  expect(conditions(output(group, 'Y_1'))).toEqual(conditions(output(library.cells[0], 'Y')))
  expect(formatFunction(output(group, 'Y_2').function)).toBe('!A_2')
  for (const [member, own] of library.cells.slice(0, 2).entries()) {
    const [viewed, expected] = [memberView(group, member, own), own].map((cell) =>
      output(cell, 'Y').timing.map(({ relatedPin, delay }) => [relatedPin, delay.fall.values[2][2]]),
    )
    expect(viewed.map(([pin, delay], at) => [pin, delay / expected[at][1]])).toEqual(
      expected.map(([pin]) => [pin, expect.closeTo(1, 1)]),
    )
  }
})
