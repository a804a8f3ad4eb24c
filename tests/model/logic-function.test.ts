import fc from 'fast-check'
import { expect, it } from 'vitest'
import { parseFunction } from '../../src-main/formats/liberty/parse-function.ts'
import { dontCare, evaluate, formatFunction, fromTruthTable } from '../../src-main/model/logic/logic-function.ts'

it('covers any truth table, and its text reads back to the same rows', () => {
  const pins = ['a', 'b', 'c', 'd']
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 0, max: dontCare }), { minLength: 16, maxLength: 16 }), (rows) => {
      const logic = parseFunction(formatFunction(fromTruthTable(Uint8Array.from(rows), pins)), { file: 'test' })
      rows.forEach((value, row) => {
        if (value !== dontCare) expect(+evaluate(logic, (pin) => ((row >> pins.indexOf(pin)) & 1) === 1)).toBe(value)
      })
    }),
    { seed: 1, numRuns: 300 },
  )
})
