/** A flat, timed netlist as the project keeps it, and the small parts of it that the window asks for. */
import { finite } from './design-parts.ts'
import type { SourcePlace } from '../diagnostics.ts'
import type { GateShape } from './gate-shape.ts'

export interface GateKind {
  name: string
  area: number
  /** Inputs first. */
  pins: string[]
  inputCount: number
  symbol: 'and' | 'or' | 'xor' | 'buffer' | 'box' | 'register' | 'port'
  inverts: boolean
  /** A fuller symbol, where there is one. */
  shape?: GateShape
  clockPins?: number[]
  /** The cells with the same pins and function, the smallest first. Only a design that can be resized has them. */
  sizes?: { name: string; area: number }[]
}

export interface ModuleInstance {
  path: string
  /** Of its module. */
  name: string
  ports: [name: string, net: number][]
  place?: SourcePlace
}

export interface TimedGates {
  kinds: GateKind[]
  /** By gate. A name is a path, and a slack is in ns. */
  names: string[]
  kindOf: Int32Array
  slack: Float32Array
  firstPin: Int32Array
  /** Negative for an open pin. */
  pinNet: Int32Array
  netNames: string[]
  modules?: ModuleInstance[]
  /** By gate: an index of `files`, and the line there, or 0. */
  places?: { files: string[]; fileOf: Int32Array; lines: Int32Array }
  /** The cell that the source has for each gate that was resized. */
  originals?: [gate: number, cell: string][]
}

export interface InstanceRow {
  name: string
  /** A module's instance has none. */
  cell?: string
  gates: number
  area: number
  slack?: number
}

export interface ConeGate {
  name: string
  kind: GateKind
  nets: (string | undefined)[]
  slack?: number
  /** Negative in the fan-in, and positive in the fan-out. */
  column: number
}

export interface Cone {
  gates: ConeGate[]
  leftOut: number
}

const mostRows = 5000
const mostInColumn = 12

/** The instances directly under `prefix`, or with `search` those at any depth; the least slack first. */
export function instancesUnder(design: TimedGates, prefix: string, search = ''): InstanceRow[] {
  const rows = new Map<string, Required<Omit<InstanceRow, 'cell'>> & InstanceRow>()
  const wanted = search.toLowerCase()
  design.names.forEach((path, gate) => {
    const kind = design.kinds[design.kindOf[gate]]
    if (kind.symbol === 'port' || !path.startsWith(prefix) || (wanted && !path.toLowerCase().includes(wanted))) return
    const end = wanted ? -1 : path.indexOf('/', prefix.length)
    const name = path.slice(prefix.length, end < 0 ? undefined : end)
    const row = rows.get(name) ?? { name, cell: end < 0 ? kind.name : undefined, gates: 0, area: 0, slack: Infinity }
    row.gates++
    row.area += kind.area
    row.slack = Math.min(row.slack, design.slack[gate])
    rows.set(name, row)
  })
  return [...rows.values()]
    .sort((a, b) => +!!a.cell - +!!b.cell || a.slack - b.slack || 0)
    .slice(0, mostRows)
    .map((row) => ({ ...row, slack: finite(row.slack) }))
}

/** Around a gate, or around the gate with the least slack under a module's instance. It stops at registers. */
export function coneAround(design: TimedGates, path: string, depth: number): Cone {
  const { names, kinds, kindOf, firstPin, pinNet, slack } = design
  const bySlack = (a: number, b: number): number => slack[a] - slack[b] || 0
  const netsOf = (gate: number, outputs: boolean): Int32Array => {
    const { pins, inputCount } = kinds[kindOf[gate]]
    const split = firstPin[gate] + inputCount
    return outputs ? pinNet.subarray(split, firstPin[gate] + pins.length) : pinNet.subarray(firstPin[gate], split)
  }
  const root = names.includes(path)
    ? names.indexOf(path)
    : [...names.keys()].filter((gate) => names[gate].startsWith(`${path}/`)).sort(bySlack)[0]
  if (root === undefined) return { gates: [], leftOut: 0 }
  const columnOf = new Map([[root, 0]])
  let leftOut = 0
  for (const sign of [-1, 1])
    for (let column = sign, front = [root]; Math.abs(column) <= depth && front.length; column += sign) {
      const nets = new Set(front.flatMap((gate) => [...netsOf(gate, sign > 0)]).filter((net) => net >= 0))
      const next: number[] = []
      for (let gate = 0; gate < names.length; gate++)
        if (netsOf(gate, sign < 0).some((net) => nets.has(net)) && !columnOf.has(gate)) next.push(gate)
      leftOut += Math.max(0, next.length - mostInColumn)
      const kept = next.sort(bySlack).slice(0, mostInColumn)
      for (const gate of kept) columnOf.set(gate, column)
      front = kept.filter((gate) => kinds[kindOf[gate]].symbol !== 'register')
    }
  const gates = [...columnOf].map(([gate, column]) => ({
    name: names[gate],
    kind: kinds[kindOf[gate]],
    nets: [...netsOf(gate, false), ...netsOf(gate, true)].map((net) => design.netNames[net]),
    slack: finite(slack[gate]),
    column,
  }))
  return { gates, leftOut }
}
