/** One stage alone on the fast simulator, with its nets numbered so that identical stages give one circuit. */
import { transistorOn } from '../../../model/cells/circuit.ts'
import type { Thresholds } from '../../../model/cells/liberty.ts'
import {
  drivenFlag,
  groundNet,
  storedFlag,
  supplyNet,
  type IndexedCircuit,
  type IndexedTransistor,
  type NetLevels,
} from '../../../model/cells/indexed-circuit.ts'
import type { DeviceTable } from '../../../solvers/transient/device-table.ts'
import { FastSimulator } from '../../../solvers/transient/fast-simulator.ts'
import type { Experiment, Ramp, Waveforms } from '../../../solvers/transient/simulator.ts'
import { lastCrossing } from '../../cells/characterization/waveform.ts'
import { ends, isRail, shapeOf, type Stages } from './stages.ts'

export interface Conditions {
  tables: DeviceTable[]
  voltage: number
  temperature: number
  thresholds: Thresholds
  transitions: number[]
}

export interface Local {
  key: string
  /** By local net, the circuit's. */
  nets: number[]
  build(): IndexedCircuit
}

/** Capacitance on the nets of `outputs` and on inputs is left out: the timer counts it as load. */
export function localCircuit(transistors: IndexedTransistor[], outputs: number[], stages: Stages): Local {
  const { key, nets } = shapeOf(transistors)
  const channels = new Set(transistors.flatMap(ends))
  const isInput = (net: number): boolean => !isRail(net) && (!channels.has(net) || !stages.driver[net])
  const inner = nets.filter((net) => !isRail(net) && !isInput(net) && !outputs.includes(net))
  const local = (net: number): number => Math.max(groundNet, nets.indexOf(net))
  const capacitors = [...new Set(inner.flatMap((net) => stages.capacitors[net]))].map(({ nets: [a, b], value }) => ({
    nets: [local(a), local(b)] as [number, number],
    value,
  }))
  return {
    key: `${key} ${outputs.map(local)} ${nets.map((net) => Number(isInput(net))).join('')} ${capacitors.map((own) => [own.nets, own.value.toPrecision(2)])}`,
    nets,
    build: () => ({
      nets: nets.map((_, at) => `n${at}`),
      inputs: nets.filter(isInput).map(local),
      outputs: outputs.map(local),
      transistors: transistors.map((own) => ({ ...transistorOn(own, local), place: undefined })),
      capacitors,
      resistors: [],
    }),
  }
}

/** An input's edge, from a state at rest. */
export interface Switching {
  start: NetLevels
  goal: NetLevels
  pin: number
  output: number
}

/** From the middle of the input's edge. `settle` is until the output is within a fifth of its rail. */
export interface Response {
  delay: number
  slew: number
  settle: number
  pinCapacitance: number
  /** Where the output ended, in volts. */
  final: number
}

export const settledShare = 0.2
const patience = 50e-9

export class StageBench {
  readonly circuit: IndexedCircuit
  readonly conditions: Conditions
  /** A goal that is never reached, so that a run lasts its whole patience. */
  readonly endless: NetLevels
  private readonly simulator: FastSimulator
  private readonly strong: IndexedTransistor[]

  /** `weak` are the places of the keepers among the transistors. */
  constructor(circuit: IndexedCircuit, conditions: Conditions, weak: number[] = []) {
    this.circuit = circuit
    this.conditions = conditions
    this.endless = new Uint8Array(circuit.nets.length)
      .map((_, net) => (circuit.inputs.includes(net) ? 0 : drivenFlag | 1))
      .with(circuit.inputs[0], drivenFlag)
    this.simulator = new FastSimulator(circuit, conditions.tables, conditions.voltage)
    this.strong = circuit.transistors.filter((_, at) => !weak.includes(at))
  }

  /** The nets that closed switches join to a net. */
  joined(net: number, levels: NetLevels): Set<number> {
    const reached = new Set([net])
    for (const near of reached)
      for (const { gate, source, drain, polarity } of near === net || !isRail(near) ? this.strong : [])
        if ((levels[gate] & 1) === Number(polarity === 'n') && (source === near || drain === near))
          reached.add(source + drain - near)
    return reached
  }

  /** At rest, with these inputs high and the others low. A net of `stored` keeps its level if nothing drives it. */
  state(high: number[], stored = new Map<number, number>()): NetLevels {
    const levels = new Uint8Array(this.circuit.nets.length)
    for (const [net, level] of stored) levels[net] = storedFlag | level
    for (const net of [groundNet, supplyNet, ...this.circuit.inputs])
      levels[net] = drivenFlag | Number(net === supplyNet || high.includes(net))
    for (let round = 0; round < 3; round++) {
      const [low, raised] = [groundNet, supplyNet].map((rail) => this.joined(rail, levels))
      const fullSwing = new Set(this.strong.filter(({ polarity }) => polarity === 'p').flatMap(ends))
      const sinking = new Set(this.strong.filter(({ polarity }) => polarity === 'n').flatMap(ends))
      for (let net = 2; net < levels.length; net++)
        if (low.has(net)) levels[net] = sinking.has(net) ? drivenFlag : 0
        else if (raised.has(net)) levels[net] = fullSwing.has(net) ? drivenFlag | 1 : 1
    }
    return levels
  }

  /** With its middle at `time`, which must leave room for its first half. */
  ramp(net: number, rising: boolean, time: number, slew: number): Ramp {
    const duration = this.rampTime(slew)
    return { net, rising, duration, start: time - duration / 2 }
  }

  rampTime(slew: number): number {
    const { slewLower, slewUpper } = this.conditions.thresholds
    return Math.max(slew, 2e-12) / (slewUpper.rise - slewLower.rise)
  }

  run(experiment: Experiment): Waveforms {
    return this.simulator.run(experiment)
  }

  /** The times are NaN if the output does not get there. */
  respond({ start, goal, pin, output }: Switching, slew: number, loads: number[]): Response {
    const { voltage, thresholds } = this.conditions
    const [middle, rising] = [this.rampTime(slew) / 2, (goal[output] & 1) === 1]
    // Nets inside the stacks may take long to follow, and no time depends on them.
    const waitFor = goal.map((level, net) => (net === output || this.circuit.outputs.includes(net) ? level : 0))
    const waveforms = this.run({
      start,
      goal: waitFor,
      ramps: [this.ramp(pin, !(start[pin] & 1), middle, slew)],
      loads,
      probes: [output],
      patience,
    })
    const at = (share: number): number => lastCrossing(waveforms, 0, share * voltage, rising) - middle
    return {
      delay: at(thresholds.output.rise),
      slew: Math.abs(at(thresholds.slewUpper.rise) - at(thresholds.slewLower.rise)),
      settle: at(rising ? 1 - settledShare : settledShare),
      pinCapacitance: Math.abs(waveforms.charge[pin]) / voltage,
      final: waveforms.voltages[0][waveforms.count - 1],
    }
  }
}
