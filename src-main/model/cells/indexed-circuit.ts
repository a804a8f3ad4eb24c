/** A transistor circuit with numbered nets, as the switch-level and transient simulators take it. */
import type { Cell, Transistor } from './circuit.ts'

/** All ground and substrate ports are net 0, and all power and N-well ports are net 1. */
export const groundNet = 0
export const supplyNet = 1

export type IndexedTransistor = Transistor<number>

export interface IndexedPassive {
  nets: [number, number]
  value: number
}

export interface IndexedCircuit {
  nets: string[]
  /** Nets that ideal sources drive. */
  inputs: number[]
  /** Nets that carry a load. */
  outputs: number[]
  transistors: IndexedTransistor[]
  capacitors: IndexedPassive[]
  resistors: IndexedPassive[]
  /** With several supplies: each net's high level in volts, and those of the inputs that are the other supplies. */
  highs?: number[]
  rails?: number[]
}

/** One byte a net: bit 0 is its logic value, and the flags say what holds it there. With neither, the value is a guess. */
export type NetLevels = Uint8Array
/** A full-swing path joins the net to its rail, and nothing opposes it. */
export const drivenFlag = 2
/** The net floats, and its charge matters: it is a gate or an output. */
export const storedFlag = 4

export function indexCircuit(cell: Cell): IndexedCircuit {
  const nets = ['ground', 'supply']
  const numbers = new Map<string, number>()
  for (const { name, role } of cell.ports) {
    if (role === 'ground' || role === 'pwell') numbers.set(name, groundNet)
    if (role === 'power' || role === 'nwell') numbers.set(name, supplyNet)
  }
  const number = (name: string): number => {
    if (!numbers.has(name)) numbers.set(name, nets.push(name) - 1)
    return numbers.get(name)!
  }
  const inputs = cell.ports.filter(({ role }) => role === 'input').map(({ name }) => number(name))
  const outputs = cell.ports.filter(({ role }) => role === 'output' || role === 'inout').map(({ name }) => number(name))
  const wired = new Set([
    ...cell.transistors.flatMap(({ drain, source }) => [drain, source]),
    ...cell.resistors.flatMap(({ nets }) => nets),
  ])
  const transistors = cell.transistors.map((transistor) => {
    const { drain, gate, source, bulk, polarity } = transistor
    // A well that is no port and has no wire is tied by the row's tap cells.
    if (!numbers.has(bulk) && !wired.has(bulk)) numbers.set(bulk, polarity === 'n' ? groundNet : supplyNet)
    return { ...transistor, drain: number(drain), gate: number(gate), source: number(source), bulk: number(bulk) }
  })
  const passives = (list: Cell['capacitors']): IndexedPassive[] =>
    list
      .map(({ nets: [a, b], value }): IndexedPassive => ({ nets: [number(a), number(b)], value }))
      .filter(({ nets: [a, b], value }) => a !== b && value !== 0)
  return {
    nets,
    inputs,
    outputs,
    transistors,
    resistors: passives(cell.resistors),
    capacitors: passives(cell.capacitors),
  }
}
