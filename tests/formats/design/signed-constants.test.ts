import { expect, test } from 'vitest'
import { netlistOf } from '../../engines/timing/toy-library.ts'

test.each([
  ["2'sb10", '1110'],
  ["2'sb01", '0001'],
  ["2'b10", '0010'],
  ["{2'sb10}", '0010'],
])('%s fills four bits as %s, by IEEE 1364', (constant, bits) => {
  const [{ assigns }] = netlistOf(`module m (output [3:0] y); assign y = ${constant}; endmodule`).modules
  expect(assigns.map(({ from }) => from).join('')).toBe(bits)
})
