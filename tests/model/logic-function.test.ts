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

it('finds the two primes of a multiplexer among 18 pins, more than the bits of a word can hold as literals', () => {
  const many = Array.from({ length: 18 }, (_, at) => `p${at}`)
  const table = Uint8Array.from({ length: 2 ** 18 }, (_, row) => (row >> (row >> 17 ? 16 : 0)) & 1)
  expect(formatFunction(fromTruthTable(table, many))).toBe('(p0 & !p17) | (p16 & p17)')
})
