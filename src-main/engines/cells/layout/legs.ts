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

/** For each net that is diffusion alone, with no gate and no port, its number of sources and drains. Others have 0. */
export function bareEnds({ nets, legs, ports }: FoldedCell): Int32Array {
  const ends = new Int32Array(nets.length)
  for (const { source, drain } of legs) for (const net of [source, drain]) ends[net]++
  for (const { gate } of legs) ends[gate] = 0
  return ends.map((count, net) => (ports.some(({ name }) => name === nets[net]) ? 0 : count))
}

/** For each net, whether it only joins two legs in series, so that shared diffusion is all the wiring it needs. */
export const seriesNets = (cell: FoldedCell): Uint8Array => Uint8Array.from(bareEnds(cell), (ends) => +(ends === 2))
