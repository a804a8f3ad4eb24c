/** Static timing of a circuit of transistors, with no library, and the checks of its precharged nodes. */
import type { CheckedNode, Evidence } from '../../model/dynamic-report.ts'
import { emptyModule, type GateModule } from '../../model/gate-netlist.ts'
import type { IndexedCircuit, IndexedTransistor } from '../../model/indexed-circuit.ts'
import type { RunContext } from '../../model/run-context.ts'
import type { Technology } from '../../model/technology.ts'
import { portConstraints, type TimingConstraints } from '../../model/timing-constraints.ts'
import { tableObstacle } from '../../solvers/transient/nodal-equations.ts'
import {
  assembleLibrary,
  characterizeCell,
  type CellCharacterization,
  type DeviceTable,
} from '../characterization/characterize-cell.ts'
import type { CharacterizationSetup } from '../characterization/setup.ts'
import { Circuit } from '../timing/elaborate.ts'
import { libertyCells } from '../timing/liberty-cells.ts'
import type { TimedCell } from '../timing/timed-cell.ts'
import { Timer } from '../timing/timer.ts'
import { NodeChecker } from './check-nodes.ts'
import { spreadClocks, type Clocking } from './clock-levels.ts'
import { isClocked, potentialGate, type DynamicGate } from './dynamic-gates.ts'
import { describeGates, measureGates, overloadedNets, timedGate, type Gate } from './gate-models.ts'
import { findGroups, groupCell, groupInputs, groupOutputs, takeDrivers, type Group } from './other-groups.ts'
import { localCircuit } from './stage-bench.ts'
import { ends, isRail, Stages, type Stage } from './stages.ts'

export interface Process {
  technology: Technology
  setup: CharacterizationSetup
  tables: DeviceTable[]
}

export interface TransistorTiming {
  timer: Timer
  dynamicNodes: CheckedNode[]
  /** Gated clocks and skewed gates. */
  heldNodes: CheckedNode[]
  evidence: Evidence[]
  /** What was not timed. With any, the run does not pass. */
  problems: string[]
  kinds: number
}

/** The ports and nets of a circuit, which is all that constraints can name. */
export function portModule(name: string, { nets, inputs, outputs }: IndexedCircuit): GateModule {
  const module = emptyModule(name)
  for (const net of nets.slice(2)) module.netNames.push(net)
  module.ports = [...inputs, ...outputs].map((net, at) => ({
    name: nets[net],
    direction: at < inputs.length ? 'input' : 'output',
    nets: [net],
  }))
  return module
}

export function recognise(
  stages: Stages,
  clocks: Map<number, string>,
): { clocking: Clocking; dynamics: DynamicGate[] } {
  const clocking = spreadClocks(stages, clocks)
  return {
    clocking,
    dynamics: stages.all
      .flatMap((stage) => potentialGate(stage, stages) ?? [])
      .filter((gate) => isClocked(gate, clocking)),
  }
}

const listed = (names: string[]): string =>
  `${names.slice(0, 6).join(', ')}${names.length > 6 ? ` and ${names.length - 6} more` : ''}`

class Netlist {
  readonly cells = new Map<string, TimedCell>()
  readonly problems: string[] = []
  readonly module: GateModule
  /** By net: what the timer's pins do not count. */
  readonly extra: Float64Array
  readonly coupling: Float64Array
  private readonly stages: Stages
  private readonly process: Process
  private readonly characterised = new Map<string, CellCharacterization>()

  constructor(name: string, stages: Stages, process: Process) {
    const { nets, capacitors } = stages.circuit
    this.stages = stages
    this.process = process
    this.module = portModule(name, stages.circuit)
    this.extra = new Float64Array(nets.length)
    this.coupling = new Float64Array(nets.length)
    const isSignal = (net: number): boolean => stages.ports.has(net) || stages.readers[net].length > 0
    for (const { nets: pair, value } of capacitors)
      for (const net of pair.filter(isSignal)) {
        // The other net may switch the other way.
        if (pair.every(isSignal)) this.coupling[net] += value
        this.extra[net] += pair.every(isSignal) ? 2 * value : value
      }
  }

  gateLoad({ width, length, device }: IndexedTransistor): number {
    const { switchModel, devices } = this.process.technology
    return (
      (1e-18 * switchModel.gateCapacitance * width * length) / devices.find(({ name }) => name === device)!.minLength
    )
  }

  place(cell: TimedCell, nets: number[]): void {
    const connected = cell.pins.map(({ name }) => nets[Number(name.slice(1))])
    const instance = {
      name: this.stages.circuit.nets[connected[cell.inputCount]],
      cell: cell.name,
      pins: cell.pins.map(({ name }) => name),
      nets: connected,
    }
    this.cells.set(cell.name, cell)
    this.module.instances.push(instance)
  }

  async addGroup(group: Group, free: Set<Stage>, context: RunContext): Promise<void> {
    const { stages, process } = this
    const names = [...group.own].flatMap(({ outputs }) => outputs).map((net) => stages.circuit.nets[net])
    for (const isLast of [false, true]) {
      const { key, nets, build } = localCircuit(
        [...group.own, ...group.copied].flatMap(({ transistors }) => transistors),
        groupOutputs(group, stages),
        stages,
      )
      // A copy drives what the stage itself drives elsewhere.
      const others = [...group.copied]
        .flatMap(({ outputs }) => outputs)
        .map((net) => {
          const loads = stages.readers[net]
            .filter((reader) => !group.own.has(reader) && !group.copied.has(reader))
            .flatMap(({ transistors }) => transistors.filter(({ gate }) => gate === net))
          return {
            nets: [nets.indexOf(net), 0] as [number, number],
            value: Number(loads.reduce((sum, own) => sum + this.gateLoad(own), 1e-18).toPrecision(1)),
          }
        })
      const whole = `${key} ${others.map(({ value }) => value)}`
      if (!this.characterised.has(whole)) {
        const circuit = build()
        const cell = groupCell(`group${circuit.transistors.length}_${this.characterised.size}`, {
          ...circuit,
          capacitors: [...circuit.capacitors, ...others],
        })
        this.characterised.set(
          whole,
          await characterizeCell(cell, { ...process.setup, spotChecks: 0 }, process.tables, {
            ...context,
            progress() {},
          }),
        )
      }
      const result = this.characterised.get(whole)!
      if (result.status === 'ok' && result.cell.precharge)
        return void this.problems.push(`no clock reaches the dynamic node ${listed(names.slice(0, 1))}`)
      if (result.status === 'ok')
        return this.place(
          this.cells.get(result.name) ?? libertyCells(assembleLibrary(process.setup, [result.cell]))(result.name)!,
          nets,
        )
      const reason = result.diagnostic.message.replace(
        /\bn(\d+)\b/g,
        (_, local: string) => stages.circuit.nets[nets[Number(local)]],
      )
      const isUnclocked = [...group.own].some((stage) => potentialGate(stage, stages))
      if (isLast)
        this.problems.push(
          isUnclocked
            ? `no clock reaches the dynamic node ${listed(names.slice(0, 1))}`
            : `the structure at ${listed(names)} is not understood: ${reason}`,
        )
      // Its inputs may be related by more than an inverter, as those of a three-state driver are.
      const inputs = groupInputs(group)
      takeDrivers(group, stages, free, (net, now) => inputs.includes(net) || now.includes(stages.inverted(net) ?? -1))
    }
  }

  addGates(gates: Gate[], { gating }: Clocking): void {
    const known = new Map<Gate['variant'], Map<string, TimedCell>>()
    for (const gate of gates) {
      const own = known.get(gate.variant) ?? known.set(gate.variant, new Map()).get(gate.variant)!
      const key = String(gating.get(gate.stage)?.passes)
      if (!own.has(key)) own.set(key, timedGate(`${gate.kind.name}_${this.cells.size}`, gate, gating.get(gate.stage)))
      this.place(own.get(key)!, gate.nets)
    }
  }
}

/** Clocks are always propagated, as their gates are in the circuit. The constraints are changed to say so. */
export async function timeTransistors(
  name: string,
  circuit: IndexedCircuit,
  constraints: TimingConstraints,
  process: Process,
  context: RunContext,
): Promise<TransistorTiming> {
  const numbers = new Map(circuit.nets.map((net, at) => [net, at]))
  const clocks = new Map<number, string>()
  for (const clock of constraints.clocks) {
    clock.propagated = true
    for (const source of clock.sources) {
      if (numbers.has(source.name)) clocks.set(numbers.get(source.name)!, clock.name)
      if (source.kind === 'port' && clock.transition.some(Boolean))
        portConstraints(constraints, source.name).transition = clock.transition
    }
  }
  const stages = new Stages(circuit)
  const netlist = new Netlist(name, stages, process)
  const { problems, extra, coupling, module } = netlist
  if (!constraints.clocks.length) problems.push('the constraints have no clock')
  if (circuit.resistors.length)
    problems.push(
      `resistors are not timed, and there are some at ${listed(circuit.resistors.map(({ nets }) => circuit.nets[nets[0]]))}`,
    )
  for (const [net, clock] of clocks)
    if (!stages.readers[net].length) problems.push(`the clock ${clock} reaches no transistor`)
  for (const { transistors, nodes, inputs, outputs } of stages.all) {
    const sources = new Set(transistors.flatMap(ends).filter((net) => !nodes.includes(net)))
    const read = outputs.filter((net) => stages.readers[net].length).map((net) => circuit.nets[net])
    if (read.length && inputs.length && sources.size < 2 && [...sources].every(isRail))
      problems.push(`the structure at ${listed(read)} is not understood: it cannot be driven both high and low`)
  }

  const { clocking, dynamics } = recognise(stages, clocks)
  const obstacles = new Map(
    tableObstacle(circuit, process.tables)
      ? stages.all.map((stage) => [
          stage,
          tableObstacle({ ...circuit, transistors: stage.transistors }, process.tables),
        ])
      : [],
  )
  const free = new Set(stages.all.filter(({ high }) => high !== undefined))
  const groups = findGroups(stages, free, new Set(dynamics.map(({ stage }) => stage)))
  for (const group of groups) await netlist.addGroup(group, free, context)
  const isSimulated = (stage: Stage): boolean =>
    !obstacles.get(stage) || !problems.push(`${circuit.nets[stage.outputs[0]]} is not timed: ${obstacles.get(stage)}`)
  const described = describeGates(
    stages,
    [...free].filter(isSimulated),
    dynamics.filter(({ stage }) => isSimulated(stage)),
    { ...process.setup, tables: process.tables },
    context,
  )

  for (const { stage, feedback } of dynamics)
    for (const own of stage.transistors)
      if (feedback.some(({ outputs }) => outputs.includes(own.gate))) extra[own.gate] += netlist.gateLoad(own)
  for (const [net, load] of constraints.netLoads) if (numbers.has(net)) extra[numbers.get(net)!] += load
  extra.forEach((load, net) => load && !isRail(net) && constraints.netLoads.set(circuit.nets[net], load))
  const loads = extra.slice()
  for (const [port, { pinLoad, wireLoad }] of constraints.ports) loads[numbers.get(port)!] += pinLoad + wireLoad
  for (const { cell, nets } of module.instances)
    nets.forEach((net, pin) => (loads[net] += Math.max(...netlist.cells.get(cell)!.pins[pin].capacitance)))
  for (const { kind, nets } of described)
    for (const pin of kind.bench.circuit.inputs) loads[nets[pin]] += Math.max(...kind.capacitance(pin))
  const gates = measureGates(described, loads, context)
  for (const net of gates.flatMap((gate) => overloadedNets(gate, loads)))
    problems.push(`${circuit.nets[net]} is not timed: its gate is too weak for its load`)

  const registerClocks = module.instances.flatMap(({ cell, nets }) =>
    netlist.cells.get(cell)!.pins.flatMap(({ checks }) => checks.map(({ clockPin }) => nets[clockPin])),
  )
  const clockNets = new Set([...dynamics.flatMap(({ precharged }) => [...precharged.values()]), ...registerClocks])
  for (const net of clockNets)
    for (const input of stages.driver[net]?.inputs ?? []) if (clocking.nets.has(input)) clockNets.add(input)
  netlist.addGates(gates, clocking)
  const timer = new Timer(
    new Circuit({ top: name, modules: [module] }, (cell) => netlist.cells.get(cell)),
    constraints,
    process.setup,
  )
  const checker = new NodeChecker({ stages, clocking, gates, timer, loads, coupling, clockNets })
  const dynamicNodes = gates.flatMap((gate) => (gate.dynamic ? checker.dynamicNodes(gate) : []))
  const heldNodes = gates.flatMap((gate) => (gate.dynamic ? [] : checker.heldNode(gate)))
  if ([...dynamicNodes, ...heldNodes].some(({ checks }) => checks.length))
    for (const [net, own] of timer.state.clockSources) {
      const names = [...new Set(own)].map((clock) => constraints.clocks[clock].name).join(' and ')
      if (new Set(own).size > 1)
        problems.push(
          `${timer.graph.netNames[net]} has the clocks ${names}, and nodes are checked against one at a time`,
        )
    }
  for (const { nets } of timer.state.levels.loops)
    problems.push(`the loop through ${listed(nets.map((net) => timer.graph.netNames[net]))} is not timed`)
  return {
    timer,
    dynamicNodes,
    heldNodes,
    evidence: checker.evidence,
    problems: [...problems, ...checker.problems],
    kinds: new Set(gates.map(({ kind }) => kind)).size,
  }
}
