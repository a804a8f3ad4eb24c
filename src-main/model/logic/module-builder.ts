/** Makes a logic module from named nets and their drivers, given in any order. Names loops and faulty nets. */
import { Aig } from './aig.ts'
import {
  NameScope,
  registerControls,
  type LogicModule,
  type ModuleInstance,
  type Register,
  type RegisterControl,
} from './logic-design.ts'
import { InputError, type SourcePlace } from '../diagnostics.ts'
import { bitNames, constantNets, type Attributes, type Port } from '../design/gate-netlist.ts'

export type BuildLogic = (aig: Aig, fanins: number[]) => number

interface Driver {
  fanins: number[]
  build?: BuildLogic
}

type PendingRegister = Omit<Register, RegisterControl> & Partial<Record<RegisterControl, number>> & { state: number }

interface PendingInstance extends Omit<ModuleInstance, 'firstInput' | 'firstOutput'> {
  inputs: number[]
  outputs: number[]
}

const source: Driver = { fanins: [] }
const unbuilt = -1
const building = -2

/** The module between the two halves of a net that must be kept. */
export const keptNetModule: LogicModule = {
  name: '$keep',
  ports: [
    { name: 'A', direction: 'input' },
    { name: 'Y', direction: 'output' },
  ],
  inputs: ['A'],
  outputs: ['Y'],
  registers: [],
  instances: [],
  logic: { inputCount: 1, fanins: new Int32Array(4), outputs: Int32Array.of(2) },
  standsFor: 'net',
}

/** Nets are numbers. 0 and 1 are the constants. */
export class ModuleBuilder {
  attributes: Attributes | undefined
  private readonly name: string
  private readonly place: SourcePlace
  private readonly netsByName = new Map<string, number>()
  private readonly names: (string | undefined)[] = [...constantNets]
  private readonly drivers: (Driver | undefined)[] = [0, 1].map((value) => ({ fanins: [], build: () => value }))
  /** Of the driver, or else of the first mention. */
  private readonly lines: number[] = [0, 0]
  private readonly ports: Port[] = []
  private readonly portNets = { input: [] as number[], output: [] as number[] }
  private readonly registers: PendingRegister[] = []
  private readonly instances: PendingInstance[] = []
  private readonly kept = new Map<number, Attributes | undefined>()

  constructor(name: string, place: SourcePlace) {
    this.name = name
    this.place = place
  }

  /** Without a name, a new net. */
  net(name?: string, line = 0): number {
    const known = name === undefined ? undefined : this.netsByName.get(name)
    if (known !== undefined) return known
    if (name !== undefined) this.netsByName.set(name, this.names.length)
    this.drivers.push(undefined)
    this.lines.push(line)
    return this.names.push(name) - 1
  }

  /** Notes where a net is used, for messages. Returns the net. */
  mention(net: number, line = 0): number {
    this.lines[net] ||= line
    return net
  }

  isDriven(net: number): boolean {
    return !!this.drivers[net]
  }

  port(port: Port, line = 0, nets: number[] = bitNames(port).map((bit) => this.net(bit, line))): void {
    const { name, direction, range } = port
    if (direction === 'inout')
      throw new InputError('design.inout', `port ${name} is an inout, which two-valued logic cannot express`, {
        place: this.at(line),
        hint: 'Split it into an input, an output and an enable',
      })
    this.ports.push({ name, direction, ...(range && { range }) })
    for (const net of nets) {
      this.portNets[direction].push(net)
      if (direction === 'input') this.setDriver(net, source, line)
    }
  }

  /** Returns the net. */
  drive(net: number, fanins: number[], build: BuildLogic, line = 0): number {
    this.setDriver(net, { fanins, build }, line)
    return net
  }

  alias(net: number, from: number, line = 0): void {
    this.drive(net, [from], (_, [literal]) => literal, line)
  }

  /** A new net that is the complement of this one. */
  inverted(net: number): number {
    return this.drive(this.net(), [net], (_, [literal]) => literal ^ 1)
  }

  /** Its controls are nets here. */
  register(state: number, register: Omit<Register, 'name'> & { name?: string }): void {
    this.setDriver(state, source, register.line ?? 0)
    this.registers.push({ ...register, name: register.name ?? this.names[state] ?? `$register${state}`, state })
  }

  /** `netOf` gives the net on a bit of the module's ports, if there is one. An open input is an undriven net. */
  instance(
    instance: Pick<ModuleInstance, 'name' | 'line' | 'attributes'>,
    module: LogicModule,
    netOf: (pin: string) => number | undefined,
  ): void {
    const { name, line } = instance
    const loads = Aig.from(module.logic).fanoutCounts()
    const inputs = module.inputs.map((pin, at) => netOf(pin) ?? (loads[at + 1] ? this.net(`${name}.${pin}`, line) : 0))
    const outputs = module.outputs.map((pin) => netOf(pin) ?? this.net())
    for (const net of outputs) this.setDriver(net, source, line ?? 0)
    this.instances.push({ ...instance, cell: module.name, inputs, outputs })
  }

  /** The net will be in the result, and its loads will be driven from it. */
  keep(net: number, attributes?: Attributes): void {
    if (!this.portNets.input.includes(net) && !this.portNets.output.includes(net)) this.kept.set(net, attributes)
  }

  finish(): LogicModule {
    for (const net of this.kept.keys()) if (this.drivers[net]?.build) this.split(net)
    const sources = [...this.portNets.input, ...this.registers.map(({ state }) => state)]
    const sinks = [...this.portNets.output]
    const scope = new NameScope()
    const registers = this.registers.map((pending) => {
      const { name, kind, initial, line, attributes } = pending
      const register = { name: scope.claim(name), kind, initial, line, attributes } as Register
      for (const control of registerControls)
        if (pending[control] !== undefined) register[control] = sinks.push(pending[control]) - 1
      return register
    })
    const instances = this.instances.map(({ inputs, outputs, ...instance }) => {
      const placed = { ...instance, firstInput: sources.length, firstOutput: sinks.length }
      for (const net of outputs) sources.push(net)
      for (const net of inputs) sinks.push(net)
      return placed
    })
    const aig = new Aig(sources.length, this.names.length)
    const literals = new Int32Array(this.names.length).fill(unbuilt)
    sources.forEach((net, index) => (literals[net] = aig.input(index)))
    aig.outputs = sinks.map((net) => this.build(net, aig, literals))
    const named = [...this.netsByName].filter(([, net]) => literals[net] >= 0)
    const bits = (direction: string): string[] =>
      this.ports.filter((port) => port.direction === direction).flatMap(bitNames)
    return {
      name: this.name,
      place: this.place,
      ports: this.ports,
      inputs: bits('input'),
      outputs: bits('output'),
      registers,
      instances,
      logic: aig.toData(),
      signals: {
        names: named.map(([name]) => name),
        literals: Int32Array.from(named, ([, net]) => literals[net]),
        lines: Int32Array.from(named, ([, net]) => this.lines[net]),
      },
      attributes: this.attributes,
    }
  }

  private split(net: number): void {
    const before = this.net()
    this.drivers[before] = this.drivers[net]
    this.drivers[net] = source
    const [name, line] = [this.names[net]!, this.lines[net]]
    this.instances.push({
      name,
      line,
      attributes: this.kept.get(net),
      cell: keptNetModule.name,
      inputs: [before],
      outputs: [net],
    })
  }

  private build(root: number, aig: Aig, literals: Int32Array): number {
    const stack = [root]
    while (stack.length) {
      const net = stack.at(-1)!
      const driver = this.drivers[net]
      if (!driver) throw this.fault('design.undriven', net, 'is used, but nothing drives it')
      if (literals[net] === unbuilt) {
        literals[net] = building
        for (const fanin of driver.fanins) {
          if (literals[fanin] === building) throw this.loop(fanin, stack, literals)
          if (literals[fanin] === unbuilt) stack.push(fanin)
        }
        continue
      }
      stack.pop()
      if (literals[net] !== building) continue
      const fanins = driver.fanins.map((fanin) => literals[fanin])
      literals[net] = driver.build!(aig, fanins)
    }
    return literals[root]
  }

  private loop(net: number, stack: number[], literals: Int32Array): InputError {
    const members = [...new Set(stack.slice(stack.lastIndexOf(net)))].filter(
      (member) => literals[member] === building && this.names[member] !== undefined,
    )
    const shown = members.slice(0, 12).map((member) => this.names[member])
    return this.fault('design.loop', members[0] ?? net, `is on a combinational loop: ${shown.join(', ')}`)
  }

  private setDriver(net: number, driver: Driver, line: number): void {
    if (this.drivers[net]) {
      const first = this.lines[net] ? `; the first is on line ${this.lines[net]}` : ''
      throw this.fault('design.two-drivers', net, `has two drivers${first}`, line)
    }
    this.drivers[net] = driver
    this.lines[net] = line || this.lines[net]
  }

  private fault(code: string, net: number, text: string, line: number = this.lines[net]): InputError {
    const name = this.names[net]
    const subject = name === undefined ? 'an unnamed net' : `net ${name}`
    return new InputError(code, `${subject} of ${this.name} ${text}`, { place: this.at(line), net: name })
  }

  private at(line: number): SourcePlace {
    return { file: this.place.file, line: line || this.place.line }
  }
}
