/** Lists of a timed design's instances, and the cone around one. */
import type { DesignIndex } from './design-index.ts'
import { finite } from './design-parts.ts'
import type { GateKind, TimedGates } from './timed-gates.ts'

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
export function coneAround(index: DesignIndex, path: string, depth: number): Cone {
  const { names, slack } = index.gates
  const { bySlack } = index
  const root = names.includes(path)
    ? names.indexOf(path)
    : [...names.keys()].filter((gate) => names[gate].startsWith(`${path}/`)).sort(bySlack)[0]
  if (root === undefined) return { gates: [], leftOut: 0 }
  const columnOf = new Map([[root, 0]])
  let leftOut = 0
  for (const sign of [-1, 1])
    for (let column = sign, front = [root]; Math.abs(column) <= depth && front.length; column += sign) {
      const reached = front.flatMap((gate) =>
        [...index.netsOf(gate, sign > 0)].flatMap((net) => index.gatesOn(net, sign < 0)),
      )
      const next = [...new Set(reached)].filter((gate) => !columnOf.has(gate))
      leftOut += Math.max(0, next.length - mostInColumn)
      const kept = next.sort(bySlack).slice(0, mostInColumn)
      for (const gate of kept) columnOf.set(gate, column)
      front = kept.filter((gate) => index.kindOf(gate).symbol !== 'register')
    }
  const gates = [...columnOf].map(([gate, column]) => ({
    name: names[gate],
    kind: index.kindOf(gate),
    nets: index.pinsOf(gate).map(({ net }) => net),
    slack: finite(slack[gate]),
    column,
  }))
  return { gates, leftOut }
}
