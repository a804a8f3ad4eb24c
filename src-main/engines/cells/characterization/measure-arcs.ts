/** Fills the delay, transition and energy tables of an arc, and groups the states of the other inputs under `when`. */
import {
  edges,
  lookUp,
  type ByEdge,
  type InternalPower,
  type Table,
  type TimingArc,
} from '../../../model/cells/liberty.ts'
import { dontCare, fromTruthTable, type LogicFunction } from '../../../model/logic/logic-function.ts'
import {
  casesAgree,
  cluster,
  mean,
  merge,
  mergeShapes,
  sideInputsOf,
  worst,
  type Case,
  type Sweep,
  type Tables,
} from './arc-cases.ts'
import type { ArcPlan } from './plan-arcs.ts'
import { probedCases } from './probe-arc.ts'
import { overAllRows } from './recognition/state-graph.ts'
import type { Grid } from './setup.ts'
import { inputEdge, type Measurement, type Point, type Stimulus, type TestBench } from './test-bench.ts'

export interface MeasuredPoint {
  point: Point
  measurement: Measurement
}

/** An arc of static logic with at most this many states has each of them simulated over the whole grid. */
const mostStates = 32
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
  const sweepOne: Sweep = (stimulus) => sweep(bench, stimulus, plan.output, grid, pinEnergy[inputEdge(stimulus)], log)
  const isStatic = !behaviour.storage && !behaviour.precharge && plan.type === 'combinational'
  const byState = isStatic && plan.stimuli.rise.length <= mostStates
  const probed = byState ? undefined : await probedCases(bench, plan, grid, sweepOne)
  const cases = probed?.timing ?? (await everyCase(plan, sweepOne))

  const whenOf = (group: Case[]): { when?: LogicFunction } => {
    const table = new Uint8Array(1 << graph.inputNames.length).map((_, row) => ((row >> plan.input) & 1) * dontCare)
    for (const { sideInputs } of group) for (const row of sideInputs) table[row] = 1
    table.forEach((_, row) => (table[row] = table[row & ~(plan.apart ?? 0)]))
    const rows = overAllRows(graph, plan.input, table)
    return rows.includes(0) ? { when: fromTruthTable(rows, graph.inputNames) } : {}
  }
  const arcOf = (group: Case[]): TimingArc => ({
    relatedPin,
    type: plan.type,
    sense: plan.sense,
    delay: merge(group, 'delay', worst),
    transition: merge(group, 'transition', worst),
    constraint: {},
    ...mergeShapes(group),
  })
  const groups = byState
    ? cluster(cases, (a, b) => casesAgree(a, b, ['delay', 'transition']))
    : cases.map((each) => [each])
  const differ = edges.some((edge) => groups.filter(([{ tables }]) => tables[edge]).length > 1)
  // Some timers drop the arcs without a condition once two pins have any with one, so the conditions cover all states.
  const conditional = differ || plan.isBinate ? groups.map((group) => ({ ...arcOf(group), ...whenOf(group) })) : []
  const energyGroups = cluster(probed?.energy ?? cases, (a, b) => casesAgree(a, b, ['energy']))
  const power =
    byState || energyGroups.length > 1
      ? energyGroups.map((group) => ({ relatedPin, ...whenOf(group), energy: merge(group, 'energy', mean) }))
      : [{ relatedPin, energy: merge(cases, 'energy', mean) }]
  // The arc with no condition is the worst of all states, for tools that do not read `when`.
  return { timing: [...conditional, arcOf(cases)], power: plan.type === 'three_state_disable' ? [] : power }
}

async function everyCase({ stimuli }: ArcPlan, sweepOne: Sweep): Promise<Case[]> {
  const cases: Case[] = []
  for (const rise of stimuli.rise) {
    const fall = stimuli.fall.find((other) => sideInputsOf(other) === sideInputsOf(rise))!
    cases.push({ sideInputs: [sideInputsOf(rise)], tables: { rise: await sweepOne(rise), fall: await sweepOne(fall) } })
  }
  return cases
}

/**
 * A little more load can smooth a shelf out of an edge, which shortens its transition. Sizing tools rely on tables that
 * rise with the load, so the longer value stands.
 */
function neverFalling(table: Table): Table {
  return { ...table, values: table.values.map((row) => row.map((_, column) => worst(row.slice(0, column + 1)))) }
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
  const table = (valueOf: (measurement: Measurement) => number): Table => ({
    rows: grid.transitions,
    columns: grid.loads,
    values: rows.map((row) => row.map(valueOf)),
  })
  return {
    delay: table(({ delay }) => delay),
    transition: neverFalling(table(({ transition }) => transition)),
    energy: table(({ energy }) => energy),
    shape: rows[0][0].shape?.map((_, at) => table(({ shape }) => shape![at])),
  }
}
