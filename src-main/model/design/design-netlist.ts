/** From a gate netlist, which has modules, to the flat design database, and back. */
import { InputError, warning, type Diagnostic } from '../diagnostics.ts'
import type { LefLibrary } from '../physical/lef-library.ts'
import { Design, none, type Master } from './database.ts'
import {
  bitNames,
  constantNets,
  emptyModule,
  expandModules,
  isSupplyPin,
  netlistOfModule,
  topModule,
  type GateModule,
  type GateNetlist,
  type Instance,
  type Port,
} from './gate-netlist.ts'
import { connectNamed, portMaster, unusedName, type Masters } from './masters.ts'
import { connectSupplies } from './supplies.ts'

export interface ModuleUse {
  module: GateModule
  /** Its path with a separator at the end, or nothing for the top. */
  prefix: string
  /** The design's net for each of the module's, and its instance for each instance of a cell. */
  nets: number[]
  instances: number[]
}

export interface Elaboration<M extends Master> {
  design: Design<M>
  /** Where each use of each module lies in the design. The top is first. */
  uses: ModuleUse[]
  warnings: Diagnostic[]
}

/** Nets that assigns or ports join become one, under the outermost name. */
function addNets(design: Design, netlist: GateNetlist): ModuleUse[] {
  const { uses, joined } = expandModules(netlist)
  const numbers = new Int32Array(joined.size).fill(none)
  numbers.set([0, 1])
  return uses.map(({ module, prefix, nets: expanded }) => {
    const nets = expanded.map((own, net) => {
      const root = joined.root(own)
      if (numbers[root] === none) numbers[root] = design.addNet(prefix + module.netNames[net])
      return numbers[root]
    })
    return { module, prefix, nets, instances: [] }
  })
}

/**
 * Flattens a netlist. An inout port is an input and an output of one name. An instance of an unknown cell that has only
 * supply pins is left out, with a warning. With a LEF, the supplies and their ports go to the floorplan.
 */
export function elaborate<M extends Master>(
  netlist: GateNetlist,
  masters: Masters<M>,
  lef?: LefLibrary,
): Elaboration<M> {
  const top = topModule(netlist)
  const design = new Design<M>(top.name, lef)
  design.ports = top.ports.map(({ name, direction, range }) => ({ name, direction, ...(range && { range }) }))
  const uses = addNets(design, netlist)
  for (const role of ['input', 'output'] as const) {
    const master = masters.adopt(portMaster(role))
    for (const port of top.ports.filter(({ direction }) => direction === role || direction === 'inout'))
      bitNames(port).forEach((name, bit) => {
        const instance = design.addInstance(name, master)
        design.connect(design.firstPin[instance], uses[0].nets[port.nets[bit]])
      })
  }
  const modules = new Set(netlist.modules.map(({ name }) => name))
  const passedOver = new Map<string, Diagnostic>()
  const supplyNets = new Map<string, number>()
  const addInstance = ({ name, cell, pins, nets, line }: Instance, use: ModuleUse): number => {
    const master = masters.named(cell)
    const place = use.module.place && { file: use.module.place.file, line }
    if (!master) {
      const isSupplyOnly = pins.every(isSupplyPin)
      if (isSupplyOnly && passedOver.has(cell)) return none
      const count = uses.flatMap(({ module }) => module.instances.filter((other) => other.cell === cell)).length
      const error = masters.unknown(cell, name, count, place)
      if (!isSupplyOnly) throw error
      const message = `${cell} is not in the library and has no signals, so it is left out`
      passedOver.set(cell, warning(error.diagnostic.code, message, { place }))
      return none
    }
    const instance = design.addInstance(use.prefix + name, master)
    for (let at = 0; at < pins.length; at++) {
      const kind = connectNamed(design, instance, pins[at], use.nets[nets[at]])
      if (kind === 'other') supplyNets.set(pins[at], use.nets[nets[at]])
      else if (kind === 'unknown')
        throw new InputError('design.unknown-pin', `instance ${name}: ${cell} has no pin ${pins[at]}`, {
          place,
          hint: /^\d+$/.test(pins[at]) ? 'Connect library cells by name' : undefined,
        })
    }
    return instance
  }
  for (const use of uses)
    use.instances = use.module.instances.map((instance) =>
      modules.has(instance.cell) ? none : addInstance(instance, use),
    )
  if (lef) connectSupplies(design, supplyNets)
  return { design, uses, warnings: [...passedOver.values()] }
}

export function designOf<M extends Master>(netlist: GateNetlist, masters: Masters<M>, lef?: LefLibrary): Design<M> {
  return elaborate(netlist, masters, lef).design
}

/**
 * One flat module. A net takes the name of its first port, an input if it has one, and its other ports are assigned.
 * With `powered`, each supply is a port, the cells' supply pins are connected, and cells without signals are listed too.
 */
export function netlistOf(design: Design, { powered = false } = {}): GateNetlist {
  const module = emptyModule(design.name)
  const { netNames, ports, instances, assigns } = module
  const supplies = powered ? design.floorplan.supplies : []
  const declared = [...supplies.map(({ name }): Port => ({ name, direction: 'inout' })), ...design.ports]
  for (const port of declared) ports.push({ ...port, nets: bitNames(port).map((bit) => netNames.push(bit) - 1) })

  const numbers = new Int32Array(design.netCount).fill(none)
  numbers.set([0, 1])
  const portNets = new Map(netNames.map((name, net) => [name, net]))
  const isInput = (instance: number): number => +(design.masters[instance].role === 'input')
  for (const instance of design.portInstances().sort((a, b) => isInput(b) - isInput(a))) {
    const [net, own] = [design.pinNet[design.firstPin[instance]], portNets.get(design.instanceNames[instance])!]
    if (net === none || numbers[net] === own) continue
    if (numbers[net] === none) numbers[net] = own
    else assigns.push({ to: own, from: numbers[net] })
  }
  const cells = design.cellInstances()
  const taken = new Set([
    ...netNames,
    ...declared.map(({ name }) => name),
    ...cells.map((cell) => design.instanceNames[cell]),
  ])
  const numberOf = (net: number): number => {
    if (numbers[net] === none) numbers[net] = netNames.push(unusedName(design.netNames[net], taken)) - 1
    return numbers[net]
  }
  for (const cell of cells) {
    const { name, pins, macro, otherPins } = design.masters[cell]
    const connections = new Map<string, number>()
    for (const pin of design.pinsOf(cell))
      if (design.pinNet[pin] !== none) connections.set(design.pinOf(pin).name, numberOf(design.pinNet[pin]))
    supplies.forEach((supply, at) => {
      for (const pin of supply.pins)
        if (macro?.pins.has(pin) ?? otherPins.includes(pin)) connections.set(pin, constantNets.length + at)
    })
    if (pins.length || connections.size)
      instances.push({
        name: design.instanceNames[cell],
        cell: name,
        pins: [...connections.keys()],
        nets: [...connections.values()],
      })
  }
  return netlistOfModule(module)
}
