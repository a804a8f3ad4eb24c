/**
 * Edits the modules of a design through its database, which also undoes. Each edit is made in every use of its module, so
 * the timer judges a reused module by all its surroundings at once.
 */
import { none } from '../../../model/design/database.ts'
import type { ModuleUse } from '../../../model/design/design-netlist.ts'
import type { GateModule, Instance } from '../../../model/design/gate-netlist.ts'
import { NameScope } from '../../../model/logic/logic-design.ts'
import { isDirect, mustKeep } from '../../../model/logic/netlist-logic.ts'
import { constrainedObjects } from '../../../model/timing/timing-constraints.ts'
import type { TimedCell } from '../sta/timed-cell.ts'
import type { TimingState } from '../sta/timing-state.ts'

export interface Scope {
  module: GateModule
  uses: ModuleUse[]
  nets: Net[]
  gates: Gate[]
}

export interface Net {
  scope: Scope
  /** In the design, one for each use. */
  copies: number[]
  driver: Pin | undefined
  sinks: Pin[]
  /** A port, an assign or a module's instance is on it, and cannot be moved to another net. */
  leadsOutside: boolean
  /** Its sinks and its driver stay on it. */
  isFixed: boolean
}

export interface Pin {
  gate: Gate
  at: number
  net: Net | undefined
}

export interface Gate {
  cell: TimedCell
  pins: Pin[]
  copies: number[]
  /** None for a new gate. */
  source: Instance | undefined
  /** `size`: constraints name it, so it must stay the same gate on the same signals. */
  freedom: 'any' | 'size' | 'none'
  isRemoved: boolean
}

export const inputsOf = (gate: Gate): Pin[] => gate.pins.slice(0, gate.cell.inputCount)
export const outputOf = (gate: Gate): Net => gate.pins[gate.cell.inputCount].net!

export function isProtected({ attributes }: GateModule | Instance): boolean {
  return isDirect(attributes) || !!attributes?.map_to
}

export class NetlistEditor {
  readonly scopes: Scope[]
  /** Of the whole circuit. */
  area = 0
  private readonly state: TimingState

  /** The circuit has been timed, so that its clocks and constants are known. */
  constructor(state: TimingState, modules: string[]) {
    this.state = state
    const { circuit, constraints, design } = state
    for (const cell of design.masters) this.area += cell.area
    const named = constrainedObjects(constraints)
    const gatesOf = (pins: number[]): Set<number> => new Set(pins.map((pin) => design.pinInstance[pin]))
    const pinned = gatesOf([
      ...named.flatMap((object) => circuit.pinsOf(object)),
      ...state.levels.cut,
      ...state.otherEndpoints,
    ])
    const untouchable = gatesOf(
      constraints.untouchable.flatMap((object) => (object.kind === 'net' ? [] : circuit.pinsOf(object))),
    )
    const fixed = new Set(
      [...named, ...constraints.untouchable].flatMap((object) => (object.kind === 'net' ? circuit.netsOf(object) : [])),
    )
    const uses = Map.groupBy(circuit.uses, ({ module }) => module.name)
    design.mark()
    this.scopes = modules.map((name) => this.open(uses.get(name)!, pinned, untouchable, fixed))
  }

  get mark(): number {
    return this.state.design.mark()
  }

  undo(mark: number): void {
    this.state.design.undo(mark)
  }

  addNet(scope: Scope): Net {
    const { state } = this
    const copies = scope.uses.map(() => state.design.addNet(''))
    state.makeRoom()
    for (const copy of copies) state.levels.of[copy] = state.arrivals.counts[copy] = 0
    const net: Net = { scope, copies, driver: undefined, sinks: [], leadsOutside: false, isFixed: false }
    return net
  }

  /** A gate of one output, which drives a new net unless one is given. */
  addGate(cell: TimedCell, inputs: Net[], output: Net = this.addNet(inputs[0].scope)): Net {
    const { design } = this.state
    const { uses, gates } = output.scope
    const gate = makeGate(
      cell,
      uses.map(() => design.addInstance('', cell)),
      undefined,
      'any',
    )
    gates.push(gate)
    this.state.makeRoom()
    this.grow(cell.area * uses.length)
    design.onUndo(() => gates.pop())
    gate.pins.forEach((pin, at) => this.connect(pin, inputs[at] ?? output))
    return output
  }

  removeGate(gate: Gate): void {
    for (const pin of gate.pins) this.connect(pin, undefined)
    gate.isRemoved = true
    this.grow(-gate.cell.area * gate.copies.length)
    this.state.design.onUndo(() => (gate.isRemoved = false))
  }

  /** Removes the net's driver if nothing needs it, and so on backward. */
  prune(net: Net): void {
    for (const pending = [net]; pending.length;) {
      const { driver, sinks, leadsOutside, isFixed } = pending.pop()!
      if (!driver || sinks.length || leadsOutside || isFixed || driver.gate.freedom !== 'any') continue
      pending.push(...inputsOf(driver.gate).map((pin) => pin.net!))
      this.removeGate(driver.gate)
    }
  }

  connect(pin: Pin, net: Net | undefined): void {
    const old = pin.net
    const { design } = this.state
    link(pin, net)
    design.onUndo(() => link(pin, old))
    pin.gate.copies.forEach((copy, use) => design.connect(design.firstPin[copy] + pin.at, net ? net.copies[use] : none))
  }

  resize(gate: Gate, cell: TimedCell): void {
    const old = gate.cell
    for (const copy of gate.copies) this.state.design.setMaster(copy, (gate.cell = cell))
    this.grow((cell.area - old.area) * gate.copies.length)
    this.state.design.onUndo(() => (gate.cell = old))
  }

  /** The pin in the design, for each use. */
  copiesOf({ gate, at }: Pin): number[] {
    return gate.copies.map((copy) => this.state.design.firstPin[copy] + at)
  }

  /** The modules as they are now. */
  modules(): GateModule[] {
    return this.scopes.map(({ module, nets, gates }) => {
      const names = new NameScope([
        ...module.netNames,
        ...[...module.instances, ...module.ports, ...module.buses].map(({ name }) => name),
      ])
      const netNames = [...module.netNames]
      const numbers = new Map(nets.map((net, at) => [net, at]))
      const numberOf = (net: Net): number => {
        if (!numbers.has(net)) numbers.set(net, netNames.push(names.numbered('tn')) - 1)
        return numbers.get(net)!
      }
      const written = gates.flatMap(({ cell, pins, source, isRemoved }): Instance | [] => {
        if (isRemoved) return []
        const connected = new Map(source?.pins.map((pin, at) => [pin, source.nets[at]]))
        for (const { net, at } of pins) if (net) connected.set(cell.pins[at].name, numberOf(net))
        const name = source?.name ?? names.numbered('tg')
        return { ...source, name, cell: cell.name, pins: [...connected.keys()], nets: [...connected.values()] }
      })
      const edited = new Set(gates.map(({ source }) => source))
      return {
        ...module,
        netNames,
        instances: [...written, ...module.instances.filter((instance) => !edited.has(instance))],
      }
    })
  }

  private grow(area: number): void {
    const before = this.area
    this.area += area
    this.state.design.onUndo(() => (this.area = before))
  }

  private open(uses: ModuleUse[], pinned: Set<number>, untouchable: Set<number>, fixed: Set<number>): Scope {
    const { state } = this
    const { design } = state
    const [{ module }] = uses
    const scope: Scope = { module, uses, nets: [], gates: [] }
    const hasSeveralDrivers = (net: number): boolean =>
      design.firstDriver[net] !== none && design.nextPin[design.firstDriver[net]] !== none
    const isSpecial = (net: number): boolean =>
      state.arcs.isConstant(net) || state.carriesClock(net) || hasSeveralDrivers(net)
    scope.nets = module.netNames.map((_, net) => {
      const copies = uses.map(({ nets }) => nets[net])
      const isFixed = mustKeep(module.netAttributes?.[net]) || copies.some((copy) => fixed.has(copy) || isSpecial(copy))
      return { scope, copies, driver: undefined, sinks: [], leadsOutside: false, isFixed }
    })
    const outside = [
      ...module.ports.flatMap(({ direction, nets }) => (direction === 'input' ? [] : nets)),
      ...module.assigns.flatMap(({ to, from }) => [to, from]),
      ...module.instances.flatMap(({ nets }, at) => (uses[0].instances[at] === none ? nets : [])),
    ]
    for (const net of outside) scope.nets[net].leadsOutside = true
    module.instances.forEach((instance, at) => {
      if (uses[0].instances[at] === none) return
      const copies = uses.map(({ instances }) => instances[at])
      const gate = makeGate(design.masters[copies[0]], copies, instance, 'any')
      const { pins, inputCount, isSequential } = gate.cell
      for (const pin of gate.pins) link(pin, scope.nets[instance.nets[instance.pins.indexOf(pins[pin.at].name)]])
      const isPlain =
        !isSequential && pins.length === inputCount + 1 && pins[inputCount].logic && !pins[inputCount].floatsWhen
      const makesClock = gate.pins
        .slice(inputCount)
        .some(({ net }) => net?.copies.some((copy) => state.carriesClock(copy)))
      if (isProtected(instance) || makesClock || copies.some((copy) => untouchable.has(copy))) gate.freedom = 'none'
      else if (!isPlain || mustKeep(instance.attributes) || copies.some((copy) => pinned.has(copy)))
        gate.freedom = 'size'
      else if (gate.pins.some(({ net }) => !net || net.isFixed)) gate.freedom = 'size'
      scope.gates.push(gate)
    })
    return scope
  }
}

function makeGate(cell: TimedCell, copies: number[], source: Instance | undefined, freedom: Gate['freedom']): Gate {
  const gate: Gate = { cell, pins: [], copies, source, freedom, isRemoved: false }
  gate.pins = cell.pins.map((_, at) => ({ gate, at, net: undefined }))
  return gate
}

function link(pin: Pin, net: Net | undefined): void {
  const drives = pin.at >= pin.gate.cell.inputCount
  if (pin.net && drives) pin.net.driver = undefined
  else pin.net?.sinks.splice(pin.net.sinks.lastIndexOf(pin), 1)
  pin.net = net
  if (net && drives) net.driver = pin
  else net?.sinks.push(pin)
}
