/** What does not belong to an arc: pin capacitance, the energy of edges that switch no output, and leakage. */
import type { IndexedCircuit } from '../../model/indexed-circuit.ts'
import { edges, type ByEdge, type Edge, type InternalPower, type LibraryCell } from '../../model/liberty.ts'
import { combine, dontCare, fromTruthTable, literal } from '../../model/logic-function.ts'
import type { Simulator } from '../../solvers/transient/simulator.ts'
import { mean, sideInputsOf } from './arc-cases.ts'
import { floating, overAllRows, type State } from './recognition/state-graph.ts'
import { inputEdge, longestWait, spread, type Stimulus, type TestBench } from './test-bench.ts'

const statesAveraged = 6
const mostLeakageStates = 512

function switchesOutput({ state, input }: Stimulus): boolean {
  const { outputs } = state.next[input]
  return state.outputs.some((value, output) => value !== outputs[output] && outputs[output] !== floating)
}

function stimuliOf({ recognition: { graph, isLegal } }: TestBench, input: number, edge: Edge): Stimulus[] {
  const legal = graph.states.filter((state) => isLegal(state) && isLegal(state.next[input]))
  return legal.map((state) => ({ state, input })).filter((stimulus) => inputEdge(stimulus) === edge)
}

const middle = (values: number[]): number => values[values.length >> 1]

/** The charge of a full swing over the supply, in states where the pin switches an output if there are any. */
export async function inputCapacitance(bench: TestBench, input: number): Promise<ByEdge<number>> {
  const { transitions, voltage } = bench.setup
  const found: ByEdge<number[]> = { rise: [], fall: [] }
  for (const edge of edges) {
    const all = stimuliOf(bench, input, edge)
    for (const stimulus of spread(all.some(switchesOutput) ? all.filter(switchesOutput) : all, statesAveraged))
      found[edge].push(
        Math.abs((await bench.measure({ ...stimulus, transition: middle(transitions) })).inputCharge) / voltage,
      )
  }
  return { rise: mean(found.rise), fall: mean(found.fall) }
}

/** The same for a three-state output, driven from outside while it floats. */
export async function outputCapacitance(
  bench: TestBench,
  output: number,
  simulatorOf: (circuit: IndexedCircuit) => Simulator,
): Promise<ByEdge<number>> {
  const { circuit, states } = bench.recognition.graph
  const net = circuit.outputs[output]
  const driven = bench.on(simulatorOf({ ...circuit, inputs: [...circuit.inputs, net], outputs: [] }))
  const state = states.find(({ outputs }) => outputs[output] === floating)!
  const capacitance = { rise: 0, fall: 0 }
  for (const edge of edges) {
    const rising = edge === 'rise'
    const [start, goal] = [!rising, rising].map((level) =>
      state.levels.map((flags, other) => (other === net ? +level : flags)),
    )
    const ramps = [{ net, start: 0, duration: middle(bench.setup.transitions), rising }]
    const { charge } = await driven.simulate(
      { start, goal, ramps, loads: [], probes: [], patience: longestWait },
      () => `the capacitance of ${circuit.nets[net]}`,
    )
    capacitance[edge] = Math.abs(charge[net]) / bench.setup.voltage
  }
  return capacitance
}

/** In static logic it holds under a `when`. In a cell with state it holds for every edge, and arcs carry only the rest. */
export async function quietPower(bench: TestBench, input: number): Promise<InternalPower | undefined> {
  const { behaviour, graph } = bench.recognition
  const rows = bench.setup.transitions
  const power: InternalPower = { energy: {} }
  const quiet = new Uint8Array(1 << graph.inputNames.length).map((_, row) => ((row >> input) & 1 ? dontCare : 1))
  for (const edge of edges) {
    const all = stimuliOf(bench, input, edge)
    for (const stimulus of all.filter(switchesOutput)) quiet[sideInputsOf(stimulus)] = 0
    const stimuli = spread(
      all.filter((stimulus) => !switchesOutput(stimulus)),
      statesAveraged,
    )
    const values: number[][] = []
    for (const transition of stimuli.length ? rows : []) {
      const energies: number[] = []
      for (const stimulus of stimuli) energies.push((await bench.measure({ ...stimulus, transition })).energy)
      values.push([mean(energies)])
    }
    if (values.length) power.energy[edge] = { rows, columns: [], values }
  }
  if (!power.energy.rise && !power.energy.fall) return undefined
  return behaviour.kind === 'combinational' && quiet.includes(0)
    ? { ...power, when: fromTruthTable(overAllRows(graph, input, quiet), graph.inputNames) }
    : power
}

/** States are told apart by their inputs and, in a cell with state, their outputs. */
export async function leakagePower(bench: TestBench): Promise<Pick<LibraryCell, 'leakage' | 'leakageByState'>> {
  const { graph, behaviour, isLegal } = bench.recognition
  const hasState = behaviour.storage || behaviour.precharge
  const legal = graph.states.filter(isLegal)
  const groups = Map.groupBy(spread(legal, mostLeakageStates), (state: State) => `${state.inputs} ${state.outputs}`)
  const leakageByState: LibraryCell['leakageByState'] = []
  for (const states of groups.values()) {
    const powers: number[] = []
    for (const state of states) powers.push(await bench.leakage(state))
    const [{ inputs, outputs }] = states
    const when = combine('and', [
      ...graph.inputNames.map((name, input) => literal(name, (inputs >> input) & 1)),
      ...graph.outputNames.flatMap((name, output) =>
        hasState && outputs[output] !== floating ? literal(name, outputs[output]) : [],
      ),
    ])
    leakageByState.push({ when, power: mean(powers) })
  }
  const isListed = graph.inputNames.length > 0 && legal.length <= mostLeakageStates
  return { leakage: mean(leakageByState.map(({ power }) => power)), leakageByState: isListed ? leakageByState : [] }
}
