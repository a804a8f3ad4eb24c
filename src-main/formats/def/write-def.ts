/** Writes the design database as DEF, with the remainder of the file that it was read from, and in that file's units. */
import { none, orientations, statuses, type Design } from '../../model/design/database.ts'
import { viaNamed } from '../../model/design/design-geometry.ts'
import { bitNames, constantNets, type Port } from '../../model/design/gate-netlist.ts'
import { translate, type Rect } from '../../model/geometry.ts'
import type { SupplyNet } from '../../model/physical/floorplan.ts'
import { routingLayers } from '../../model/physical/lef-library.ts'
import { segmentRect, type NetWiring, type PlacedVia, type Segment } from '../../model/physical/net-wiring.ts'
import { defText, escapeName, optionOf, placedKeys, sectionNames, type Entry } from './def-file.ts'

/** The text of an entry need not be cut into words. */
const entry = (head: string, ...options: string[]): Entry => ({
  words: [head],
  options: options.map((option) => option.split(' ')),
})

class DefWriter {
  private readonly design: Design
  private readonly scale: number
  /** As DEF spells them: only the brackets of a bus are bare. */
  private readonly bits = new Map<string, { spelling: string; direction: Port['direction'] }>()

  constructor(design: Design) {
    this.design = design
    this.scale = design.unitsPerMicron / 1000
    for (const port of design.ports)
      for (const bit of bitNames(port))
        this.bits.set(bit, { spelling: escapeName(port.name) + bit.slice(port.name.length), direction: port.direction })
  }

  floorplan(): { key: string; name?: string; entries: Entry[] }[] {
    const { design } = this
    const { die, rows, tracks, vias, placementBlockages, routingBlockages, supplies } = design.floorplan
    const ports = new Map(design.portInstances().map((instance) => [design.instanceNames[instance], instance]))
    const whole = {
      DIEAREA: die.length ? [entry(die.map(([x, y]) => this.point(x, y)).join(' '))] : [],
      ROW: rows.map(({ name, site, x, y, orientation, sites, step }) =>
        entry(
          `${name} ${site} ${this.units(x)} ${this.units(y)} ${orientation} DO ${sites} BY 1 STEP ${this.units(step)} 0`,
        ),
      ),
      TRACKS: tracks.map(({ axis, start, count, step, layer }) =>
        entry(`${axis.toUpperCase()} ${this.units(start)} DO ${count} STEP ${this.units(step)} LAYER ${layer}`),
      ),
      BLOCKAGES: [
        ...placementBlockages.map((rect) => entry(`PLACEMENT RECT ${this.rect(rect)}`)),
        ...routingBlockages.map(({ layer, rect }) => entry(`LAYER ${layer} RECT ${this.rect(rect)}`)),
        ...(design.remainder?.entries.get('BLOCKAGES') ?? []),
      ],
    }
    const named = (key: string, name: string, own: Entry): { key: string; name: string; entries: Entry[] } => ({
      key,
      name,
      entries: [own],
    })
    return [
      ...Object.entries(whole).map(([key, entries]) => ({ key, entries })),
      ...[...vias].map(([name, { shapes }]) =>
        named('VIAS', name, entry(name, ...shapes.map(({ layer, rect }) => `RECT ${layer} ${this.rect(rect)}`))),
      ),
      ...[...this.bits.keys()].flatMap((name) =>
        ports.has(name) ? named('PINS', name, this.signalPin(name, ports.get(name)!)) : [],
      ),
      ...supplies.flatMap((supply) => supply.ports.map((name) => named('PINS', name, this.supplyPin(name, supply)))),
      ...supplies.map((supply) => named('SPECIALNETS', supply.name, this.supply(supply))),
    ]
  }

  components(): Entry[] {
    const { design } = this
    return design.cellInstances().map((instance) => {
      const name = design.instanceNames[instance]
      const halo = design.floorplan.halos.get(name)?.map((side) => this.units(side))
      const extras = this.extras('COMPONENTS', name)
      const isSoft = extras.some(([key, kind]) => key === 'HALO' && kind === 'SOFT')
      const { words, options } = entry(
        `${this.spelling('COMPONENTS', name)} ${design.masters[instance].name}`,
        ...(halo ? [`HALO ${isSoft ? 'SOFT ' : ''}${halo.join(' ')}`] : []),
        ...this.position(instance, orientations[design.orientation[instance]]),
      )
      return { words, options: [...extras.filter(([key]) => key !== 'HALO'), ...options] }
    })
  }

  nets(): Entry[] {
    const { design } = this
    return design.netNames.flatMap((name, net) => {
      const extras = design.remainder?.extras.get('NETS')?.get(name)
      const ends = design.terminalsOn(net).map((pin) => {
        const owner = design.instanceNames[design.pinInstance[pin]]
        return design.masterOf(pin).role === 'gate'
          ? `( ${this.spelling('COMPONENTS', owner)} ${design.pinOf(pin).name} )`
          : `( PIN ${this.spelling('PINS', owner)} )`
      })
      if (!ends.length && !extras && !design.isRouted(net)) return []
      const paths = design.isRouted(net)
        ? this.signalPaths(design.wiringOf(net), extras && optionOf(extras, 'NONDEFAULTRULE'))
        : []
      return {
        words: [this.netName(net), ...ends, ...(extras?.words.slice(1) ?? [])],
        options: [...(extras?.options ?? []), ...(paths.length ? [['ROUTED', paths.join(' NEW ')]] : [])],
      }
    })
  }

  private units(length: number): number {
    return Math.round(length * this.scale)
  }

  private point(x: number, y: number, extension?: number): string {
    return `( ${this.units(x)} ${this.units(y)}${extension === undefined ? '' : ` ${this.units(extension)}`} )`
  }

  private rect([x0, y0, x1, y1]: Rect): string {
    return `${this.point(x0, y0)} ${this.point(x1, y1)}`
  }

  private extras(key: string, name: string): string[][] {
    return this.design.remainder?.extras.get(key)?.get(name)?.options ?? []
  }

  private spelling(key: string, name: string): string {
    const { remainder } = this.design
    const bit = key === 'COMPONENTS' || (remainder && key === 'NETS') ? undefined : this.bits.get(name)
    return remainder?.extras.get(key)?.get(name)?.words[0] ?? bit?.spelling ?? escapeName(name)
  }

  private netName(net: number): string {
    return net < constantNets.length ? `constant${net}` : this.spelling('NETS', this.design.netNames[net])
  }

  private position(instance: number, orientation: string): string[] {
    const { x, y, status } = this.design
    if (status[instance] === statuses.unplaced) return []
    return [`${placedKeys[status[instance] - statuses.placed]} ${this.point(x[instance], y[instance])} ${orientation}`]
  }

  /** Each shape is a port of its own. The first is placed at `origin`. */
  private pin(name: string, settings: string[], origin?: [number, number]): Entry {
    const { shapes = [], isFixed = false } = this.design.floorplan.ports.get(name) ?? {}
    const placed = (x: number, y: number): string => `${isFixed ? 'FIXED' : 'PLACED'} ${this.point(x, y)} N`
    const ports = shapes.flatMap(({ layer, rect }, at) => {
      const centre = [0, 1].map((axis) => this.units((rect[axis] + rect[axis + 2]) / 2) / this.scale)
      const [x, y] = (!at && origin) || centre
      return [
        ...(shapes.length > 1 ? ['PORT'] : []),
        `LAYER ${layer} ${this.rect(translate(rect, -x, -y))}`,
        placed(x, y),
      ]
    })
    const { words, options } = entry(
      this.spelling('PINS', name),
      ...settings,
      ...(origin && !ports.length ? [placed(...origin)] : ports),
    )
    const others = this.extras('PINS', name).filter(([key]) => !options.some(([own]) => own === key))
    return { words, options: options.toSpliced(settings.length, 0, ...others) }
  }

  private signalPin(name: string, instance: number): Entry {
    const { design } = this
    const net = design.pinNet[design.firstPin[instance]]
    const stated = (key: string): string | undefined =>
      optionOf({ words: [], options: this.extras('PINS', name) }, key)?.[1]
    const settings = [
      `NET ${net === none ? (stated('NET') ?? this.spelling('PINS', name)) : this.netName(net)}`,
      `DIRECTION ${stated('DIRECTION') ?? this.bits.get(name)!.direction.toUpperCase()}`,
      `USE ${stated('USE') ?? design.floorplan.ports.get(name)?.use ?? 'SIGNAL'}`,
    ]
    return this.pin(
      name,
      settings,
      design.status[instance] === statuses.unplaced ? undefined : [design.x[instance], design.y[instance]],
    )
  }

  private supplyPin(name: string, { name: net, use }: SupplyNet): Entry {
    return this.pin(name, [`NET ${this.spelling('SPECIALNETS', net)}`, 'SPECIAL', 'DIRECTION INOUT', `USE ${use}`])
  }

  private ends({ x0, y0, x1, y1, extensions }: Segment): string {
    return `${this.point(x0, y0, extensions?.[0])} ${this.point(x1, y1, extensions?.[1])}`
  }

  /** A via's path is on its lower metal. */
  private viaPath({ via, x, y, orientation }: PlacedVia, width = ''): string {
    const metals = routingLayers(this.design.lef)
    const shapes = viaNamed(this.design, via)?.shapes ?? []
    const metal = metals.find(({ name }) => shapes.some(({ layer }) => layer === name)) ?? metals[0]
    return `${metal?.name ?? shapes[0]?.layer}${width} ${this.point(x, y)} ${via}${orientation ? ` ${orientation}` : ''}`
  }

  /** A signal's wire has no width in DEF. One that is wider than its layer's is that wire, and a patch over it. */
  private signalPaths({ segments, vias, patches }: NetWiring, rule?: string[]): string[] {
    const widthOf = (layer: string): number | undefined =>
      this.design.lef.layers.find(({ name }) => name === layer)?.width
    const wide = segments.filter(({ layer, width }) => width !== undefined && width !== widthOf(layer))
    return [
      ...segments.map((segment) => `${segment.layer}${rule && !segment.width ? ' TAPER' : ''} ${this.ends(segment)}`),
      ...vias.map((via) => this.viaPath(via)),
      ...[...patches, ...wide.map((segment) => ({ layer: segment.layer, rect: segmentRect(segment, 0) }))].map(
        ({ layer, rect: [x0, y0, x1, y1] }) =>
          `${layer} ${this.point(x0, y0)} RECT ( 0 0 ${this.units(x1) - this.units(x0)} ${this.units(y1) - this.units(y0)} )`,
      ),
    ]
  }

  private supply({ name, use, pins, ports, wiring }: SupplyNet): Entry {
    const paths = [
      ...wiring.segments.map((segment) => {
        const { layer, shape, width = this.design.lef.layers.find((own) => own.name === layer)?.width ?? 0 } = segment
        return `${layer} ${this.units(width)}${shape ? ` + SHAPE ${shape}` : ''} ${this.ends(segment)}`
      }),
      ...wiring.vias.map((via) => this.viaPath(via, ' 0')),
    ]
    const ends = [
      ...ports.map((port) => `( PIN ${this.spelling('PINS', port)} )`),
      ...pins.map((pin) => `( * ${pin} )`),
    ]
    return {
      words: [this.spelling('SPECIALNETS', name), ...ends],
      options: [
        ['USE', use],
        ...this.extras('SPECIALNETS', name),
        ...(paths.length ? [['ROUTED', paths.join(' NEW ')]] : []),
        ...wiring.patches.map(({ layer, rect }) => ['RECT', layer, this.rect(rect)]),
      ],
    }
  }
}

/** Our words for each part of the floorplan: a named entry, or all statements of a keyword. */
export const floorplanEntries = (design: Design): ReturnType<DefWriter['floorplan']> =>
  new DefWriter(design).floorplan()

export const wordingKey = (key: string, entries: Entry[]): string => JSON.stringify([key, entries])

export function writeDef(design: Design): string {
  const { remainder } = design
  const writer = new DefWriter(design)
  const usual = { VERSION: '5.8', DIVIDERCHAR: '"/"', BUSBITCHARS: '"[]"' }
  const all = new Map<string, Entry[]>(
    remainder?.entries ?? Object.entries(usual).map(([key, value]) => [key, [entry(value)]]),
  )
  const add = (key: string, entries: Entry[]): unknown => all.set(key, (all.get(key) ?? []).concat(entries))
  all.delete('BLOCKAGES')
  add('DESIGN', [entry(escapeName(design.name))])
  add('UNITS', [entry(`DISTANCE MICRONS ${design.unitsPerMicron}`)])
  add('COMPONENTS', writer.components())
  add('PINS', [])
  add('NETS', writer.nets())
  for (const [key, parts] of Map.groupBy(writer.floorplan(), (part) => part.key)) {
    const entries = parts.flatMap((part) => remainder?.wordings.get(wordingKey(key, part.entries)) ?? part.entries)
    if (entries.length) add(key, entries)
  }
  const [sections, statements] = [true, false].map(
    (isSection) => new Map([...all].filter(([key]) => sectionNames.includes(key) === isSection)),
  )
  return defText({ path: '', statements, sections, verbatim: remainder?.verbatim ?? new Map() })
}
