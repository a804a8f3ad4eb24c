/** Reads the distributed nets of a SPEF file (IEEE 1481). Of three values for the corners, the typical one is taken. */
import { InputError } from '../../model/diagnostics.ts'
import { pathSeparator } from '../../model/gate-netlist.ts'
import type { WireNetwork } from '../../model/wiring.ts'
import { countLineEnds } from '../text/lines.ts'
import type { SourceText } from '../text/source-text.ts'

const unitSizes = new Map([
  ['PF', 1e-12],
  ['FF', 1e-15],
  ['OHM', 1],
  ['KOHM', 1e3],
])
const token = /\/\/[^\n]*|\/\*[^]*?(?:\*\/|$)|"[^"\n]*"|(?=[^\s\\]|\\.)[^\s\\]*(?:\\.[^\s\\]*){0,999}|\n/g
const longestName = 4096
const isKeyword = (word: string): boolean => /^\*[A-Za-z]/.test(word)

export function readSpef({ text, path }: SourceText): WireNetwork[] {
  return new SpefReader(text, path).read()
}

class SpefReader {
  private readonly path: string
  private readonly matches: Iterator<RegExpExecArray, undefined>
  /** Empty at the end of the file. */
  private word = ''
  private line = 1
  private readonly names = new Map<string, string>()
  private readonly settings = {
    divider: '/',
    delimiter: ':',
    opening: '[',
    closing: ']',
    capacitance: 1e-12,
    resistance: 1,
  }

  constructor(text: string, path: string) {
    this.path = path
    this.matches = text.matchAll(token)
    this.next()
  }

  read(): WireNetwork[] {
    const { settings } = this
    const networks: WireNetwork[] = []
    if (this.word !== '*SPEF') this.fail('this is not SPEF: it does not start with *SPEF')
    while (this.word) {
      const keyword = this.next()
      if (keyword === '*DIVIDER') settings.divider = this.next()
      else if (keyword === '*DELIMITER') settings.delimiter = this.next()
      else if (keyword === '*BUS_DELIMITER') [settings.opening, settings.closing = ''] = this.values().join('')
      else if (keyword === '*C_UNIT') settings.capacitance = this.unit()
      else if (keyword === '*R_UNIT') settings.resistance = this.unit()
      else if (keyword === '*NAME_MAP') while (this.hasValue) this.names.set(this.next(), this.name())
      else if (keyword === '*D_NET') networks.push(this.network())
      else if (keyword === '*R_NET') this.fail('reduced nets (*R_NET) are not supported: extract distributed ones')
    }
    return networks
  }

  private network(): WireNetwork {
    const { settings, line } = this
    const network: WireNetwork = {
      net: this.plain(this.expanded(this.next())),
      capacitances: [],
      resistors: [],
      terminals: [],
      line,
    }
    const total = this.number() * settings.capacitance
    const nodes = new Map<string, number>()
    const nodeOf = (name: string): number => {
      if (!nodes.has(name)) nodes.set(name, network.capacitances.push(0) - 1)
      return nodes.get(name)!
    }
    const couplings: [string, string, number][] = []
    let hasCapacitors = false
    while (this.word !== '*END') {
      if (!this.word || this.word === '*D_NET') this.fail(`the net ${network.net} has no *END`)
      const keyword = this.next()
      if (keyword === '*P' || keyword === '*I') {
        const name = this.expanded(this.next())
        const split = keyword === '*I' ? name.lastIndexOf(settings.delimiter) : -1
        const terminal =
          split < 0
            ? this.plain(name)
            : this.plain(name.slice(0, split)) + pathSeparator + this.plain(name.slice(split + 1))
        network.terminals.push([terminal, nodeOf(name)])
      }
      while (keyword === '*CAP' && this.hasValue) {
        this.next()
        const node = this.expanded(this.next())
        const other = /^[-+.\d][-+.\de]*(:[-+.\de]+:[-+.\de]+)?$/i.test(this.word)
          ? undefined
          : this.expanded(this.next())
        const capacitance = this.number() * settings.capacitance
        if (other) couplings.push([node, other, capacitance])
        else network.capacitances[nodeOf(node)] += capacitance
        hasCapacitors = true
      }
      while (keyword === '*RES' && this.hasValue) {
        this.next()
        network.resistors.push([
          nodeOf(this.expanded(this.next())),
          nodeOf(this.expanded(this.next())),
          this.number() * settings.resistance,
        ])
      }
    }
    for (const [node, other, capacitance] of couplings)
      network.capacitances[nodes.get(node) ?? nodeOf(other)] += capacitance
    if (!hasCapacitors) network.capacitances[0] = total
    return network
  }

  private get hasValue(): boolean {
    return !!this.word && !isKeyword(this.word)
  }

  private next(): string {
    const { word } = this
    for (;;) {
      this.word = this.matches.next().value?.[0] ?? ''
      if (this.word === '\n') this.line++
      else if (this.word.startsWith('/*')) {
        if (!this.word.endsWith('*/')) this.fail('a comment is not closed')
        this.line += countLineEnds(this.word)
      } else if (!this.word.startsWith('//')) return word
    }
  }

  /** A short key stands for it wherever it is used. */
  private name(): string {
    if (this.word.length > longestName) this.fail(`a name has at most ${longestName} characters`, 'spef.limit')
    return this.next()
  }

  private values(): string[] {
    const words: string[] = []
    while (this.hasValue) words.push(this.next())
    return words
  }

  private number(): number {
    const corners = this.word.split(':')
    const value = this.word ? Number(corners[corners.length >> 1]) : NaN
    if (!Number.isFinite(value)) this.fail(`"${this.word.slice(0, 40)}" is not a number`)
    this.next()
    return value
  }

  private unit(): number {
    const size = this.number() * (unitSizes.get(this.word.toUpperCase()) ?? this.fail(`${this.word} is not a unit`))
    this.next()
    return size
  }

  private expanded(name: string): string {
    return name[0] === '*'
      ? name.replace(/^\*\d+/, (key) => this.names.get(key) ?? this.fail(`${key} is not in the name map`))
      : name
  }

  /** As the netlist spells it. */
  private plain(name: string): string {
    const { divider, opening, closing } = this.settings
    return name.replace(
      /\\.|\W/g,
      (sign) => sign[1] ?? (sign === divider ? pathSeparator : sign === opening ? '[' : sign === closing ? ']' : sign),
    )
  }

  private fail(message: string, code = 'spef.syntax'): never {
    throw new InputError(code, message, { place: { file: this.path, line: this.line } })
  }
}
