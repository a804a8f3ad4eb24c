/** LVS of a block: compares the circuit of a block's masks with its netlist, and names each open and short. */
import { portBits, type GateModule } from '../../../model/design/gate-netlist.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { UnionFind } from '../../../model/union-find.ts'
import { supplyOf } from './cell-masks.ts'
import type { Conductors } from './conductors.ts'
import type { DrawnCircuit, Finding } from './drawn-circuit.ts'
import { matchGates, type Gate } from './match-gates.ts'

export interface Comparison {
  findings: Finding[]
  /** The netlist's nets on each net of the masks, by its root. */
  names: Map<number, string[]>
}

const listed = (names: string[]): string =>
  `${names.slice(0, 6).join(', ')}${names.length > 6 ? ` and ${names.length - 6} more` : ''}`

/** `module` is flat. Its constants are the supplies: net 0 is ground, and net 1 power. */
export function compareBlock(
  drawn: DrawnCircuit,
  graph: Conductors,
  module: GateModule,
  technology: Technology,
): Comparison {
  const findings: Finding[] = []
  const complain = (rule: string, message: string, ...nodes: number[]): void => {
    findings.push({ kind: rule.startsWith('supply') ? 'supply' : 'lvs', rule, message, nodes })
  }
  const netNames = ['ground', 'power', ...module.netNames.slice(2)]
  const joined = new UnionFind(netNames.length)
  for (const { pins, nets } of module.instances)
    pins.forEach((pin, at) => {
      const supply = supplyOf(pin, technology)
      if (supply) joined.join(nets[at], +(supply === 'power'))
    })
  if (joined.root(1) === 0) complain('supply.short', 'the netlist has power and ground pins on one net')
  const signals = new Set(module.instances.flatMap(({ nets }) => nets.map((net) => joined.root(net))))
  const ports = portBits(module)
  for (const [name, net] of ports) {
    const supply = supplyOf(name, technology)
    if (supply && !signals.has(joined.root(net))) joined.join(net, +(supply === 'power'))
  }
  for (const name of drawn.labels.keys()) {
    const supply = supplyOf(name, technology)
    if (supply && !ports.has(name)) ports.set(name, +(supply === 'power'))
  }

  const wanted: (Gate & { ends: string[] })[] = []
  const found: (Gate & { nodes: number[] })[] = []
  const addFound = (type: string, nodes: number[]): number =>
    found.push({ type, nodes, nets: nodes.map((node) => -1 - graph.root(node)) })
  const addTerminal = (name: string, net: number, node: number): void => {
    wanted.push({ type: ` ${name}`, nets: [net], ends: [name] })
    addFound(` ${name}`, [node])
  }
  ;[drawn.supplies.ground, drawn.supplies.power].forEach(
    (node, net) => node !== undefined && addTerminal(`the cells' ${netNames[net]}`, net, node),
  )
  for (const [name, own] of ports) {
    const [net, nodes] = [joined.root(own), drawn.labels.get(name) ?? []]
    const isSupply = net < 2 && !!supplyOf(name, technology)
    if (isSupply && nodes.length) netNames[net] = name
    if (!nodes.length && !isSupply) complain('lvs.port', `the port ${name} has no label on a metal`)
    nodes.forEach((node, at) => addTerminal(`the port ${name}${at ? ` (${at + 1})` : ''}`, net, node))
  }
  const pinsOf = new Map<string, string[]>()
  for (const { type, pins } of drawn.gates) {
    if (!pinsOf.has(type)) pinsOf.set(type, [...pins.keys()])
    addFound(type, [...pins.values()])
  }
  const lacking = new Set<string>()
  for (const { name, cell, pins, nets } of module.instances) {
    const own = pins.filter((pin) => !supplyOf(pin, technology))
    const order = pinsOf.get(cell) ?? own
    for (const pin of own) if (!order.includes(pin)) lacking.add(`${cell} has no label for its pin ${pin}`)
    const netOf = (pin: string): number =>
      pins.includes(pin) ? joined.root(nets[pins.indexOf(pin)]) : netNames.push(`${name}/${pin}`) - 1
    if (order.length) wanted.push({ type: cell, nets: order.map(netOf), ends: order.map((pin) => `${name}/${pin}`) })
  }
  for (const message of lacking) complain('lvs.pin', message)

  const partners = matchGates(wanted, found)
  const pins: { net: number; root: number; node: number; end: string }[] = []
  wanted.forEach(({ type, nets, ends }, at) => {
    if (partners[at] < 0)
      complain('lvs.missing', `the layout lacks ${ends[0].slice(0, ends[0].lastIndexOf('/'))}, a ${type}`)
    else
      found[partners[at]].nodes.forEach((node, pin) =>
        pins.push({ net: nets[pin], root: graph.root(node), node, end: ends[pin] }),
      )
  })
  const taken = new Set(partners)
  found.forEach(
    ({ type, nodes }, at) => taken.has(at) || complain('lvs.extra', `the netlist lacks this ${type}`, ...nodes),
  )
  for (const [net, own] of Map.groupBy(pins, (pin) => pin.net)) {
    const [main, ...others] = [...Map.groupBy(own, ({ root }) => root).values()].sort((a, b) => b.length - a.length)
    if (!others.length) continue
    const message = `open: ${netNames[net]} is in ${others.length + 1} pieces; ${listed(others.flat().map(({ end }) => end))} cut off from ${main[0].end}`
    complain(net < 2 ? 'supply.open' : 'lvs.open', message, ...others.map(([{ node }]) => node), main[0].node)
  }
  const names = new Map<number, string[]>()
  for (const [root, own] of Map.groupBy(pins, (pin) => pin.root)) {
    const nets = Map.groupBy(own, ({ net }) => net)
    names.set(
      root,
      [...nets.keys()].map((net) => netNames[net]),
    )
    if (nets.size > 1 && nets.keys().some((net) => net > 1))
      complain(
        'lvs.short',
        `short: ${listed(names.get(root)!)} are one net`,
        ...[...nets.values()].sort((a, b) => a.length - b.length).map(([{ node }]) => node),
      )
    else if (nets.size > 1 && !drawn.findings.some(({ rule }) => rule === 'supply.short'))
      complain('supply.short', `short: ${listed(names.get(root)!)} are one net`, own.at(-1)!.node)
  }
  return { findings, names }
}
