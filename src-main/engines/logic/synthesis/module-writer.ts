/** Lays mapped logic, registers and instances out as one module of a gate netlist, and names its nets. */
import { NameScope, type LogicModule } from '../../../model/logic/logic-design.ts'
import { registerSuffix } from '../../../model/logic/flatten-design.ts'
import { bitNames, emptyModule, type GateModule, type Instance } from '../../../model/design/gate-netlist.ts'
import type { GateLibrary } from '../mapping/gate-library.ts'
import { instanceKey, type GateType, type MappedLogic } from '../mapping/mapped-logic.ts'
import { feedThroughSuffix } from '../proof/compare-designs.ts'

export class ModuleWriter {
  readonly module: GateModule
  /** What each register's instance is called. */
  readonly registerNames: string[]
  /** The nets of the output ports, bit by bit. */
  readonly outputNets: number[] = []
  /** The net of each signal of the mapped logic. */
  private readonly nets: (number | undefined)[] = []
  private readonly scope: NameScope
  private readonly logic: MappedLogic
  private readonly library: GateLibrary
  private readonly clocks: number[] = []
  private readonly clockName: string
  private readonly pending: [target: number, signal: number, isBuffered: boolean][] = []

  constructor(source: LogicModule, logic: MappedLogic, library: GateLibrary, clockName: string) {
    this.logic = logic
    this.library = library
    this.clockName = clockName
    const module = (this.module = { ...emptyModule(source.name), place: source.place, attributes: source.attributes })
    const portScope = new NameScope(
      source.ports.flatMap(({ name, direction }) => (direction === 'input' ? [name] : [])),
    )
    const inputs = new Set(source.inputs)
    for (const port of source.ports) {
      const isInput = port.direction === 'input'
      const name = isInput
        ? port.name
        : portScope.claim(inputs.has(port.name) ? port.name + feedThroughSuffix : port.name)
      const nets = bitNames({ ...port, name }).map((bit) => module.netNames.push(bit) - 1)
      module.ports.push({ ...port, name, nets })
      for (const net of nets) (isInput ? this.nets : this.outputNets).push(net)
    }
    const taken = new Set([
      ...module.ports.map(({ name }) => name),
      ...source.instances.map(({ name }) => name),
      clockName,
    ])
    this.registerNames = source.registers.map(({ name }) => {
      let own = name + registerSuffix
      while (taken.has(own)) own += '_'
      return own
    })
    const ownNames = source.instances.flatMap(({ name, cell }) => (cell.startsWith('$') ? [] : [name]))
    this.scope = new NameScope([
      ...module.netNames,
      ...module.ports.map(({ name }) => name),
      ...this.registerNames,
      ...ownNames,
      clockName,
    ])
  }

  newNet(name?: string): number {
    return this.module.netNames.push(name === undefined ? this.scope.numbered('n') : this.scope.claim(name)) - 1
  }

  /** Makes a signal's net this one, or else drives this one from it. */
  bind(signal: number, net: number, isBuffered: boolean): void {
    if (this.nets[signal] === undefined) this.nets[signal] = net
    else this.pending.push([net, signal, isBuffered])
  }

  netOf(signal: number, name?: string): number {
    return (this.nets[signal] ??= this.newNet(name))
  }

  /** The clock of registers that have none in the source, which becomes a port. */
  implicitClock(inverted = 0): number {
    const { module, clocks } = this
    if (!clocks.length) {
      clocks[0] = module.netNames.push(this.clockName) - 1
      module.ports.push({ name: this.clockName, direction: 'input', nets: [clocks[0]] })
    }
    if (inverted && !clocks[1]) this.addGate(this.library.inverter, [clocks[0]], (clocks[1] = this.newNet()))
    return clocks[inverted]
  }

  /** `sourceOf` gives the name and line that a signal had in the source. */
  addLogic(sourceOf: (signal: number) => { name: string; line: number } | undefined): void {
    const { logic, library, module } = this
    const shared = new Map<string, Instance>()
    logic.gates.forEach((gate, at) => {
      const source = sourceOf(logic.inputCount + at)
      const net = this.netOf(logic.inputCount + at, source?.name)
      const type = gate.type ?? library.ties[gate.logic.low & 1]
      const sibling = gate.type?.hasOtherOutputs ? shared.get(instanceKey(gate)) : undefined
      if (!type) module.assigns.push({ to: net, from: gate.logic.low & 1 })
      else if (sibling?.pins.includes(type.output))
        module.assigns.push({ to: net, from: sibling.nets[sibling.pins.indexOf(type.output)] })
      else if (sibling) {
        sibling.pins.push(type.output)
        sibling.nets.push(net)
      } else {
        const instance = this.addGate(
          type,
          gate.fanins.map((fanin) => this.netOf(fanin)),
          net,
        )
        if (source?.line) instance.line = source.line
        if (gate.type?.hasOtherOutputs) shared.set(instanceKey(gate), instance)
      }
    })
    for (const [to, signal, isBuffered] of this.pending) {
      const isConstant = logic.gates[signal - logic.inputCount]?.fanins.length === 0
      if (isBuffered && library.buffer && !isConstant) this.addGate(library.buffer, [this.netOf(signal)], to)
      else module.assigns.push({ to, from: this.netOf(signal) })
    }
  }

  private addGate({ cell, inputs, output }: GateType, fanins: number[], net: number): Instance {
    const instance = { name: this.scope.numbered('g'), cell, pins: [...inputs, output], nets: [...fanins, net] }
    this.module.instances.push(instance)
    return instance
  }
}
