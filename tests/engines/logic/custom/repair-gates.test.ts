import { expect, it } from 'vitest'
import { builtConstraints, flatCircuit } from '../../../../src-main/engines/logic/custom/built-circuit.ts'
import { repairGates } from '../../../../src-main/engines/logic/custom/repair-gates.ts'
import { synthesizeCustom } from '../../../../src-main/engines/logic/custom/synthesize-custom.ts'
import { Aig } from '../../../../src-main/model/logic/aig.ts'
import { unobserved } from '../../../../src-main/model/run-context.ts'
import { technology, time } from '../../timing/transistors/circuits.ts'
import { designOf, usualOptions } from './random-logic.ts'

function and3(keepers) {
  const aig = new Aig(3)
  aig.outputs.push(
    aig.combine(
      'and',
      [0, 1, 2].map((at) => aig.input(at)),
    ),
  )
  return synthesizeCustom(designOf(aig), technology, { ...usualOptions, style: 'domino', keepers }, unobserved)
}

const withCell = (design, change) => ({ ...design, cells: design.cells.map((cell) => ({ ...cell, ...change(cell) })) })
const loadedStack = ({ transistors }) => ({
  transistors: transistors.filter(({ polarity, drain }) => polarity === 'n' || !/^n\d/.test(drain)),
  capacitors: ['n2', 'n3'].map((net) => ({ name: net, nets: [net, technology.template.ports.ground], value: 4e-15 })),
})
const strongKeeper = ({ transistors }) => ({
  transistors: transistors.map((own) => (own.gate === 'Y' ? { ...own, width: 1000, length: 150 } : own)),
})

it.each([
  ['leakage', 'kept', false, () => ({}), 1e10],
  ['charge sharing', 'held', false, loadedStack, 10],
  ['keeper contention', 'eased', true, strongKeeper, 10],
])('a gate that fails by %s passes once it is %s', async (kind, suffix, keepers, change, period) => {
  const check = (design) => time(flatCircuit(design.module, design.cells, technology), builtConstraints(design, period))
  const faulty = withCell(await and3(keepers), change)
  const before = await check(faulty)
  expect(before.failed.join()).toContain(kind)
  const repaired = repairGates(faulty, before.dynamicNodes, technology)
  expect(repaired.cells.map(({ name }) => name)).toEqual([expect.stringContaining(`_${suffix}`)])
  const after = await check(repaired)
  expect(after.failed).toEqual([])
  expect(repairGates(repaired, after.dynamicNodes, technology)).toBeUndefined()
})
