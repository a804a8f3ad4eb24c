/** The logic of a gate netlist: what its library cells and Verilog's gate primitives compute. */
import type { LogicModule } from './logic-design.ts'
import { InputError, type SourcePlace } from '../diagnostics.ts'
import { registerName } from './flatten-design.ts'
import {
  bitNames,
  isSupplyPin,
  type Attributes,
  type GateModule,
  type GateNetlist,
  type Instance,
  type Port,
} from '../design/gate-netlist.ts'
import type { Library, LibraryCell } from '../cells/liberty.ts'
import { pinsOf, type LogicFunction } from './logic-function.ts'
import { keptNetModule, ModuleBuilder, type BuildLogic } from './module-builder.ts'

/** Whether a directive such as `keep` is given. */
export function isSet(attributes: Attributes | undefined, key: string): boolean {
  return !!attributes && key in attributes && !/^(0+|false|no)$/i.test(attributes[key])
}

/** A directive on a net that only makes sense if the net stays. */
export function mustKeep(attributes: Attributes | undefined): boolean {
  return ['keep', 'dont_touch', 'dont_buffer', 'dont_duplicate'].some((key) => isSet(attributes, key))
}

/** A directive on a module or an instance that its gates stay as they are written. */
export function isDirect(attributes: Attributes | undefined): boolean {
  return isSet(attributes, 'dont_touch') || attributes?.logic_style?.toLowerCase() === 'direct'
}

/** The modules that have an instance marked `keep`. Their library cells stay. */
export function keptTypes(instances: Pick<Instance, 'cell' | 'attributes'>[]): Set<string> {
  return new Set(instances.flatMap(({ cell, attributes }) => (isSet(attributes, 'keep') ? cell : [])))
}

export function isMarkedBlackBox(attributes: Attributes | undefined): boolean {
  return ['blackbox', 'black_box', 'syn_black_box'].some((key) => isSet(attributes, key))
}

/** Its supplies are left out, as those of cells are. */
export function blackBox(name: string, ports: Port[], place: SourcePlace, standsFor: 'cell' | 'stub'): LogicModule {
  const builder = new ModuleBuilder(name, place)
  for (const port of ports.filter(({ name, direction }) => direction !== 'inout' || !isSupplyPin(name))) {
    builder.port(port, place.line)
    for (const bit of port.direction === 'output' ? bitNames(port) : []) builder.alias(builder.net(bit), 0)
  }
  return { ...builder.finish(), standsFor, isBlackBox: true }
}

function hasUnknownLogic({ pins, hasOtherState, clockGate }: LibraryCell): boolean {
  if (clockGate?.style.startsWith('latch_posedge')) return false
  return pins.some((pin) => pin.direction === 'output' && (!pin.function || pin.threeState || hasOtherState))
}

/** The logic of a gate primitive such as `nand`. */
export function primitiveLogic(name: string): BuildLogic | undefined {
  const [, op] = /^n?(and|or)$/.exec(name) ?? /^(x)n?or$/.exec(name) ?? /^(buf|not)$/.exec(name) ?? []
  if (!op) return undefined
  const inverts = +/^x?n/.test(name)
  return (aig, fanins) => aig.combine(op === 'x' ? 'xor' : op === 'or' ? 'or' : 'and', fanins) ^ inverts
}

/** Adds instances of library cells to modules. A cell that may not be touched stays an instance, of a module of its own. */
export class CellLogic {
  readonly keptModules = new Map<string, LogicModule>()
  private readonly cells: Map<string, LibraryCell>

  constructor(library: Pick<Library, 'cells'> | undefined) {
    this.cells = new Map(library?.cells.map((cell) => [cell.name, cell]))
  }

  has(cell: string): boolean {
    return this.cells.has(cell)
  }

  add(builder: ModuleBuilder, instance: Instance, file: string, keep = false): void {
    const { name, line, attributes, nets } = instance
    const place = { file, line }
    const cell = this.cells.get(instance.cell)
    if (!cell)
      throw new InputError('design.unknown-cell', `instance ${name} is of ${instance.cell}, which is not defined`, {
        place,
        hint: this.cells.size ? undefined : 'If it is a library cell, give --liberty',
      })
    const known = (pin: string): boolean => [...cell.pins, ...cell.powerPins].some((own) => own.name === pin)
    // A bus of one bit is connected like a pin.
    const pins = instance.pins.map((pin) =>
      !known(pin) && known(`${pin}[0]`) && !known(`${pin}[1]`) ? `${pin}[0]` : pin,
    )
    const unknown = pins.find((pin) => !known(pin) && !isSupplyPin(pin))
    if (unknown)
      throw new InputError('design.unknown-pin', `instance ${name}: ${cell.name} has no pin ${unknown}`, {
        place,
        hint: /^\d+$/.test(unknown) ? 'Connect library cells by name' : undefined,
      })
    const netOf = (pin: string): number | undefined => nets[pins.indexOf(pin)]
    // A clock gate is built not to glitch, which its function does not say.
    if (keep || cell.clockGate || isDirect(attributes) || isSet(attributes, 'keep') || hasUnknownLogic(cell))
      builder.instance({ name, line, attributes }, this.moduleOf(cell, place), netOf)
    else addCell(builder, cell, instance, netOf)
  }

  private moduleOf(cell: LibraryCell, place: SourcePlace): LogicModule {
    if (!this.keptModules.has(cell.name) && hasUnknownLogic(cell)) {
      const ports = cell.pins.flatMap(({ name, direction }) => (direction === 'internal' ? [] : { name, direction }))
      this.keptModules.set(cell.name, blackBox(cell.name, ports, place, 'cell'))
    } else if (!this.keptModules.has(cell.name)) {
      const builder = new ModuleBuilder(cell.name, place)
      for (const { name, direction } of cell.pins) if (direction !== 'internal') builder.port({ name, direction })
      addCell(builder, cell, { name: cell.name }, (pin) => builder.net(pin))
      this.keptModules.set(cell.name, { ...builder.finish(), standsFor: 'cell' })
    }
    return this.keptModules.get(cell.name)!
  }
}

function addCell(
  builder: ModuleBuilder,
  cell: LibraryCell,
  { name, line, attributes }: Pick<Instance, 'name' | 'line' | 'attributes'>,
  netOf: (pin: string) => number | undefined,
): void {
  const inner = new Map<string, number>()
  const drive = (net: number, logic: LogicFunction): number => {
    const pins = pinsOf(logic)
    const fanins = pins.map((pin) => inner.get(pin) ?? netOf(pin) ?? builder.net(`${name}.${pin}`, line))
    const build: BuildLogic = (aig, literals) => aig.addFunction(logic, (pin) => literals[pins.indexOf(pin)])
    return builder.drive(net, fanins, build, line)
  }
  const control = (logic: LogicFunction | undefined): number | undefined => logic && drive(builder.net(), logic)
  const { storage, clockGate } = cell
  if (clockGate?.style.startsWith('latch_posedge')) {
    const enables = [clockGate.enable, clockGate.test].flatMap((pin) => (pin ? [netOf(pin) ?? 0] : []))
    const [state, clock] = [builder.net(), netOf(clockGate.clock) ?? builder.net(`${name}.${clockGate.clock}`, line)]
    const data = builder.drive(builder.net(), enables, primitiveLogic('or')!)
    builder.register(state, { name: registerName(name), kind: 'latch', data, clock: builder.inverted(clock), line })
    builder.drive(netOf(clockGate.output) ?? builder.net(), [state, clock], primitiveLogic('and')!, line)
    return
  }
  if (storage) {
    const state = builder.net()
    inner.set(storage.variables[0], state).set(storage.variables[1], builder.inverted(state))
    const [set, clear] = [control(storage.preset), control(storage.clear)]
    const setWins = set && clear && storage.bothActive?.[0]
    builder.register(state, {
      name: registerName(name),
      kind: storage.kind,
      data: control(storage.data) ?? 0,
      clock: control(storage.clock) ?? 0,
      set,
      reset: setWins ? builder.drive(builder.net(), [clear, set], (aig, [a, b]) => aig.and(a, b ^ 1)) : clear,
      line,
      attributes,
    })
  }
  for (const pin of cell.pins) {
    const net = pin.direction === 'output' ? netOf(pin.name) : undefined
    if (net !== undefined) drive(net, pin.function!)
  }
}

/** The modules of the netlist as logic, each after those that it uses. */
export function netlistLogic(netlist: GateNetlist, library?: Pick<Library, 'cells'>): LogicModule[] {
  const cells = new CellLogic(library)
  const built = new Map<string, LogicModule>()
  const byName = new Map(netlist.modules.map((module) => [module.name, module]))
  const kept = keptTypes(netlist.modules.flatMap(({ instances }) => instances))
  const build = (module: GateModule): LogicModule => {
    if (built.has(module.name)) return built.get(module.name)!
    const place = module.place ?? { file: module.name }
    const isEmpty =
      !module.instances.length && !module.assigns.length && module.ports.some(({ direction }) => direction === 'output')
    if (module.name !== netlist.top && (isEmpty || isMarkedBlackBox(module.attributes)))
      return built.set(module.name, blackBox(module.name, module.ports, place, 'stub')).get(module.name)!
    const builder = new ModuleBuilder(module.name, place)
    builder.attributes = module.attributes
    const nets = module.netNames.map((name, net) => (net < 2 ? net : builder.net(name)))
    const mention = (net: number, line?: number): number => builder.mention(nets[net], line)
    const connected = new Set([...module.instances.flatMap(({ nets }) => nets), ...module.assigns.map(({ to }) => to)])
    for (const port of module.ports) {
      const own = port.nets.map((net) => nets[net])
      // The supply ports of a powered netlist.
      const isSupply =
        port.direction === 'inout' &&
        (!port.nets.some((net) => connected.has(net)) || /^(v(dd|ss|cc|pwr|gnd|pb|nb)|gnd)/i.test(port.name))
      if (!isSupply) builder.port(port, place.line, own)
    }
    for (const { to, from, line } of module.assigns) builder.alias(nets[to], mention(from, line), line)
    for (const [net, attributes] of Object.entries(module.netAttributes ?? {}))
      if (mustKeep(attributes)) builder.keep(nets[+net], attributes)
    const direct = isDirect(module.attributes) || isSet(module.attributes, 'keep') || kept.has(module.name)
    for (const instance of module.instances) {
      const { name, cell, line, attributes, pins } = instance
      const own = instance.nets.map((net) => mention(net, line))
      const primitive = pins[0] === '0' ? primitiveLogic(cell) : undefined
      if (byName.has(cell)) {
        const onPin = new Map(pins.map((pin, at) => [pin, own[at]]))
        builder.instance({ name, line, attributes }, build(byName.get(cell)!), (pin) => onPin.get(pin))
      } else if (!primitive) cells.add(builder, { ...instance, nets: own }, place.file, direct)
      else {
        const outputs = cell === 'buf' || cell === 'not' ? own.length - 1 : 1
        for (const net of own.slice(0, outputs)) builder.drive(net, own.slice(outputs), primitive, line)
      }
    }
    built.set(module.name, builder.finish())
    return built.get(module.name)!
  }
  build(byName.get(netlist.top)!)
  return [keptNetModule, ...cells.keptModules.values(), ...built.values()]
}
