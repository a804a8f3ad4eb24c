/** Liberty's syntax: nested groups of attributes. Semicolons may be missing, values unquoted and lines continued. */
import { InputError } from '../../model/diagnostics.ts'

export interface Group {
  type: string
  names: string[]
  line: number
  /** A simple attribute has one value, and a complex one has its arguments. The last of a name holds, but those of wire loads add up. */
  attributes: Map<string, { values: string[]; line: number; isVariable?: boolean }>
  groups: Group[]
}

export const libertyLimits = { nesting: 64, busWidth: 65_536, pins: 2_000_000, arcs: 5_000_000, functionDepth: 200 }

/** Their arguments are pins or nodes, which spaces divide as well as commas. */
const listsOfNames = new Set(['pin', 'members', 'ff', 'latch'])

/** Attributes that a group has many of, and how many arguments of each are kept. */
const repeated = new Map(
  Object.entries({
    fanout_length: 2,
    fanout_capacitance: 2,
    fanout_resistance: 2,
    wire_load_from_area: 3,
    define: 1,
    define_group: 1,
  }),
)

export function parseGroups(text: string, file: string): Group[] {
  let at = 0
  let line = 1
  const fail = (message: string, where = line, code = 'liberty.syntax'): never => {
    throw new InputError(code, message, { place: { file, line: where } })
  }
  const advance = (to: number): string => {
    const passed = text.slice(at, to)
    for (let end = passed.indexOf('\n'); end >= 0; end = passed.indexOf('\n', end + 1)) line++
    at = to
    return passed
  }
  const take = (pattern: RegExp): string => {
    pattern.lastIndex = at
    return pattern.test(text) ? advance(pattern.lastIndex) : ''
  }
  const [namePattern, argumentPattern, restOfLine] = [/[^\s:=(){};"\\]+/y, /[^,()"\n\\{};]+/y, /[^\n]*/y]
  // An unquoted value ends with its line, or where a comment or the next attribute starts.
  const barePattern = /[^;\n{}"]+?(?=[;\n{}"]|\/\*|\/\/|\s\w{1,99}[ \t]{0,9}:|$)/y

  function skipSpace(): void {
    for (; at < text.length;) {
      const code = text.charCodeAt(at)
      if (code === 10) line++
      if (code <= 32 || code === 92) at++
      else if (text.startsWith('/*', at)) {
        const end = text.indexOf('*/', at + 2)
        advance(end < 0 ? fail('a comment is not closed') : end + 2)
      } else if (text.startsWith('//', at)) take(restOfLine)
      else return
    }
  }

  function quoted(): string {
    let end = at
    do end = text.indexOf('"', end + 1)
    while (end > 0 && text[end - 1] === '\\')
    const value = advance(end < 0 ? fail('a quote is not closed') : end + 1).slice(1, -1)
    return value.includes('\\') ? value.replace(/\\[ \t\r]*\n/g, '') : value
  }

  function simpleValue(): string {
    skipSpace()
    if (text[at] === '"') return quoted()
    let value = ''
    let part
    while ((part = take(barePattern).trim()).endsWith('\\')) {
      skipSpace()
      value += part.slice(0, -1)
    }
    return value + part || fail('an attribute has no value')
  }

  function argumentList(): string[] {
    const start = line
    const values: string[] = []
    for (at++, skipSpace(); text[at] !== ')'; skipSpace()) {
      if (text[at] === ',') at++
      else if (text[at] === '"') values.push(quoted())
      else values.push(take(argumentPattern).trim() || fail('a bracket is not closed', start))
    }
    at++
    return values
  }

  const root: Group = { type: '', names: [], line, attributes: new Map(), groups: [] }
  const open = [root]
  for (skipSpace(); at < text.length; skipSpace()) {
    const current = open[open.length - 1]
    if (text[at] === ';') at++
    else if (text[at] === '}') {
      if (open.pop() === root) fail('"}" closes nothing')
      at++
    } else {
      const start = line
      const name = take(namePattern) || fail(`"${text[at]}" is unexpected`)
      skipSpace()
      // `VDD = 1.8` is a variable, which the numbers of the library may name.
      if (text[at] === ':' || text[at] === '=') {
        const isVariable = text[at++] === '='
        current.attributes.set(name, { values: [simpleValue()], line: start, isVariable })
        continue
      }
      if (text[at] !== '(') fail(`":" or "(" must follow "${name.slice(0, 40)}"`, start)
      if (name === 'include_file')
        fail('include_file is not followed: put that text in its place', start, 'liberty.include')
      const listed = repeated.has(name) ? argumentList().slice(0, repeated.get(name)) : argumentList()
      const values = listsOfNames.has(name) ? listed.flatMap((value) => value.match(/[^\s,]+/g) ?? []) : listed
      skipSpace()
      const earlier = repeated.has(name) ? current.attributes.get(name) : undefined
      if (earlier) earlier.values.push(...values)
      else if (text[at] !== '{') current.attributes.set(name, { values, line: start })
      else {
        at++
        const group: Group = { type: name, names: values, line: start, attributes: new Map(), groups: [] }
        current.groups.push(group)
        if (open.push(group) > libertyLimits.nesting)
          fail(`groups are nested more than ${libertyLimits.nesting} deep`, start, 'liberty.limit')
      }
    }
  }
  const unclosed = open.pop()!
  return unclosed === root
    ? root.groups
    : fail(`${unclosed.type} (${unclosed.names.join(', ')}) is not closed`, unclosed.line)
}

export function childrenOf(group: Group, type: string): Group[] {
  return group.groups.filter((child) => child.type === type)
}

export function textOf(group: Group, name: string): string | undefined {
  return group.attributes.get(name)?.values[0]
}

export function isSet(group: Group, name: string): boolean {
  return textOf(group, name)?.toLowerCase() === 'true'
}
