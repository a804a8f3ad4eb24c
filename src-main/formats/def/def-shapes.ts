/** The geometry in a DEF entry, in nanometres: points, the shapes of vias, pins and blockages, and wiring. */
import { orientations } from '../../model/design/database.ts'
import { orientedRect } from '../../model/design/design-geometry.ts'
import type { InputError } from '../../model/diagnostics.ts'
import { boxAround, translate, type Rect } from '../../model/geometry.ts'
import type { LayerRect, ViaDefinition } from '../../model/physical/lef-library.ts'
import { noWiring, type NetWiring } from '../../model/physical/net-wiring.ts'
import { polygonToRegion, type Point } from '../gds/polygons.ts'
import { stepPattern, viaArray } from '../lef/via-array.ts'
import { entryError, placedKeys, type Entry } from './def-file.ts'
import { floorplanLimits } from './floorplan-limits.ts'

export interface DefContext {
  path: string
  unitsPerMicron: number
  viaNamed(name: string): ViaDefinition | undefined
  /** Of a non-default rule on a layer; the rule without a name is the LEF's. */
  ruleWidth(rule: string | undefined, layer: string): number | undefined
  /** The other metal of a via. */
  layerBeyond(via: string, layer: string): string
  /** For metal that cannot be held. */
  unread(what: string, entry: Entry): void
}

export interface Position {
  x: number
  y: number
  orientation: string
  /** One of `placedKeys`. */
  status: string
}

export const portKeys = [...placedKeys, 'UNPLACED', 'PORT', 'LAYER', 'POLYGON', 'VIA']
export const wiringKeys = ['ROUTED', 'FIXED', 'COVER', 'NOSHIELD']
export const specialWiringKeys = [...wiringKeys, 'SHIELD', 'SHAPE', 'STYLE', 'MASK', 'RECT', 'POLYGON', 'VIA']

export class EntryReader {
  readonly context: DefContext
  readonly entry: Entry

  constructor(context: DefContext, entry: Entry) {
    this.context = context
    this.entry = entry
  }

  refuse(message: string, code = 'def.syntax', hint?: string): InputError {
    return entryError(this.context, this.entry, code, message, hint)
  }

  number(word: string | undefined): number {
    if (Math.abs(+word!) <= floorplanLimits.coordinate) return +word!
    if (!Number.isNaN(+word!)) throw this.refuse(`${word} does not fit 32 bits`, 'def.limit')
    throw this.refuse(
      `a number should ${word ? `stand for "${word}"` : 'follow'} in "${this.entry.words.slice(0, 6).join(' ')}"`,
    )
  }

  length(word: string | undefined): number {
    return (this.number(word) * 1000) / this.context.unitsPerMicron
  }

  points(words: string[]): Point[] {
    const points: Point[] = []
    for (let at = 0; (at = words.indexOf('(', at) + 1);) points.push(this.pointAt(words, at, points.at(-1)))
    return points
  }

  /** Of `RECT`, `LAYER` or `POLYGON` and its points. */
  rects(words: string[]): Rect[] {
    const points = this.points(words)
    if (points.length < 2) throw this.refuse(`${words[0]} needs two corners`)
    return words[0] === 'POLYGON' ? polygonToRegion(points) : [boxAround(points)]
  }

  position([status, , x, y, , orientation]: string[]): Position {
    if (!orientations.includes(orientation))
      throw this.refuse(`${this.entry.words[0]} needs a position and an orientation, such as ( 0 0 ) N`)
    return { x: this.length(x), y: this.length(y), orientation, status }
  }

  via(): ViaDefinition {
    const { words, options } = this.entry
    const parameters = new Map(options.map(([key, ...values]) => [key, values]))
    const shapes = parameters.has('VIARULE')
      ? viaArray(this, parameters)
      : options.flatMap((option) => (/^(RECT|POLYGON)$/.test(option[0]) ? this.shapes(option) : []))
    return { name: words[0], isDefault: false, shapes }
  }

  /** Of all ports of a pin, on the die; and the position of the first. */
  pinPorts(): { position?: Position; shapes: LayerRect[] } {
    let count = 0
    const ports = Map.groupBy(this.joinedOptions(), ([key]) => (count += +(key === 'PORT')))
    let first: Position | undefined
    const shapes = [...ports.values()].flatMap((options) => {
      const placed = options.find(([key]) => placedKeys.includes(key))
      if (!placed) return []
      const position = this.position(placed)
      first ??= position
      return options
        .flatMap((option) => (/^(LAYER|POLYGON|VIA)$/.test(option[0]) ? this.shapes(option) : []))
        .map(({ layer, rect }) => ({
          layer,
          rect: translate(orientedRect(position.orientation, rect), position.x, position.y),
        }))
    })
    return { position: first, shapes }
  }

  wiring(isSpecial: boolean): NetWiring {
    const wiring = noWiring()
    const rule = this.entry.options.find(([key]) => key === 'NONDEFAULTRULE')?.[1]
    for (const option of this.joinedOptions()) {
      const [key] = option
      if (key === 'SUBNET') this.context.unread('the wiring of a SUBNET', this.entry)
      else if (wiringKeys.includes(key) || key === 'SHIELD') {
        const words = option.slice(key === 'SHIELD' ? 2 : 1)
        for (let from = 0, to; from < words.length; from = to + 1) {
          to = words.indexOf('NEW', from)
          this.addPath(wiring, words.slice(from, to < 0 ? (to = words.length) : to), isSpecial, rule)
        }
      } else if (isSpecial && key === 'VIA') {
        const orientation = orientations.includes(option[2]) ? option[2] : 'N'
        for (const [x, y] of this.points(option)) this.addVia(wiring, option[1], x, y, orientation)
      } else if (isSpecial && (key === 'RECT' || key === 'POLYGON'))
        for (const shape of this.shapes(option)) wiring.patches.push(shape)
    }
    return wiring
  }

  /** `+ SHAPE`, `+ STYLE` and `+ MASK` stand in the middle of the option that they belong to. */
  private joinedOptions(): string[][] {
    const joined: string[][] = []
    for (const option of this.entry.options)
      if (!joined.length || !/^(SHAPE|STYLE|MASK)$/.test(option[0])) joined.push([...option])
      else for (const word of option) joined.at(-1)!.push(word)
    return joined
  }

  private pointAt(words: string[], at: number, last: Point | undefined): Point {
    const coordinate = (axis: number): number =>
      last && words[at + axis] === '*' ? last[axis] : this.length(words[at + axis])
    return [coordinate(0), coordinate(1)]
  }

  private shapes(option: string[]): LayerRect[] {
    const isMasked = option.length === 2
    const words = isMasked ? option.concat(this.entry.options[this.entry.options.indexOf(option) + 1] ?? []) : option
    if (words[0] !== 'VIA') return this.rects(words).map((rect) => ({ layer: words[1], rect }))
    const [[x, y] = [0, 0]] = this.points(words)
    const shapes = this.context.viaNamed(words[1])?.shapes
    if (!shapes) this.context.unread(`the undefined via ${words[1]}`, this.entry)
    return shapes?.map(({ layer, rect }) => ({ layer, rect: translate(rect, x, y) })) ?? []
  }

  private addVia({ vias }: NetWiring, via: string, x: number, y: number, orientation: string): void {
    if (!this.context.viaNamed(via)) this.context.unread(`the undefined via ${via}`, this.entry)
    vias.push({ via, x, y, ...(orientation !== 'N' && { orientation }) })
  }

  /** `layer [width] ( x y [extension] ) ...`, where a via leads on to its other metal. */
  private addPath(wiring: NetWiring, words: string[], isSpecial: boolean, netRule: string | undefined): void {
    if (!words.includes('(')) return
    const { context } = this
    let [layer, rule] = [words[0], netRule]
    let shape: string | undefined
    let last: Point | undefined
    let lastExtension: number | undefined
    for (let at = isSpecial ? 2 : 1; at < words.length; at++) {
      const word = words[at]
      if (word === '(') {
        const point = this.pointAt(words, at + 1, last)
        const extension = words[at + 3] === ')' ? undefined : this.length(words[at + 3])
        if (last && words[at - 1] !== 'VIRTUAL') {
          const width = isSpecial ? this.length(words[1]) : context.ruleWidth(rule, layer)
          const isBend = (isEnd: boolean): boolean =>
            isEnd ? words[words.indexOf(')', at) + 1] === '(' : words.indexOf('(') < words.lastIndexOf('(', at - 1)
          // A supply's path ends flush, but its bends are filled.
          const usual = (isEnd: boolean): number | undefined => (isSpecial && isBend(isEnd) ? width! / 2 : undefined)
          const [start, end] = [lastExtension ?? usual(false), extension ?? usual(true)]
          const otherwise = isSpecial ? 0 : (width ?? context.ruleWidth('', layer) ?? 0) / 2
          if (last[0] !== point[0] && last[1] !== point[1]) context.unread('a diagonal wire', this.entry)
          wiring.segments.push({
            layer,
            x0: last[0],
            y0: last[1],
            x1: point[0],
            y1: point[1],
            ...(width !== undefined && { width }),
            ...((start ?? end) !== undefined && { extensions: [start ?? otherwise, end ?? otherwise] }),
            ...(shape && { shape }),
          })
        }
        ;[last, lastExtension] = [point, extension]
        at += extension === undefined ? 3 : 4
      } else if (word === 'SHAPE') shape = words[++at]
      else if (word === 'MASK') at++
      else if (word === 'STYLE') context.unread(`the wire style ${words[++at]}`, this.entry)
      else if (word === 'TAPER') rule = undefined
      else if (word === 'TAPERRULE') rule = words[++at]
      else if (word === 'VIRTUAL') continue
      else if (!last) throw this.refuse(`a wire of ${this.entry.words[0]} should start with a point, not "${word}"`)
      else if (word === 'RECT') {
        const corners = [2, 4].map((own) => this.pointAt(words, at + own, undefined))
        wiring.patches.push({ layer, rect: translate(boxAround(corners), ...last) })
        at += 6
      } else {
        const orientation = orientations.includes(words[at + 1]) ? words[++at] : 'N'
        const offsets = words[at + 1] === 'DO' ? stepPattern(this, words.slice(at + 1, (at += 7) + 1)) : [[0, 0]]
        for (const [dx, dy] of offsets) this.addVia(wiring, word, last[0] + dx, last[1] + dy, orientation)
        if (at + 1 < words.length) layer = context.layerBeyond(word, layer)
        lastExtension = undefined
      }
    }
  }
}
