import { expect, test } from 'vitest'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'

test('a propagation table with no transition beside it is the delay', () => {
  const text = `library (l) { cell (b) { pin (A) { direction : input; } pin (Y) { direction : output;
    timing () { related_pin : A; rise_propagation (scalar) { values("2"); } } } } }`
  expect(readLiberty(text, 'l.lib').cells[0].pins[1].timing[0].delay.rise?.values).toEqual([[2e-9]])
})
