/** Reads a Liberty library. Buses and bundles become single pins, and all units become SI. */
import type { ClockGate } from '../../model/cells/cell-behaviour.ts'
import { InputError } from '../../model/diagnostics.ts'
import {
  edges,
  type ByEdge,
  type Library,
  type LibraryCell,
  type OperatingConditions,
  type PowerPin,
} from '../../model/cells/liberty.ts'
import { scaledCell } from '../../model/cells/liberty-scaling.ts'
import { mergeLibraries } from '../../model/cells/merge-libraries.ts'
import { evaluate, pinsOf } from '../../model/logic/logic-function.ts'
import { expandPins, type Budget } from './expand-pins.ts'
import { Omissions } from './omissions.ts'
import { readPin } from './read-pin.ts'
import { readStorage } from './read-storage.ts'
import { readWireLoads } from './read-wire-loads.ts'
import { childrenOf, isSet, libertyLimits, parseGroups, textOf, type Group } from './syntax.ts'
import { LibraryValues } from './values.ts'
import { physicalAttributes } from './write-liberty.ts'

/** Libraries that follow one another in a file become one, under the first one's name. */
export function readLiberty(text: string, file: string): Library {
  const groups = parseGroups(text, file).filter(({ type }) => type === 'library')
  if (!groups.length) throw new InputError('liberty.no-library', 'the file has no library group', { place: { file } })
  const budget = { pins: libertyLimits.pins, arcs: libertyLimits.arcs }
  return mergeLibraries(groups.map((group) => readLibrary(group, file, budget)))
}

function readLibrary(library: Group, file: string, budget: Budget): Library {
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
  const conditionsOf = (
    group: Group,
    prefix: string,
    usual: Omit<OperatingConditions, 'name'>,
  ): OperatingConditions => ({
    name: prefix ? '' : (group.names[0] ?? ''),
    process: values.number(group, `${prefix}process`) ?? usual.process,
    voltage: values.number(group, `${prefix}voltage`, units.voltage) ?? usual.voltage,
    temperature: values.number(group, `${prefix}temperature`) ?? usual.temperature,
  })
  const nominal = conditionsOf(
    library,
    'nom_',
    conditionsOf(conditions, '', { process: 1, voltage: 0, temperature: 25 }),
  )
  const choices = childrenOf(library, 'operating_conditions').map((group) => conditionsOf(group, '', nominal))
  const usual = choices.find(({ name }) => name === corner)
  const omissions = new Omissions(library, file)
  const common = kFactors(library, values)
  const cellOf = (group: Group): LibraryCell => {
    const own = childrenOf(library, 'scaling_factors').find(
      ({ names }) => names[0] === textOf(group, 'scaling_factors'),
    )
    const factors = own ? kFactors(own, values) : common
    const cell = { ...readCell(group, library, values, budget), omissions: omissions.in(group) }
    if (!Object.keys(factors).length) return cell
    return scaledCell({ ...cell, scaling: { factors, nominal, present: nominal } }, usual ?? nominal)
  }
  // The k-factors that are not used have no effect at the nominal conditions.
  const isNominal = choices.every((own) => JSON.stringify({ ...own, name: '' }) === JSON.stringify(nominal))
  return {
    name: library.names[0] ?? '',
    corner: corner ?? conditions.names[0] ?? '',
    voltage: nominal.voltage,
    temperature: nominal.temperature,
    thresholds,
    maxTransition: values.number(library, 'default_max_transition', units.time),
    wireLoads: readWireLoads(library, conditions, values),
    units:
      units.time === 1e-9 && units.capacitance === 1e-12 && units.resistance === 1e3
        ? undefined
        : {
            time: units.time,
            capacitance: units.capacitance,
            ...(units.resistance !== 1e3 && { resistance: units.resistance }),
          },
    conditions: choices,
    omissions: omissions.in(library)?.filter(({ message }) => !isNominal || !message.startsWith('k_')),
    cells: childrenOf(library, 'cell').map(cellOf),
  }
}

function kFactors(group: Group, values: LibraryValues): Record<string, number> {
  const names = [...group.attributes.keys()].filter((name) => /^k_(process|volt|temp)_/.test(name))
  const perUnit = (name: string): number => (name.startsWith('k_volt') ? 1 / values.units.voltage : 1)
  return Object.fromEntries(
    names.map((name) => [name, values.number(group, name, perUnit(name))!]).filter(([, factor]) => factor),
  )
}

function readCell(cell: Group, library: Group, values: LibraryValues, budget: Budget): LibraryCell {
  const { units } = values
  const name = cell.names[0] ?? values.fail('liberty.syntax', 'a cell has no name', cell.line)
  const pins = expandPins(cell, library, values, budget)
  const { sources } = pins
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
    pins: sources.map((source) => readPin(source, pins, library, values, budget)),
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
    footprint: textOf(cell, 'cell_footprint'),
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
