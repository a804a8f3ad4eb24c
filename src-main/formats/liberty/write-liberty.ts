/** Writes a library as Liberty text, in ns, pF, pJ and nW. */
import type { Storage } from '../../model/cells/cell-behaviour.ts'
import { edges, type Library, type LibraryCell, type LibraryPin, type PowerPin } from '../../model/cells/liberty.ts'
import { literal } from '../../model/logic/logic-function.ts'
import { scanPins } from './scan-pins.ts'
import { pinGroup, shiftedPins, voltsAt } from './write-pin.ts'
import { bitNames } from '../../model/design/gate-netlist.ts'
import { attributes, group, number, quoted, scaled, textOf, type Lines } from './write-syntax.ts'

export const powerPinTypes: Record<PowerPin['role'], string> = {
  power: 'primary_power',
  ground: 'primary_ground',
  nwell: 'nwell',
  pwell: 'pwell',
}
export const physicalAttributes = { fill: 'is_filler_cell', tap: 'is_tap_cell', decap: 'is_decap_cell' }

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

function cellGroup(cell: LibraryCell, library: Library, templates: Map<string, Lines>): Lines {
  const { precharge, physical, bank } = cell
  const [shifted] = shiftedPins(cell, library)
  const highest = Math.max(...cell.pins.map((pin) => voltsAt(pin, cell, library)))
  const bundles = Object.entries(bank?.bundles ?? {})
  const pinsAmong = (names: string[]): LibraryPin[] => names.map((name) => cell.pins.find((pin) => pin.name === name)!)
  const buses = cell.macro?.buses ?? []
  const grouped = new Set([...bundles.flatMap(([, members]) => members), ...buses.flatMap(bitNames)])
  const single = cell.pins.filter(({ name }) => !grouped.has(name))
  return group('cell', quoted(cell.name), [
    ...attributes({
      area: cell.area,
      cell_footprint: cell.footprint,
      is_macro_cell: cell.macro && true,
      // Without it, OpenSTA takes an output that has arcs from a clock and from data for that of a latch.
      interface_timing: cell.macro && true,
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
    ...buses.flatMap((bus) => {
      const [[from, to], pins] = [bus.range, pinsAmong(bitNames(bus))]
      const type = `bus_${from}_${to}`
      const bits = { bit_width: pins.length, bit_from: from, bit_to: to }
      templates.set(
        type,
        group('type', quoted(type), attributes({ base_type: ['array'], data_type: ['bit'], ...bits })),
      )
      return group('bus', quoted(bus.name), [
        ...attributes({ bus_type: type, direction: [pins[0].direction] }),
        ...pins.flatMap((pin) => pinGroup(pin, cell, library, templates)),
      ])
    }),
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
