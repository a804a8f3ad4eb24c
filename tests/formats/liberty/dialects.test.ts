import { expect, it } from 'vitest'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import { lookUp } from '../../../src-main/model/cells/liberty.ts'
import { formatFunction } from '../../../src-main/model/logic/logic-function.ts'

const template = 'lu_table_template (t) { variable_1 : total_output_net_capacitance; index_1 ("0, 1"); }'
const libraryText = (cell, head = '') => `library (l) { ${head}\n${template}\ncell (c) { ${cell} } }`
const read = (...parts) => readLiberty(libraryText(...parts), 'a.lib')
const pinsOf = (...parts) => read(...parts).cells[0].pins
const arc = (body) => `pin (Y) { direction : output; timing () { related_pin : A; ${body} } }`
const picoseconds = (table, transition, load) => Math.round(lookUp(table, transition, load) * 1e12)

it.each([
  ['1ns', '1, pf', 1, 1],
  ['1ps', '1.000000, ff', 1000, 1000],
  ['100ps', '"1000", \\\n "fF"', 10, 1],
  ['1 us', '0.01, PF', 0.001, 100],
])('times in %s and loads in (%s) give the same delay', (time, load, perNanosecond, perPicofarad) => {
  const [{ timing }] = pinsOf(
    arc(
      `cell_rise (t) { index_1 ("0, ${perPicofarad}"); values\\\n ("${0.1 * perNanosecond}, ${0.5 * perNanosecond}"); }`,
    ),
    `time_unit : "${time}"; capacitive_load_unit (${load});`,
  )
  expect(picoseconds(timing[0].delay.rise, 0, 0.5e-12)).toBe(300)
})

it('voltage, leakage and energy follow their units', () => {
  const { voltage, cells } = read(
    'cell_leakage_power : 5; pin (Y) { internal_power () { power (scalar) { values ("2e6"); } } }',
    'voltage_unit : "1mV"; nom_voltage : 1200; leakage_power_unit : "10pW"; capacitive_load_unit (1, ff);',
  )
  expect([voltage, cells[0].leakage * 1e12, cells[0].pins[0].power[0].energy.fall.values[0][0] * 1e15]).toEqual(
    [1.2, 50, 2].map((value) => expect.closeTo(value)),
  )
})

it.each(['!A+B', '(!A | B)', "A' + \\\n B", '"!A \\\n| B"', '"\\"A\\"\' + B"'])('the function %s', (written) => {
  expect(formatFunction(pinsOf(`pin (Y) { function : ${written} ; direction : Output }`)[0].function)).toBe('!A | B')
})

it('variables and arithmetic give numbers', () => {
  expect(read('area : 2*3;', 'VDD = 2; nom_voltage : 0.9 * VDD;')).toMatchObject({ voltage: 1.8, cells: [{ area: 6 }] })
  expect(() => read('area : large;')).toThrow(/a.lib:3: .*"large" in area is not a number/)
})

it('linear delays and checks become tables', () => {
  const [{ timing }, data] = pinsOf(
    `${arc('intrinsic_rise : 0.1; rise_resistance : 2; slope_rise : 0.5;')} pin (D) { timing () { timing_type : setup_rising; intrinsic_fall : 0.3; } }`,
  )
  expect([timing[0].delay.rise, timing[0].transition.rise].map((table) => picoseconds(table, 0.2e-9, 0.1e-12))).toEqual(
    [400, 200],
  )
  expect([data.timing[0].delay, picoseconds(data.timing[0].constraint.fall, 0, 0)]).toEqual([{}, 300])
})

it('a propagation delay is followed by the transition', () => {
  const [{ timing }] = pinsOf(
    arc('rise_propagation (scalar) { values ("0.1"); } rise_transition (t) { values ("0.2, 0.4"); }'),
  )
  expect(picoseconds(timing[0].delay.rise, 0, 0.5e-12)).toBe(400)
})

it.each([
  ['liberty.delay-model', arc('output_current_rise () { }')],
  ['liberty.delay-model', arc('intrinsic_fall : 1; fall_pin_resistance (0, "1");')],
  ['liberty.include', 'include_file (more.lib);'],
])('%s: what would be timed wrongly is refused', (code, cell) => expect(() => read(cell)).toThrow(code))

it('bits in another style, ranges, bundles and pins in two groups', () => {
  const pins = pinsOf(
    `bus (D) { bus_type : pair; pin (D<1:0>) { capacitance : 1; } pin (D<0>) { capacitance : 2; } }
     bundle (B) { members (B1 B2); direction : inout; }
     pin (Y) { direction : output; } pin ("Y") { function : "D<1>"; timing () { related_pin : "D<1:0>"; } }`,
    'bus_naming_style : "%s<%d>"; type (pair) { bit_width : 2; bit_from : 1; downto : true; }',
  )
  expect(pins.map(({ name, direction, capacitance }) => [name, direction, capacitance?.rise])).toEqual([
    ['D[1]', 'input', 1e-12],
    ['D[0]', 'input', 2e-12],
    ['B1', 'inout', undefined],
    ['B2', 'inout', undefined],
    ['Y', 'output', undefined],
  ])
  expect([formatFunction(pins[4].function), ...pins[4].timing.map(({ relatedPin }) => relatedPin)]).toEqual([
    'D[1]',
    'D[1]',
    'D[0]',
  ])
})

it('limits that are attributes are kept', () => {
  const [clock, output] = pinsOf(
    'pin (C) { min_pulse_width_low : 0.2; } pin (Y) { direction : output; }',
    'default_max_capacitance : 3;',
  )
  expect([clock.timing[0].type, picoseconds(clock.timing[0].constraint.fall, 0, 0), output.maxCapacitance]).toEqual([
    'min_pulse_width',
    200,
    3e-12,
  ])
})

it('joined libraries keep their own units', () => {
  const second = (head) => libraryText('pin (A) { capacitance : 2; }', head).replace('cell (c)', 'cell (d)')
  const { cells } = readLiberty(libraryText('') + second('capacitive_load_unit (1, ff);'), 'a.lib')
  expect([cells.map(({ name }) => name), cells[1].pins[0].capacitance.rise]).toEqual([['c', 'd'], 2e-15])
})
