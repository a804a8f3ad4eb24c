/** Reads structural Verilog: modules, buses, assigns, and instances of cells, modules and gate primitives. */
import { InputError } from '../../model/diagnostics.ts'
import { bitNames, type GateModule, type GateNetlist, type Instance } from '../../model/design/gate-netlist.ts'
import { isMarkedBlackBox } from '../../model/logic/netlist-logic.ts'
import { boundedModulesUnder } from '../design/bounded-hierarchy.ts'
import type { SourceText } from '../text/source-text.ts'
import { openNet, parseModule, verilogLimits, type Connections, type ParsedModule } from './parse-module.ts'
import { predefinedMacros, Tokens } from './tokens.ts'

export interface NetlistOptions {
  top?: string
  /** A module of such a name is only the cell's declaration or model, and is left out. */
  isLibraryCell?: (name: string) => boolean
}

/** The pins of a cell or a primitive that is connected by position are `0`, `1` and so on. */
export function readGateNetlist(files: SourceText[], { top, isLibraryCell }: NetlistOptions = {}): GateNetlist {
  const parsed: ParsedModule[] = []
  const macros = new Set(predefinedMacros)
  for (const { path, text } of files) {
    const tokens = new Tokens(text, path, macros)
    while (tokens.kind !== 'end') {
      const one = parseModule(tokens)
      if (isMarkedBlackBox(one.module.attributes)) [one.module.instances, one.module.assigns] = [[], []]
      if (one.module.name === top || !isLibraryCell?.(one.module.name)) parsed.push(one)
    }
  }
  if (!parsed.length) throw new InputError('design.empty', 'there is no module', { place: { file: files[0].path } })
  const used = new Set(parsed.flatMap(({ module }) => module.instances.map(({ cell }) => cell)))
  // A file of stubs may declare more than the design uses.
  const all = parsed
    .map(({ module }) => module)
    .filter(
      ({ name, attributes }) => parsed.length === 1 || used.has(name) || name === top || !isMarkedBlackBox(attributes),
    )
  if (!all.length)
    throw new InputError('design.empty', 'there are only black boxes', { place: { file: files[0].path } })
  const modules = boundedModulesUnder(all, top, ({ netNames, instances }) => netNames.length + instances.length)
  const shapes = new Map(modules.map((module) => [module.name, shapeOf(module)]))
  const budget = { bits: verilogLimits.connectedBits }
  const pinLists = new Map<string, string[]>()
  for (const { module, connections } of parsed) {
    if (!shapes.has(module.name)) continue
    module.instances.forEach((instance, at) => {
      bind(instance, connections[at], shapes.get(instance.cell), module, budget)
      const key = instance.pins.join(' ')
      if (pinLists.has(key)) instance.pins = pinLists.get(key)!
      else pinLists.set(key, instance.pins)
    })
  }
  return { top: modules.at(-1)!.name, modules }
}

/** Of a plain number, which on a cell's pin means its last bit. */
const unsizedBits = 32

/** A module's ports by position and by name, with the names of their bits. */
type Shape = Map<string | number, { isInput: boolean; bits: string[] }>

function shapeOf({ ports }: GateModule): Shape {
  const shape: Shape = new Map()
  ports.forEach((port, at) => {
    const own = { isInput: port.direction === 'input', bits: bitNames(port) }
    shape.set(at, own).set(port.name, own)
  })
  return shape
}

function bind(
  instance: Instance,
  { pins, nets }: Connections,
  inner: Shape | undefined,
  outer: GateModule,
  budget: { bits: number },
): void {
  const refuse = (text: string, code = 'design.unknown-pin'): InputError =>
    new InputError(code, `instance ${instance.name} of ${instance.cell} ${text}`, {
      place: { file: outer.place!.file, line: instance.line },
    })
  const connect = (pin: string, net: number): void => {
    if (net === openNet) return
    instance.pins.push(pin)
    instance.nets.push(net)
  }
  const named = pins.length > 16 ? new Map(pins.map((pin, at) => [pin, at] as const).reverse()) : undefined
  nets.forEach((bits, at) => {
    if (!bits.length) return
    if (pins.length && (named?.get(pins[at]) ?? pins.indexOf(pins[at])) < at) throw refuse(`connects ${pins[at]} twice`)
    if (!inner) {
      const pin = pins[at] ?? `${at}`
      if (bits.length === 1 || (bits.length === unsizedBits && bits.every((net) => net < 2))) connect(pin, bits.at(-1)!)
      else bits.forEach((net, bit) => connect(`${pin}[${bits.length - 1 - bit}]`, net))
      return
    }
    const port = inner.get(pins[at] ?? at)
    if (!port) throw refuse(pins.length ? `has no port ${pins[at]}` : 'has more connections than ports')
    if ((budget.bits -= port.bits.length) < 0) throw refuse('and the others connect too many bits', 'verilog.limit')
    port.bits.forEach((pin, bit, { length }) =>
      connect(pin, bits[bits.length - length + bit] ?? (port.isInput ? 0 : openNet)),
    )
  })
}
