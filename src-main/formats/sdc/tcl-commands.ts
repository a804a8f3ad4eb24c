/** Tcl's own commands: variables, control, procedures, and the few that ask about files. */
import { posix } from 'node:path'
import { InputError } from '../../model/diagnostics.ts'
import { matchesGlob } from '../text/glob.ts'
import { evaluateExpression, isTrue, numberOf } from './tcl-expression.ts'
import { lists } from './tcl-lists.ts'
import { regularExpression, strings } from './tcl-strings.ts'
import { joinList, Jump, splitList, type Frame, type Tcl, type TclCommand } from './tcl.ts'

export function addTclCommands(tcl: Tcl): void {
  for (const [name, command] of Object.entries({
    ...variables(tcl),
    ...control(tcl),
    ...files(tcl),
    ...lists(tcl),
    ...strings(tcl),
  }))
    tcl.commands.set(name, command)
}

function variables(tcl: Tcl): Record<string, TclCommand> {
  return {
    set: ([name = '', value]) => (value === undefined ? tcl.get(name) : tcl.set(name, value)),
    unset: (names) => names.forEach((name) => tcl.unset(name)),
    incr: ([name = '', step = '1']) =>
      tcl.set(name, String(numberOf(tcl, tcl.lookUp(name) ?? '0') + numberOf(tcl, step))),
    append: ([name = '', ...values]) => tcl.set(name, (tcl.lookUp(name) ?? '') + values.join('')),
    global: (names) =>
      names.forEach((name) =>
        tcl.frame.links.set(name.replace(/^::/, ''), tcl.scopeOf(`::${name.replace(/^::/, '')}`)),
      ),
    upvar(words) {
      const frame = frameAt(tcl, words.length % 2 ? words.shift() : '1')
      for (let at = 0; at < words.length; at += 2)
        tcl.frame.links.set(
          words[at + 1],
          inFrame(tcl, frame, () => tcl.scopeOf(words[at])),
        )
    },
    info([what, name]) {
      if (what === 'exists') return +(tcl.lookUp(name ?? '') !== undefined || tcl.elementsOf(name ?? '').length > 0)
      if (what === 'script') return (tcl.sourcing = name ?? tcl.sourcing)
      if (what !== 'commands' && what !== 'procs') return tcl.unknown(`info ${what}`)
      return joinList([...tcl.commands.keys()].filter((own) => matchesGlob(name ?? '*', own)))
    },
    array([what, name = '', more]) {
      // The environment can be asked for a name, but not listed.
      if (/^(::)?env$/.test(name) && what !== 'set') return what === 'exists' ? 1 : tcl.unknown(`array ${what} env`)
      const indices = tcl.elementsOf(name).map((key) => key.slice(key.indexOf('(') + 1, -1))
      const chosen = (): string[] => indices.filter((index) => matchesGlob(more ?? '*', index))
      if (what === 'names') return joinList(chosen())
      if (what === 'get') return joinList(chosen().flatMap((index) => [index, tcl.get(`${name}(${index})`)]))
      if (what === 'size') return indices.length
      if (what === 'exists') return +(indices.length > 0)
      if (what === 'unset') return chosen().forEach((index) => tcl.unset(`${name}(${index})`))
      if (what !== 'set') return tcl.unknown(`array ${what}`)
      splitList(more ?? '').forEach((word, at, all) => at % 2 && tcl.set(`${name}(${all[at - 1]})`, word))
    },
    expr: (words) => evaluateExpression(tcl, words.join(' ')),
    puts: () => '',
  }
}

function frameAt(tcl: Tcl, level = '1'): Frame {
  const frames: Frame[] = []
  for (let frame: Frame | undefined = tcl.frame; frame; frame = frame.caller) frames.push(frame)
  return (
    frames.at(level.startsWith('#') ? -1 - Number(level.slice(1)) : Number(level)) ??
    tcl.fail(`there is no level ${level}`)
  )
}

function inFrame<T>(tcl: Tcl, frame: Frame, work: () => T): T {
  const own = tcl.frame
  tcl.frame = frame
  try {
    return work()
  } finally {
    tcl.frame = own
  }
}

/** Names of files can be taken apart, and a file can be sourced. Nothing is written, listed or started. */
function files(tcl: Tcl): Record<string, TclCommand> {
  const source: TclCommand = (words) => {
    const file = tcl.outside.find(words.at(-1) ?? '', tcl.sourcing)
    return file ? tcl.runFile(file) : tcl.onMissingFile(words.at(-1) ?? '')
  }
  return {
    source,
    read_sdc: source,
    file([what, ...words]) {
      const path = (words[0] ?? '').replaceAll('\\', '/')
      if (what === 'join')
        return words.reduce((whole, part) => (posix.isAbsolute(part) ? part : posix.join(whole, part)))
      if (what === 'dirname') return posix.dirname(path)
      if (what === 'tail') return posix.basename(path)
      if (what === 'extension') return posix.extname(path)
      if (what === 'rootname') return path.slice(0, path.length - posix.extname(path).length)
      if (what === 'normalize') return posix.normalize(path)
      if (!['exists', 'isfile', 'readable'].includes(what)) return tcl.unknown(`file ${what}`)
      return +!!tcl.outside.find(words[0] ?? '', tcl.sourcing)
    },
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
    uplevel: (words) =>
      inFrame(tcl, frameAt(tcl, /^#?\d+$/.test(words[0]) ? words.shift() : '1'), () => tcl.run(words.join(' '))),
    catch([script = '', name]) {
      const { line } = tcl
      let status = 0
      let value: string
      try {
        value = tcl.run(script, tcl.lineOf(0))
      } catch (error) {
        if (error instanceof Jump) [status, value] = [2, error.value]
        else if (error instanceof InputError && error.diagnostic.code === 'sdc.error')
          [status, value] = [1, error.diagnostic.message]
        else throw error
        tcl.line = line
      }
      if (name) tcl.set(name, value)
      return status
    },
    switch(words) {
      const line = tcl.lineOf(words.length - 1)
      const flags: string[] = []
      while (words.length > 2 && words[0].startsWith('-') && flags.at(-1) !== '--') flags.push(words.shift()!)
      const unknown = flags.find((flag) => !['-exact', '-glob', '-regexp', '--'].includes(flag))
      if (unknown) return tcl.unknown(`switch ${unknown}`)
      const [text, ...rest] = words
      const cases = rest.length === 1 ? splitList(rest[0]) : rest
      const fits = (pattern: string): boolean =>
        flags.includes('-glob')
          ? matchesGlob(pattern, text)
          : flags.includes('-regexp')
            ? regularExpression(tcl, pattern).test(text)
            : pattern === text
      const found = cases.findIndex(
        (pattern, at) => at % 2 === 0 && ((pattern === 'default' && at === cases.length - 2) || fits(pattern)),
      )
      return found < 0 ? '' : tcl.run(cases.find((body, at) => at > found && at % 2 && body !== '-') ?? '', line)
    },
    error: ([message = 'error']) => tcl.fail(message),
    proc([name, parameters = '', body = '']) {
      const [line, file] = [tcl.lineOf(2), tcl.file]
      tcl.commands.set(name, (words) =>
        callProcedure(tcl, splitList(parameters), words, () => tcl.within(file, () => tcl.run(body, line))),
      )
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
  tcl.frame = { variables: new Map(values), links: new Map(), caller: frame }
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
