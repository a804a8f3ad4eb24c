/** Reads a Liberty library with table-lookup delays. Buses and bundles become single pins, and all units become SI. */
import type { ClockGate } from '../../model/cell-behaviour.ts'
import { InputError } from '../../model/diagnostics.ts'
import {
  edges,
  type ByEdge,
  type Edge,
  type Library,
  type LibraryCell,
  type LibraryPin,
  type PowerPin,
  type Table,
  type TimingSense,
} from '../../model/liberty.ts'
import { evaluate, pinsOf, type LogicFunction } from '../../model/logic-function.ts'
import { readStorage } from './read-storage.ts'
import { readWireLoads } from './read-wire-loads.ts'
import { childrenOf, libertyLimits, parseGroups, textOf, type Group } from './syntax.ts'
import { LibraryValues } from './values.ts'
import { physicalAttributes } from './write-liberty.ts'

/** A pin's group with what it inherits, and its place in its bus or bundle. */
interface PinSource {
  name: string
  group: Group
  member?: { index: number; count: number }
}

export function readLiberty(text: string, file: string): Library {
  const library = parseGroups(text, file).find(({ type }) => type === 'library')
  if (!library) throw new InputError('liberty.no-library', 'the file has no library group', { place: { file } })
  const values = new LibraryValues(library, file)
  const { units } = values
  const shares = (name: string, fallback: number): ByEdge<number> => ({
    rise: (values.number(library, `${name}_threshold_pct_rise`) ?? fallback) / 100,
    fall: (values.number(library, `${name}_threshold_pct_fall`) ?? fallback) / 100,
  })
  const thresholds = {
    input: shares('input', 50),
    output: shares('output', 50),
    slewLower: shares('slew_lower', 20),
    slewUpper: shares('slew_upper', 80),
    slewDerate: values.number(library, 'slew_derate_from_library') ?? 1,
  }
  if (!(thresholds.slewDerate > 0) || edges.some((edge) => thresholds.slewLower[edge] >= thresholds.slewUpper[edge]))
    values.fail('liberty.number', 'the slew thresholds are not in order', library.line)
  const corner = textOf(library, 'default_operating_conditions')
  const conditions =
    childrenOf(library, 'operating_conditions').find(({ names }) => !corner || names[0] === corner) ?? library
  const budget = { pins: libertyLimits.pins }
  return {
    name: library.names[0] ?? '',
    corner: corner ?? conditions.names[0] ?? '',
    voltage:
      values.number(library, 'nom_voltage', units.voltage) ?? values.number(conditions, 'voltage', units.voltage) ?? 0,
    temperature: values.number(library, 'nom_temperature') ?? values.number(conditions, 'temperature') ?? 25,
    thresholds,
    maxTransition: values.number(library, 'default_max_transition', units.time),
    wireLoads: readWireLoads(library, conditions, values),
    units:
      units.time === 1e-9 && units.capacitance === 1e-12
        ? undefined
        : { time: units.time, capacitance: units.capacitance },
    cells: childrenOf(library, 'cell').map((cell) => readCell(cell, library, values, budget)),
  }
}

const isSet = (group: Group, name: string): boolean => textOf(group, name)?.toLowerCase() === 'true'

function readCell(cell: Group, library: Group, values: LibraryValues, budget: { pins: number }): LibraryCell {
  const { units } = values
  const name = cell.names[0] ?? values.fail('liberty.syntax', 'a cell has no name', cell.line)
  const { sources, members } = expandPins(cell, library, values, budget)
  const leakages = childrenOf(cell, 'leakage_power').map((group) => ({
    when: values.logic(group, 'when'),
    power: values.number(group, 'value', units.power) ?? 0,
  }))
  const leakageByState = leakages.flatMap(({ when, power }) => (when ? { when, power } : []))
  const always = leakages.filter(({ when }) => !when)
  const total = (list: { power: number }[]): number => list.reduce((sum, { power }) => sum + power, 0)
  const gatePin = (role: string): string | undefined =>
    sources.find(({ group }) => isSet(group, `clock_gate_${role}_pin`))?.name
  const gate = {
    style: textOf(cell, 'clock_gating_integrated_cell'),
    clock: gatePin('clock'),
    enable: gatePin('enable'),
    output: gatePin('out'),
  }
  const precharge = values.logic(cell, 'precharge_when')
  return {
    name,
    area: values.number(cell, 'area') ?? 0,
    pins: sources.map((source) => readPin(source, members, library, values)),
    powerPins: childrenOf(cell, 'pg_pin').map((group): PowerPin => {
      const type = textOf(group, 'pg_type') ?? ''
      return {
        name: group.names[0],
        role: type.endsWith('nwell')
          ? 'nwell'
          : type.endsWith('pwell')
            ? 'pwell'
            : type.endsWith('ground')
              ? 'ground'
              : 'power',
      }
    }),
    leakage:
      values.number(cell, 'cell_leakage_power', units.power) ??
      (always.length
        ? total(always)
        : leakages.length
          ? total(leakages) / leakages.length
          : (values.number(library, 'default_cell_leakage_power', units.power) ?? 0)),
    leakageByState,
    ...readStorage(cell, values),
    clockGate: Object.values(gate).every(Boolean) ? ({ ...gate, test: gatePin('test') } as ClockGate) : undefined,
    precharge: precharge && { clock: pinsOf(precharge)[0], level: evaluate(precharge, () => true) },
    physical: Object.entries(physicalAttributes).find(([, attribute]) =>
      isSet(cell, attribute),
    )?.[0] as LibraryCell['physical'],
    // Cells for power gating need supplies and controls that a netlist does not give them.
    dontUse:
      ['dont_use', 'is_isolation_cell', 'is_level_shifter', 'always_on'].some((key) => isSet(cell, key)) || undefined,
  }
}

/** Also gives the members of each bus and bundle by its name. */
function expandPins(
  cell: Group,
  library: Group,
  values: LibraryValues,
  budget: { pins: number },
): { sources: PinSource[]; members: Map<string, string[]> } {
  const bits = (base: string, from: number, to: number, line: number): string[] => {
    const count = Math.abs(to - from) + 1
    if (count > libertyLimits.busWidth || (budget.pins -= count) < 0)
      values.fail('liberty.limit', `the bus ${base} is too wide`, line)
    return Array.from({ length: count }, (_, step) => `${base}[${from + step * Math.sign(to - from)}]`)
  }
  const namesOf = ({ names, line }: Group): string[] =>
    names.flatMap((name) => {
      const range = /^(.*)\[(\d+):(\d+)\]$/.exec(name)
      return range ? bits(range[1], +range[2], +range[3], line) : name
    })
  const members = new Map<string, string[]>()
  const sources = cell.groups.flatMap((group): PinSource[] => {
    if (group.type === 'pin') return namesOf(group).map((name) => ({ name, group }))
    if (group.type !== 'bus' && group.type !== 'bundle') return []
    const own = new Map(childrenOf(group, 'pin').flatMap((pin) => namesOf(pin).map((name) => [name, pin] as const)))
    let names = group.attributes.get('members')?.values ?? [...own.keys()]
    const type = [cell, library]
      .flatMap((owner) => childrenOf(owner, 'type'))
      .find((each) => each.names[0] === textOf(group, 'bus_type'))
    if (type) {
      const [from = 0, to = Math.max(0, (values.number(type, 'bit_width') ?? 1) - 1)] = [
        values.number(type, 'bit_from'),
        values.number(type, 'bit_to'),
      ]
      names = bits(group.names[0], from, to, group.line)
    }
    members.set(group.names[0], names)
    return names.map((name, index) => {
      const pin = own.get(name)
      const merged = pin
        ? {
            ...pin,
            attributes: new Map([...group.attributes, ...pin.attributes]),
            groups: [...group.groups, ...pin.groups],
          }
        : group
      return { name, group: merged, member: { index, count: names.length } }
    })
  })
  return { sources, members }
}

function readPin(
  { name, group, member }: PinSource,
  members: Map<string, string[]>,
  library: Group,
  values: LibraryValues,
): LibraryPin {
  const { units } = values
  const stated = textOf(group, 'direction') ?? 'input'
  const direction =
    (['input', 'output', 'inout', 'internal'] as const).find((each) => each === stated) ??
    values.fail('liberty.syntax', `pin ${name} has the direction "${stated}"`, group.line)
  /** Between buses of one width, bit goes to bit. */
  const bitsOf = (pin: string): string[] => {
    const all = members.get(pin) ?? [pin]
    return member && members.has(pin) && all.length === member.count ? [all[member.index]] : all
  }
  const byBit = (logic: LogicFunction): LogicFunction =>
    logic.op === 'pin'
      ? { op: 'pin', name: bitsOf(logic.name)[0] }
      : logic.op === 'not'
        ? { op: 'not', operand: byBit(logic.operand) }
        : logic.op === 'constant'
          ? logic
          : { op: logic.op, operands: logic.operands.map(byBit) }
  const logicOf = (attribute: string): LogicFunction | undefined => {
    const logic = values.logic(group, attribute)
    return logic && member ? byBit(logic) : logic
  }
  const relatedPins = (owner: Group): string[] => [
    ...(textOf(owner, 'related_pin')?.match(/\S+/g) ?? []).flatMap(bitsOf),
    ...(textOf(owner, 'related_bus_pins')?.match(/\S+/g) ?? []).flatMap((pin) => members.get(pin) ?? pin),
  ]
  const byEdge = (tableOf: (edge: Edge) => Table | undefined): Partial<ByEdge<Table>> =>
    Object.fromEntries(edges.map((edge) => [edge, tableOf(edge)]).filter(([, table]) => table))
  const plain =
    values.number(group, 'capacitance', units.capacitance) ??
    (values.number(library, `default_${direction}_pin_cap`, units.capacitance) || undefined)
  const [rise, fall] = edges.map((edge) => values.number(group, `${edge}_capacitance`, units.capacitance) ?? plain)
  return {
    name,
    direction,
    capacitance: (rise ?? fall) === undefined ? undefined : { rise: rise ?? fall!, fall: fall ?? rise! },
    isClock: isSet(group, 'clock') || undefined,
    function: logicOf('function') ?? logicOf('state_function'),
    threeState: logicOf('three_state'),
    maxCapacitance: values.number(group, 'max_capacitance', units.capacitance),
    maxTransition: values.number(group, 'max_transition', units.time),
    timing: childrenOf(group, 'timing').flatMap((timing) => {
      const arc = {
        type: textOf(timing, 'timing_type') ?? 'combinational',
        sense: textOf(timing, 'timing_sense') as TimingSense | undefined,
        when: values.logic(timing, 'when'),
        delay: byEdge((edge) => values.table(timing, `cell_${edge}`, 'timing')),
        transition: byEdge((edge) => values.table(timing, `${edge}_transition`, 'timing')),
        constraint: byEdge((edge) => values.table(timing, `${edge}_constraint`, 'timing')),
      }
      const related = relatedPins(timing)
      return (related.length ? related : [name]).map((relatedPin) => ({ relatedPin, ...arc }))
    }),
    power: childrenOf(group, 'internal_power').flatMap((power) => {
      const entry = {
        when: values.logic(power, 'when'),
        energy: byEdge(
          (edge) => values.table(power, `${edge}_power`, 'power') ?? values.table(power, 'power', 'power'),
        ),
      }
      const related = relatedPins(power)
      return related.length ? related.map((relatedPin) => ({ relatedPin, ...entry })) : entry
    }),
  }
}
