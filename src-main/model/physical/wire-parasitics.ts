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

/** Capacitors by the names of nets: to ground, or to another net. */
export type LumpedWires = [net: string, farads: number, other?: string][]

/** Without resistance. A net is named by its port if it has one, as in `netlistOf`. */
export function lumpedWires(design: Design, { nets, couplings }: WireParasitics): LumpedWires {
  const nameOf = (net: number): string => {
    const port =
      design.pinsOn(net).find((pin) => design.masterOf(pin).role === 'input') ??
      design.terminalsOn(net).find((pin) => design.masterOf(pin).role === 'output')
    return port === undefined ? design.netNames[net] : design.pinName(port)
  }
  const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0)
  const pairs = Map.groupBy(couplings, ({ net, otherNet }) => `${Math.min(net, otherNet)} ${Math.max(net, otherNet)}`)
  return [
    ...[...nets.values()].map(({ net, capacitances }): LumpedWires[number] => [nameOf(net), sum(capacitances)]),
    ...[...pairs.values()].map((own): LumpedWires[number] => [
      nameOf(own[0].net),
      sum(own.map(({ capacitance }) => capacitance)),
      nameOf(own[0].otherNet),
    ]),
  ]
}
