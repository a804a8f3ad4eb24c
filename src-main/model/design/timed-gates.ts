/** A flat, timed netlist as a project stores it: the design database's connections, with slacks and symbols. */
import type { SourcePlace } from '../diagnostics.ts'
import { Design, none, type Master } from './database.ts'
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

/** Instances, pins and nets have the ids that they were stored with. */
export function restoreDesign(name: string, { kinds, kindOf, names, firstPin, pinNet, netNames }: TimedGates): Design {
  const design = new Design(name)
  netNames.forEach((own, net) => (net < design.netCount ? (design.netNames[net] = own) : design.addNet(own)))
  const masters = kinds.map(({ name: cell, area, pins, inputCount, symbol }): Master => ({
    name: cell,
    role: symbol !== 'port' ? 'gate' : inputCount ? 'output' : 'input',
    area,
    pins: pins.map((pin, at) => ({ name: pin, drives: at >= inputCount })),
    inputCount,
    otherPins: [],
  }))
  names.forEach((own, gate) => design.addInstance(own, masters[kindOf[gate]]))
  // The last pin that is connected comes first on its net.
  for (let pin = design.pinCount - 1; pin >= 0; pin--) {
    const gate = design.pinInstance[pin]
    design.connect(pin, Math.max(none, pinNet[firstPin[gate] + pin - design.firstPin[gate]]))
  }
  return design
}
