/** Collects instances of generated cells, and beside them an AIG of what each net is at the end of evaluation. */
import { Aig } from '../../../model/logic/aig.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { CustomLogic } from '../../../model/logic/custom-logic.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { GateBuilder } from '../../cells/networks/gate-builder.ts'
import type { Network } from '../../cells/networks/switch-network.ts'

export interface BuiltLogic {
  logic: CustomLogic
  /** Made from the instances alone, so that it can be proved against the source. */
  aig: Aig
  /** By net, its literal in `aig`. */
  literals: number[]
}

export class LogicBuilder {
  readonly aig: Aig
  readonly clock: number
  readonly technology: Technology
  /** By net. */
  readonly literals: number[] = []
  readonly logic: CustomLogic
  private readonly cellNumbers = new Map<string, number>()
  private readonly complements = new Map<number, number>()

  constructor(inputs: number, technology: Technology) {
    this.aig = new Aig(inputs)
    this.technology = technology
    this.logic = { cells: [], instances: [], inputs, netCount: 0, outputs: [], rest: [], clockNets: [inputs] }
    for (let input = 0; input < inputs; input++) this.net(this.aig.input(input), -1)
    this.clock = this.net(1, 0)
  }

  net(literal: number, rest: number): number {
    this.literals.push(literal)
    this.logic.rest.push(rest)
    return this.logic.netCount++
  }

  /** The name must say all there is to say about the cell: `make` is called once for each. */
  place(name: string, make: (name: string) => Cell, pins: Record<string, number>): void {
    if (!this.cellNumbers.has(name)) this.cellNumbers.set(name, this.logic.cells.push(make(name)) - 1)
    this.logic.instances.push({ cell: this.cellNumbers.get(name)!, pins })
  }

  /** A static inverter on the net. */
  invert(input: number, strength = 1): number {
    const rest = this.logic.rest[input]
    const output = this.net(this.literals[input] ^ 1, rest < 0 ? rest : 1 - rest)
    const make = (name: string): Cell => {
      const gate = new GateBuilder(this.technology, ['A', 'Y'])
      gate.inverter('A', 'Y', { n: strength, p: strength })
      return gate.cell(name, ['A'], ['Y'])
    }
    this.place(`static_inv_${strength}`, make, { A: input, Y: output })
    return output
  }

  /** An input's net, or the one inverter on it. */
  input(index: number, inverted: boolean): number {
    if (inverted && !this.complements.has(index)) this.complements.set(index, this.invert(index))
    return inverted ? this.complements.get(index)! : index
  }

  constant(level: boolean): number {
    const output = this.net(Number(level), -1)
    const make = (name: string): Cell => {
      const gate = new GateBuilder(this.technology, ['Y'])
      gate.transistor('p', 'bias', level ? 'Y' : 'bias', gate.power, 1)
      gate.transistor('n', 'bias', level ? 'bias' : 'Y', gate.ground, 1)
      return gate.cell(name, [], ['Y'])
    }
    this.place(level ? 'static_one' : 'static_zero', make, { Y: output })
    return output
  }

  /** When each node of a switch network is joined to `from`; `gateOf` gives the net of a label. */
  conducting(network: Network, from: number, gateOf: (label: number) => number): number[] {
    const { aig, literals } = this
    const reached: number[] = []
    const walk = (node: number, condition: number, path: number[]): void => {
      reached[node] = aig.or(reached[node] ?? 0, condition)
      for (const link of network) {
        const next = link.from === node ? link.to : link.to === node ? link.from : node
        const closed = path.includes(next) ? 0 : aig.and(condition, literals[gateOf(link.label)])
        if (closed) walk(next, closed, [...path, next])
      }
    }
    walk(from, 1, [from])
    return reached
  }

  /** A port needs a net of its own, so an input or another output reaches it through two inverters. */
  addOutput(net: number, isPort: boolean): void {
    const { outputs, inputs } = this.logic
    const own = isPort && (net < inputs || outputs.includes(net)) ? this.invert(this.invert(net)) : net
    outputs.push(own)
    this.aig.outputs.push(this.literals[own])
  }

  finish(): BuiltLogic {
    return { logic: this.logic, aig: this.aig, literals: this.literals }
  }
}

/** The strength of a gate with this many loads. */
export const driveFor = (fanout: number): number => (fanout <= 6 ? 1 : fanout <= 16 ? 2 : 4)

/** A, B, C and so on, without the letters that name clocks and outputs. */
export function pinName(index: number): string {
  return index < 23 ? String.fromCharCode(65 + index) : `A${index}`
}
