/** What the commands of one SDC file share: the interpreter, the design's objects, units, and the constraints so far. */
import { warning, type Diagnostic } from '../../model/diagnostics.ts'
import type { Library } from '../../model/liberty.ts'
import { noConstraints, type Clock, type DesignObject } from '../../model/timing-constraints.ts'
import { matchesGlob } from '../text/glob.ts'
import type { DesignObjects, NamedObject } from './design-objects.ts'
import { numberOf } from './tcl-expression.ts'
import { splitList, type Tcl } from './tcl.ts'

export type ObjectKind = DesignObject['kind']

export interface Arguments {
  /** The flags in order, each with its value or with nothing. */
  flags: [flag: string, value: string][]
  rest: string[]
  has(flag: string): boolean
  value(flag: string): string | undefined
}

const mostWarnings = 200

export class SdcSession {
  readonly tcl: Tcl
  readonly objects: DesignObjects
  readonly library: Library
  readonly constraints = noConstraints()
  readonly warnings: Diagnostic[] = []
  readonly units: { time: number; capacitance: number }
  /** Queries answer with words that stand for objects, so a name needs no quoting and keeps its kind. */
  private readonly handles = new Map<string, string>()
  private readonly handled = new Map<string, NamedObject>()
  private readonly said = new Set<string>()

  constructor(tcl: Tcl, objects: DesignObjects, library: Library) {
    this.tcl = tcl
    this.objects = objects
    this.library = library
    this.units = { time: 1e-9, capacitance: 1e-12, ...library.units }
  }

  warn(code: string, message: string): void {
    const isNew = this.said.size < this.said.add(`${this.tcl.line} ${message}`).size
    if (isNew && this.warnings.length < mostWarnings)
      this.warnings.push(warning(code, message, { place: this.tcl.place }))
  }

  /**
   * `syntax` lists the flags that it takes; one that ends in `=` has a value. Any flag may be cut short while it stays
   * distinct. After a `|` come its other words. Without one, it takes any number of those.
   */
  define(name: string, syntax: string, run: (given: Arguments) => string | number | void): void {
    const [flags, operands] = syntax.split('|')
    const mostWords = operands === undefined ? Infinity : splitList(operands).length
    const known = flags
      .split(' ')
      .filter(Boolean)
      .map((flag) => ({ flag: `-${flag.replace('=', '')}`, hasValue: flag.endsWith('=') }))
    this.tcl.commands.set(name, (words) => {
      const given: Arguments = {
        flags: [],
        rest: [],
        has: (flag) => given.value(flag) !== undefined,
        value: (flag) => given.flags.findLast(([own]) => own === `-${flag}`)?.[1],
      }
      for (let at = 0; at < words.length; at++) {
        const word = words[at]
        if (!/^-[a-z]/i.test(word)) {
          given.rest.push(word)
          continue
        }
        const starting = known.filter(({ flag }) => flag.startsWith(word))
        const option = starting.length === 1 ? starting[0] : starting.find(({ flag }) => flag === word)
        if (!option) return this.warn('sdc.unsupported', `${name} ${word} is not supported, so the command is left out`)
        given.flags.push([
          option.flag,
          option.hasValue ? (words[++at] ?? this.tcl.fail(`${name} ${word} needs a value`)) : '',
        ])
      }
      if (given.rest.length > mostWords)
        this.warn(
          'sdc.extra-words',
          `${name} has ${given.rest.length - mostWords} too many words, which are left out: put several objects in one list`,
        )
      return run(given)
    })
  }

  time(word: string | undefined): number {
    return numberOf(this.tcl, word) * this.units.time
  }

  capacitance(word: string | undefined): number {
    return numberOf(this.tcl, word) * this.units.capacitance
  }

  collection(objects: NamedObject[]): string {
    const words = objects.map((object) => {
      const key = `${object.kind} ${object.name}`
      if (!this.handles.has(key)) {
        this.handles.set(key, `_${object.kind}#${this.handles.size}`)
        this.handled.set(this.handles.get(key)!, object)
      }
      return this.handles.get(key)!
    })
    return [...new Set(words)].join(' ')
  }

  matching(kind: ObjectKind, pattern: string, anywhere = false): NamedObject[] {
    if (kind !== 'clock') return this.objects.matching(kind, pattern, anywhere)
    return this.constraints.clocks.flatMap(({ name }) => (matchesGlob(pattern, name) ? { kind, name, prefix: '' } : []))
  }

  /** The objects in a list of query results and patterns. A pattern is taken as the first of the kinds that it matches. */
  resolve(list: string | undefined, kinds: ObjectKind[], { anywhere = false, quiet = false } = {}): NamedObject[] {
    if (list === undefined) this.tcl.fail(`a ${kinds.join(' or ')} must be named`)
    return splitList(list).flatMap((word) => {
      if (/\s/.test(word)) return this.tcl.nested(() => this.resolve(word, kinds, { anywhere, quiet }))
      const known = this.handled.get(word)
      if (known && kinds.includes(known.kind)) return known
      for (const kind of known ? [] : kinds) {
        const found = this.matching(kind, word, anywhere)
        if (found.length) return found
      }
      if (known)
        this.warn('sdc.unsupported', `the ${known.kind} ${known.name} is left out: a ${kinds.join(' or ')} is needed`)
      else if (!quiet) this.warn('sdc.no-match', `no ${kinds.join(' or ')} matches ${word}`)
      return []
    })
  }

  /** As the constraints store them. */
  named(list: string | undefined, kinds: ObjectKind[]): DesignObject[] {
    return this.resolve(list, kinds).map(({ kind, name }) => ({ kind, name }))
  }

  clocks(list: string | undefined): Clock[] {
    const names = this.resolve(list, ['clock']).map(({ name }) => name)
    return this.constraints.clocks.filter(({ name }) => names.includes(name))
  }
}

/** Which of two choices a pair of flags makes. Neither flag means both. */
export function chosen(given: Arguments, first: string, second: string): number[] {
  return given.has(first) === given.has(second) ? [0, 1] : [+given.has(second)]
}

/** The places in a `Corners` that `-max`, `-min`, `-rise` and `-fall` choose. */
export function chosenCorners(given: Arguments): number[] {
  return chosen(given, 'max', 'min').flatMap((bound) => chosen(given, 'rise', 'fall').map((edge) => 2 * bound + edge))
}
