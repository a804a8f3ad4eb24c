/** A cell as a flat transistor circuit. Sizes are integer nanometres; all else is in SI units. */
import type { SourcePlace } from '../diagnostics.ts'

export type Polarity = 'n' | 'p'
export const polarities: readonly Polarity[] = ['n', 'p']

/** `nwell` and `pwell` are ports that reach bulk terminals only, such as VPB and VNB. */
export type PortRole = 'input' | 'output' | 'inout' | 'power' | 'ground' | 'nwell' | 'pwell'

export interface Port {
  name: string
  role: PortRole
}

/** Area in m² and perimeter in m of a source or drain. */
export interface Junction {
  area: number
  perimeter: number
}

export interface Transistor<Net = string> {
  name: string
  polarity: Polarity
  /** The `name` of a technology device, or the netlist's own model name where no technology applies. */
  device: string
  drain: Net
  gate: Net
  source: Net
  bulk: Net
  /** Of one finger: `m=` and `nf=` are expanded into separate transistors. */
  width: number
  length: number
  /** Of a FinFET. Its `width` is then nominal. */
  fins?: number
  drainJunction?: Junction
  sourceJunction?: Junction
  /** What else its line gives the model, such as `sa` and `nrd`: for one finger, with lengths in metres. */
  parameters?: Record<string, number>
  place?: SourcePlace
}

/** A capacitor in farads or a resistor in ohms. */
export interface Passive {
  name: string
  nets: [string, string]
  value: number
}

export interface Cell {
  name: string
  ports: Port[]
  transistors: Transistor[]
  capacitors: Passive[]
  resistors: Passive[]
  place?: SourcePlace
}

export function isSignal(port: Port): boolean {
  return port.role === 'input' || port.role === 'output' || port.role === 'inout'
}

export function portWithRole(cell: Cell, role: PortRole): string | undefined {
  return cell.ports.find((port) => port.role === role)?.name
}

/** The names of its power and ground ports. */
export function supplyNames({ ports }: Cell): string[] {
  return ports.filter(({ role }) => role === 'power' || role === 'ground').map(({ name }) => name)
}

/** The net of each node that resistors of up to `largest` ohms join to it: its port, or else its shortest name. */
export function netsOfNodes({ ports, resistors }: Cell, largest = Infinity): Map<string, string> {
  const nets = new Map<string, string>()
  const netOf = (node: string): string => {
    while (nets.has(node)) node = nets.get(node)!
    return node
  }
  const rank = (name: string): number => (ports.some((port) => port.name === name) ? 0 : name.length)
  for (const { nets: ends, value } of resistors) {
    const [kept, joined] = ends.map(netOf).sort((a, b) => rank(a) - rank(b))
    if (value <= largest && kept !== joined && rank(joined)) nets.set(joined, kept)
  }
  return new Map([...nets.keys()].map((node) => [node, netOf(node)]))
}

/** The same device on other nets. */
export function transistorOn<From, To>(own: Transistor<From>, net: (from: From) => To): Transistor<To> {
  return { ...own, drain: net(own.drain), gate: net(own.gate), source: net(own.source), bulk: net(own.bulk) }
}

export const passiveOn = (own: Passive, net: (name: string) => string): Passive => ({
  ...own,
  nets: [net(own.nets[0]), net(own.nets[1])],
})

/** With resistors of up to `largest` ohms taken for wires. One between two ports stays. */
export function withoutResistance(cell: Cell, largest = Infinity): Cell {
  const nets = netsOfNodes(cell, largest)
  const net = (node: string): string => nets.get(node) ?? node
  const passives = (list: Passive[]): Passive[] =>
    list.map((own) => passiveOn(own, net)).filter(({ nets: [a, b] }) => a !== b)
  const transistors = cell.transistors.map((own) => transistorOn(own, net))
  return { ...cell, transistors, resistors: passives(cell.resistors), capacitors: passives(cell.capacitors) }
}

/** The transistors of an extracted cell alone: no junctions, capacitors or resistors. */
export function withoutParasitics(extracted: Cell): Cell {
  const cell = withoutResistance(extracted)
  const transistors = cell.transistors.map((own) => ({ ...own, drainJunction: undefined, sourceJunction: undefined }))
  return { ...cell, transistors, capacitors: [] }
}
