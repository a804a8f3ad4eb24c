/** Static timing of a circuit of transistors, with no library, and the checks of its precharged nodes. */
import type { IndexedCircuit } from '../../../model/cells/indexed-circuit.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { CheckedNode, Evidence } from '../../../model/timing/dynamic-report.ts'
import { portConstraints, type TimingConstraints } from '../../../model/timing/timing-constraints.ts'
import { tableObstacle } from '../../../solvers/transient/nodal-equations.ts'
import { Circuit } from '../sta/circuit.ts'
import { Timer } from '../sta/timer.ts'
import { NodeChecker } from './check-nodes.ts'
import { spreadClocks, type Clocking } from './clock-levels.ts'
import { isClocked, potentialGate, type DynamicGate } from './dynamic-gates.ts'
import { describeGates, measureGates, overloadedNets } from './gate-models.ts'
import { findGroups } from './other-groups.ts'
import { listed, StageNetlist, type Process } from './stage-netlist.ts'
import { ends, isRail, Stages, type Stage } from './stages.ts'

export { portModule, type Process } from './stage-netlist.ts'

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
  const netlist = new StageNetlist(name, stages, process)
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
  for (const [net, load] of constraints.netLoads)
    if (numbers.has(net)) extra[numbers.get(net)!] += load.capacitance[0] ?? 0
  extra.forEach(
    (load, net) => load && !isRail(net) && constraints.netLoads.set(circuit.nets[net], { capacitance: [load, load] }),
  )
  const loads = extra.slice()
  for (const [port, { pinLoad, wireLoad }] of constraints.ports)
    loads[numbers.get(port)!] += Math.max(...pinLoad) + Math.max(...wireLoad)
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
    { keepsPessimism: true },
  )
  const checker = new NodeChecker({ stages, clocking, gates, timer, loads, coupling, clockNets })
  const dynamicNodes = gates.flatMap((gate) => (gate.dynamic ? checker.dynamicNodes(gate) : []))
  const heldNodes = gates.flatMap((gate) => (gate.dynamic ? [] : checker.heldNode(gate)))
  if ([...dynamicNodes, ...heldNodes].some(({ checks }) => checks.length))
    for (const [net, own] of timer.state.clockSources) {
      const names = [...new Set(own)].map((clock) => constraints.clocks[clock].name)
      if (names.length > 1)
        problems.push(
          `${timer.design.netNames[net]} has the clocks ${names.join(' and ')}, and nodes are checked against only one`,
        )
    }
  for (const { nets } of timer.state.levels.loops)
    problems.push(`the loop through ${listed(nets.map((net) => timer.design.netNames[net]))} is not timed`)
  return {
    timer,
    dynamicNodes,
    heldNodes,
    evidence: checker.evidence,
    problems: [...problems, ...checker.problems],
    kinds: new Set(gates.map(({ kind }) => kind)).size,
  }
}
