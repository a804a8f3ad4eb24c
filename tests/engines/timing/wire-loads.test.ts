import { expect, test } from 'vitest'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import { libraryText, time } from './toy-library.ts'

const wires = `wire_load (small) { capacitance : 0.01; fanout_length (1, 1); }
  wire_load_table (large) { fanout_capacitance (1, 0.05); fanout_capacitance (2, 0.07); }
  wire_load_selection (areas) { wire_load_from_area (0, 5, small); wire_load_from_area (5, 6, large); }`
const library = readLiberty(libraryText.replace('lu_table_template', `${wires} lu_table_template`), 'toy.lib')

// An inverter has an area of 2 and an input of 2 fF. It takes 0.02 ns, 8 ns for each pF, and a fifth of its input's slew.
test.each([
  [2, 0.01],
  [3, 0.05],
  [4, 0.05],
])('a design of %i inverters gets the wire load of its area', (count, picofarads) => {
  const others = Array.from({ length: count - 2 }, (_, at) => `inv_1 g${at} (.A(a), .Y(n${at}));`)
  const { worstSlack } = time(
    `module top (a, y); input a; output y; inv_1 g (.A(a), .Y(m)); inv_1 h (.A(m), .Y(y)); ${others.join(' ')} endmodule`,
    'create_clock -name v -period 1; set_input_delay 0 -clock v a; set_output_delay 0 -clock v y',
    { library },
  )
  expect(worstSlack).toBeCloseTo(1 - 0.04 - 1.2 * 8 * (0.002 + picofarads) - 8 * picofarads, 4)
})
