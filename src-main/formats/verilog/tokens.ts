/** The tokens of structural Verilog, one at a time. */
import { InputError } from '../../model/diagnostics.ts'
import type { Attributes } from '../../model/design/gate-netlist.ts'
import { countLineEnds } from '../text/lines.ts'

/** The code of the error for Verilog that may be valid, but is more than a netlist. */
export const notStructural = 'verilog.not-structural'

export type TokenKind = 'word' | 'escaped' | 'number' | 'symbol' | 'end'

const basedNumber = /(?:\d[\d_]*\s*)?'[sS]?[bodhBODH]\s*[\da-fA-FxXzZ?_]+|\d[\d_]*(?:\.\d+)?/y
const harmlessDirective = /`(?:timescale|default_nettype|celldefine|endcelldefine|resetall)\b[^\n]*/y
const condition = /`(ifdef|ifndef|elsif|else|endif|undef|define)\b(?:(?<!else|endif)[ \t]+(\w+))?/y
/** What passes unseen in a branch that is not taken. */
const passedOver = /\/\/.*|\/\*[^]*?(?:\*\/|$)|`(?=ifn?def\b|elsif\b|else\b|endif\b)/g
const attribute = /([A-Za-z_][\w$]*)\s*(?:=\s*(?:"([^"\\]*(?:\\.[^"\\]*){0,999})"|([^,\s]+)))?/g

/** As Yosys has them, so that a file means the same as a netlist and as RTL. */
export const predefinedMacros = ['SYNTHESIS', 'YOSYS']

const isWordCharacter = (code: number): boolean =>
  (code >= 97 && code <= 122) || (code >= 48 && code <= 57) || (code >= 65 && code <= 90) || code === 95 || code === 36

export class Tokens {
  kind: TokenKind = 'end'
  /** Without the backslash of an escaped name. */
  text = ''
  line = 1
  /** Those that stand just before this token. */
  attributes: Attributes | undefined
  readonly file: string
  /** The bits of buses so far, against their limits. */
  readonly spent = { declaredBits: 0, connectedBits: 0 }
  private readonly source: string
  private readonly macros: Set<string>
  /** For each open `ifdef`: whether one of its branches has been taken. */
  private readonly conditions: boolean[] = []
  private at = 0

  constructor(source: string, file: string, macros = new Set(predefinedMacros)) {
    this.macros = macros
    this.source = source
    this.file = file
    this.next()
  }

  /** Returns the text of the token that it leaves. */
  next(): string {
    const { source, text } = this
    this.attributes = undefined
    this.skipBlanks()
    const start = this.at
    const code = source.charCodeAt(start)
    basedNumber.lastIndex = start
    if (start >= source.length) this.kind = 'end'
    else if (code === 92) {
      this.kind = 'escaped'
      while (source.charCodeAt(this.at) > 32) this.at++
    } else if (((code >= 48 && code <= 57) || code === 39) && basedNumber.test(source)) {
      this.kind = 'number'
      this.at = basedNumber.lastIndex
    } else if (isWordCharacter(code)) {
      this.kind = 'word'
      while (isWordCharacter(source.charCodeAt(this.at))) this.at++
    } else {
      this.kind = 'symbol'
      this.at++
    }
    this.text = source.slice(code === 92 ? start + 1 : start, this.at)
    return text
  }

  is(text: string): boolean {
    return this.text === text && this.kind !== 'escaped'
  }

  accept(text: string): boolean {
    if (!this.is(text)) return false
    this.next()
    return true
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.unexpected(`"${text}"`)
  }

  name(): string {
    if (this.kind !== 'word' && this.kind !== 'escaped') throw this.unexpected('a name')
    return this.next()
  }

  integer(): number {
    const sign = this.accept('-') ? -1 : 1
    if (this.kind !== 'number' || !/^\d+$/.test(this.text)) throw this.unexpected('a whole number')
    return sign * Number(this.next())
  }

  unexpected(wanted: string): InputError {
    const found = this.kind === 'end' ? 'the end of the file' : `"${this.text.slice(0, 80)}"`
    return this.error(notStructural, `a netlist has ${wanted} here, not ${found}`)
  }

  error(code: string, message: string, line: number = this.line): InputError {
    return new InputError(code, message, { place: { file: this.file, line } })
  }

  private skipBlanks(): void {
    const { source } = this
    for (;;) {
      const code = source.charCodeAt(this.at)
      const following = source.charCodeAt(this.at + 1)
      if (code <= 32) {
        if (code === 10) this.line++
        this.at++
      } else if (code === 47 && following === 47) {
        const end = source.indexOf('\n', this.at)
        this.heedComment(source.slice(this.at, (this.at = end < 0 ? source.length : end)))
      } else if (code === 47 && following === 42) this.heedComment(this.skipTo('*/'))
      else if (code === 40 && following === 42 && source[this.at + 2] !== ')') {
        for (const [, key, text, value] of this.skipTo('*)').matchAll(attribute))
          (this.attributes ??= {})[key.toLowerCase()] = text ?? value ?? '1'
      } else if (code === 96 && ((harmlessDirective.lastIndex = this.at), harmlessDirective.test(source)))
        this.at = harmlessDirective.lastIndex
      else if (code !== 96 || !this.followCondition()) return
    }
  }

  private heedComment(text: string): void {
    if (/^\W*(synopsys|synthesis)\s+translate_off/.test(text))
      throw this.error(notStructural, 'a netlist has no translate_off')
  }

  /** Macros without a value and conditions on them, as in `ifdef USE_POWER_PINS`. Anything more is left to Yosys. */
  private followCondition(): boolean {
    const { source, macros, conditions } = this
    condition.lastIndex = this.at
    const [whole, directive, name] = condition.exec(source) ?? []
    if (!whole) return false
    const end = condition.lastIndex
    if (directive === 'define' && !/^[ \t]*(\n|\/\/|$)/.test(source.slice(end, end + 200))) return false
    if (directive.startsWith('e') && !conditions.length) return false
    this.at = end
    if (directive === 'define') macros.add(name!)
    else if (directive === 'undef') macros.delete(name!)
    else if (directive === 'endif') conditions.pop()
    else {
      const wasTaken = !directive.startsWith('if') && conditions.pop()!
      const holds = !wasTaken && (directive === 'else' || macros.has(name!) !== (directive === 'ifndef'))
      conditions.push(wasTaken || holds)
      if (!holds) this.skipBranch()
    }
    return true
  }

  private skipBranch(): void {
    const { source } = this
    passedOver.lastIndex = this.at
    for (let depth = 0, found; (found = passedOver.exec(source));) {
      if (found[0] !== '`') continue
      if (source.startsWith('`if', found.index)) depth++
      else if (depth) depth -= +source.startsWith('`endif', found.index)
      else {
        this.line += countLineEnds(source.slice(this.at, (this.at = found.index)))
        return
      }
    }
    throw this.error('verilog.syntax', '"`endif" is missing')
  }

  private skipTo(closing: string): string {
    const end = this.source.indexOf(closing, this.at + 2)
    if (end < 0) throw this.error('verilog.syntax', `"${closing}" is missing`)
    const inside = this.source.slice(this.at + 2, end)
    this.line += countLineEnds(inside)
    this.at = end + 2
    return inside
  }
}
