/** One pin of a Liberty cell, with its arcs. Linear and propagation delays become tables. */
import {
  edges,
  lookUp,
  type ByEdge,
  type Edge,
  type LibraryPin,
  type Table,
  type TimingArc,
  type TimingSense,
} from '../../model/cells/liberty.ts'
import type { LogicFunction } from '../../model/logic/logic-function.ts'
import type { Budget, CellPins, PinSource } from './expand-pins.ts'
import { childrenOf, isSet, libertyLimits, textOf, type Group } from './syntax.ts'
import type { LibraryValues } from './values.ts'

const byEdge = (tableOf: (edge: Edge) => Table | undefined): Partial<ByEdge<Table>> =>
  Object.fromEntries(edges.map((edge) => [edge, tableOf(edge)]).filter(([, table]) => table))

const scalar = (value: number | undefined): Table | undefined =>
  value === undefined ? undefined : { rows: [], columns: [], values: [[value]] }

const isCheck = (type: string): boolean => /setup|hold|recovery|removal|skew|width|period|nochange/.test(type)

/** The `generic_cmos` model: an intrinsic delay, a share of the input's transition, and a resistance times the load. */
function linearTables(timing: Group, edge: Edge, values: LibraryValues): { delay?: Table; transition?: Table } {
  const { time, capacitance } = values.units
  const [intrinsic, drive] = [`intrinsic_${edge}`, `${edge}_resistance`].map((name) =>
    values.number(timing, name, time),
  )
  if (intrinsic === undefined && drive === undefined) return {}
  const slope = values.number(timing, `slope_${edge}`, time) ?? 0
  const plane = (base: number, perTransition: number): Table => ({
    rows: [0, time],
    columns: [0, capacitance],
    values: [base, base + perTransition].map((unloaded) => [unloaded, unloaded + (drive ?? 0)]),
  })
  return { delay: plane(intrinsic ?? 0, slope), transition: plane(0, 0) }
}

function delayTables(timing: Group, edge: Edge, values: LibraryValues): { delay?: Table; transition?: Table } {
  const [delay, transition, propagation] = [`cell_${edge}`, `${edge}_transition`, `${edge}_propagation`].map((type) =>
    values.table(timing, type, 'timing'),
  )
  if (delay) return { delay, transition }
  if (propagation && transition) {
    const [rows, columns] = (['rows', 'columns'] as const).map((axis) =>
      [...new Set([...propagation[axis], ...transition[axis]])].sort((a, b) => a - b),
    )
    const sums = (rows.length ? rows : [0]).map((row) =>
      (columns.length ? columns : [0]).map((load) => lookUp(propagation, row, load) + lookUp(transition, row, load)),
    )
    return { delay: { rows, columns, values: sums }, transition }
  }
  if (propagation) return { delay: propagation }
  // Such an arc would be timed as instant.
  const other = [...timing.groups.map(({ type }) => type), ...timing.attributes.keys()].find((name) =>
    [`output_current_${edge}`, `compact_ccs_${edge}`, `${edge}_pin_resistance`, `${edge}_delay_intercept`].includes(
      name,
    ),
  )
  if (other) values.fail('liberty.delay-model', `the arc has ${other}, but no cell_${edge} table`, timing.line)
  return { transition, ...linearTables(timing, edge, values) }
}

function readArc(timing: Group, values: LibraryValues): Omit<TimingArc, 'relatedPin'> {
  const type = textOf(timing, 'timing_type')?.toLowerCase() ?? 'combinational'
  const [rise, fall] = edges.map((edge) => (isCheck(type) ? {} : delayTables(timing, edge, values)))
  return {
    type,
    sense: textOf(timing, 'timing_sense')?.toLowerCase() as TimingSense | undefined,
    when: values.logic(timing, 'when'),
    sdfCondition: textOf(timing, 'sdf_cond'),
    delay: byEdge((edge) => ({ rise, fall })[edge].delay),
    transition: byEdge((edge) => ({ rise, fall })[edge].transition),
    constraint: byEdge(
      (edge) =>
        values.table(timing, `${edge}_constraint`, 'timing') ??
        (isCheck(type) ? scalar(values.number(timing, `intrinsic_${edge}`, values.units.time)) : undefined),
    ),
  }
}

export function readPin(
  { name, group, member }: PinSource,
  pins: CellPins,
  library: Group,
  values: LibraryValues,
  budget: Budget,
): LibraryPin {
  const { units } = values
  const hasOwnGroup = group.type === 'pin'
  const stated = textOf(group, 'direction') ?? 'input'
  const direction =
    (['input', 'output', 'inout', 'internal'] as const).find((each) => each === stated.toLowerCase()) ??
    values.fail('liberty.syntax', `pin ${name} has the direction "${stated}"`, group.line)
  /** Between buses of one width, bit goes to bit. */
  const bitsOf = (pin: string): string[] => {
    const all = pins.named(pin, group.line)
    return all.length === member?.count ? [all[member.index]] : all
  }
  const byBit = (logic: LogicFunction): LogicFunction =>
    logic.op === 'pin'
      ? { op: 'pin', name: bitsOf(logic.name)[0] ?? logic.name }
      : logic.op === 'not'
        ? { op: 'not', operand: byBit(logic.operand) }
        : logic.op === 'constant'
          ? logic
          : { op: logic.op, operands: logic.operands.map(byBit) }
  const logicOf = (attribute: string): LogicFunction | undefined => {
    const logic = values.logic(group, attribute)
    return logic && byBit(logic)
  }
  const relatedPins = (owner: Group): string[] => {
    const lists = [
      ...(textOf(owner, 'related_pin')?.match(/\S+/g) ?? []).map(bitsOf),
      ...(textOf(owner, 'related_bus_pins')?.match(/\S+/g) ?? []).map((pin) => pins.named(pin, owner.line)),
    ]
    const arcs = lists.reduce((sum, { length }) => sum + length, 0) || 1
    // The later bits of a bus will ask for as many again.
    const toCome = member && !hasOwnGroup ? member.count - member.index - 1 : 0
    if ((budget.arcs -= arcs) < arcs * toCome)
      values.fail('liberty.limit', `the library expands to more than ${libertyLimits.arcs} arcs`, owner.line)
    return lists.flat()
  }
  const plain =
    values.number(group, 'capacitance', units.capacitance) ??
    (values.number(library, `default_${direction}_pin_cap`, units.capacitance) || undefined)
  const [rise, fall] = edges.map((edge) => values.number(group, `${edge}_capacitance`, units.capacitance) ?? plain)
  const ranges = edges.map((edge) =>
    values.numbers(group, `${edge}_capacitance_range`)?.map((value) => value * units.capacitance),
  )
  if (ranges.some((range) => range && range.length !== 2))
    values.fail('liberty.number', `a capacitance range of pin ${name} is not two numbers`, group.line)
  const rangeOf = (edge: number, usual = 0): [number, number] => [
    Math.min(...(ranges[edge] ?? [usual])),
    Math.max(...(ranges[edge] ?? [usual])),
  ]
  const timing = childrenOf(group, 'timing').flatMap((own) => {
    const [arc, related] = [readArc(own, values), relatedPins(own)]
    return (related.length ? related : [name]).map((relatedPin) => ({ relatedPin, ...arc }))
  })
  const widths = byEdge((edge) =>
    scalar(values.number(group, `min_pulse_width_${edge === 'rise' ? 'high' : 'low'}`, units.time)),
  )
  if ((widths.rise ?? widths.fall) && !timing.some(({ type }) => type === 'min_pulse_width'))
    timing.push({ relatedPin: name, type: 'min_pulse_width', delay: {}, transition: {}, constraint: widths })
  const period = scalar(values.number(group, 'min_period', units.time))
  if (period && !timing.some(({ type }) => type === 'minimum_period'))
    timing.push({ relatedPin: name, type: 'minimum_period', delay: {}, transition: {}, constraint: { rise: period } })
  return {
    name,
    direction,
    capacitance: (rise ?? fall) === undefined ? undefined : { rise: rise ?? fall!, fall: fall ?? rise! },
    capacitanceRange: ranges.some(Boolean)
      ? { rise: rangeOf(0, rise ?? fall), fall: rangeOf(1, fall ?? rise) }
      : undefined,
    isClock: isSet(group, 'clock') || undefined,
    function: logicOf('function') ?? logicOf('state_function'),
    threeState: logicOf('three_state'),
    maxCapacitance:
      values.number(group, 'max_capacitance', units.capacitance) ??
      (direction === 'output' ? values.number(library, 'default_max_capacitance', units.capacitance) : undefined),
    maxTransition: values.number(group, 'max_transition', units.time),
    timing,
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
