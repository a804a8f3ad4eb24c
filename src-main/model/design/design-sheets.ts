/** What a schematic of a timed design holds: one module, a traced set of gates, or a map of a module that is too large. */
import type { DesignIndex, Module } from './design-index.ts'
import { finite, lastName, type GateMap, type Part, type PartPin } from './design-parts.ts'
import { constantNets } from './gate-netlist.ts'
import type { GateShape } from './gate-shape.ts'
import type { GateKind } from './timed-gates.ts'

/** More parts than this cannot be read on one sheet, nor laid out between two frames. */
export const mostParts = 400
const mostPins = 4 * mostParts
const mostTracedAtOnce = 12

/** Format 1 knows only the plain gates, by their `symbol`. */
export function kindShape({ shape, symbol, inverts, inputCount }: GateKind): GateShape | undefined {
  if (shape || symbol === 'box' || symbol === 'register' || symbol === 'port') return shape
  return { body: symbol, groups: Array.from({ length: inputCount }, (_, at) => [at]), negated: [], inverts }
}

export function gatePart(design: DesignIndex, gate: number): Part {
  const kind = design.kindOf(gate)
  const { path, name, slack, isFailing } = design.gateRow(gate)
  const type = kind.symbol !== 'port' ? 'gate' : kind.inputCount ? 'output' : 'input'
  return { path, name, type, of: kind.name, pins: design.pinsOf(gate), shape: kindShape(kind), slack, isFailing }
}

/** How many pins of each net the gates have, and the nets that they drive. */
function touched(design: DesignIndex, gates: number[]): { pins: Map<number, number>; driven: Set<number> } {
  const [pins, driven] = [new Map<number, number>(), new Set<number>()]
  for (const gate of gates)
    for (const outputs of [false, true])
      for (const net of design.netsOf(gate, outputs)) {
        if (net >= 0) pins.set(net, (pins.get(net) ?? 0) + 1)
        if (outputs) driven.add(net)
      }
  return { pins, driven }
}

/** The nets that cross a module's edge. */
function boundary(design: DesignIndex, module: Module): PartPin[] {
  const { pins, driven } = touched(design, design.gatesUnder(module))
  const ports = new Map(module.source?.ports.map(([name, net]) => [net, name]))
  const collator = new Intl.Collator('en', { numeric: true })
  return [...pins]
    .filter(
      ([net, count]) =>
        count < design.pinCount(net) && (ports.has(net) || !constantNets.includes(design.gates.netNames[net])),
    )
    .map(([net]) => {
      const name = design.gates.netNames[net]
      return { name: ports.get(net) ?? lastName(name), net: name, isOutput: driven.has(net) }
    })
    .sort((a, b) => +a.isOutput - +b.isOutput || collator.compare(a.name, b.name))
}

/** Nothing if it is too large. A block stays closed if its inside would not fit. */
export function moduleSheet(design: DesignIndex, path: string, expanded: string[]): Part[] | undefined {
  let [partRoom, pinRoom] = [mostParts, mostPins]
  const sheetOf = (module: Module, edge: PartPin[]): Part[] | undefined => {
    const size = module.gates.length + module.modules.length + edge.length
    if (size > partRoom) return undefined
    const edges = module.modules.map((inner) => boundary(design, inner))
    const pinCount = edges.reduce((sum, { length }) => sum + length, 0)
    if (pinCount > pinRoom) return undefined
    partRoom -= size
    pinRoom -= pinCount
    const ports = edge.map(({ name, net, isOutput }): Part => ({
      path: `${module.path}/:${net}`,
      name,
      type: isOutput ? 'output' : 'input',
      of: '',
      pins: [{ name: '', net, isOutput: !isOutput }],
    }))
    const blocks = module.modules.map((own, at): Part => {
      const { name, of = '', slack, isFailing } = design.moduleRow(own)
      const inner = expanded.includes(own.path) ? sheetOf(own, edges[at]) : undefined
      return { path: own.path, name, type: 'block', of, pins: edges[at], slack, isFailing, inner }
    })
    return [...ports, ...blocks, ...module.gates.map((gate) => gatePart(design, gate))]
  }
  const module = design.modules.get(path)
  return module ? sheetOf(module, path ? boundary(design, module) : []) : []
}

/** The gates of these names, wherever they lie in the hierarchy. */
export function tracedSheet(design: DesignIndex, paths: string[]): Part[] {
  const gates = [...new Set(paths.flatMap((path) => design.gateNamed(path) ?? []))].slice(-mostParts)
  const { pins } = touched(design, gates)
  return gates.map((gate) => {
    const part = gatePart(design, gate)
    const nets = [...design.netsOf(gate, false), ...design.netsOf(gate, true)]
    part.pins.forEach((pin, at) => (pin.leadsOn = pins.get(nets[at])! < design.pinCount(nets[at])))
    return { ...part, name: part.path }
  })
}

/** The next few gates that feed one, or that it feeds, the least slack first. `net` keeps to one of its pins. */
export function neighbours(
  design: DesignIndex,
  { path, forward, net, known }: { path: string; forward: boolean; net?: string; known: string[] },
): { paths: string[]; leftOut: number } {
  const gate = design.gateNamed(path)
  if (gate === undefined) return { paths: [], leftOut: 0 }
  const { names, netNames } = design.gates
  const shown = new Set(known)
  const nets = [...design.netsOf(gate, forward)].filter((own) => net === undefined || netNames[own] === net)
  const found = [...new Set(nets.flatMap((own) => design.gatesOn(own, !forward)))]
    .filter((other) => !shown.has(names[other]))
    .sort(design.bySlack)
  return {
    paths: found.slice(0, mostTracedAtOnce).map((other) => names[other]),
    leftOut: Math.max(0, found.length - mostTracedAtOnce),
  }
}

/** The most gates on a way from a register or a port. What lies on a loop, or behind one, counts only the rest. */
function logicDepths(design: DesignIndex): Int32Array {
  const { length } = design.gates.names
  const [depths, waiting] = [new Int32Array(length), new Int32Array(length)]
  const eachLoad = (gate: number, visit: (load: number) => void): void => {
    for (const net of design.netsOf(gate, true))
      for (const load of design.gatesOn(net, false)) if (design.kindOf(load).symbol !== 'register') visit(load)
  }
  const countInput = (load: number): number => waiting[load]++
  for (let gate = 0; gate < length; gate++) eachLoad(gate, countInput)
  const ready = [...waiting.keys()].filter((gate) => !waiting[gate])
  for (const gate of ready)
    eachLoad(gate, (load) => {
      depths[load] = Math.max(depths[load], depths[gate] + 1)
      if (!--waiting[load]) ready.push(load)
    })
  return depths
}

/** `tiles` has the gate on each tile, or -1. */
export function mapModule(design: DesignIndex, path: string): { map: GateMap; tiles: Int32Array } {
  const gates = design.gatesUnder(design.modules.get(path)!).filter((gate) => design.kindOf(gate).symbol !== 'port')
  const depths = logicDepths(design)
  const rows = Math.max(1, Math.ceil(Math.sqrt(gates.length)))
  const bands: number[][] = []
  for (const [, own] of [...Map.groupBy(gates, (gate) => depths[gate])].sort(([a], [b]) => a - b)) {
    // Depths with few gates share a band, or a deep design would be mostly empty.
    if (!bands.length || bands.at(-1)!.length + own.length > rows) bands.push(own)
    else bands[bands.length - 1] = bands.at(-1)!.concat(own)
  }
  const widths = bands.map(({ length }) => Math.ceil(length / rows))
  let columns = 0
  const starts = widths.map((width) => (columns += width + 1) - width - 1)
  const tiles = new Int32Array(columns * rows).fill(-1)
  bands.forEach((band, at) =>
    band.sort(design.bySlack).forEach((gate, rank) => {
      tiles[Math.floor(rank / widths[at]) * columns + starts[at] + (rank % widths[at])] = gate
    }),
  )
  const slack = new Float32Array(tiles).map((gate) => (gate < 0 ? NaN : (finite(design.gates.slack[gate]) ?? Infinity)))
  return { map: { columns, rows, slack, bands: starts, count: gates.length }, tiles }
}
