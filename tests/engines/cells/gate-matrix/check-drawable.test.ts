import { expect, test } from 'vitest'
import { blockRules } from '../../../../src-main/engines/cells/blocks/block-rules.ts'
import { checkDrawable } from '../../../../src-main/engines/cells/blocks/check-drawable.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'
import { inverterCell } from '../../../fixtures/drawn-inverter.ts'

test('an extracted netlist with very many capacitors is refused in words', () => {
  const capacitors = Array.from({ length: 200_000 }, (_, at) => ({ name: `C${at}`, nets: ['A', 'Y'], value: 1e-18 }))
  const check = () => checkDrawable({ ...inverterCell(), capacitors }, blockRules(builtInTechnology('sky130')))
  expect(check).toThrow('block.undrawable')
})
