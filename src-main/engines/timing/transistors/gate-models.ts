/** Gives each complementary and dynamic gate the model of its kind, measured once for all gates that are alike. */
import { lookUp } from '../../../model/cells/liberty.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { fall, rise } from '../../../model/timing/timing-constraints.ts'
import { timedPin, type TimedCell } from '../sta/timed-cell.ts'
import type { Gating } from './clock-levels.ts'
import type { DynamicGate } from './dynamic-gates.ts'
import { localCircuit, StageBench, type Conditions } from './stage-bench.ts'
import {
  dynamicArcs,
  earlyDynamicArcs,
  isComplete,
  isFootless,
  measureArc,
  staticArcs,
  tripPoint,
  type DynamicShape,
  type MeasuredArc,
  type StageArc,
} from './stage-model.ts'
import type { Stage, Stages } from './stages.ts'

export class GateKind {
  readonly name: string
  readonly bench: StageBench
  readonly shape: DynamicShape | undefined
  readonly arcs: StageArc[]
  /** Other sensitisations, where they are quicker: early times come from these. */
  readonly earlyArcs: StageArc[]
  readonly footless: Set<number>
  private readonly trips = new Map<number, number>()

  constructor(name: string, bench: StageBench, logic: DynamicShape | bigint) {
    this.name = name
    this.bench = bench
    this.shape = typeof logic === 'bigint' ? undefined : logic
    this.arcs = typeof logic === 'bigint' ? staticArcs(bench, logic) : dynamicArcs(bench, logic)
    const quick = typeof logic === 'bigint' ? staticArcs(bench, logic, true) : earlyDynamicArcs(bench, logic)
    this.earlyArcs = quick.filter(({ pin, output, toEdge, probed }) =>
      this.arcs.some(
        (arc) =>
          arc.pin === pin && arc.output === output && arc.toEdge === toEdge && probed.delay < 0.98 * arc.probed.delay,
      ),
    )
    this.footless = new Set(this.shape?.outputs.filter((output) => isFootless(bench, this.shape!, output)))
  }

  /** By edge. An input that falls takes back the charge of its rise, if no arc measured it. */
  capacitance(pin: number): [number, number] {
    const own = this.arcs.filter((arc) => arc.pin === pin)
    const by = (toEdge: number): number =>
      (own.find((arc) => arc.toEdge === toEdge) ?? own.at(0))?.probed.pinCapacitance ?? 0
    return [by(fall), by(rise)]
  }

  /** An input that the output does not depend on has no arc, and is given half the supply. */
  trip(pin: number): number {
    if (!this.trips.has(pin)) {
      const arc = this.arcs.find((own) => own.pin === pin && own.toEdge === rise)
      this.trips.set(pin, arc ? tripPoint(this.bench, arc) : this.bench.conditions.voltage / 2)
    }
    return this.trips.get(pin)!
  }
}

export interface Variant {
  arcs: MeasuredArc[]
  earlyArcs: MeasuredArc[]
  /** The bench's loads, when an output has this one by the timer's count. */
  simulated(output: number, load: number): number[]
}

export interface Gate {
  stage: Stage
  kind: GateKind
  /** By the kind's net, the circuit's. */
  nets: number[]
  dynamic?: DynamicGate
  variant: Variant
}

/** The time until the output has all but reached its rail. */
export const settleTime = (arc: MeasuredArc, slew: number, load: number): number => lookUp(arc.settle, slew, load)

export function describeGates(
  stages: Stages,
  statics: Iterable<Stage>,
  dynamics: DynamicGate[],
  conditions: Conditions,
  context: RunContext,
): Omit<Gate, 'variant'>[] {
  const kinds = new Map<string, GateKind>()
  const describe = (stage: Stage, dynamic?: DynamicGate): Omit<Gate, 'variant'> => {
    const members = [stage, ...(dynamic?.feedback ?? [])]
    const { key, nets, build } = localCircuit(
      members.flatMap(({ transistors }) => transistors),
      members.flatMap(({ outputs }) => outputs),
      stages,
    )
    const local = (some: Iterable<number>): number[] => [...new Set(some)].map((net) => nets.indexOf(net))
    if (!kinds.has(key)) {
      context.checkCancelled()
      const bench = new StageBench(
        build(),
        conditions,
        dynamic?.keepers.map((own) => stage.transistors.indexOf(own)),
      )
      const shape = dynamic && {
        outputs: local(stage.outputs),
        precharged: local(dynamic.precharged.keys()),
        clocks: local(dynamic.precharged.values()),
      }
      // The truth table is over the stage's inputs, and the bench has them in the same order.
      kinds.set(
        key,
        new GateKind(
          `${dynamic ? 'dynamic' : 'gate'}${stage.transistors.length}_${kinds.size}`,
          bench,
          shape ?? stage.high!,
        ),
      )
    }
    return { stage, kind: kinds.get(key)!, nets, dynamic }
  }
  return [
    ...[...statics].map((stage) => describe(stage)),
    ...dynamics.map((dynamic) => describe(dynamic.stage, dynamic)),
  ]
}

/** `loads` are by net, as the timer will count them. */
export function measureGates(described: Omit<Gate, 'variant'>[], loads: Float64Array, context: RunContext): Gate[] {
  const byStage = new Map(described.map((gate) => [gate.stage, gate]))
  const bucket = (load: number): number =>
    1e-15 * 1.25 ** Math.ceil(Math.log(Math.max(load, 1e-15) / 1e-15) / Math.log(1.25))
  const feedbackLoads = ({ dynamic }: (typeof described)[number]): number[] =>
    dynamic?.feedback.map(({ outputs }) => bucket(loads[outputs[0]])) ?? []
  const groups = [...Map.groupBy(described, (gate) => `${gate.kind.name} ${feedbackLoads(gate)}`).values()]
  return groups.flatMap((gates, at) => {
    context.checkCancelled()
    context.progress(at / groups.length)
    const [first] = gates
    const outputs = first.stage.outputs.map((net) => first.nets.indexOf(net))
    const range = (output: number): number[] =>
      [Math.min, Math.max].map((pick) => gates.map(({ nets }) => loads[nets[output]]).reduce((a, b) => pick(a, b)))
    // The bench has the inverters of the keepers, which the timer counts as load as well.
    const included = (output: number): number =>
      (first.dynamic?.feedback ?? []).reduce((sum, inverter) => {
        const own = byStage.get(inverter)
        return (
          sum +
          (own && inverter.inputs[0] === first.nets[output]
            ? Math.max(...own.kind.capacitance(own.nets.indexOf(inverter.inputs[0])))
            : 0)
        )
      }, 0)
    const [usual, behind] = [
      outputs.map((output) => ({ most: range(output)[1], included: included(output) })),
      feedbackLoads(first),
    ]
    const simulated = (output: number, load: number): number[] => [
      ...usual.map((own, place) => Math.max(0, (outputs[place] === output ? load : own.most) - own.included)),
      ...behind,
    ]
    const measured = (arc: StageArc): MeasuredArc =>
      measureArc(first.kind.bench, arc, range(arc.output), (load) => simulated(arc.output, load))
    const variant = { simulated, arcs: first.kind.arcs.map(measured), earlyArcs: first.kind.earlyArcs.map(measured) }
    return gates.map((gate) => ({ ...gate, variant }))
  })
}

/** The outputs that are too slow to be measured. A dynamic node that fails with next to no load is left to its checks. */
export function overloadedNets({ variant, nets, dynamic }: Gate, loads: Float64Array): number[] {
  const arcs = variant.arcs.filter(
    ({ output, mostLoad, probed }) => loads[nets[output]] > mostLoad && (!dynamic || isComplete(probed)),
  )
  return [...new Set(arcs.map(({ output }) => nets[output]))]
}

/** Pins are named after the kind's nets. */
export function timedGate(name: string, { kind, variant, stage, nets }: Gate, gating: Gating | undefined): TimedCell {
  const { inputs } = kind.bench.circuit
  const outputs = stage.outputs.map((net) => nets.indexOf(net))
  const pins = [
    ...inputs.map((pin) => timedPin(`n${pin}`, false, kind.capacitance(pin))),
    ...outputs.map((output) => timedPin(`n${output}`, true)),
  ]
  for (const { pin, output, toEdge, table } of [...variant.arcs, ...variant.earlyArcs]) {
    if (gating && !gating.passes[inputs.indexOf(pin)][Number(toEdge === rise)]) continue
    // Without a foot, precharge waits for the inputs to fall.
    const from = toEdge === rise && kind.footless.has(output) ? inputs : [pin]
    pins[inputs.length + outputs.indexOf(output)].arcs.push(
      ...from.map((own) => ({
        kind: 'logic' as const,
        from: inputs.indexOf(own),
        fromEdge: 1 - toEdge,
        toEdge,
        table,
        when: undefined,
      })),
    )
  }
  for (const pin of pins) pin.after = [...new Set(pin.arcs.map(({ from }) => from))]
  return { name, role: 'gate', area: 0, pins, inputCount: inputs.length, isSequential: false, otherPins: [] }
}
