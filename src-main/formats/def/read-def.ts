/** Reads DEF into the design database. What that does not model goes to the design's `remainder`. */
import { Design, none, orientations, statuses, type Master } from '../../model/design/database.ts'
import { viaNamed } from '../../model/design/design-geometry.ts'
import { isSupplyPin, type Port } from '../../model/design/gate-netlist.ts'
import { connectNamed, gateMaster, lefMasters, portMaster, type Masters } from '../../model/design/masters.ts'
import { leftOut } from '../../model/diagnostics.ts'
import type { DefRemainder } from '../../model/physical/def-remainder.ts'
import type { SupplyNet } from '../../model/physical/floorplan.ts'
import { isSupply, type LefLibrary } from '../../model/physical/lef-library.ts'
import { noWiring } from '../../model/physical/net-wiring.ts'
import type { SourceText } from '../text/source-text.ts'
import {
  entriesOf,
  escapeName,
  optionOf,
  parseDef,
  placedKeys,
  plainName,
  type DefFile,
  type Entry,
} from './def-file.ts'
import { placerOmissions } from './def-omissions.ts'
import { EntryReader, portKeys, specialWiringKeys, wiringKeys, type DefContext, type Position } from './def-shapes.ts'
import { readFloorplan } from './read-floorplan.ts'
import { floorplanEntries, wordingKey } from './write-def.ts'

const isSupplyEntry = (entry: Entry): boolean => isSupply({ use: optionOf(entry, 'USE')?.[1] ?? '' })

/** The `( owner pin )` of a net. */
function endsOf({ words }: Entry): [owner: string, pin: string][] {
  const ends: [string, string][] = []
  for (let at = 0; (at = words.indexOf('(', at) + 1);) ends.push([words[at] ?? '', words[at + 1] ?? ''])
  return ends
}

/** Bits such as `a[0]` to `a[7]`, with no gap and of one direction, are a bus. */
function portsOf(bits: { spelling: string; direction: Port['direction'] }[]): Port[] {
  const buses = Map.groupBy(bits, ({ spelling }) => spelling.replace(/(?<=[^\\])\[(0|[1-9]\d{0,5})\]$/, ''))
  return [...buses].flatMap(([bus, own]): Port[] => {
    const indices = own.map(({ spelling }) => parseInt(spelling.slice(bus.length + 1))).sort((a, b) => a - b)
    const { direction } = own[0]
    return indices.every((index, at) => index === indices[0] + at && own[at].direction === direction)
      ? [{ name: plainName(bus), direction, range: [indices.at(-1)!, indices[0]] }]
      : own.map((bit) => ({ name: plainName(bit.spelling), direction: bit.direction }))
  })
}

class DefReader<M extends Master> implements DefContext {
  readonly path: string
  readonly unitsPerMicron: number = 1000
  readonly design: Design<M>
  private readonly def: DefFile
  private readonly masters: Masters<M>
  private readonly remainder: DefRemainder
  private readonly components = new Map<string, number>()
  private readonly pins = new Map<string, number[]>()

  constructor(def: DefFile, lef: LefLibrary, masters: Masters<M>) {
    this.def = def
    this.path = def.path
    this.masters = masters
    const [units] = entriesOf(def, 'UNITS')
    this.unitsPerMicron = units ? this.reader(units).number(units.words[2]) : 100
    if (this.unitsPerMicron < 1) throw this.reader(units).refuse('UNITS DISTANCE MICRONS must be 1 or more')
    this.design = new Design<M>(plainName(entriesOf(def, 'DESIGN')[0]?.words[0] ?? 'design'), lef)
    const modelled = /^(DESIGN|UNITS|DIEAREA|ROW|TRACKS|VIAS|COMPONENTS|PINS|BLOCKAGES|NETS|SPECIALNETS)$/
    this.design.remainder = this.remainder = {
      path: def.path,
      unitsPerMicron: this.unitsPerMicron,
      entries: new Map([...def.statements, ...def.sections].filter(([key]) => !modelled.test(key))),
      verbatim: def.verbatim,
      extras: new Map(['COMPONENTS', 'PINS', 'NETS', 'SPECIALNETS'].map((key) => [key, new Map()])),
      wordings: new Map(),
      omissions: placerOmissions(def, lef),
      unreadShapes: [],
    }
  }

  read(): Design<M> {
    const { def, design } = this
    for (const entry of readFloorplan(def, this, design)) this.carry('BLOCKAGES', entry)
    this.readComponents()
    this.readSupplies()
    this.readPins()
    this.readNets()
    for (const entry of entriesOf(def, 'FILLS').slice(0, 1)) this.unread('FILLS', entry)
    const own = new Map(
      [...def.statements, ...def.sections].map(([key, entries]) => [
        key,
        Map.groupBy(entries, ({ words }) => plainName(words[0] ?? '')),
      ]),
    )
    for (const { key, name, entries } of floorplanEntries(design)) {
      const worded = name === undefined ? entriesOf(def, key) : own.get(key)?.get(name)
      if (worded) this.remainder.wordings.set(wordingKey(key, entries), worded)
    }
    return design
  }

  viaNamed: DefContext['viaNamed'] = (name) => viaNamed(this.design, name)

  ruleWidth(rule: string | undefined, layer: string): number | undefined {
    if (!rule) return rule === '' ? this.design.lef.layers.find(({ name }) => name === layer)?.width : undefined
    const entry = entriesOf(this.def, 'NONDEFAULTRULES').find(({ words }) => words[0] === rule)
    if (!entry) this.unread(`the width of the rule ${rule}`, { words: [], options: [] })
    const width = entry?.options.find(([key, name]) => key === 'LAYER' && name === layer)?.[3]
    return width ? this.reader(entry!).length(width) : undefined
  }

  layerBeyond(via: string, layer: string): string {
    const isMetal = (name: string): boolean =>
      this.design.lef.layers.some((own) => own.name === name && own.type === 'routing')
    return this.viaNamed(via)?.shapes.find((shape) => shape.layer !== layer && isMetal(shape.layer))?.layer ?? layer
  }

  unread(what: string, { line }: Entry): void {
    const { unreadShapes } = this.remainder
    const message = `${what} is not taken as metal`
    if (unreadShapes.length < 100 && !unreadShapes.some((known) => known.message === message))
      unreadShapes.push(leftOut('def.unsupported', message, { place: { file: this.path, line } }))
  }

  private reader(entry: Entry): EntryReader {
    return new EntryReader(this, entry)
  }

  private carry(key: string, entry: Entry): void {
    const { entries } = this.remainder
    if (!entries.has(key)) entries.set(key, [])
    entries.get(key)!.push(entry)
  }

  private keepExtras(key: string, entry: Entry, modelled: string[], words: string[] = [], always = true): void {
    const [spelling] = entry.words
    const options = entry.options.filter(([own]) => !modelled.includes(own))
    if (always || options.length || words.length || escapeName(plainName(spelling)) !== spelling)
      this.remainder.extras
        .get(key)!
        .set(plainName(spelling), { words: [spelling, ...words], options, line: entry.line })
  }

  private put(instance: number, position: Position | undefined): void {
    if (!position) return
    const status = statuses[position.status.toLowerCase() as keyof typeof statuses]
    this.design.place(instance, position.x, position.y, orientations.indexOf(position.orientation), status)
  }

  /** One of an unknown macro has no pins and no size. That is an error only once a signal, or a placer, needs them. */
  private readComponents(): void {
    const { design, masters } = this
    const unknown = new Map<string, M>()
    for (const entry of entriesOf(this.def, 'COMPONENTS')) {
      const [name, cell = ''] = [plainName(entry.words[0]), entry.words[1]]
      const read = this.reader(entry)
      if (this.components.has(name)) throw read.refuse(`${name} is listed twice`, 'def.duplicate')
      if (!masters.named(cell) && !unknown.has(cell)) unknown.set(cell, masters.adopt(gateMaster(cell, 0, [], [])))
      const instance = design.addInstance(name, masters.named(cell) ?? unknown.get(cell)!)
      this.components.set(name, instance)
      const [placed, halo] = [
        optionOf(entry, ...placedKeys),
        optionOf(entry, 'HALO')?.filter((word) => word !== 'SOFT'),
      ]
      this.put(instance, placed && read.position(placed))
      if (halo)
        design.floorplan.halos.set(name, [
          read.length(halo[1]),
          read.length(halo[2]),
          read.length(halo[3]),
          read.length(halo[4]),
        ])
      this.keepExtras('COMPONENTS', entry, [...placedKeys, 'UNPLACED'], [], !placed || unknown.has(cell))
    }
  }

  /** A special net without a USE takes that of the pins on it. */
  private readSupplies(): void {
    const { supplies } = this.design.floorplan
    const macros = [...new Set(this.design.masters)].flatMap(({ macro }) => macro ?? [])
    for (const entry of entriesOf(this.def, 'SPECIALNETS')) {
      const ends = endsOf(entry)
      const pins = [...new Set(ends.filter(([owner]) => owner !== 'PIN').map(([, pin]) => plainName(pin)))]
      const use = optionOf(entry, 'USE')?.[1] ?? macros.find((macro) => macro.pins.has(pins[0]))?.pins.get(pins[0])!.use
      const wiring = this.reader(entry).wiring(true)
      if (!entry.words.length || !isSupply({ use: use ?? '' })) {
        this.carry('SPECIALNETS', entry)
        if (Object.values(wiring).some(({ length }) => length)) this.unread('a special net that is no supply', entry)
        continue
      }
      const name = plainName(entry.words[0])
      const known = supplies.find((supply) => supply.name === name)
      if (!known) supplies.push({ name, use: use as SupplyNet['use'], pins, ports: [], wiring })
      else {
        known.pins = [...new Set([...known.pins, ...pins])]
        const { segments, vias, patches } = known.wiring
        known.wiring = {
          segments: segments.concat(wiring.segments),
          vias: vias.concat(wiring.vias),
          patches: patches.concat(wiring.patches),
        }
      }
      this.keepExtras('SPECIALNETS', entry, [...specialWiringKeys, 'USE'])
    }
  }

  private readPins(): void {
    const { design, masters } = this
    const { ports, supplies } = design.floorplan
    const portMasters = { input: masters.adopt(portMaster('input')), output: masters.adopt(portMaster('output')) }
    const bits = entriesOf(this.def, 'PINS').flatMap((entry) => {
      const [name, net] = [entry.words[0], optionOf(entry, 'NET')?.[1] ?? entry.words[0]].map(plainName)
      if (this.pins.has(name)) throw this.reader(entry).refuse(`PIN ${name} is listed twice`, 'def.duplicate')
      const { position, shapes } = this.reader(entry).pinPorts()
      const stated = optionOf(entry, 'USE')?.[1]
      if (isSupplyEntry(entry) && !supplies.some((supply) => supply.name === net))
        supplies.push({ name: net, use: stated as SupplyNet['use'], pins: [], ports: [], wiring: noWiring() })
      const supply = supplies.find((own) => own.name === net)
      if (position)
        ports.set(name, { use: stated ?? supply?.use ?? 'SIGNAL', isFixed: position.status !== 'PLACED', shapes })
      this.keepExtras('PINS', entry, portKeys)
      this.pins.set(name, [])
      if (supply) {
        supply.ports.push(name)
        return []
      }
      const way = optionOf(entry, 'DIRECTION')?.[1]
      const direction = way === 'INPUT' ? 'input' : way === 'OUTPUT' ? 'output' : 'inout'
      for (const role of direction === 'inout' ? (['input', 'output'] as const) : ([direction] as const)) {
        const instance = design.addInstance(name, portMasters[role])
        this.pins.get(name)!.push(instance)
        this.put(instance, position)
      }
      return { spelling: entry.words[0], direction } as const
    })
    design.ports = portsOf(bits)
  }

  /** Returns false for an end that is no signal. */
  private connect(entry: Entry, net: number, owner: string, pin: string): boolean {
    const { design } = this
    const refuse = (cause: string): Error =>
      this.reader(entry).refuse(
        `the net ${entry.words[0]} reaches ( ${owner} ${pin} ), but ${cause}`,
        'def.unknown-pin',
      )
    if (owner === 'PIN') {
      if (!this.pins.has(pin)) throw refuse('there is no such pin')
      for (const port of this.pins.get(pin)!) design.connect(design.firstPin[port], net)
      return this.pins.get(pin)!.length > 0
    }
    const instance = this.components.get(owner)
    if (instance === undefined) throw refuse('there is no such component')
    const kind = connectNamed(design, instance, pin, net)
    const { name, macro, pins } = design.masters[instance]
    if (kind === 'signal' || macro?.pins.has(pin) || (!macro && isSupplyPin(pin))) return kind === 'signal'
    if (this.masters.named(name))
      throw refuse(`${name} has only the pins ${[...(macro?.pins.keys() ?? pins.map((own) => own.name))].join(', ')}`)
    const users = entriesOf(this.def, 'COMPONENTS').filter(({ words }) => (words[1] ?? '') === name)
    throw this.masters.unknown(name, plainName(users[0].words[0]), users.length, {
      file: this.path,
      line: users[0].line,
    })
  }

  private readNets(): void {
    const { design } = this
    const nets = new Map<string, number>()
    for (const entry of entriesOf(this.def, 'NETS')) {
      const name = plainName(entry.words[0])
      const wiring = this.reader(entry).wiring(false)
      const isRouted = Object.values(wiring).some(({ length }) => length)
      if (isSupplyEntry(entry) || name === 'MUSTJOIN') {
        this.carry('NETS', entry)
        if (isRouted) this.unread('a supply among the NETS', entry)
        continue
      }
      const net = design.addNet(name)
      nets.set(name, net)
      const others = endsOf(entry).filter(([owner, pin]) => {
        if (owner !== '*') return !this.connect(entry, net, plainName(owner), plainName(pin))
        const kinds = [...this.components.values()].map((instance) =>
          connectNamed(design, instance, plainName(pin), net),
        )
        return !kinds.includes('signal')
      })
      if (isRouted) design.setWiring(net, wiring)
      const words = others.flatMap((end) => ['(', ...end, ')'])
      this.keepExtras(
        'NETS',
        entry,
        wiringKeys,
        words,
        design.firstSink[net] === none && design.firstDriver[net] === none,
      )
    }
    for (const entry of entriesOf(this.def, 'PINS'))
      for (const port of this.pins.get(plainName(entry.words[0]))!)
        if (design.pinNet[design.firstPin[port]] === none)
          design.connect(design.firstPin[port], nets.get(plainName(optionOf(entry, 'NET')?.[1] ?? '')) ?? none)
  }
}

/** Without `masters`, they are the LEF's macros. */
export function readDef(source: SourceText, lef: LefLibrary): Design
export function readDef<M extends Master>(source: SourceText, lef: LefLibrary, masters: Masters<M>): Design<M>
export function readDef(source: SourceText, lef: LefLibrary, masters = lefMasters(lef)): Design {
  return new DefReader(parseDef(source), lef, masters).read()
}
