/** A cell as a flat transistor circuit. Sizes are integer nanometres; all else is in SI units. */
import type { SourcePlace } from './diagnostics.ts'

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

export interface Transistor {
  name: string
  polarity: Polarity
  /** The `name` of a technology device, or the netlist's own model name where no technology applies. */
  device: string
  drain: string
  gate: string
  source: string
  bulk: string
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

/** The transistors alone: no junctions and no capacitors. */
export function withoutParasitics(cell: Cell): Cell {
  const transistors = cell.transistors.map((own) => ({ ...own, drainJunction: undefined, sourceJunction: undefined }))
  return { ...cell, transistors, capacitors: [] }
}
