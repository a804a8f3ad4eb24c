/** Tcl's own commands: variables, control, procedures, lists and strings. */
import { matchesGlob } from '../text/glob.ts'
import { evaluateExpression, isTrue, numberOf } from './tcl-expression.ts'
import { joinList, Jump, splitList, type Tcl, type TclCommand } from './tcl.ts'

export function addTclCommands(tcl: Tcl): void {
  for (const [name, command] of Object.entries({ ...variables(tcl), ...control(tcl), ...lists(tcl), ...strings(tcl) }))
    tcl.commands.set(name, command)
}

function variables(tcl: Tcl): Record<string, TclCommand> {
  return {
    set: ([name = '', value]) => (value === undefined ? tcl.get(name) : tcl.set(name, value)),
    unset: (names) => names.map((name) => tcl.scopeOf(name)).forEach(([scope, key]) => scope.delete(key)),
    incr: ([name = '', step = '1']) =>
      tcl.set(name, String(numberOf(tcl, tcl.lookUp(name) ?? '0') + numberOf(tcl, step))),
    append: ([name = '', ...values]) => tcl.set(name, (tcl.lookUp(name) ?? '') + values.join('')),
    global: (names) => names.forEach((name) => tcl.frame.shared.add(name)),
    info: ([what, name = '']) =>
      what === 'exists' ? +(tcl.lookUp(name) !== undefined) : tcl.onUnknown(`info ${what}`),
    expr: (words) => evaluateExpression(tcl, words.join(' ')),
    puts: () => '',
  }
}

function control(tcl: Tcl): Record<string, TclCommand> {
  const holds = (condition = ''): boolean => isTrue(tcl, evaluateExpression(tcl, condition))
  /** Whether the loop goes on. */
  const turn = (body = '', line: number): boolean => {
    const { line: own } = tcl
    try {
      tcl.run(body, line)
      return true
    } catch (jump) {
      if (!(jump instanceof Jump) || jump.kind === 'return') throw jump
      tcl.line = own
      return jump.kind === 'continue'
    }
  }
  const jump =
    (kind: string): TclCommand =>
    ([value]) => {
      throw new Jump(kind, value)
    }
  const foreach: TclCommand = (words) => {
    const line = tcl.lineOf(words.length - 1)
    const pairs = Array.from({ length: words.length >> 1 }, (_, at) => words.slice(2 * at, 2 * at + 2).map(splitList))
    if (words.length % 2 === 0 || pairs.some(([names]) => !names.length))
      tcl.fail('foreach needs variables, a list and a body')
    for (let round = 0; pairs.some(([names, items]) => round * names.length < items.length); round++) {
      for (const [names, items] of pairs)
        names.forEach((name, at) => tcl.set(name, items[round * names.length + at] ?? ''))
      if (!turn(words.at(-1), line)) break
    }
  }
  return {
    if(words) {
      const lines = words.map((_, at) => tcl.lineOf(at))
      for (let at = 0; at < words.length; at += 2) {
        const isLast = words[at - 1] === 'else'
        const taken = isLast || holds(words[at++])
        if (words[at] === 'then') at++
        if (taken) return tcl.run(words[at] ?? '', lines[at])
      }
    },
    foreach,
    foreach_in_collection: foreach,
    while([condition, body]) {
      for (const line = tcl.lineOf(1); holds(condition) && turn(body, line););
    },
    for([start = '', condition, next = '', body]) {
      const line = tcl.lineOf(3)
      for (tcl.run(start); holds(condition) && turn(body, line);) tcl.run(next)
    },
    break: jump('break'),
    continue: jump('continue'),
    return: jump('return'),
    eval: (words) => tcl.run(words.join(' ')),
    error: ([message = 'error']) => tcl.fail(message),
    proc([name, parameters = '', body = '']) {
      const line = tcl.lineOf(2)
      tcl.commands.set(name, (words) => callProcedure(tcl, splitList(parameters), words, () => tcl.run(body, line)))
    },
  }
}

function callProcedure(tcl: Tcl, parameters: string[], words: string[], run: () => string): string {
  const { frame, line } = tcl
  const values = parameters
    .map(splitList)
    .map(([name, usual], at): [string, string] => [
      name,
      name === 'args' ? joinList(words.slice(at)) : (words[at] ?? usual ?? tcl.fail(`the argument ${name} is missing`)),
    ])
  tcl.frame = { variables: new Map(values), shared: new Set() }
  try {
    return run()
  } catch (jump) {
    if (!(jump instanceof Jump)) throw jump
    tcl.line = line
    return jump.value
  } finally {
    tcl.frame = frame
  }
}

/** Such as `3`, `end` or `end-1`. */
function indexIn(tcl: Tcl, { length }: { length: number }, index = ''): number {
  return numberOf(tcl, evaluateExpression(tcl, index.replace(/^end/, `${length - 1}`)))
}

function range<T extends string | string[]>(tcl: Tcl, items: T, first?: string, last?: string): T {
  return items.slice(Math.max(0, indexIn(tcl, items, first)), Math.max(0, indexIn(tcl, items, last) + 1)) as T
}

function lists(tcl: Tcl): Record<string, TclCommand> {
  return {
    list: joinList,
    concat: (words) =>
      words
        .map((word) => word.trim())
        .filter(Boolean)
        .join(' '),
    llength: ([list = '']) => splitList(list).length,
    lindex: ([list = '', ...indices]) =>
      indices.reduce((outer, index) => {
        const items = splitList(outer)
        return items[indexIn(tcl, items, index)] ?? ''
      }, list),
    lrange: ([list = '', first, last]) => joinList(range(tcl, splitList(list), first, last)),
    lappend([name = '', ...items]) {
      const [list = '', added] = [tcl.lookUp(name), joinList(items)]
      return tcl.set(name, list && added ? `${list} ${added}` : list + added)
    },
    lreplace([list = '', first, last, ...added]) {
      const items = splitList(list)
      const from = Math.max(0, indexIn(tcl, items, first))
      return joinList(items.toSpliced(from, Math.max(0, indexIn(tcl, items, last) + 1 - from), ...added))
    },
    lsearch(words) {
      const [flags, [list = '', pattern = '']] = [words.slice(0, -2), words.slice(-2)]
      const unknown = flags.find((flag) => !['-all', '-inline', '-not', '-exact', '-glob'].includes(flag))
      if (unknown) tcl.fail(`lsearch ${unknown} is not supported`)
      const fits = (item: string): boolean => (flags.includes('-exact') ? item === pattern : matchesGlob(pattern, item))
      const found = splitList(list).flatMap((item, at) =>
        fits(item) === flags.includes('-not') ? [] : flags.includes('-inline') ? item : String(at),
      )
      return flags.includes('-all') ? joinList(found) : (found[0] ?? (flags.includes('-inline') ? '' : -1))
    },
    lsort(words) {
      const items = splitList(words.at(-1) ?? '')
      const kept = words.includes('-unique') ? [...new Set(items)] : items
      kept.sort(words.includes('-integer') || words.includes('-real') ? (a, b) => +a - +b : undefined)
      return joinList(words.includes('-decreasing') ? kept.reverse() : kept)
    },
    join: ([list = '', separator = ' ']) =>
      splitList(list).reduce((text, item, at) => tcl.bounded(at ? text + separator + item : item), ''),
    split: ([text = '', separators = ' \t\n']) =>
      joinList(
        separators
          ? [...separators].reduce((parts, sign) => parts.flatMap((part) => part.split(sign)), [text])
          : [...text],
      ),
  }
}

function strings(tcl: Tcl): Record<string, TclCommand> {
  return {
    string([what, ...words]) {
      const options = what === 'match' || what === 'equal' ? words.splice(0, words.length - 2) : []
      const unknown = options.find((option) => option !== '-nocase')
      if (unknown) tcl.fail(`string ${what} ${unknown} is not supported`)
      const [text = '', other = '', last] = options.length ? words.map((word) => word.toLowerCase()) : words
      if (what === 'match') return +matchesGlob(text, other)
      if (what === 'equal') return +(text === other)
      if (what === 'length') return text.length
      if (what === 'range') return range(tcl, text, other, last)
      if (what === 'toupper') return text.toUpperCase()
      if (what === 'tolower') return text.toLowerCase()
      if (what !== 'trim') return tcl.onUnknown(`string ${what}`)
      const signs = text.split('')
      const stays = (sign: string): boolean => (words.length > 1 ? !other.includes(sign) : /\S/.test(sign))
      return text.slice(signs.findIndex(stays), signs.findLastIndex(stays) + 1)
    },
    format: ([template = '', ...values]) =>
      template.replace(/%(0?)(\d{0,2})(?:\.(\d\d?))?([dsfg%])/g, (_, zero, width, digits, kind) => {
        if (kind === '%') return '%'
        const value = kind === 's' ? (values.shift() ?? '') : numberOf(tcl, values.shift())
        return (kind === 'f' ? (+value).toFixed(+(digits ?? 6)) : String(value)).padStart(+width, zero || ' ')
      }),
  }
}
