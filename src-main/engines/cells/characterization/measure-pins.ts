/** What does not belong to an arc: pin capacitance, the energy of edges that switch no output, and leakage. */
import type { IndexedCircuit } from '../../../model/cells/indexed-circuit.ts'
import {
  edges,
  type ByEdge,
  type Edge,
  type InternalPower,
  type LibraryCell,
  type LibraryPin,
  type Table,
} from '../../../model/cells/liberty.ts'
import { combine, dontCare, fromTruthTable, literal } from '../../../model/logic/logic-function.ts'
import type { Simulator } from '../../../solvers/transient/simulator.ts'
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

type InputLoad = Pick<LibraryPin, 'capacitance' | 'capacitanceRange' | 'halfSwing' | 'receiver'>

/**
 * `capacitance` is the charge of a full swing over the supply, in states where the pin switches an output if there are
 * any. `halfSwing` stops at the delay threshold, before most of the Miller charge, and takes all states.
 */
export async function inputLoad(bench: TestBench, input: number): Promise<InputLoad> {
  const { transitions, thresholds, ccs, pinCapacitance } = bench.setup
  const byEdge = <T>(value: (edge: Edge) => T): ByEdge<T> => ({ rise: value('rise'), fall: value('fall') })
  const full = byEdge((): number[] => [])
  const half = byEdge((): number[] => [])
  const receiver = byEdge(
    (): [Table, Table] => [0, 1].map((): Table => ({ rows: transitions, columns: [], values: [] })) as [Table, Table],
  )
  for (const edge of edges) {
    const along = (level: number): number => (edge === 'rise' ? level : 1 - level)
    const threshold = along(thresholds.input[edge])
    const far = Math.max(along(thresholds.slewLower[edge]), along(thresholds.slewUpper[edge]))
    const chargesAt = async (stimuli: Stimulus[], transition: number): Promise<number[][]> => {
      const found: number[][] = []
      for (const stimulus of spread(stimuli, statesAveraged))
        found.push(await bench.inputCharges({ ...stimulus, transition }, [threshold, far, Infinity]))
      return found
    }
    const all = stimuliOf(bench, input, edge)
    const switching = all.some(switchesOutput) ? all.filter(switchesOutput) : all
    full[edge] = (await chargesAt(switching, middle(transitions))).map((charges) => charges[2])
    half[edge] = (await chargesAt(all, middle(transitions))).map((charges) => charges[0] / threshold)
    for (const transition of ccs ? transitions : []) {
      const charges = await chargesAt(switching, transition)
      receiver[edge][0].values.push([mean(charges.map(([first]) => first / threshold))])
      receiver[edge][1].values.push([mean(charges.map(([first, second]) => (second - first) / (far - threshold)))])
    }
  }
  const figures = (values: ByEdge<number[]>): InputLoad => ({
    capacitance: byEdge((edge) => mean(values[edge])),
    capacitanceRange: byEdge((edge) => [Math.min(...half[edge], ...values[edge]), Math.max(...values[edge])]),
  })
  return {
    ...figures(pinCapacitance === 'half-swing' ? half : full),
    halfSwing: figures(half),
    ...(ccs && { receiver }),
  }
}

/** The full swing of a three-state output, driven from outside while it floats. */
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
    capacitance[edge] = Math.abs(charge[net]) / bench.highOf(net)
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
