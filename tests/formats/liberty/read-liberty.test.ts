import fc from 'fast-check'
import { expect, it } from 'vitest'
import { parseFunction } from '../../../src-main/formats/liberty/parse-function.ts'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import { InputError } from '../../../src-main/model/diagnostics.ts'
import { lookUp } from '../../../src-main/model/cells/liberty.ts'
import { formatFunction } from '../../../src-main/model/logic/logic-function.ts'

const text = `/* units unlike ours */ library (odd) {
  time_unit : "10ps"
  capacitive_load_unit (1, ff) ; leakage_power_unit : 1uW
  type (pair) { bit_from : 1 ; bit_to : 0 }
  lu_table_template (turned) {
    variable_1 : total_output_net_capacitance ; variable_2 : input_net_transition
    index_1 ("1, 2, 4") ; index_2 ("1, 3")
  }
  cell (gate) {
    area : 2 cell_leakage_power : 3 // on one line
    pin (A, B) { direction : input ; capacitance : 2 }
    bus (D) { bus_type : pair ; direction : input ; capacitance : 1 ; pin (D[0]) { capacitance : 5 } }
    bus (Q) { bus_type : pair ; direction : output ; function : "!D" }
    pin (Y) {
      direction : output
      function : (A B)' /* unquoted */
      timing () { related_pin : "A B"
        cell_rise (turned) { values ("10, 30", \\
          "20, \\
           40", "50, 70") } }
    }
  }
  cell (gater) { statetable ("CK E", "IQ") { table : "L L : - : L, L H : - : H, H - : - : N" } }
}`

it('reads loose syntax, other units, turned tables, buses and latch tables', () => {
  const [cell, gater] = readLiberty(text, 'odd.lib').cells
  const pin = (name) => cell.pins.find((each) => each.name === name)
  expect(cell.pins.map(({ name }) => name)).toEqual(['A', 'B', 'D[1]', 'D[0]', 'Q[1]', 'Q[0]', 'Y'])
  expect([cell.area, cell.leakage]).toEqual([2, 3e-6])
  expect(['A', 'D[1]', 'D[0]'].map((name) => Math.round(pin(name).capacitance.rise * 1e15))).toEqual([2, 1, 5])
  expect(['Y', 'Q[0]'].map((name) => formatFunction(pin(name).function))).toEqual(['!(A & B)', '!D[0]'])
  expect(pin('Y').timing.map(({ relatedPin }) => relatedPin)).toEqual(['A', 'B'])
  expect(lookUp(pin('Y').timing[0].delay.rise, 30e-12, 3e-15) * 1e12).toBeCloseTo(550)
  expect(formatFunction(gater.storage.data)).toBe('!CK & E')
})

it('binds operators as the standard says', () => {
  expect(formatFunction(parseFunction("a + b c ^ d' * !e", { file: 'x' }))).toBe('a | (b & (c ^ !d) & !e)')
})

it.each([
  [/odd.lib:1: .*library \(odd\) is not closed/, text.slice(0, -1)],
  [/odd.lib:18: .*5 values where its indices need 6/, text.replace('50, 70', '50')],
  [/odd.lib:16: .*liberty.function/, text.replace("(A B)'", 'A +')],
  [/odd.lib:2: .*not a unit/, text.replace('10ps', 'soon')],
  [/liberty.limit/, text.replace('bit_from : 1', 'bit_from : 1e9')],
  [/liberty.limit/, 'a(){'.repeat(1000)],
])('refuses with %s', (message, bad) => expect(() => readLiberty(bad, 'odd.lib')).toThrow(message))

it('answers any damage with a library or a diagnostic', () => {
  const pieces = fc.constantFrom(...'( ) { } " ; : , \\ /* // - 1e999 pin cell'.split(' '), '\n', '')
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(text.length), fc.nat(12), pieces), { maxLength: 3 }), (edits) => {
      try {
        readLiberty(
          edits.reduce((sofar, [at, cut, piece]) => sofar.slice(0, at) + piece + sofar.slice(at + cut), text),
          'odd.lib',
        )
      } catch (error) {
        expect(error).toBeInstanceOf(InputError)
      }
    }),
    { seed: 4, numRuns: 2000 },
  )
})
