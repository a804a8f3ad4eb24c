/** Reads structural Verilog: modules, buses, assigns, and instances of cells, modules and gate primitives. */
import { InputError } from '../../model/diagnostics.ts'
import { bitNames, modulesUnder, type GateModule, type GateNetlist, type Instance } from '../../model/gate-netlist.ts'
import type { SourceText } from '../spice/statements.ts'
import { openNet, parseModule, type Connections, type ParsedModule } from './parse-module.ts'
import { Tokens } from './tokens.ts'

export interface NetlistOptions {
  top?: string
  /** A module of such a name is only the cell's declaration or model, and is left out. */
  isLibraryCell?: (name: string) => boolean
}

/** The pins of a cell or a primitive that is connected by position are `0`, `1` and so on. */
export function readGateNetlist(files: SourceText[], { top, isLibraryCell }: NetlistOptions = {}): GateNetlist {
  const parsed: ParsedModule[] = []
  for (const { path, text } of files) {
    const tokens = new Tokens(text, path)
    while (tokens.kind !== 'end') {
      const one = parseModule(tokens)
      if (one.module.name === top || !isLibraryCell?.(one.module.name)) parsed.push(one)
    }
  }
  if (!parsed.length) throw new InputError('design.empty', 'there is no module', { place: { file: files[0].path } })
  const all = parsed.map(({ module }) => module)
  const modules = modulesUnder(all, top)
  const byName = new Map(modules.map((module) => [module.name, module]))
  const pinLists = new Map<string, string[]>()
  for (const { module, connections } of parsed) {
    if (!byName.has(module.name)) continue
    module.instances.forEach((instance, at) => {
      bind(instance, connections[at], byName.get(instance.cell), module)
      const key = instance.pins.join(' ')
      if (pinLists.has(key)) instance.pins = pinLists.get(key)!
      else pinLists.set(key, instance.pins)
    })
  }
  return { top: modules.at(-1)!.name, modules }
}

function bind(instance: Instance, { pins, nets }: Connections, inner: GateModule | undefined, outer: GateModule): void {
  const refuse = (text: string): InputError =>
    new InputError('design.unknown-pin', `instance ${instance.name} of ${instance.cell} ${text}`, {
      place: { file: outer.place!.file, line: instance.line },
    })
  const connect = (pin: string, net: number): void => {
    if (net === openNet) return
    instance.pins.push(pin)
    instance.nets.push(net)
  }
  nets.forEach((bits, at) => {
    if (!bits.length) return
    if (pins.length && pins.indexOf(pins[at]) < at) throw refuse(`connects ${pins[at]} twice`)
    if (!inner) {
      const pin = pins[at] ?? `${at}`
      if (bits.length === 1 || bits.every((net) => net < 2)) connect(pin, bits.at(-1)!)
      else bits.forEach((net, bit) => connect(`${pin}[${bits.length - 1 - bit}]`, net))
      return
    }
    const port = pins.length ? inner.ports.find(({ name }) => name === pins[at]) : inner.ports[at]
    if (!port) throw refuse(pins.length ? `has no port ${pins[at]}` : 'has more connections than ports')
    bitNames(port).forEach((pin, bit, { length }) =>
      connect(pin, bits[bits.length - length + bit] ?? (port.direction === 'input' ? 0 : openNet)),
    )
  })
}
