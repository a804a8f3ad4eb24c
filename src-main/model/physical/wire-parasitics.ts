/** The resistances and capacitances of a routed design, by the ids of its database. In ohms and farads. */
import type { Design } from '../design/database.ts'
import type { Extraction } from '../timing/wiring.ts'

/** A tree. */
export interface NetParasitics {
  net: number
  /** By node: to the substrate and the supplies, with the couplings that are too small to list. */
  capacitances: number[]
  resistors: [from: number, to: number, resistance: number][]
  /** They are the first nodes, in order. */
  terminals: [pin: number, node: number][]
  /** All its capacitance, and the part of that to other signals, listed or not. */
  total: number
  coupling: number
  /** Its wiring does not join all its pins. The pieces are tied together without resistance. */
  isOpen: boolean
}

export interface Coupling {
  net: number
  node: number
  otherNet: number
  otherNode: number
  capacitance: number
}

export interface WireParasitics {
  /** By net, for those that have pins. */
  nets: Map<number, NetParasitics>
  /** Each once. */
  couplings: Coupling[]
}

/** For the timer, to which coupling counts as if the other wire were still. */
export function extractionOf(design: Design, { nets, couplings }: WireParasitics, file = 'design.spef'): Extraction {
  const loads = new Map([...nets].map(([net, { capacitances }]) => [net, [...capacitances]]))
  for (const { net, node, otherNet, otherNode, capacitance } of couplings) {
    loads.get(net)![node] += capacitance
    loads.get(otherNet)![otherNode] += capacitance
  }
  const networks = [...nets.values()].map(({ net, resistors, terminals }) => ({
    net: design.netNames[net],
    capacitances: loads.get(net)!,
    resistors,
    terminals: terminals.map(([pin, node]): [string, number] => [design.pinName(pin), node]),
    line: 1,
  }))
  return { file, design: design.name, networks }
}
