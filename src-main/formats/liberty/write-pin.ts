/** One pin of a Liberty cell, with its tables. Their templates are gathered on the way. */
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
} from '../../model/cells/liberty.ts'
import { condition } from '../verilog/specify-block.ts'
import { currentVectors } from './current-vectors.ts'
import { attributes, group, list, number, quoted, scaled, type Lines } from './write-syntax.ts'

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

export const voltsAt = ({ supply }: LibraryPin, { powerPins }: LibraryCell, { voltage }: Library): number =>
  powerPins.find(({ name }) => name === supply)?.voltage ?? voltage

/** Its data inputs, which swing to another voltage than its first output. */
export function shiftedPins(cell: LibraryCell, library: Library): LibraryPin[] {
  const output = cell.pins.find(({ direction }) => direction === 'output')
  return cell.pins.filter(
    (pin) => output && pin.direction === 'input' && voltsAt(pin, cell, library) !== voltsAt(output, cell, library),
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

export function pinGroup(pin: LibraryPin, cell: LibraryCell, library: Library, templates: Map<string, Lines>): Lines {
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
        // OpenSTA keeps only the first of two arcs that nothing but their tables tells apart.
        sdf_cond: when ? condition(when) : arc.isEarly && "1'b1",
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
