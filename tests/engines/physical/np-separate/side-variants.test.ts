import { expect, test } from 'vitest'
import { GateBuilder } from '../../../../src-main/engines/cells/networks/gate-builder.ts'
import { sideVariants } from '../../../../src-main/engines/physical/np-separate/side-variants.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'

const technology = builtInTechnology('sky130')

test('each side of an inverter of two legs can go to one leg or to the narrowest device, whatever the other does', () => {
  const gate = new GateBuilder(technology, ['A', 'Y'])
  gate.inverter('A', 'Y', { n: 2, p: 2 })
  const sizes = sideVariants(gate.cell('inv', ['A'], ['Y']), technology).map(
    ({ transistors: [p, n] }) => `${n.width}/${p.width}`,
  )
  expect(sizes).toEqual([840, 650, 360].flatMap((n) => [1300, 1000, 420].map((p) => `${n}/${p}`)).slice(1))
})

test('a cell of two stages keeps its sizes', () => {
  const gate = new GateBuilder(technology, ['A', 'Y'])
  gate.inverter(gate.inverter('A', 'inner'), 'Y')
  expect(sideVariants(gate.cell('buffer', ['A'], ['Y']), technology)).toEqual([])
})
