/** Fills the delay, transition and energy tables of one output's arcs, and groups their states under `when`. */
import {
  edges,
  lookUp,
  type ByEdge,
  type Edge,
  type InternalPower,
  type Table,
  type TimingArc,
} from '../../model/liberty.ts'
import { dontCare, fromTruthTable, type LogicFunction } from '../../model/logic-function.ts'
import type { ArcPlan } from './plan-arcs.ts'
import type { Grid } from './setup.ts'
import { inputEdge, spread, type Measurement, type Point, type Stimulus, type TestBench } from './test-bench.ts'

type Tables = Record<'delay' | 'transition' | 'energy', Table>

/** The tables of one state of the other inputs, or of several that are alike. */
interface Case {
  sideInputs: number
  tables: Partial<ByEdge<Tables>>
}

export interface MeasuredPoint {
  point: Point
  measurement: Measurement
}

/** An arc of static logic with at most this many states has each of them simulated over the whole grid. */
const mostStates = 32
/** Of other arcs, this many states are probed at the grid's corners, and the worst are simulated. */
const mostProbed = 192
const loadPoints = 7
/** States whose tables agree to these shares, or to the absolute amounts, stand under one `when`. */
const alike = { delay: [0.01, 0.5e-12], transition: [0.01, 0.5e-12], energy: [0.05, 1e-16] }

/** Loads in geometric steps, up to that at which the slowest arc reaches the largest transition. */
export async function chooseGrid(bench: TestBench, plans: ArcPlan[]): Promise<Grid> {
  const { transitions, maxTransition, smallestLoad } = bench.setup
  let candidates = plans
    .filter(({ type }) => type !== 'three_state_disable')
    .flatMap(({ stimuli, output }) =>
      edges.flatMap((edge) => spread(stimuli[edge], 4).map((stimulus) => ({ ...stimulus, output }))),
    )
  let [load, lastLoad, lastSlowest] = [100 * smallestLoad, 0, 0]
  for (let round = 0; round < 6; round++) {
    const found: number[] = []
    for (const candidate of candidates)
      found.push((await bench.measure({ ...candidate, transition: maxTransition, load })).transition)
    const slowest = Math.max(...found)
    if (Math.abs(slowest / maxTransition - 1) < 0.002) break
    if (round > 0) candidates = [candidates[found.indexOf(slowest)]]
    const next = load + ((maxTransition - slowest) * (load - lastLoad)) / (slowest - lastSlowest)
    ;[lastLoad, lastSlowest] = [load, slowest]
    load = Math.max(10 * smallestLoad, Math.min(20 * load, next))
    if (load === lastLoad) break
  }
  const largest = Number(load.toPrecision(2))
  const loads = Array.from(
    { length: loadPoints },
    (_, step) => smallestLoad * (largest / smallestLoad) ** (step / (loadPoints - 1)),
  )
  return { transitions, loads: loads.map((value) => Number(value.toPrecision(3))) }
}

/** `pinEnergy` is what the input's own table already charges for each edge. Every simulated point is added to `log`. */
export async function measureArc(
  bench: TestBench,
  plan: ArcPlan,
  grid: Grid,
  pinEnergy: Partial<ByEdge<Table>>,
  log: MeasuredPoint[],
): Promise<{ timing: TimingArc[]; power: InternalPower[] }> {
  const { behaviour, graph } = bench.recognition
  const relatedPin = graph.inputNames[plan.input]
  const isStatic = !behaviour.storage && !behaviour.precharge && plan.type === 'combinational'
  const byState = isStatic && plan.stimuli.rise.length <= mostStates
  const cases: Case[] = []
  for (const edge of edges)
    for (const stimulus of byState ? plan.stimuli[edge] : await worstStimuli(bench, plan, edge, grid)) {
      const sideInputs = stimulus.state.inputs & ~(1 << plan.input)
      const tables = await sweep(bench, stimulus, plan.output, grid, pinEnergy[inputEdge(stimulus)], log)
      const twin = byState && cases.find((other) => other.sideInputs === sideInputs)
      if (twin) twin.tables[edge] = tables
      else cases.push({ sideInputs, tables: { [edge]: tables } })
    }

  const condition = (states: number[]): LogicFunction | undefined => {
    const table = new Uint8Array(1 << graph.inputNames.length).map((_, row) => ((row >> plan.input) & 1) * dontCare)
    for (const sideInputs of states) table[sideInputs] = 1
    return table.includes(0) ? fromTruthTable(table, graph.inputNames) : undefined
  }
  const whenOf = (group: Case[]): { when?: LogicFunction } => {
    const when = byState && condition(group.map(({ sideInputs }) => sideInputs))
    return when ? { when } : {}
  }
  const arcOf = (group: Case[]): TimingArc => ({
    relatedPin,
    type: plan.type,
    sense: plan.sense,
    delay: merge(group, 'delay', worst),
    transition: merge(group, 'transition', worst),
    constraint: {},
  })
  const timingGroups = byState ? cluster(cases, ['delay', 'transition']) : [cases]
  const powerGroups = byState ? cluster(cases, ['energy']) : [cases]
  return {
    // The arc with no condition is the worst of all states, for tools that do not read `when`.
    timing: [
      ...(timingGroups.length > 1 ? timingGroups.map((group) => ({ ...arcOf(group), ...whenOf(group) })) : []),
      arcOf(cases),
    ],
    power:
      plan.type === 'three_state_disable'
        ? []
        : powerGroups.map((group) => ({ relatedPin, ...whenOf(group), energy: merge(group, 'energy', mean) })),
  }
}

async function worstStimuli(
  bench: TestBench,
  { stimuli, output }: ArcPlan,
  edge: Edge,
  { transitions, loads }: Grid,
): Promise<Stimulus[]> {
  let candidates = stimuli[edge]
  if (candidates.length <= 2) return candidates
  if (candidates.length > mostProbed) {
    // The slowest states tend to have the fewest or the most transistors on.
    const highInputs = ({ state }: Stimulus): number => state.inputs.toString(2).replaceAll('0', '').length
    const sorted = candidates.toSorted((a, b) => highInputs(a) - highInputs(b))
    const third = mostProbed / 3
    candidates = [...new Set([...sorted.slice(0, third), ...spread(sorted, third), ...sorted.slice(-third)])]
  }
  const chosen = new Set<Stimulus>()
  for (const transition of spread(transitions, 2))
    for (const load of spread(loads, 2)) {
      const found: Measurement[] = []
      for (const stimulus of candidates) found.push(await bench.measure({ ...stimulus, output, transition, load }))
      for (const quantity of ['delay', 'transition'] as const) {
        const values = found.map((measurement) => measurement[quantity])
        const largest = worst(values)
        const covered = worst([...chosen].map((stimulus) => values[candidates.indexOf(stimulus)]))
        if (covered < largest - 0.003 * Math.abs(largest)) chosen.add(candidates[values.indexOf(largest)])
      }
    }
  return [...chosen]
}

async function sweep(
  bench: TestBench,
  stimulus: Stimulus,
  output: number,
  grid: Grid,
  pinEnergy: Table | undefined,
  log: MeasuredPoint[],
): Promise<Tables> {
  const { state, input } = stimulus
  const switching = state.outputs.filter((value, index) => value !== state.next[input].outputs[index]).length
  const rows: Measurement[][] = []
  for (const transition of grid.transitions) {
    const row: Measurement[] = []
    for (const load of grid.loads) {
      const point = { state, input, output, transition, load }
      const measurement = await bench.measure(point)
      log.push({ point, measurement })
      row.push(measurement)
    }
    // Power tools add up the input's table and those of all outputs that switch, so each gets its share only.
    const own = pinEnergy ? lookUp(pinEnergy, transition, 0) : 0
    const others = own + ((row[0].energy - own) * (switching - 1)) / switching
    rows.push(row.map((measurement) => ({ ...measurement, energy: measurement.energy - others })))
  }
  const table = (quantity: keyof Tables): Table => ({
    rows: grid.transitions,
    columns: grid.loads,
    values: rows.map((row) => row.map((each) => each[quantity])),
  })
  return { delay: table('delay'), transition: table('transition'), energy: table('energy') }
}

const worst = (values: number[]): number => Math.max(...values)
export const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length

function merge(cases: Case[], quantity: keyof Tables, reduce: (values: number[]) => number): Partial<ByEdge<Table>> {
  const merged: Partial<ByEdge<Table>> = {}
  for (const edge of edges) {
    const tables = cases.flatMap((each) => each.tables[edge]?.[quantity] ?? [])
    if (tables.length)
      merged[edge] = {
        ...tables[0],
        values: tables[0].values.map((row, r) => row.map((_, c) => reduce(tables.map(({ values }) => values[r][c])))),
      }
  }
  return merged
}

function cluster(cases: Case[], compared: (keyof Tables)[]): Case[][] {
  const agree = (a: Case, b: Case): boolean =>
    edges.every((edge) =>
      compared.every((quantity) => {
        const [share, amount] = alike[quantity]
        const others = b.tables[edge]![quantity].values
        return a.tables[edge]![quantity].values.every((row, r) =>
          row.every((value, c) => Math.abs(value - others[r][c]) <= Math.max(amount, share * Math.abs(value))),
        )
      }),
    )
  const groups: Case[][] = []
  for (const each of cases) {
    const group = groups.find((members) => members.every((member) => agree(member, each)))
    if (group) group.push(each)
    else groups.push([each])
  }
  return groups
}
