/**
 * A circuit in the elements of GM (van Lieshout and van Ginneken, 1987). A gate is a signal with a column. A path is a
 * chain of transistors between two gates, whose inner nodes need none; it is placed as a whole.
 */
import { portWithRole, type Cell, type Polarity, type Transistor } from '../../../model/cells/circuit.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { GateArray } from '../../../model/cells/gate-array.ts'
import type { Side } from '../blocks/block-canvas.ts'

/** An end that the power line over its row feeds, or one that runs to the side of the block. */
export type End = number | 'supply' | 'left' | 'right'

export interface Path {
  ends: [End, End]
  transistors: Transistor[]
  /** Of each transistor. */
  controls: number[]
  /** Every gate that it touches, once. */
  gates: number[]
  /** Paths of one kind can share a band. A wire to a pin has none. */
  kind?: string
}

export interface MatrixStructure {
  /** By gate. */
  nets: string[]
  paths: Path[]
  /** The supply and bulk gates. They have the outer columns, from top to bottom. */
  outer: Record<'left' | 'right', number[]>
  supplies: Partial<Record<Polarity, number>>
  pins: Map<number, Side>
}

const kindOf = ({ device, bulk }: Transistor): string => `${device} ${bulk}`

export function matrixStructure(cell: Cell, pinSides: Record<string, Side>): MatrixStructure {
  const { transistors, ports } = cell
  const channels = Map.groupBy(
    transistors.flatMap((own) => [
      { net: own.source, own },
      { net: own.drain, own },
    ]),
    ({ net }) => net,
  )
  const isInner = (net: string): boolean => {
    const [one, other, third] = channels.get(net)!
    return !!other && !third && one.own !== other.own && kindOf(one.own) === kindOf(other.own)
  }
  const nets = [
    ...new Set([
      ...ports.map(({ name }) => name),
      ...transistors.flatMap(({ gate, bulk }) => [gate, bulk]),
      ...[...channels.keys()].filter((net) => !isInner(net)),
    ]),
  ]
  const gateOf = new Map(nets.map((net, gate) => [net, gate]))
  const supplies = {
    n: gateOf.get(portWithRole(cell, 'ground') ?? ''),
    p: gateOf.get(portWithRole(cell, 'power') ?? ''),
  }
  const paths: Path[] = []
  const addPath = (ends: [End, End], chain: Transistor[]): void => {
    const controls = chain.map(({ gate }) => gateOf.get(gate)!)
    const gates = [...new Set([...ends.filter((end) => typeof end === 'number'), ...controls])]
    paths.push({ ends, transistors: chain, controls, gates, kind: chain[0] && kindOf(chain[0]) })
  }
  const left = new Set(transistors)
  const walkFrom = (start: string): void => {
    for (const { own } of channels.get(start) ?? []) {
      const chain: Transistor[] = []
      let net = start
      for (let next = own; left.delete(next);) {
        chain.push(next)
        net = next.source === net ? next.drain : next.source
        if (!gateOf.has(net)) next = channels.get(net)!.find((other) => other.own !== next)!.own
      }
      const end = (name: string): End => (gateOf.get(name) === supplies[own.polarity] ? 'supply' : gateOf.get(name)!)
      if (chain.length) addPath([end(start), end(net)], chain)
    }
  }
  nets.forEach(walkFrom)
  // A ring of inner nodes has no gate to start from.
  for (const { source } of left) {
    gateOf.set(source, nets.push(source) - 1)
    walkFrom(source)
  }

  const pins = new Map<number, Side>()
  for (const [name, side] of Object.entries(pinSides)) {
    const port = ports.find((own) => own.name.toLowerCase() === name.toLowerCase())
    if (!port)
      throw new InputError('matrix.unknown-pin', `it has no port ${name}`, {
        cell: cell.name,
        hint: `Its ports are ${ports.map((own) => own.name).join(', ')}`,
      })
    pins.set(gateOf.get(port.name)!, side)
    if (side === 'left' || side === 'right') addPath([gateOf.get(port.name)!, side], [])
  }
  const outerOf = (polarity: Polarity): number[] => [
    ...new Set(
      [
        ...transistors.filter((own) => own.polarity === polarity).map(({ bulk }) => gateOf.get(bulk)!),
        supplies[polarity] ?? [],
      ].flat(),
    ),
  ]
  const low = outerOf('n')
  return {
    nets,
    paths,
    outer: {
      left: low,
      right: outerOf('p')
        .filter((gate) => !low.includes(gate))
        .reverse(),
    },
    supplies,
    pins,
  }
}

/** The gates that may move, and a net for each path. */
export function matrixArray({ nets, paths, outer }: MatrixStructure): { array: GateArray; gates: number[] } {
  const gates = [...nets.keys()].filter((gate) => !outer.left.includes(gate) && !outer.right.includes(gate))
  return {
    gates,
    array: {
      gates: gates.map((gate) => [...paths.keys()].filter((at) => paths[at].gates.includes(gate))),
      netCount: paths.length,
    },
  }
}
