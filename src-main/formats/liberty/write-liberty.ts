/** Writes a library as Liberty text, in ns, pF, pJ and nW. */
import type { Storage } from '../../model/cell-behaviour.ts'
import {
  edges,
  type Edge,
  type InternalPower,
  type Library,
  type LibraryCell,
  type LibraryPin,
  type PowerPin,
  type Table,
  type TimingArc,
} from '../../model/liberty.ts'
import { formatFunction, literal, type LogicFunction } from '../../model/logic-function.ts'
import { condition } from '../verilog/specify-block.ts'
import { currentVectors } from './current-vectors.ts'
import { scanPins } from './scan-pins.ts'

/** A list among the lines is indented by one step. */
type Lines = (string | Lines)[]

/** The variables of a table's rows and columns, and the factors that bring columns and values into the file's units. */
const tableKinds = {
  delay: {
    group: 'lu_table_template',
    variables: ['input_net_transition', 'total_output_net_capacitance'],
    column: 1e12,
    value: 1e9,
  },
  constraint: {
    group: 'lu_table_template',
    variables: ['related_pin_transition', 'constrained_pin_transition'],
    column: 1e9,
    value: 1e9,
  },
  receiver: { group: 'lu_table_template', variables: ['input_net_transition'], column: 1, value: 1e12 },
  energy: {
    group: 'power_lut_template',
    variables: ['input_transition_time', 'total_output_net_capacitance'],
    column: 1e12,
    value: 1e12,
  },
}
export const powerPinTypes: Record<PowerPin['role'], string> = {
  power: 'primary_power',
  ground: 'primary_ground',
  nwell: 'nwell',
  pwell: 'pwell',
}
export const physicalAttributes = { fill: 'is_filler_cell', tap: 'is_tap_cell', decap: 'is_decap_cell' }

const powersOfTen = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`))

/** Six digits. A library has millions of numbers, and `toPrecision` is slow. */
function number(value: number): string {
  const scale = powersOfTen[5 - Math.floor(Math.log10(Math.abs(value)))]
  return String(scale ? Math.round(value * scale) / scale : Number(value.toPrecision(6)))
}

const list = (numbers: number[], factor: number): string =>
  `"${numbers.map((each) => number(each * factor)).join(', ')}"`

function textOf(lines: Lines, indent = ''): string {
  return lines.map((line) => (typeof line === 'string' ? indent + line : textOf(line, `${indent}  `))).join('\n')
}

// Liberty has no way to escape these inside a string.
const quoted = (text: string): string => `"${text.replace(/["\\\n]/g, '_')}"`
const group = (type: string, name: string, body: Lines): Lines => [
  `${type} (${name}) {`,
  ...(body.length ? [body] : []),
  '}',
]

/** One line for each value that is present. Strings are quoted; words that must not be are given in a list. */
function attributes(values: Record<string, string | [string] | number | boolean | LogicFunction | undefined>): Lines {
  return Object.entries(values).flatMap(([name, value]) => {
    if (value === undefined) return []
    if (typeof value === 'number') return `${name} : ${number(value)};`
    if (typeof value === 'boolean' || Array.isArray(value)) return `${name} : ${value};`
    return `${name} : ${quoted(typeof value === 'string' ? value : formatFunction(value))};`
  })
}

const scaled = (value: number | undefined, factor: number): number | undefined =>
  value === undefined ? undefined : value * factor

export function writeLiberty(library: Library): string {
  const { name, corner, voltage, temperature, thresholds } = library
  const templates = new Map<string, Lines>()
  const cells = library.cells.map((cell) => textOf(cellGroup(cell, library, templates), '  '))
  const supplies = new Map(
    library.cells.flatMap(({ powerPins }) =>
      powerPins.map(
        ({ name, role, voltage: own }) => [name, own ?? (role === 'power' || role === 'nwell' ? voltage : 0)] as const,
      ),
    ),
  )
  const lines = group('library', quoted(name), [
    'technology (cmos);',
    ...attributes({
      delay_model: ['table_lookup'],
      time_unit: '1ns',
      voltage_unit: '1V',
      current_unit: '1mA',
      leakage_power_unit: '1nW',
      pulling_resistance_unit: '1kohm',
    }),
    'capacitive_load_unit (1, pf);',
    ...(library.cells.some(({ precharge }) => precharge) ? ['define (precharge_when, cell, string);'] : []),
    ...edges.flatMap((edge) =>
      attributes({
        [`input_threshold_pct_${edge}`]: 100 * thresholds.input[edge],
        [`output_threshold_pct_${edge}`]: 100 * thresholds.output[edge],
        [`slew_lower_threshold_pct_${edge}`]: 100 * thresholds.slewLower[edge],
        [`slew_upper_threshold_pct_${edge}`]: 100 * thresholds.slewUpper[edge],
      }),
    ),
    ...attributes({
      slew_derate_from_library: thresholds.slewDerate,
      nom_process: 1,
      nom_voltage: voltage,
      nom_temperature: temperature,
      default_cell_leakage_power: 0,
      default_fanout_load: 1,
      default_inout_pin_cap: 0,
      default_input_pin_cap: 0,
      default_output_pin_cap: 0,
      default_max_transition: scaled(library.maxTransition, 1e9),
    }),
    ...[...supplies].map(([supply, level]) => `voltage_map (${quoted(supply)}, ${number(level)});`),
    ...group('operating_conditions', quoted(corner), attributes({ process: 1, voltage, temperature })),
    ...attributes({ default_operating_conditions: corner }),
    ...[...templates.values()].flat(),
  ])
  return [textOf(lines.slice(0, -1)), ...cells, '}\n'].join('\n')
}

const voltsAt = ({ supply }: LibraryPin, { powerPins }: LibraryCell, { voltage }: Library): number =>
  powerPins.find(({ name }) => name === supply)?.voltage ?? voltage

/** Its data inputs, which swing to another voltage than its first output. */
function shiftedPins(cell: LibraryCell, library: Library): LibraryPin[] {
  const output = cell.pins.find(({ direction }) => direction === 'output')
  return cell.pins.filter(
    (pin) => output && pin.direction === 'input' && voltsAt(pin, cell, library) !== voltsAt(output, cell, library),
  )
}

function cellGroup(cell: LibraryCell, library: Library, templates: Map<string, Lines>): Lines {
  const { precharge, physical, bank } = cell
  const [shifted] = shiftedPins(cell, library)
  const highest = Math.max(...cell.pins.map((pin) => voltsAt(pin, cell, library)))
  const bundles = Object.entries(bank?.bundles ?? {})
  const pinsAmong = (names: string[]): LibraryPin[] => names.map((name) => cell.pins.find((pin) => pin.name === name)!)
  const single = cell.pins.filter(({ name }) => !bundles.some(([, members]) => members.includes(name)))
  return group('cell', quoted(cell.name), [
    ...attributes({
      area: cell.area,
      cell_footprint: cell.footprint,
      cell_leakage_power: cell.leakage * 1e9,
      // A synthesis tool would take a domino gate for static logic.
      dont_use: cell.dontUse || precharge || shifted || (physical && physical !== 'diode') ? true : undefined,
      ...(physical === 'diode'
        ? { antenna_diode_type: ['ground'] }
        : physical && { [physicalAttributes[physical]]: true }),
      ...(shifted && {
        is_level_shifter: true,
        level_shifter_type: [voltsAt(shifted, cell, library) < highest ? 'LH' : 'HL'],
      }),
      contention_condition: cell.contention,
      clock_gating_integrated_cell: cell.clockGate?.style,
      precharge_when: precharge && literal(precharge.clock, precharge.level),
    }),
    ...(cell.opposites ?? []).map((pair) => `pin_opposite (${pair.map(quoted).join(', ')});`),
    ...cell.powerPins.flatMap(({ name, role }) =>
      group('pg_pin', quoted(name), attributes({ pg_type: [powerPinTypes[role]], voltage_name: name })),
    ),
    ...cell.leakageByState.flatMap(({ when, power }) =>
      group('leakage_power', '', attributes({ when, value: power * 1e9 })),
    ),
    ...(cell.storage ? storageGroup(cell.storage) : []),
    ...(bank ? storageGroup(bank.storage, bundles[0][1].length) : []),
    ...single.flatMap((pin) => pinGroup(pin, cell, library, templates)),
    ...bundles.flatMap(([name, members]) => {
      const [{ direction, function: logic, threeState }] = pinsAmong(members)
      return group('bundle', quoted(name), [
        `members (${members.map(quoted).join(', ')});`,
        ...attributes({ direction: [direction], function: logic, three_state: threeState }),
        ...pinsAmong(members).flatMap((pin) =>
          pinGroup({ ...pin, function: undefined, threeState: undefined }, cell, library, templates),
        ),
      ])
    }),
    ...testCell(cell),
  ])
}

/** A scan flip-flop as it is outside test, with the roles of its pins. */
function testCell({ storage, pins }: LibraryCell): Lines {
  const scan = storage && scanPins(storage)
  if (!scan) return []
  const signalType = ({ name, function: logic }: LibraryPin): string | undefined => {
    const inverse = logic?.op === 'pin' ? storage.variables.indexOf(logic.name) : -1
    if (name === scan.input) return 'test_scan_in'
    if (name === scan.enable) return `test_scan_enable${scan.level ? '' : '_inverted'}`
    return inverse < 0 ? undefined : `test_scan_out${inverse ? '_inverted' : ''}`
  }
  return group('test_cell', '', [
    ...storageGroup({ ...storage, data: scan.data }),
    ...pins.flatMap((pin) =>
      group(
        'pin',
        quoted(pin.name),
        attributes({ direction: [pin.direction], function: pin.function, signal_type: signalType(pin) }),
      ),
    ),
  ])
}

function storageGroup({ kind, variables, clock, data, clear, preset, bothActive }: Storage, bits?: number): Lines {
  const [first, second] = (bothActive ?? []).map((value): [string] => [value ? 'H' : 'L'])
  return group(
    `${kind === 'latch' ? 'latch' : 'ff'}${bits ? '_bank' : ''}`,
    [...variables.map(quoted), ...(bits ? [bits] : [])].join(', '),
    attributes({
      ...(kind === 'latch' ? { enable: clock, data_in: data } : { clocked_on: clock, next_state: data }),
      clear,
      preset,
      clear_preset_var1: first,
      clear_preset_var2: second,
    }),
  )
}

function currentGroup(
  arc: TimingArc,
  edge: Edge,
  swing: number,
  library: Library,
  templates: Map<string, Lines>,
): Lines {
  const vectors = currentVectors(arc, edge, library.thresholds, swing)
  if (!vectors.length) return []
  const variables = ['input_net_transition', 'total_output_net_capacitance', 'time']
  templates.set(
    'current',
    group(
      'output_current_template',
      'current',
      variables.map((name, at) => `variable_${at + 1} : ${name};`),
    ),
  )
  return group(
    `output_current_${edge}`,
    '',
    vectors.flatMap(({ transition, load, reference, times, currents }) =>
      group('vector', 'current', [
        ...attributes({ reference_time: reference * 1e9 }),
        `index_1 (${list([transition], 1e9)});`,
        `index_2 (${list([load], 1e12)});`,
        `index_3 (${list(times, 1e9)});`,
        `values (${list(currents, 1e3)});`,
      ]),
    ),
  )
}

function pinGroup(pin: LibraryPin, cell: LibraryCell, library: Library, templates: Map<string, Lines>): Lines {
  const { powerPins, clockGate } = cell
  const { capacitance, capacitanceRange, receiver } = pin
  const supply = (role: PowerPin['role']): string | undefined => powerPins.find((each) => each.role === role)?.name
  const gateRole = Object.entries({
    clock: clockGate?.clock,
    enable: clockGate?.enable,
    test: clockGate?.test,
    out: clockGate?.output,
  }).find(([, name]) => name === pin.name)
  const pulse = pin.timing.find(({ type }) => type === 'min_pulse_width')?.constraint

  const table = (type: string, kind: keyof typeof tableKinds, values: Table | undefined): Lines => {
    if (!values) return []
    const { variables, column, value } = tableKinds[kind]
    const axes = [values.rows, values.columns].flatMap((points, axis) =>
      points.length ? { variable: variables[axis], points: list(points, axis ? column : 1e9) } : [],
    )
    const indices = axes.map(({ points }, axis) => `index_${axis + 1} (${points});`)
    const template = axes.length ? `${kind}_${values.rows.length}x${values.columns.length}` : 'scalar'
    if (axes.length && !templates.has(template))
      templates.set(
        template,
        group(tableKinds[kind].group, template, [
          ...axes.map(({ variable }, axis) => `variable_${axis + 1} : ${variable};`),
          ...indices,
        ]),
      )
    const rows = (axes.length === 2 ? values.values : [values.values.flat()]).map((row) => list(row, value))
    return group(type, template, [
      ...indices,
      ...rows.map(
        (row, index) => `${index ? '        ' : 'values ('}${row}${index === rows.length - 1 ? ');' : ', \\'}`,
      ),
    ])
  }
  const timingGroup = (arc: TimingArc): Lines => {
    const { relatedPin, type, sense, when, delay, transition, constraint } = arc
    return group('timing', '', [
      ...attributes({
        related_pin: relatedPin,
        timing_type: [type],
        timing_sense: sense && [sense],
        when,
        sdf_cond: when && condition(when),
      }),
      ...edges.flatMap((edge) => [
        ...table(`cell_${edge}`, 'delay', delay[edge]),
        ...table(`${edge}_transition`, 'delay', transition[edge]),
        ...table(`${edge}_constraint`, 'constraint', constraint[edge]),
        ...currentGroup(arc, edge, voltsAt(pin, cell, library), library, templates),
      ]),
    ])
  }
  const powerGroup = ({ relatedPin, when, energy }: InternalPower): Lines =>
    group('internal_power', '', [
      ...attributes({ related_pin: relatedPin, when }),
      // Readers expect both edges; one that cannot happen costs nothing.
      ...edges.flatMap((edge) =>
        table(`${edge}_power`, 'energy', energy[edge] ?? { rows: [], columns: [], values: [[0]] }),
      ),
    ])

  return group('pin', quoted(pin.name.replace(/[\s,]/g, '_')), [
    ...attributes({
      direction: [pin.direction],
      related_power_pin: pin.supply ?? supply('power'),
      level_shifter_data_pin: shiftedPins(cell, library).includes(pin) || undefined,
      related_ground_pin: supply('ground'),
      clock: pin.isClock || undefined,
      ...(gateRole && { [`clock_gate_${gateRole[0]}_pin`]: true }),
      capacitance: capacitance && ((capacitance.rise + capacitance.fall) / 2) * 1e12,
      rise_capacitance: scaled(capacitance?.rise, 1e12),
      fall_capacitance: scaled(capacitance?.fall, 1e12),
      function: pin.function,
      three_state: pin.threeState,
      max_capacitance: scaled(pin.maxCapacitance, 1e12),
      max_transition: scaled(pin.maxTransition, 1e9),
      min_pulse_width_high: scaled(pulse?.rise?.values[0][0], 1e9),
      min_pulse_width_low: scaled(pulse?.fall?.values[0][0], 1e9),
    }),
    ...(capacitanceRange ? edges : []).map(
      (edge) => `${edge}_capacitance_range (${capacitanceRange![edge].map((own) => number(own * 1e12)).join(', ')});`,
    ),
    ...(receiver
      ? group(
          'receiver_capacitance',
          '',
          edges.flatMap((edge) =>
            receiver[edge].flatMap((values, at) => table(`receiver_capacitance${at + 1}_${edge}`, 'receiver', values)),
          ),
        )
      : []),
    ...pin.timing.flatMap(timingGroup),
    ...pin.power.flatMap(powerGroup),
  ])
}
