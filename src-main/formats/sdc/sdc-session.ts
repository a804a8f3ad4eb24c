/** What the commands of one SDC file share: the interpreter, the design's objects, units, and the constraints so far. */
import { leftOut, warning, type Diagnostic } from '../../model/diagnostics.ts'
import type { Library } from '../../model/cells/liberty.ts'
import { isSameObject, noConstraints, type Clock, type DesignObject } from '../../model/timing/timing-constraints.ts'
import { matchesGlob } from '../text/glob.ts'
import type { DesignObjects, NamedObject } from './design-objects.ts'
import { numberOf } from './tcl-expression.ts'
import { splitList, type Tcl } from './tcl.ts'

export type ObjectKind = DesignObject['kind']

export interface Search {
  /** The pattern may start inside any module. */
  anywhere?: boolean
  quiet?: boolean
}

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
  readonly units: { time: number; capacitance: number; resistance: number }
  /** Queries answer with words that stand for objects, so a name needs no quoting and keeps its kind. */
  private readonly handles = new Map<string, string>()
  private readonly handled = new Map<string, NamedObject>()
  private readonly said = new Set<string>()

  constructor(tcl: Tcl, objects: DesignObjects, library: Library) {
    this.tcl = tcl
    this.objects = objects
    this.library = library
    this.units = { time: 1e-9, capacitance: 1e-12, resistance: 1e3, ...library.units }
  }

  /** For what leaves every slack right, or on the safe side. */
  warn(code: string, message: string): void {
    if (this.warnings.length < mostWarnings / 2) this.say(warning(code, message, { place: this.tcl.place }))
  }

  leaveOut(code: string, message: string): void {
    if (this.warnings.length < mostWarnings) this.say(leftOut(code, message, { place: this.tcl.place }))
  }

  private say(diagnostic: Diagnostic): void {
    if (this.said.size < this.said.add(`${this.tcl.file} ${this.tcl.line} ${diagnostic.message}`).size)
      this.warnings.push(diagnostic)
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
        if (!option)
          return this.leaveOut('sdc.unsupported', `${name} ${word} is not supported, so the command is left out`)
        given.flags.push([
          option.flag,
          option.hasValue ? (words[++at] ?? this.tcl.fail(`${name} ${word} needs a value`)) : '',
        ])
      }
      if (given.rest.length > mostWords)
        this.leaveOut(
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
  resolve(
    list: string | undefined,
    kinds: ObjectKind[],
    { anywhere = false, quiet = false }: Search = {},
  ): NamedObject[] {
    if (list === undefined) this.tcl.fail(`a ${kinds.join(' or ')} must be named`)
    return splitList(list).flatMap((word) => {
      // A list may hold lists, and LibreLane leaves an empty one where it takes the clock out of the inputs.
      if (/\s|^$/.test(word)) return this.tcl.nested(() => this.resolve(word, kinds, { anywhere, quiet }))
      const known = this.handled.get(word)
      if (known && kinds.includes(known.kind)) return known
      for (const kind of known ? [] : kinds) {
        const found = this.matching(kind, word, anywhere)
        if (found.length) return found
      }
      if (known)
        this.leaveOut(
          'sdc.unsupported',
          `the ${known.kind} ${known.name} is left out: a ${kinds.join(' or ')} is needed`,
        )
      else if (!quiet) this.leaveOut('sdc.no-match', `no ${kinds.join(' or ')} matches ${word}`)
      return []
    })
  }

  /** As the constraints store them. */
  named(list: string | undefined, kinds: ObjectKind[]): DesignObject[] {
    return this.resolve(list, kinds).map(({ kind, name }) => ({ kind, name }))
  }

  all(kind: ObjectKind): NamedObject[] {
    return kind === 'clock' ? this.matching(kind, '*') : this.objects.all(kind)
  }

  /** Whether a word is what `current_design` answers, and no object's name. */
  isDesign(word: string | undefined): boolean {
    return word === undefined || word === this.objects.top
  }

  clocks(list: string | undefined): Clock[] {
    const names = this.resolve(list, ['clock']).map(({ name }) => name)
    return this.constraints.clocks.filter(({ name }) => names.includes(name))
  }
}

/** Takes out of a list, in place, what an `unset_*` command names. */
export function removeWhere<T>(list: T[], isGone: (item: T) => boolean): void {
  let kept = 0
  for (const item of list) if (!isGone(item)) list[kept++] = item
  list.length = kept
}

export function isAmong(object: DesignObject | undefined, others: DesignObject[]): boolean {
  return others.some((other) => isSameObject(object, other))
}

/** The lists of `-from`, `-rise_from` and `-fall_from`, or of their like, with the edges that each stands for. */
export function edgeLists(given: Arguments, place: string): { list: string; edges: number[] }[] {
  return [[0, 1], [0], [1]].flatMap((edges, at) => {
    const list = given.value(['', 'rise_', 'fall_'][at] + place)
    return list === undefined ? [] : { list, edges }
  })
}

export const edgeFlags = (...places: string[]): string =>
  places.flatMap((place) => [`${place}=`, `rise_${place}=`, `fall_${place}=`]).join(' ')

/** Which of two choices a pair of flags makes. Neither flag means both. */
export function chosen(given: Arguments, first: string, second: string): number[] {
  return given.has(first) === given.has(second) ? [0, 1] : [+given.has(second)]
}

/** The places in a `Corners` that `-max`, `-min`, `-rise` and `-fall` choose. */
export function chosenCorners(given: Arguments): number[] {
  return chosen(given, 'max', 'min').flatMap((bound) => chosen(given, 'rise', 'fall').map((edge) => 2 * bound + edge))
}
