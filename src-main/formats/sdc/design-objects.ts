/** The ports, cells, pins and nets that SDC queries can name. Each kind is listed when it is first asked for. */
import {
  bitNames,
  expandModules,
  pathSeparator,
  topModule,
  type GateModule,
  type GateNetlist,
} from '../../model/design/gate-netlist.ts'
import type { Library, LibraryCell } from '../../model/cells/liberty.ts'
import { pinsOf } from '../../model/logic/logic-function.ts'
import type { Clock, DesignObject } from '../../model/timing/timing-constraints.ts'
import { matchesGlob } from '../text/glob.ts'

export interface NamedObject extends DesignObject {
  /** The path of the module instance that holds it, with a separator at the end. */
  prefix: string
  direction?: string
  /** Of a cell or its pin: what the cell is an instance of. */
  reference?: string
  /** Of a pin. */
  cell?: string
  net?: string
  role?: 'clock' | 'data' | 'async'
}

type ListedKind = Exclude<DesignObject['kind'], 'clock'>

interface Scope {
  module: GateModule
  prefix: string
}

export class DesignObjects {
  readonly top: string
  readonly libraryCells: Map<string, LibraryCell>
  private readonly netlist: GateNetlist
  private flatNets: Map<string, number> | undefined
  private drivers: Map<number | undefined, NamedObject[]> | undefined
  private readonly modules: Map<string, GateModule>
  private readonly scopes: Scope[]
  private readonly lists = new Map<string, NamedObject[]>()
  private readonly indexes = new Map<string, Map<string, NamedObject[]>>()

  constructor(netlist: GateNetlist, library: Pick<Library, 'cells'>) {
    this.top = netlist.top
    this.netlist = netlist
    this.libraryCells = new Map(library.cells.map((cell) => [cell.name, cell]))
    this.modules = new Map(netlist.modules.map((module) => [module.name, module]))
    this.scopes = [{ module: topModule(netlist), prefix: '' }]
    for (const { module, prefix } of this.scopes)
      for (const { cell, name } of module.instances)
        if (this.modules.has(cell))
          this.scopes.push({ module: this.modules.get(cell)!, prefix: prefix + name + pathSeparator })
  }

  all(kind: ListedKind): NamedObject[] {
    if (!this.lists.has(kind)) this.lists.set(kind, this.list(kind))
    return this.lists.get(kind)!
  }

  /**
   * A bus's name stands for its bits. A wildcard stays within its level of the hierarchy; with `anywhere`, the pattern
   * may also start inside any module.
   */
  matching(kind: ListedKind, written: string, anywhere = false): NamedObject[] {
    const pattern = written.replaceAll('\\', '')
    if (kind === 'libcell' || kind === 'libpin') {
      // A library's name may come first. All libraries are one here.
      const own = pattern
        .split('/')
        .slice(kind === 'libcell' ? -1 : -2)
        .join('/')
      return this.all(kind).filter(({ name }) => matchesGlob(own, name))
    }
    if (!anywhere && !/[*?]/.test(pattern)) {
      if (!this.indexes.has(kind))
        this.indexes.set(
          kind,
          Map.groupBy(this.all(kind), ({ name }) => busOf(name)),
        )
      return (this.indexes.get(kind)!.get(busOf(pattern)) ?? []).filter(
        ({ name }) => name === pattern || busOf(name) === pattern,
      )
    }
    const levels = pattern.split(pathSeparator).length - +(kind === 'pin')
    const fits = (name: string): boolean =>
      matchesGlob(pattern, name) || (name.endsWith(']') && matchesGlob(pattern, busOf(name)))
    return this.all(kind).filter(({ name, prefix }) =>
      anywhere
        ? fits(name.slice(prefix.length)) || fits(name)
        : fits(name) && prefix.split(pathSeparator).length <= levels,
    )
  }

  isModule({ reference = '' }: NamedObject): boolean {
    return this.modules.has(reference)
  }

  /** One number for all the names of a net, through assigns and the hierarchy. */
  flatNet({ kind, name }: DesignObject): number | undefined {
    if (!this.flatNets) {
      const { uses, joined } = expandModules(this.netlist)
      this.flatNets = new Map(
        uses.flatMap(({ module, prefix, nets }) =>
          module.netNames.map((own, net) => [prefix + own, joined.root(nets[net])] as const),
        ),
      )
    }
    return this.flatNets.get(
      kind === 'pin' ? (this.matching(kind, name).find((pin) => pin.name === name)?.net ?? '') : name,
    )
  }

  /** The clocks that reach a port or pin through logic, each with whether it comes there inverted (1), plain (0) or both. */
  clocksAt(object: DesignObject, clocks: Clock[]): Map<Clock, Set<number>> {
    const netOf = ({ net = '' }: NamedObject): number | undefined => this.flatNet({ kind: 'net', name: net })
    this.drivers ??= Map.groupBy(
      this.all('pin').filter((pin) => pin.direction !== 'input' && pin.net && !this.isModule(pin)),
      netOf,
    )
    const starts = Map.groupBy(
      clocks.flatMap((clock) => clock.sources.map((source) => ({ clock, net: this.flatNet(source) }))),
      ({ net }) => net,
    )
    const found = new Map<Clock, Set<number>>()
    const reached = new Set([2 * (this.flatNet(object) ?? 0)])
    for (const state of reached) {
      const [net, isInverted] = [state >> 1, state & 1]
      for (const { clock } of starts.get(net) ?? [])
        found.set(clock, (found.get(clock) ?? new Set<number>()).add(isInverted))
      for (const { name, cell, reference } of starts.has(net) ? [] : (this.drivers.get(net) ?? [])) {
        const pin = this.libraryCells.get(reference!)?.pins.find((own) => own.name === name.slice(cell!.length + 1))
        for (const { type, sense, relatedPin } of pin?.timing ?? []) {
          const from = type.startsWith('combinational')
            ? this.flatNet({ kind: 'pin', name: cell + pathSeparator + relatedPin })
            : undefined
          if (from === undefined) continue
          const inverts = sense ? sense === 'negative_unate' : pin!.function?.op === 'not'
          for (const flip of sense === 'non_unate' ? [0, 1] : [+inverts]) reached.add(2 * from + (isInverted ^ flip))
        }
      }
    }
    return found
  }

  /** `flip-flop`, `latch`, or nothing for a cell that is no register. */
  storageOf({ reference = '' }: NamedObject): string | undefined {
    const cell = this.modules.has(reference) ? undefined : this.libraryCells.get(reference)
    return cell?.clockGate ? undefined : (cell?.storage?.kind ?? (cell?.hasOtherState ? 'flip-flop' : undefined))
  }

  private list(kind: ListedKind): NamedObject[] {
    const cells = [...this.libraryCells.values()]
    if (kind === 'libcell') return cells.map(({ name }) => ({ kind, name, prefix: '', reference: name }))
    if (kind === 'libpin')
      return cells.flatMap(({ name: cell, pins }) =>
        pins.map(({ name, direction }) => ({ kind, name: `${cell}/${name}`, prefix: '', direction, cell })),
      )
    if (kind === 'port')
      return this.scopes[0].module.ports.flatMap((port) =>
        bitNames(port).map((name) => ({ kind, name, prefix: '', direction: port.direction })),
      )
    return this.scopes.flatMap(({ module, prefix }): NamedObject[] => {
      if (kind === 'net') return module.netNames.slice(2).map((name) => ({ kind, name: prefix + name, prefix }))
      if (kind === 'cell')
        return module.instances.map(({ name, cell }) => ({ kind, name: prefix + name, prefix, reference: cell }))
      const known = new Map<string, Pick<NamedObject, 'name' | 'direction' | 'role'>[]>()
      return module.instances.flatMap(({ name, cell: reference, pins, nets }) => {
        if (!known.has(reference)) known.set(reference, this.pinsOfCell(reference))
        const cell = prefix + name
        return known.get(reference)!.map(({ name: pin, direction, role }) => {
          const net = pins.includes(pin) ? prefix + module.netNames[nets[pins.indexOf(pin)]] : undefined
          return { kind, name: cell + pathSeparator + pin, prefix, direction, role, reference, cell, net }
        })
      })
    })
  }

  private pinsOfCell(reference: string): Pick<NamedObject, 'name' | 'direction' | 'role'>[] {
    const module = this.modules.get(reference)
    if (module)
      return module.ports.flatMap((port) => bitNames(port).map((name) => ({ name, direction: port.direction })))
    const { pins = [], storage } = this.libraryCells.get(reference) ?? {}
    const roles = [
      ['clock', storage?.clock],
      ['data', storage?.data],
      ['async', storage?.clear],
      ['async', storage?.preset],
    ] as const
    return pins.map(({ name, direction }) => ({
      name,
      direction,
      role: roles.find(([, logic]) => pinsOf(logic).includes(name))?.[0],
    }))
  }
}

function busOf(name: string): string {
  return name.endsWith(']') ? name.slice(0, name.lastIndexOf('[')) : name
}
