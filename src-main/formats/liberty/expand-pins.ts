/** A cell's pins one by one. A bit of a bus is `name[3]`, whatever the library's `bus_naming_style`. */
import { childrenOf, libertyLimits, textOf, type Group } from './syntax.ts'
import type { LibraryValues } from './values.ts'

/** What a file may still expand to. */
export interface Budget {
  pins: number
  arcs: number
}

/** A pin's group with what it inherits, and its place in its bus or bundle. */
export interface PinSource {
  name: string
  group: Group
  member?: { index: number; count: number }
}

export interface CellPins {
  sources: PinSource[]
  /** The pins that a name stands for: itself, a range of bits, or all of a bus or a bundle. */
  named(name: string, line: number): string[]
}

function merged(outer: Group, inner: Group): Group {
  return {
    ...inner,
    attributes: new Map([...outer.attributes, ...inner.attributes]),
    groups: [...outer.groups.filter(({ type }) => type !== 'pin'), ...inner.groups],
  }
}

function bitPattern(style = '%s[%d]'): RegExp {
  const [opening, closing] = (/^%s(.{1,3})%d(.{0,3})$/.exec(style)?.slice(1) ?? ['[', ']']).map((signs) =>
    signs.replace(/\W/g, '\\$&'),
  )
  return new RegExp(`^(.*)(?:${opening}|\\[)(\\d{1,12})(?::(\\d{1,12}))?(?:${closing}|\\])$`)
}

export function expandPins(cell: Group, library: Group, values: LibraryValues, budget: Budget): CellPins {
  const bits = (base: string, from: number, to: number, line: number): string[] => {
    const count = Math.abs(to - from) + 1
    if (count > libertyLimits.busWidth || (budget.pins -= count) < 0)
      values.fail('liberty.limit', `the bus ${base} is too wide, or the buses have too many bits in all`, line)
    return Array.from({ length: count }, (_, step) => `${base}[${from + step * Math.sign(to - from)}]`)
  }
  const pattern = bitPattern(textOf(library, 'bus_naming_style'))
  const buses = new Set(childrenOf(cell, 'bus').map(({ names }) => names[0]))
  const spelt = (name: string, line: number): string[] => {
    const [, base, from, to] = pattern.exec(name) ?? []
    return to ? bits(base, +from, +to, line) : from && buses.has(base) ? [`${base}[${from}]`] : [name]
  }
  /** A pin may be described in several groups. */
  const pinsIn = (group: Group, into = new Map<string, PinSource>()): Map<string, PinSource> => {
    for (const name of group.names.flatMap((each) => spelt(each, group.line))) {
      const earlier = into.get(name)
      into.set(name, { ...earlier, name, group: earlier ? merged(earlier.group, group) : group })
    }
    return into
  }
  const members = new Map<string, string[]>()
  const sources = new Map<string, PinSource>()
  for (const group of cell.groups) {
    if (group.type === 'pin') pinsIn(group, sources)
    if (group.type !== 'bus' && group.type !== 'bundle') continue
    const own = new Map<string, PinSource>()
    for (const pin of childrenOf(group, 'pin')) pinsIn(pin, own)
    let names = group.attributes.get('members')?.values ?? [...own.keys()]
    const typeName = textOf(group, 'bus_type')
    const isType = (each: Group): boolean => each.type === 'type' && each.names[0] === typeName
    const type = typeName === undefined ? undefined : (cell.groups.find(isType) ?? library.groups.find(isType))
    if (type) {
      const last = Math.max(0, (values.number(type, 'bit_width') ?? 1) - 1)
      const from = values.number(type, 'bit_from') ?? 0
      names = bits(group.names[0], from, values.number(type, 'bit_to') ?? (from === last ? 0 : from + last), group.line)
    }
    members.set(group.names[0], names)
    const shared = { ...group, groups: group.groups.filter((inner) => inner.type !== 'pin') }
    names.forEach((name, index) => {
      const pin = own.get(name)?.group
      sources.set(name, { name, group: pin ? merged(shared, pin) : shared, member: { index, count: names.length } })
    })
  }
  return { sources: [...sources.values()], named: (name, line) => members.get(name) ?? spelt(name, line) }
}
