/** The Tcl that constraint files use. It has no command that reaches outside it, and a budget that ends any loop. */
import { InputError, type SourcePlace } from '../../model/diagnostics.ts'
import { matchesGlob } from '../text/glob.ts'
import { countLineEnds } from '../text/lines.ts'
import type { SourceText } from '../text/source-text.ts'

export { matchesGlob }

export type TclCommand = (words: string[]) => string | number | void

export const tclLimits = { commands: 2_000_000, nesting: 200, characters: 50_000_000, charactersInAll: 500_000_000 }

/** Thrown by `break`, `continue` and `return`. */
export class Jump {
  readonly kind: string
  readonly value: string

  constructor(kind: string, value = '') {
    this.kind = kind
    this.value = value
  }
}

/** A command in brackets had no answer, so the command around it cannot run. */
export class Unanswered {}

/** All that a script can learn of the world. It can change nothing there. */
export interface Outside {
  variable(name: string): string | undefined
  find(written: string, fromFile: string): SourceText | undefined
}

/** The variables of a procedure's call. */
export interface Frame {
  variables: Map<string, string>
  /** By name: what `global` and `upvar` have made it stand for. */
  links: Map<string, [Map<string, string>, string]>
  caller?: Frame
}

export interface Cursor {
  text: string
  at: number
  line: number
}

const escapes: Record<string, string> = { n: '\n', t: '\t', r: '\r' }
const variableName = /(?:\w|::)+/y

export class Tcl {
  readonly commands = new Map<string, TclCommand>()
  readonly globals = new Map<string, string>()
  readonly outside: Outside
  frame: Frame = { variables: this.globals, links: new Map() }
  /** Where the running command is written. */
  file: string
  /** The file that is being sourced, also within a procedure from another one. */
  sourcing: string
  /** Faults of single commands are passed over, and unknown ones answer with nothing. */
  isRehearsal = false
  /** The last command that was left out, which may explain a later fault. */
  lastUnknown: string | undefined
  /** Of the running command. */
  line = 1
  onMissingFile: (path: string) => void = () => {}
  onUnknown: (name: string) => void = (name) => this.fail(`there is no command ${name}`)
  private readonly unsetVariables = new Set<string>()
  private brackets = 0
  /** Where each word of the running command starts. */
  private wordLines: number[] = []
  private commandsRun = 0
  private charactersRead = 0
  private depth = 0

  constructor(file: string, outside: Outside) {
    this.outside = outside
    this.file = this.sourcing = file
  }

  get place(): SourcePlace {
    return { file: this.file, line: this.line }
  }

  fail(message: string, code = 'sdc.error'): never {
    throw new InputError(code, message, {
      place: this.place,
      hint: this.lastUnknown && `Before this, ${this.lastUnknown}`,
    })
  }

  /** Leaves out the running command, and any that waits for its answer. */
  unknown(name: string): void {
    this.onUnknown(name)
    if (this.brackets && !this.isRehearsal) throw new Unanswered()
  }

  /** Runs text that was written in another file, and at another line. */
  within<T>(file: string, work: () => T): T {
    const outer = this.file
    this.file = file
    try {
      return work()
    } finally {
      this.file = outer
    }
  }

  runFile({ path, text }: SourceText): string {
    const { line, sourcing } = this
    this.sourcing = path
    try {
      return this.within(path, () => this.run(text, 1))
    } catch (jump) {
      if (!(jump instanceof Jump)) throw jump
      this.line = line
      return jump.value
    } finally {
      this.sourcing = sourcing
    }
  }

  /** The line on which an argument of the running command starts. */
  lineOf(argument: number): number {
    return this.wordLines[argument + 1] ?? this.line
  }

  run(script: string, line: number = this.line): string {
    this.spend(script.length)
    return this.script({ text: script, at: 0, line }, false)
  }

  scopeOf(name: string): [Map<string, string>, string] {
    const base = name.replace(/\(.*/s, '')
    const link = this.frame.links.get(base)
    if (link) return [link[0], link[1] + name.slice(base.length)]
    return name.startsWith('::') ? [this.globals, name.slice(2)] : [this.frame.variables, name]
  }

  lookUp(name: string): string | undefined {
    const [scope, key] = this.scopeOf(name)
    const isOutside = scope === this.globals && key.startsWith('env(') && !this.unsetVariables.has(key)
    return scope.get(key) ?? (isOutside ? this.outside.variable(key.slice(4, -1)) : undefined)
  }

  /** The elements of an array, by their keys in its scope. */
  elementsOf(name: string): string[] {
    const [scope, key] = this.scopeOf(name)
    return [...scope.keys()].filter((own) => own.startsWith(`${key}(`))
  }

  unset(name: string): void {
    const [scope, key] = this.scopeOf(name)
    if (scope === this.globals && key.startsWith('env(')) this.unsetVariables.add(key)
    if (!scope.delete(key) && !key.includes('(')) for (const own of this.elementsOf(name)) scope.delete(own)
  }

  get(name: string): string {
    return this.lookUp(name) ?? this.fail(`the variable ${name} is not set`)
  }

  set(name: string, value: string): string {
    const [scope, key] = this.scopeOf(name)
    scope.set(key, this.bounded(value))
    return value
  }

  bounded(value: string): string {
    return value.length > tclLimits.characters ? this.fail('a value is too long', 'sdc.limit') : value
  }

  nested<T>(work: () => T): T {
    if (++this.depth > tclLimits.nesting) this.fail('the script is nested too deeply', 'sdc.limit')
    try {
      return work()
    } finally {
      this.depth--
    }
  }

  /** The variable, command or escape at the cursor. Without `live` it is only passed over. */
  substitution(cursor: Cursor, live = true): string {
    const { text } = cursor
    const sign = text[cursor.at++]
    if (sign === '[') return this.script(cursor, true, live)
    if (sign === '\\') {
      const next = text[cursor.at++] ?? ''
      if (next === '\n') cursor.line++
      return next === '\n' ? ' ' : (escapes[next] ?? next)
    }
    variableName.lastIndex = cursor.at
    let name = text[cursor.at] === '{' ? this.braced(cursor) : undefined
    if (name === undefined) {
      name = variableName.exec(text)?.[0]
      if (!name) return '$'
      cursor.at += name.length
      if (text[cursor.at] === '(') name += `(${this.enclosed(cursor, ')', live)})`
    }
    return live ? this.get(name) : ''
  }

  /** From the sign at the cursor to `closing`, with substitutions. */
  enclosed(cursor: Cursor, closing: string, live = true): string {
    cursor.at++
    const value = this.nested(() => this.until(cursor, closing, live))
    if (cursor.text[cursor.at++] !== closing) this.fail(`a closing ${closing} is missing`, 'sdc.syntax')
    return value
  }

  braced(cursor: Cursor): string {
    const end = closingBrace(cursor.text, cursor.at)
    if (end < 0) this.fail('a closing } is missing', 'sdc.syntax')
    const value = cursor.text.slice(cursor.at + 1, end)
    cursor.line += countLineEnds(value)
    cursor.at = end + 1
    return value
  }

  private spend(characters: number): void {
    if (++this.commandsRun > tclLimits.commands) this.fail('the script does not end', 'sdc.limit')
    if ((this.charactersRead += characters) > tclLimits.charactersInAll)
      this.fail('the script handles too much text', 'sdc.limit')
  }

  private until(cursor: Cursor, stops: string, live: boolean): string {
    const { text } = cursor
    let value = ''
    while (cursor.at < text.length && !stops.includes(text[cursor.at])) {
      const sign = text[cursor.at]
      if (sign === '\\' && text[cursor.at + 1] === '\n' && stops.includes(' ')) break
      if (sign === '\n') cursor.line++
      value = '$[\\'.includes(sign) ? this.bounded(value + this.substitution(cursor, live)) : value + text[cursor.at++]
    }
    return value
  }

  private script(cursor: Cursor, inBrackets: boolean, live = true): string {
    const { text } = cursor
    const [outerLine, outerWords] = [this.line, this.wordLines]
    let result = ''
    this.brackets += +inBrackets
    try {
      this.nested(() => {
        for (;;) {
          skipBlanks(cursor, ' \t\n;')
          if (cursor.at >= text.length) return inBrackets && this.fail('a closing ] is missing', 'sdc.syntax')
          if (inBrackets && text[cursor.at] === ']') return cursor.at++
          if (text[cursor.at] !== '#') result = inBrackets ? this.command(cursor, '\n;]', live) : this.statement(cursor)
          else
            for (; cursor.at < text.length && text[cursor.at] !== '\n'; cursor.at++)
              if (text[cursor.at] === '\\' && text[++cursor.at] === '\n') cursor.line++
        }
      })
    } finally {
      this.brackets -= +inBrackets
    }
    ;[this.line, this.wordLines] = [outerLine, outerWords]
    return result
  }

  private statement(cursor: Cursor): string {
    const { at, line } = cursor
    try {
      return this.command(cursor, '\n;', true)
    } catch (error) {
      const isPassedOver =
        error instanceof Unanswered
          ? !this.brackets
          : this.isRehearsal && error instanceof InputError && error.diagnostic.code === 'sdc.error'
      if (!isPassedOver) throw error
      Object.assign(cursor, { at, line })
      return this.command(cursor, '\n;', false)
    }
  }

  private command(cursor: Cursor, ends: string, live: boolean): string {
    const { text } = cursor
    let words: string[] = []
    const lines: number[] = []
    this.line = cursor.line
    for (; cursor.at < text.length && !ends.includes(text[cursor.at]); skipBlanks(cursor, ' \t')) {
      const expands =
        text.startsWith('{*}', cursor.at) && /\S/.test(text[cursor.at + 3] ?? '') && text[cursor.at + 3] !== ']'
      if (expands) cursor.at += 3
      lines[words.length] = cursor.line
      const sign = text[cursor.at]
      const word =
        sign === '{'
          ? this.braced(cursor)
          : sign === '"'
            ? this.enclosed(cursor, '"', live)
            : this.until(cursor, ` \t${ends}`, live)
      if (expands) words = words.concat(splitList(word))
      else words.push(word)
    }
    if (!live || !words.length) return ''
    this.spend(words.reduce((sum, { length }) => sum + length, 0))
    this.wordLines = lines
    const command = this.commands.get(words[0]) ?? this.commands.get(words[0].replace(/^(::)?(sta::)?/, ''))
    if (command) return this.bounded(String(command(words.slice(1)) ?? ''))
    // People write `data[3]` and `data[*]` without braces, and timers let them.
    if (words.length === 1 && /^[\d*?:]+$/.test(words[0])) return `[${words[0]}]`
    this.unknown(words[0])
    return ''
  }
}

function skipBlanks(cursor: Cursor, blanks: string): void {
  for (const { text } = cursor; cursor.at < text.length; cursor.at++) {
    if (text[cursor.at] === '\\' && text[cursor.at + 1] === '\n') cursor.at++
    else if (!blanks.includes(text[cursor.at])) return
    if (text[cursor.at] === '\n') cursor.line++
  }
}

function closingBrace(text: string, opening: number): number {
  for (let at = opening, depth = 0; at < text.length; at++)
    if (text[at] === '\\') at++
    else if (text[at] === '{') depth++
    else if (text[at] === '}' && !--depth) return at
  return -1
}

export function splitList(list: string): string[] {
  const items: string[] = []
  const item = /\s*(?:\\\n\s*)*(?:(\{)|"([^"\\]*(?:\\.[^"\\]*)*)"|((?=[^\s\\]|\\.)[^\s\\]*(?:\\.[^\s\\]*)*))/y
  for (let found; (found = item.exec(list));) {
    if (!found[1]) {
      items.push((found[2] ?? found[3]).replace(/\\(.)/g, '$1'))
      continue
    }
    const closing = closingBrace(list, item.lastIndex - 1)
    const end = closing < 0 ? list.length : closing
    items.push(list.slice(item.lastIndex, end))
    item.lastIndex = end + 1
  }
  return items
}

export function joinList(items: string[]): string {
  const quoted = (item: string): string =>
    closingBrace(`{${item}}`, 0) === item.length + 1 ? `{${item}}` : item.replace(/[\s{}"\\[\]$;]/g, '\\$&')
  return items.map((item) => (item && !/[\s{}"\\[\]$;]/.test(item) ? item : quoted(item))).join(' ')
}
