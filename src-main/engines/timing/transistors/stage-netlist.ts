/** The stages of a circuit as a netlist of timed cells, each measured once for all that are alike. */
import { emptyModule, type GateModule } from '../../../model/design/gate-netlist.ts'
import type { IndexedCircuit, IndexedTransistor } from '../../../model/cells/indexed-circuit.ts'
import { withoutProgress, type RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import {
  assembleLibrary,
  characterizeCell,
  type CellCharacterization,
  type DeviceTable,
} from '../../cells/characterization/characterize-cell.ts'
import type { CharacterizationSetup } from '../../cells/characterization/setup.ts'
import { libertyCells } from '../sta/liberty-cells.ts'
import type { TimedCell } from '../sta/timed-cell.ts'
import type { Clocking } from './clock-levels.ts'
import { potentialGate } from './dynamic-gates.ts'
import { timedGate, type Gate } from './gate-models.ts'
import { groupCell, groupInputs, groupOutputs, takeDrivers, type Group } from './other-groups.ts'
import { localCircuit } from './stage-bench.ts'
import type { Stage, Stages } from './stages.ts'

export interface Process {
  technology: Technology
  setup: CharacterizationSetup
  tables: DeviceTable[]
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

export const listed = (names: string[]): string =>
  `${names.slice(0, 6).join(', ')}${names.length > 6 ? ` and ${names.length - 6} more` : ''}`

export class StageNetlist {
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
          await characterizeCell(cell, { ...process.setup, spotChecks: 0 }, process.tables, withoutProgress(context)),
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
