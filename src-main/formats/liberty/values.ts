/** Reads the numbers, functions and tables of one Liberty library, in SI units. */
import { InputError } from '../../model/diagnostics.ts'
import type { Table } from '../../model/cells/liberty.ts'
import type { LogicFunction } from '../../model/logic/logic-function.ts'
import { Scope } from '../spice/expression.ts'
import { parseFunction } from './parse-function.ts'
import { childrenOf, textOf, type Group } from './syntax.ts'

const prefixes: Record<string, number> = { '': 1, k: 1e3, m: 1e-3, u: 1e-6, n: 1e-9, p: 1e-12, f: 1e-15 }
const rowVariables = ['input_net_transition', 'input_transition_time', 'related_pin_transition']
const columnVariables = ['total_output_net_capacitance', 'constrained_pin_transition']

export class LibraryValues {
  readonly units: Record<'time' | 'capacitance' | 'voltage' | 'energy' | 'power' | 'resistance', number>
  private readonly file: string
  private readonly variables: Scope
  /** The bits of a bus share their tables. */
  private readonly tables = new Map<Group, Table>()
  private readonly templates: Record<'timing' | 'power', Map<string, Group>>

  constructor(library: Group, file: string) {
    this.file = file
    const definitions = [...library.attributes].map(
      ([name, { values, line }]) =>
        [name.toLowerCase(), { expression: values[0] ?? '', place: { file, line } }] as const,
    )
    this.variables = new Scope(new Map(definitions))
    const unit = (name: string, symbol: string, fallback: number): number => {
      const stated = library.attributes.get(name)
      if (!stated) return fallback
      const [, count, prefix] =
        new RegExp(`^([\\d.]+(?:e[-+]?\\d+)?)\\s*([kmunpf]?)${symbol}$`).exec(stated.values.join('').toLowerCase()) ??
        []
      return (
        Number(count) * prefixes[prefix] ||
        this.fail('liberty.unit', `${name} "${stated.values.join(' ')}" is not a unit`, stated.line)
      )
    }
    const [capacitance, voltage] = [unit('capacitive_load_unit', 'f', 1e-12), unit('voltage_unit', 'v', 1)]
    this.units = {
      time: unit('time_unit', 's', 1e-9),
      capacitance,
      voltage,
      energy: capacitance * voltage ** 2,
      power: unit('leakage_power_unit', 'w', 1e-9),
      resistance: unit('pulling_resistance_unit', 'ohm', 1e3),
    }
    const named = (type: string): Map<string, Group> =>
      new Map(childrenOf(library, type).map((group) => [group.names[0], group]))
    this.templates = { timing: named('lu_table_template'), power: named('power_lut_template') }
  }

  fail(code: string, message: string, line: number): never {
    throw new InputError(code, message, { place: { file: this.file, line } })
  }

  number(group: Group, name: string, unit = 1): number | undefined {
    const stated = group.attributes.get(name)
    if (stated?.values.length === 1 && /^[a-z(]|[\d\s)][-+*/]/i.test(stated.values[0]))
      return this.calculated(name, stated.values[0], stated.line) * unit
    const values = this.numbers(group, name)
    if (values && values.length !== 1)
      this.fail('liberty.number', `${name} must be one number`, group.attributes.get(name)!.line)
    return values && values[0] * unit
  }

  logic(group: Group, name: string): LogicFunction | undefined {
    const stated = group.attributes.get(name)
    return stated?.values[0]?.trim()
      ? parseFunction(stated.values[0], { file: this.file, line: stated.line })
      : undefined
  }

  /** The child table of this type, with its axes in our order. Of an axis that we do not model, the first entry is taken. */
  table(owner: Group, type: string, kind: 'timing' | 'power'): Table | undefined {
    const group = owner.groups.find((child) => child.type === type)
    if (group && !this.tables.has(group)) this.tables.set(group, this.readTable(group, kind))
    return group && this.tables.get(group)
  }

  /** Such as `0.9 * VDD`. */
  private calculated(name: string, expression: string, line: number): number {
    try {
      return this.variables.evaluate(expression, { file: this.file, line })
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      return this.fail('liberty.number', `"${expression.slice(0, 40)}" in ${name} is not a number`, line)
    }
  }

  private readTable(group: Group, kind: 'timing' | 'power'): Table {
    const { type } = group
    const [name = 'scalar'] = group.names
    const template = this.templates[kind].get(name)
    if (!template && name !== 'scalar') this.fail('liberty.table', `the template "${name}" is not defined`, group.line)
    const axes = [1, 2, 3].flatMap((position) => {
      const variable = template && textOf(template, `variable_${position}`)
      if (!variable) return []
      const points = this.numbers(group, `index_${position}`) ?? this.numbers(template, `index_${position}`)
      if (!points?.length || points.some((point, index) => index > 0 && point <= points[index - 1]))
        this.fail('liberty.table', `index_${position} of ${type} is missing or does not ascend`, group.line)
      return { variable, points }
    })
    const values = this.numbers(group, 'values') ?? []
    const sizeFrom = (position: number): number =>
      axes.slice(position).reduce((size, { points }) => size * points.length, 1)
    if (values.length !== sizeFrom(0))
      this.fail(
        'liberty.table',
        `${type} has ${values.length} values where its indices need ${sizeFrom(0)}`,
        group.line,
      )
    const [row, column] = [rowVariables, columnVariables].map((variables) => {
      const position = axes.findIndex(({ variable }) => variables.includes(variable))
      if (position < 0) return { points: [], stride: 0 }
      const unit = axes[position].variable.endsWith('capacitance') ? this.units.capacitance : this.units.time
      return { points: axes[position].points.map((point) => point * unit), stride: sizeFrom(position + 1) }
    })
    const unit = kind === 'power' ? this.units.energy : this.units.time
    const along = <T>({ points, stride }: typeof row, at: (offset: number) => T): T[] =>
      points.length ? points.map((_, index) => at(index * stride)) : [at(0)]
    return {
      rows: row.points,
      columns: column.points,
      values: along(row, (first) => along(column, (offset) => values[first + offset] * unit)),
    }
  }

  numbers(group: Group, name: string): number[] | undefined {
    const stated = group.attributes.get(name)
    return (
      stated &&
      (stated.values.join(',').match(/[^\s,\\]+/g) ?? []).map((word) => {
        const value = Number(word)
        return Number.isFinite(value)
          ? value
          : this.fail('liberty.number', `"${word.slice(0, 40)}" in ${name} is not a number`, stated.line)
      })
    )
  }
}
