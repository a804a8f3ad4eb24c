/** Collects the transistors of a generated gate, sized by logical effort in multiples of a unit inverter's. */
import type { Cell, Polarity, Port, Transistor } from '../../../model/cells/circuit.ts'
import type { Device, Technology } from '../../../model/technology/technology.ts'
import type { Literal } from './switch-function.ts'
import { stackThrough, type Network } from './switch-network.ts'
import { unitInverter, type UnitInverter } from './unit-inverter.ts'

export class GateBuilder {
  readonly power: string
  readonly ground: string
  readonly transistors: Transistor[] = []
  private readonly technology: Technology
  private readonly unit: UnitInverter
  private readonly taken: Set<string>

  constructor(technology: Technology, ports: string[]) {
    this.technology = technology
    this.unit = unitInverter(technology)
    this.power = technology.template.ports.power
    this.ground = technology.template.ports.ground
    this.taken = new Set([...ports, ...Object.values(technology.template.ports)].map((name) => name.toLowerCase()))
  }

  /** A net name that is not in use. */
  net(wanted: string): string {
    let name = wanted
    for (let count = 1; this.taken.has(name.toLowerCase()); count++) name = `${wanted}${count}`
    this.taken.add(name.toLowerCase())
    return name
  }

  /** A strength below the narrowest device's is made with a longer channel. */
  transistor(polarity: Polarity, gate: string, drain: string, source: string, strength: number): void {
    const { grid, template } = this.technology
    const device = this.device(polarity)
    const [low, high] = template.diffusion[polarity]
    const onGrid = (length: number): number => Math.round(length / (2 * grid)) * 2 * grid
    const [wanted, narrowest] = [onGrid(strength * this.unit.width[polarity]), this.unit.narrowest[polarity]]
    // Between one full leg and two of the narrowest there is no folding.
    const width = wanted > high - low && wanted < 2 * narrowest ? high - low : Math.max(wanted, narrowest)
    const length = wanted < 0.6 * narrowest ? onGrid((device.minLength * narrowest) / wanted) : device.minLength
    const bulk = polarity === 'n' ? template.ports.pwell : template.ports.nwell
    this.transistors.push({
      name: `M${this.transistors.length}`,
      polarity,
      device: device.name,
      drain,
      gate,
      source,
      bulk,
      width,
      length,
    })
  }

  inverter(input: string, output: string, strength: Record<Polarity, number> = { n: 1, p: 1 }): string {
    this.transistor('p', input, output, this.power, strength.p)
    this.transistor('n', input, output, this.ground, strength.n)
    return output
  }

  /**
   * A network between two nets. By logical effort, each switch is as wide as the longest stack through it is high;
   * `strengthOf` can say otherwise. Returns the nets of its nodes.
   */
  plane(
    polarity: Polarity,
    network: Network,
    top: string,
    rail: string,
    gateOf: (literal: Literal) => string,
    strengthOf = (stack: number): number => stack,
  ): string[] {
    const nets = [top, rail]
    const netOf = (node: number): string => (nets[node] ??= this.net(`${polarity}${node - 1}`))
    stackThrough(network).forEach((stack, at) => {
      const { from, to, label } = network[at]
      this.transistor(polarity, gateOf(label), netOf(from), netOf(to), strengthOf(Math.max(1, stack)))
    })
    return nets
  }

  /** Inputs that no transistor uses are left out. */
  cell(name: string, inputs: string[], outputs: string[]): Cell {
    const { ports: supplies } = this.technology.template
    const ports: Port[] = [
      ...inputs
        .filter((input) => this.transistors.some(({ gate }) => gate === input))
        .map((input): Port => ({ name: input, role: 'input' })),
      ...(['ground', 'pwell', 'nwell', 'power'] as const).map((role) => ({ name: supplies[role], role })),
      ...outputs.map((output): Port => ({ name: output, role: 'output' })),
    ]
    return { name, ports, transistors: this.transistors, capacitors: [], resistors: [] }
  }

  private device(polarity: Polarity): Device {
    return this.technology.devices.find((device) => device.polarity === polarity)!
  }
}
