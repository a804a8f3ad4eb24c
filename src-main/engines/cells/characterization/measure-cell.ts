/** Runs all measurements of one recognised cell on one engine, and assembles its Liberty view. */
import type { Cell } from '../../../model/cells/circuit.ts'
import type { IndexedCircuit } from '../../../model/cells/indexed-circuit.ts'
import type { LibraryCell, LibraryPin, PowerPin } from '../../../model/cells/liberty.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { Simulator } from '../../../solvers/transient/simulator.ts'
import { chooseGrid } from './choose-grid.ts'
import { measureArc, type MeasuredPoint } from './measure-arcs.ts'
import { measureConstraint, type MeasuredConstraint } from './measure-constraints.ts'
import { inputLoad, leakagePower, outputCapacitance, quietPower } from './measure-pins.ts'
import { planArcs } from './plan-arcs.ts'
import { planConstraints } from './plan-constraints.ts'
import type { Recognition } from './recognition/recognize-cell.ts'
import { estimateArea, type CharacterizationSetup } from './setup.ts'
import { TestBench } from './test-bench.ts'

export interface MeasuredCell {
  cell: LibraryCell
  bench: TestBench
  /** What was simulated, for the spot check. */
  points: MeasuredPoint[]
  constraints: MeasuredConstraint[]
  /** A time well beyond any of the cell's constraints. */
  reach: number
}

export async function measureCell(
  cell: Cell,
  recognition: Recognition,
  setup: CharacterizationSetup,
  simulatorOf: (circuit: IndexedCircuit) => Simulator,
  context: RunContext,
): Promise<MeasuredCell> {
  const { behaviour, graph, clocks } = recognition
  const { storage, clockGate, precharge, contention, opposites } = behaviour
  const { maxTransition } = setup
  const bench = new TestBench(recognition, setup, simulatorOf(graph.circuit), context)
  const [arcPlans, constraintPlans] = [planArcs(recognition), planConstraints(recognition)]
  let done = 0
  const advance = (): void => context.progress(++done / (arcPlans.length + constraintPlans.length), cell.name)

  const inputs: LibraryPin[] = []
  for (const [input, name] of graph.inputNames.entries()) {
    const power = await quietPower(bench, input)
    inputs.push({
      name,
      direction: 'input',
      ...(await inputLoad(bench, input)),
      ...(clocks.some((clock) => clock.input === input) && { isClock: true }),
      maxTransition,
      timing: [],
      power: power ? [power] : [],
    })
  }

  const outputs: LibraryPin[] = []
  const points: MeasuredPoint[] = []
  for (const [output, described] of behaviour.outputs.entries()) {
    const pin: LibraryPin = { ...described, direction: 'output', timing: [], power: [] }
    const plans = arcPlans.filter((plan) => plan.output === output)
    outputs.push(pin)
    if (!plans.length) continue
    if (pin.threeState) pin.capacitance = await outputCapacitance(bench, output, simulatorOf)
    const grid = setup.grids[`${cell.name}/${pin.name}`] ?? (await chooseGrid(bench, plans))
    pin.maxCapacitance = grid.loads.at(-1)
    pin.maxTransition = maxTransition
    for (const plan of plans) {
      const pinEnergy = inputs[plan.input].power.find(({ when }) => !when)?.energy ?? {}
      const { timing, power } = await measureArc(bench, plan, grid, pinEnergy, points)
      pin.timing.push(...timing)
      pin.power.push(...power)
      advance()
    }
  }

  const unloadedDelays = outputs.flatMap(({ timing }) =>
    timing.flatMap(({ delay }) => Object.values(delay).map(({ values }) => values[0][0])),
  )
  const reach = 8 * Math.max(setup.transitions[0], ...unloadedDelays)
  const constraints: MeasuredConstraint[] = []
  for (const plan of constraintPlans) {
    const { timing } = inputs[plan.input]
    const relatedPin = graph.inputNames[plan.related]
    let check = timing.find((other) => other.type === plan.type && other.relatedPin === relatedPin)
    if (!check) timing.push((check = { relatedPin, type: plan.type, delay: {}, transition: {}, constraint: {} }))
    check.constraint[plan.edge] = await measureConstraint(bench, plan, reach, constraints)
    advance()
  }

  const pins = [...inputs, ...outputs]
  const measured: LibraryCell = {
    name: cell.name,
    area: estimateArea(cell, setup),
    pins: cell.ports.flatMap(({ name }) => pins.filter((pin) => pin.name === name)),
    powerPins: cell.ports.filter((port): port is PowerPin => !pins.some(({ name }) => name === port.name)),
    ...(cell.transistors.length ? await leakagePower(bench) : { leakage: 0, leakageByState: [] }),
    ...(storage && { storage }),
    ...(clockGate && { clockGate }),
    ...(precharge && { precharge }),
    ...(contention && { contention }),
    // A mapper would drive the two as if they were independent.
    ...(opposites && { opposites, dontUse: true }),
  }
  return { cell: measured, bench, points, constraints, reach }
}
