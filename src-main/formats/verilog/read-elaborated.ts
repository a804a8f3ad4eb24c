/** Reads the JSON netlist that Yosys writes. */
import { NameScope, type LogicModule } from '../../model/logic/logic-design.ts'
import { InputError, type SourcePlace } from '../../model/diagnostics.ts'
import { bitNames, isSupplyPin, type Attributes, type BusRange, type Port } from '../../model/design/gate-netlist.ts'
import type { Library } from '../../model/cells/liberty.ts'
import { keptNetModule, ModuleBuilder } from '../../model/logic/module-builder.ts'
import { blackBox, CellLogic, isMarkedBlackBox, isSet, keptTypes, mustKeep } from '../../model/logic/netlist-logic.ts'
import { boundedModulesUnder } from '../design/bounded-hierarchy.ts'
import { addGenericCell } from '../design/generic-cells.ts'
import { directives } from './attributes.ts'

/** A net's number, or `0`, `1`, `x` or `z`. */
type Bit = number | string

interface Wire {
  /** The least significant first. */
  bits: Bit[]
  offset?: number
  upto?: number
  hide_name?: number
  attributes?: Attributes
}

interface ElaboratedModule {
  attributes: Attributes
  ports: Record<string, Wire & { direction: Port['direction'] }>
  cells: Record<
    string,
    { type: string; attributes: Attributes; parameters?: Attributes; connections: Record<string, Bit[]> }
  >
  netnames: Record<string, Wire>
}

export interface Elaborated {
  modules: Record<string, ElaboratedModule>
}

type PlaceOf = (source: string | undefined) => SourcePlace

function directivesIn(attributes: Attributes = {}): Attributes | undefined {
  const entries = Object.entries(attributes)
    .map(([key, value]) => [key.toLowerCase(), value.trim().replace(/^0+(?=[01]$)/, '')])
    .filter(([key]) => directives.test(key))
  return entries.length ? Object.fromEntries(entries) : undefined
}

function rangeOf({ bits, offset = 0, upto }: Wire): BusRange | undefined {
  if (bits.length === 1 && !offset) return undefined
  return upto ? [offset, offset + bits.length - 1] : [offset + bits.length - 1, offset]
}

export function readElaborated(
  { modules }: Elaborated,
  library: Pick<Library, 'cells'> | undefined,
  placeOf: PlaceOf,
): LogicModule[] {
  const inLibrary = new Set(library?.cells.map(({ name }) => name))
  const used = new Set(Object.values(modules).flatMap(({ cells }) => Object.values(cells).map(({ type }) => type)))
  const defined = Object.entries(modules)
    .filter(([name, { attributes }]) => !isMarkedBlackBox(attributes) || (used.has(name) && !inLibrary.has(name)))
    .map(([name, module]) => ({
      name,
      module,
      place: placeOf(module.attributes.src),
      instances: Object.values(module.cells).map(({ type, attributes }) => ({ cell: type, attributes })),
    }))
  if (!defined.length) throw new InputError('design.empty', 'there is no module', { place: placeOf(undefined) })
  const top = defined.find(({ module }) => isSet(module.attributes, 'top'))?.name
  const cells = new CellLogic(library)
  const kept = keptTypes(defined.flatMap(({ instances }) => instances))
  const built = new Map<string, LogicModule>()
  const scope = new NameScope(defined.map(({ name }) => name))
  for (const { name, module, place } of boundedModulesUnder(defined, top, ({ instances }) => instances.length)) {
    // A module with parameters is named `$paramod…\name\…`.
    const ownName = name.startsWith('$paramod') ? scope.numbered(`${name.split('\\')[1]}_`) : name
    const ports = Object.entries(module.ports).map(([own, port]) => ({
      name: own,
      direction: port.direction,
      range: rangeOf(port),
    }))
    const keepsCells = kept.has(name) || isSet(module.attributes, 'keep')
    if (isMarkedBlackBox(module.attributes)) built.set(name, blackBox(ownName, ports, place, 'stub'))
    else built.set(name, readModule(new ModuleBuilder(ownName, place), module, built, cells, placeOf, keepsCells))
  }
  return [keptNetModule, ...cells.keptModules.values(), ...built.values()]
}

function readModule(
  builder: ModuleBuilder,
  module: ElaboratedModule,
  built: Map<string, LogicModule>,
  cells: CellLogic,
  placeOf: PlaceOf,
  keepsCells: boolean,
): LogicModule {
  builder.attributes = directivesIn(module.attributes)
  const nets = new Map<Bit, number>()
  const initial = new Map<Bit, boolean>()
  const attributesOf = new Map<Bit, Attributes>()
  const rank = ([name, wire]: [string, Wire]): number =>
    module.ports[name] ? +(module.ports[name].direction !== 'input') : mustKeep(wire.attributes) ? 2 : 3
  for (const [name, wire] of Object.entries(module.netnames).sort((a, b) => rank(a) - rank(b))) {
    // An escaped name may look like a bit of a bus, and is still another net.
    const bus = module.netnames[name.replace(/\[\d+\]$/, '')]
    const isAlike = bus && bus !== wire && !module.ports[name] && rangeOf(bus)
    const names = bitNames({ name: isAlike ? name.replace(/[[\]]/g, '\\$&') : name, range: rangeOf(wire) }).reverse()
    const { line } = placeOf(wire.attributes?.src)
    const own = directivesIn(wire.attributes)
    wire.bits.forEach((bit, at) => {
      if (typeof bit !== 'number') return
      const start = wire.attributes?.init?.at(-1 - at)
      if (start === '0' || start === '1') initial.set(bit, start === '1')
      if (own) attributesOf.set(bit, own)
      if (wire.hide_name) return
      if (!nets.has(bit)) nets.set(bit, builder.net(names[at], line))
      if (mustKeep(wire.attributes)) builder.keep(nets.get(bit)!, own)
    })
  }
  const net = (bit: Bit, line?: number): number => {
    if (bit === 'z')
      throw new InputError('design.not-logic', 'a three-state value cannot be synthesised', {
        place: { ...placeOf(module.attributes.src), ...(line && { line }) },
      })
    if (typeof bit !== 'number') return +(bit === '1')
    if (!nets.has(bit)) nets.set(bit, builder.net(undefined, line))
    return nets.get(bit)!
  }
  for (const [name, port] of Object.entries(module.ports)) {
    if (port.direction === 'inout' && isSupplyPin(name)) continue
    const { line } = placeOf(module.netnames[name]?.attributes?.src)
    const own = port.bits.map((bit) => net(bit, line)).reverse()
    builder.port({ name, direction: port.direction, range: rangeOf(port) }, line, own)
  }
  for (const [name, { type, attributes, parameters = {}, connections }] of Object.entries(module.cells)) {
    const { file, line } = placeOf(attributes.src)
    const netOf = (pin: string): number | undefined =>
      connections[pin]?.length ? net(connections[pin][0], line) : undefined
    const state = connections.Q?.[0]
    const detail = { line, initial: initial.get(state), attributes: attributesOf.get(state) }
    if (addGenericCell(builder, type, netOf, detail) || /^\$(scopeinfo|print|check|assert|assume|cover)$/.test(type))
      continue
    const instance = {
      name,
      line,
      attributes: isSet(attributes, 'keep') ? { ...directivesIn(attributes), keep: '1' } : directivesIn(attributes),
    }
    const inner = built.get(type)
    if (inner?.isBlackBox && Object.keys(parameters).length)
      throw new InputError(
        'verilog.elaboration',
        `unsupported form: parameters on ${name}, an instance of the black box ${type}`,
        {
          place: { file, line },
          hint: 'Declare a stub of its own for each set of values',
        },
      )
    if (inner) {
      const onPin = new Map<string, number>()
      inner.ports.forEach((port, position) => {
        const pins = bitNames(port).reverse()
        const bits = connections[port.name] ?? connections[`$${position + 1}`] ?? []
        bits.forEach((bit, at) => onPin.set(pins[at], net(bit, line)))
      })
      builder.instance(instance, inner, (pin) => onPin.get(pin))
    } else {
      const bits = Object.entries(connections).flatMap(([pin, own]) =>
        own.map((bit, at) => ({ pin: own.length > 1 ? `${pin}[${at}]` : pin, bit })),
      )
      if (!cells.has(type) && bits.every(({ pin }) => isSupplyPin(pin))) continue
      cells.add(
        builder,
        { ...instance, cell: type, pins: bits.map(({ pin }) => pin), nets: bits.map(({ bit }) => net(bit, line)) },
        file,
        keepsCells,
      )
    }
  }
  return builder.finish()
}
