/**
 * Finds setup, hold, recovery, removal and pulse widths by bisection. A race passes when the cell ends in the right
 * state, no output makes an extra excursion past a slew threshold, and no delay is more than 10% above its relaxed value.
 */
import { InputError } from '../../../model/diagnostics.ts'
import type { Table } from '../../../model/cells/liberty.ts'
import { rampsEnd, type Waveforms } from '../../../solvers/transient/simulator.ts'
import { statesOf, type ConstraintPlan, type Race } from './plan-constraints.ts'
import { describeInputs, floating } from './recognition/state-graph.ts'
import { longestWait, picoseconds, type TestBench } from './test-bench.ts'
import { countCrossings, lastCrossing } from './waveform.ts'

const pushOut = 0.1
const resolution = 0.5e-12

/** A race with the transitions of its first and second edge. */
export interface TimedRace extends Race {
  type: string
  transitions: [number, number]
}

export interface MeasuredConstraint {
  race: TimedRace
  value: number
}

interface RaceTest {
  passes(separation: number): Promise<boolean>
  /** A separation that passes, and the least that can be applied. */
  relaxed: number
  least: number
  describe(): string
}

/** `reach` is a time well beyond any constraint of the cell. The race that sets each value is added to `log`. */
export async function measureConstraint(
  bench: TestBench,
  plan: ConstraintPlan,
  reach: number,
  log: MeasuredConstraint[],
): Promise<Table> {
  const axis = bench.setup.constraintTransitions
  const isPulse = plan.input === plan.related
  const values: number[][] = []
  let races = plan.races
  for (const related of axis) {
    const row: number[] = []
    for (const own of isPulse ? [related] : axis) {
      let worst: MeasuredConstraint | undefined
      for (const each of races) {
        const race: TimedRace = {
          ...each,
          type: plan.type,
          transitions: each.first === plan.input ? [own, related] : [related, own],
        }
        const test = await raceTestOf(bench, race, reach)
        // Most states need one trial only: they pass where the worst so far does.
        if (worst && (await test.passes(worst.value + resolution))) continue
        worst = { race, value: await bisect(test, worst?.value, isPulse) }
        races = [each, ...races.filter((other) => other !== each)]
      }
      log.push(worst!)
      row.push(worst!.value)
    }
    values.push(row)
  }
  return { rows: axis, columns: isPulse ? [] : axis, values }
}

async function bisect(test: RaceTest, failing: number | undefined, isPulse: boolean): Promise<number> {
  let [low, high] = [failing ?? test.least, test.relaxed]
  if (failing === undefined && (await test.passes(low))) {
    // A pulse cannot be narrower than its own edges.
    if (isPulse) return low
    throw new InputError('characterization.no-constraint', `no order of the edges fails ${test.describe()}`)
  }
  // A state that is worse than the last is seldom much worse.
  for (let stride = 16 * resolution; high - low > resolution; stride *= 4) {
    const middle = Math.min((low + high) / 2, failing === undefined ? Infinity : low + stride)
    if (await test.passes(middle)) high = middle
    else low = middle
  }
  return high
}

export async function raceTestOf(bench: TestBench, race: TimedRace, reach: number): Promise<RaceTest> {
  const { thresholds, smallestLoad, transitions } = bench.setup
  const { circuit, inputNames } = bench.recognition.graph
  const highs = circuit.outputs.map((net) => bench.highOf(net))
  const states = statesOf(race)
  const [first, second] = [race.first, race.second].map((input, step) =>
    bench.ramp({ state: states[step], input }, race.transitions[step]),
  )
  const describe = (): string =>
    `${race.type} of ${inputNames[race.first]} then ${inputNames[race.second]} from ${describeInputs(inputNames, race.state.inputs)} at transitions ${race.transitions.map(picoseconds).join(' and ')}`
  const watched = [...circuit.outputs.keys()].filter((output) =>
    states.every(({ outputs }) => outputs[output] !== floating),
  )
  const changes = watched.flatMap((output) =>
    [0, 1]
      .filter((step) => states[step].outputs[output] !== states[step + 1].outputs[output])
      .map((step) => ({ output, step, rising: states[step + 1].outputs[output] === 1 })),
  )

  async function trial(
    separation: number,
    patience: number,
  ): Promise<{ waveforms: Waveforms; delays: number[]; crossings: number[]; end: number }> {
    const firstAt = Math.max(first.lead, second.lead - separation)
    const times = [firstAt, firstAt + separation]
    const ramps = [first, second].map((ramp, step) => ({ ...ramp, start: Math.max(0, times[step] - ramp.lead) }))
    const loads = circuit.outputs.map(() => smallestLoad)
    const waveforms = await bench.simulate(
      { start: states[0].levels, goal: states[2].levels, ramps, loads, probes: circuit.outputs, patience },
      describe,
    )
    return {
      waveforms,
      delays: changes.map(
        ({ output, step, rising }) =>
          lastCrossing(waveforms, output, highs[output] * thresholds.output[rising ? 'rise' : 'fall'], rising) -
          times[step],
      ),
      crossings: watched.flatMap((output) =>
        [thresholds.slewLower.rise, thresholds.slewUpper.fall].map((share) =>
          countCrossings(waveforms, output, highs[output] * share),
        ),
      ),
      end: rampsEnd(ramps),
    }
  }

  const relaxed = first.duration + second.duration + reach
  const nominal = await trial(relaxed, longestWait)
  const needed = watched.flatMap((output) =>
    Array<number>(2).fill(changes.filter((change) => change.output === output).length),
  )
  if (
    !nominal.waveforms.reachedGoal ||
    nominal.delays.some(Number.isNaN) ||
    nominal.crossings.some((count, index) => count < needed[index])
  )
    throw new InputError('characterization.no-switch', `the cell fails ${describe()} however far apart the edges are`)
  const limits = nominal.delays.map((delay) => delay + pushOut * Math.max(Math.abs(delay), transitions[0]))
  const patience = reach + Math.min(reach, nominal.waveforms.time[nominal.waveforms.count - 1] - nominal.end)
  return {
    relaxed,
    least: race.first === race.second ? first.duration - first.lead + second.lead : -relaxed,
    describe,
    async passes(separation) {
      const { waveforms, delays, crossings } = await trial(separation, patience)
      return (
        waveforms.reachedGoal &&
        delays.every((delay, index) => delay <= limits[index]) &&
        crossings.every((count, index) => count >= needed[index] && count <= nominal.crossings[index])
      )
    },
  }
}
