/** A cell after folding, with numbered nets: what the placer and the router work on. */
import type { Cell, Polarity, Port } from '../../../model/cells/circuit.ts'
import { isSignal } from '../../../model/cells/circuit.ts'

/** One gate finger as it will be drawn. */
export interface Leg {
  /** Its own name in the netlist as drawn, and that of the transistor that it is part of. */
  name: string
  transistor: string
  polarity: Polarity
  device: string
  gate: number
  source: number
  drain: number
  width: number
  length: number
}

export interface FoldedCell {
  name: string
  nets: string[]
  ports: Port[]
  legs: Leg[]
  power: number
  ground: number
}

/** Numbers the nets in order of first use, supplies first. */
export function numberNets(cell: Cell, ground: string, power: string): string[] {
  const terminals = cell.transistors.flatMap(({ gate, source, drain }) => [gate, source, drain])
  return [...new Set([ground, power, ...cell.ports.filter(isSignal).map((port) => port.name), ...terminals])]
}

/** For each net, whether it only joins two legs in series, so that shared diffusion is all the wiring it needs. */
export function seriesNets(cell: FoldedCell): Uint8Array {
  const ends = new Int32Array(cell.nets.length)
  const series = new Uint8Array(cell.nets.length).fill(1)
  for (const leg of cell.legs) {
    ends[leg.source]++
    ends[leg.drain]++
    series[leg.gate] = 0
  }
  const ports = new Set(cell.ports.map((port) => port.name))
  return series.map((flag, net) => (flag && ends[net] === 2 && !ports.has(cell.nets[net]) ? 1 : 0))
}
