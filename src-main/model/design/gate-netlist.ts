/** A mapped netlist: modules of library cells and of other modules, bit by bit, as plain data. */
import { InputError, type SourcePlace } from '../diagnostics.ts'
import { UnionFind } from '../union-find.ts'

export type Attributes = Record<string, string>

/** `[left, right]`, as Verilog declares it. */
export type BusRange = [left: number, right: number]

export interface Bus {
  name: string
  range: BusRange
}

export interface Port {
  name: string
  direction: 'input' | 'output' | 'inout'
  range?: BusRange
}

export interface GatePort extends Port {
  /** One for each of `bitNames(port)`. */
  nets: number[]
}

export interface Instance {
  name: string
  /** A module of the netlist if there is one of this name, or else a library cell. */
  cell: string
  /** The connected pins. A bit of a module's bus is `name[3]`. Instances may share this array: replace it to change it. */
  pins: string[]
  /** The net of each pin. */
  nets: number[]
  line?: number
  attributes?: Attributes
}

export interface GateModule {
  name: string
  place?: SourcePlace
  ports: GatePort[]
  /** A net is an index here. The first two are `constantNets`. A bit of a bus is `name[3]`. */
  netNames: string[]
  /** The buses that are no ports. */
  buses: Bus[]
  instances: Instance[]
  assigns: { to: number; from: number; line?: number }[]
  attributes?: Attributes
  netAttributes?: Record<number, Attributes>
}

export interface GateNetlist {
  top: string
  /** Each once, however often it is used. */
  modules: GateModule[]
}

/** The names of nets 0 and 1 of every module. */
export const constantNets: readonly string[] = ["1'b0", "1'b1"]

/** Joins the names of nested instances. */
export const pathSeparator = '/'

/** By its customary name. A cell that has only such pins is a fill, tap or decap. */
export function isSupplyPin(name: string): boolean {
  return /^([ad]?v(dd|ss|cc|ee|gnd|pwr|[np][bw]|b[np]|sub)|[ad]?gnd|\w*pwr)\w*!?$/i.test(name)
}

/** From left to right. */
export function bitNames({ name, range }: { name: string; range?: BusRange }): string[] {
  if (!range) return [name]
  const [left, right] = range
  const step = left > right ? -1 : 1
  return Array.from({ length: Math.abs(left - right) + 1 }, (_, offset) => `${name}[${left + step * offset}]`)
}

/** A library cell's pins as Verilog declares them: `a[0]` to `a[7]` are one bus `[7:0]`. */
export function busesOf(pins: string[]): { name: string; range?: BusRange }[] {
  return [...Map.groupBy(pins, (pin) => pin.replace(/(?<=.)\[\d{1,5}\]$/, ''))].map(([name, bits]) =>
    bits[0] === name
      ? { name }
      : { name, range: [bits.reduce((most, bit) => Math.max(most, parseInt(bit.slice(name.length + 1))), 0), 0] },
  )
}

export function emptyModule(name: string): GateModule {
  return { name, ports: [], netNames: [...constantNets], buses: [], instances: [], assigns: [] }
}

export function netlistOfModule(module: GateModule): GateNetlist {
  return { top: module.name, modules: [module] }
}

export function topModule({ top, modules }: GateNetlist): GateModule {
  return modules.find(({ name }) => name === top)!
}

interface Nested {
  name: string
  place?: SourcePlace
  instances: { cell: string }[]
}

/** The top module and those under it, each after all that it uses. Without `top`, it is the one that none uses. */
export function modulesUnder<M extends Nested>(modules: M[], top?: string): M[] {
  const byName = new Map<string, M>()
  for (const module of modules) {
    if (byName.has(module.name))
      throw new InputError('design.duplicate-module', `module ${module.name} is defined twice`, { place: module.place })
    byName.set(module.name, module)
  }
  const used = new Set(modules.flatMap(({ instances }) => [...new Set(instances.map(({ cell }) => cell))]))
  const roots = modules.filter(({ name }) => (top === undefined ? !used.has(name) : name === top))
  const detail = { place: modules[0]?.place, hint: 'Choose one with --top' }
  const listed = (some: M[]): string => some.map(({ name }) => name).join(', ')
  if (top !== undefined && !roots.length)
    throw new InputError('design.unknown-top', `there is no module ${top} among ${listed(modules)}`, detail)
  if (roots.length > 1) throw new InputError('design.several-tops', `the top could be ${listed(roots)}`, detail)
  const ordered = new Set<M>()
  const visit = (module: M, above: M[]): void => {
    if (above.includes(module))
      throw new InputError('design.recursive', `module ${module.name} contains itself`, { place: module.place })
    if (ordered.has(module)) return
    for (const { cell } of module.instances) if (byName.has(cell)) visit(byName.get(cell)!, [...above, module])
    ordered.add(module)
  }
  visit(roots[0] ?? modules[0], [])
  return [...ordered]
}

export interface ExpandedModule {
  module: GateModule
  /** Its path with a separator at the end, or nothing for the top. */
  prefix: string
  /** For each of the module's nets, a number that no other use has, but for the constants. */
  nets: number[]
}

/** Every use of every module, the top first, and the nets that assigns and ports join. The outermost is their root. */
export function expandModules(
  netlist: GateNetlist,
  onCell?: (instance: Instance, use: ExpandedModule) => void,
): { uses: ExpandedModule[]; joined: UnionFind } {
  const modules = new Map(netlist.modules.map((module) => [module.name, module]))
  const uses: ExpandedModule[] = []
  const joined = new UnionFind(constantNets.length)
  const expand = (module: GateModule, prefix: string): number[] => {
    const nets = module.netNames.map((_, net) => (net < constantNets.length ? net : joined.add()))
    const use = { module, prefix, nets }
    uses.push(use)
    for (const { to, from } of module.assigns) joined.join(nets[to], nets[from])
    for (const instance of module.instances) {
      const inner = modules.get(instance.cell)
      if (!inner) {
        onCell?.(instance, use)
        continue
      }
      const [innerNets, bits] = [expand(inner, prefix + instance.name + pathSeparator), portBits(inner)]
      instance.pins.forEach((pin, at) => joined.join(nets[instance.nets[at]], innerNets[bits.get(pin)!]))
    }
    return nets
  }
  expand(topModule(netlist), '')
  return { uses, joined }
}

/**
 * One module of library cells, with paths for names. Nets that assigns or ports join become one, under the outermost
 * name, so there are no assigns, several ports may have one net, and some names are of no net in use.
 */
export function flattenNetlist(netlist: GateNetlist): GateModule {
  const top = topModule(netlist)
  const instances: Instance[] = []
  const { uses, joined } = expandModules(netlist, (instance, { prefix, nets }) =>
    instances.push({ ...instance, name: prefix + instance.name, nets: instance.nets.map((net) => nets[net]) }),
  )
  const netNames = [...constantNets]
  for (const { module, prefix } of uses)
    for (const name of module.netNames.slice(constantNets.length)) netNames.push(prefix + name)
  const root = (net: number): number => joined.root(net)
  for (const instance of instances) instance.nets = instance.nets.map(root)
  const ports = top.ports.map((port) => ({ ...port, nets: port.nets.map(root) }))
  return { ...top, ports, netNames, instances, assigns: [] }
}

/** The net of each bit of each port, by the name that an instance's pin has. */
export function portBits({ ports }: GateModule): Map<string, number> {
  return new Map(ports.flatMap((port) => bitNames(port).map((bit, at) => [bit, port.nets[at]] as const)))
}
