/** Reads the distributed nets of a SPEF file (IEEE 1481). Of three values, late times take the greatest and early times the least. */
import { InputError, leftOut, type Diagnostic } from '../../model/diagnostics.ts'
import { pathSeparator } from '../../model/design/gate-netlist.ts'
import type { Extraction, WireNetwork } from '../../model/timing/wiring.ts'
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

/** Notes on the file, lists of ports and supplies, coordinates, and what drives and loads pins, which the library says. */
const harmless = /^\*(SPEF|DATE|VENDOR|PROGRAM|VERSION|[TL]_UNIT|(PHYSICAL_)?PORTS|(POWER|GROUND)_NETS|CONN|[NCLSDV])$/

export function readSpef({ text, path }: SourceText): Extraction & { warnings: Diagnostic[] } {
  return new SpefReader(text, path).read()
}

class SpefReader {
  private readonly path: string
  private readonly matches: Iterator<RegExpExecArray, undefined>
  /** Empty at the end of the file. */
  private word = ''
  private line = 1
  /** The least of the three values that `number` last read. */
  private least = 0
  private readonly warnings = new Map<string, Diagnostic>()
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

  read(): ReturnType<typeof readSpef> {
    let design: string | undefined
    const { settings } = this
    const networks: WireNetwork[] = []
    if (this.word !== '*SPEF') this.fail('this is not SPEF: it does not start with *SPEF')
    while (this.word) {
      const { line } = this
      const keyword = this.next()
      if (keyword === '*DESIGN') design = this.next().replaceAll('"', '')
      else if (keyword === '*DESIGN_FLOW') this.readFlow(line)
      else if (keyword === '*DIVIDER') settings.divider = this.next()
      else if (keyword === '*DELIMITER') settings.delimiter = this.next()
      else if (keyword === '*BUS_DELIMITER') [settings.opening, settings.closing = ''] = this.values().join('')
      else if (keyword === '*C_UNIT') settings.capacitance = this.unit()
      else if (keyword === '*R_UNIT') settings.resistance = this.unit()
      else if (keyword === '*NAME_MAP') while (this.hasValue) this.names.set(this.next(), this.name())
      else if (keyword === '*D_NET') networks.push(this.network())
      else if (keyword === '*R_NET') this.fail('reduced nets (*R_NET) are not supported: extract distributed ones')
      else if (/^\*[DR]_PNET$/.test(keyword)) while (this.word && this.next() !== '*END');
      else this.passOver(keyword, line)
    }
    return { file: this.path, design, networks, warnings: [...this.warnings.values()] }
  }

  private readFlow(line: number): void {
    const place = { file: this.path, line }
    if (this.values().some((value) => /PIN_CAP\s+INPUT/.test(value)))
      this.warnings.set(
        'flow',
        leftOut('spef.pin-capacitance', 'the file says that it holds pin capacitances, which then count twice', {
          place,
        }),
      )
  }

  private passOver(word: string, line: number): void {
    if (isKeyword(word) && !harmless.test(word) && !this.warnings.has(word) && this.warnings.size < 100)
      this.warnings.set(
        word,
        leftOut('spef.unsupported', `${word.slice(0, 40)} is not used`, { place: { file: this.path, line } }),
      )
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
    const leastTotal = this.least * settings.capacitance
    const least = { capacitances: [] as number[], resistances: [] as number[] }
    const nodes = new Map<string, number>()
    const nodeOf = (name: string): number => {
      if (!nodes.has(name)) nodes.set(name, network.capacitances.push(0) - 1)
      return nodes.get(name)!
    }
    const capacitors: [node: string, other: string | undefined, most: number, least: number][] = []
    while (this.word !== '*END') {
      if (!this.word || this.word === '*D_NET') this.fail(`the net ${network.net} has no *END`)
      const start = this.line
      const keyword = this.next()
      if (!/^\*(P|I|CAP|RES)$/.test(keyword)) this.passOver(keyword, start)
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
        if (!other) nodeOf(node)
        capacitors.push([node, other, this.number() * settings.capacitance, this.least * settings.capacitance])
      }
      while (keyword === '*RES' && this.hasValue) {
        this.next()
        network.resistors.push([
          nodeOf(this.expanded(this.next())),
          nodeOf(this.expanded(this.next())),
          this.number() * settings.resistance,
        ])
        least.resistances.push(this.least * settings.resistance)
      }
    }
    this.next()
    if (!capacitors.length)
      capacitors.push([network.terminals.length ? [...nodes.keys()][0] : '', undefined, total, leastTotal])
    for (const [node, other = node, most, own] of capacitors) {
      const at = nodes.get(node) ?? nodeOf(other)
      network.capacitances[at] += most
      least.capacitances[at] = (least.capacitances[at] ?? 0) + own
    }
    const hasRange =
      capacitors.some(([, , most, own]) => most !== own) ||
      network.resistors.some(([, , most], at) => most !== least.resistances[at])
    return hasRange ? { ...network, least } : network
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
    const corners = this.word ? this.word.split(':', 3).map(Number) : [NaN]
    const value = Math.max(...corners)
    this.least = Math.min(...corners)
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
