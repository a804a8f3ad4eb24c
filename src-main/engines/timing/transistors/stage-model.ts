/** The arcs of a complementary or a dynamic gate: the slowest way to sensitise each, and its tables over the loads in use. */
import { groundNet } from '../../../model/cells/indexed-circuit.ts'
import type { Table } from '../../../model/cells/liberty.ts'
import { fall, rise } from '../../../model/timing/timing-constraints.ts'
import { lastCrossing } from '../../cells/characterization/waveform.ts'
import { ArcTable } from '../sta/timed-cell.ts'
import { openPath, pullDownPaths } from './pull-down-paths.ts'
import type { Response, StageBench, Switching } from './stage-bench.ts'
import { ends } from './stages.ts'

export { pullDownPaths } from './pull-down-paths.ts'

export interface StageArc extends Switching {
  toEdge: number
  probed: Response
}

export interface MeasuredArc extends StageArc {
  table: ArcTable
  settle: Table
  /** Above this load the output takes longer than a simulation lasts, and the tables do not hold. */
  mostLoad: number
}

const probesAnArc = 4
const probeLoad = 3e-15

/** Stands in for a time that is never reached. */
const never = 20e-9

const probeSlew = ({ conditions }: StageBench): number => conditions.transitions[2]

export const isComplete = ({ delay, slew, settle }: Response): boolean => !Number.isNaN(delay + slew + settle)

function slowest(bench: StageBench, candidates: Switching[]): StageArc[] {
  const loads = bench.circuit.outputs.map(() => probeLoad)
  const arcs = candidates.map((own) => ({
    ...own,
    toEdge: own.goal[own.output] & 1 ? rise : fall,
    probed: bench.respond(own, probeSlew(bench), loads),
  }))
  return arcs
    .sort(
      (a, b) =>
        (b.probed.settle || never) + (b.probed.delay || never) - (a.probed.settle || never) - (a.probed.delay || never),
    )
    .slice(0, 1)
}

/** With `isEarly`, the way to sensitise each arc that has the most switches to drive it. */
export function staticArcs(bench: StageBench, high: bigint, isEarly = false): StageArc[] {
  const {
    inputs,
    outputs: [output],
    transistors,
  } = bench.circuit
  const stateOf = (row: number): Uint8Array => bench.state(inputs.filter((_, at) => (row >> at) & 1))
  const valueAt = (row: number): number => Number((high >> BigInt(row)) & 1n)
  const rows = Array.from({ length: 2 ** inputs.length }, (_, row) => row)
  return inputs.flatMap((pin, at) =>
    [0, 1].flatMap((level) => {
      const sensitised = rows
        .filter((row) => valueAt(row) === level && valueAt(row ^ (1 << at)) !== level)
        .slice(0, 256)
      // Slow cases have many nodes to charge, or few switches to do it.
      const ranked = sensitised.map((row) => {
        const goal = stateOf(row)
        const closed = transistors.filter(
          ({ gate, polarity }) => (polarity === 'p') === !!level && (goal[gate] & 1) !== level,
        ).length
        return { row, goal, closed, nodes: bench.joined(output, goal).size }
      })
      const quick = ranked.toSorted((a, b) => b.closed - a.closed || a.nodes - b.nodes).slice(0, +(ranked.length > 1))
      const chosen = isEarly
        ? quick
        : new Set([
            ...ranked.sort((a, b) => b.nodes - a.nodes || a.closed - b.closed).slice(0, probesAnArc - 1),
            ...ranked.sort((a, b) => a.closed - b.closed).slice(0, 1),
          ])
      return slowest(
        bench,
        [...chosen].map(({ row, goal }) => ({ start: stateOf(row ^ (1 << at)), goal, pin, output })),
      )
    }),
  )
}

/** In the bench's own numbers. */
export interface DynamicShape {
  outputs: number[]
  precharged: number[]
  clocks: number[]
}

/** As many inputs as can be high with the clocks, nearest to the output first, without a path to ground. */
export function sharingInputs(bench: StageBench, { clocks }: DynamicShape, output: number): number[] {
  const { inputs, transistors } = bench.circuit
  const joined = (high: number[]): Set<number> => bench.joined(output, bench.state([...clocks, ...high]))
  const nearby = (high: number[], pin: number): boolean =>
    transistors.some((own) => own.gate === pin && ends(own).some((net) => joined(high).has(net)))
  const grow = (order: number[]): number[] => {
    const high: number[] = []
    for (let before = -1; high.length > before;) {
      before = high.length
      for (const pin of order)
        if (
          !high.includes(pin) &&
          !joined([...high, pin]).has(groundNet) &&
          joined([...high, pin]).size > joined(high).size &&
          nearby(high, pin)
        )
          high.push(pin)
    }
    return high
  }
  const data = inputs.filter((pin) => !clocks.includes(pin))
  const junctions = (high: number[]): number =>
    [...joined(high)].reduce(
      (sum, net) => transistors.reduce((own, device) => own + (ends(device).includes(net) ? device.width : 0), sum),
      0,
    )
  return data
    .slice(0, 8)
    .map((_, first) => grow([...data.slice(first), ...data.slice(0, first)]))
    .reduce((best, high) => (junctions(high) > junctions(best) ? high : best), [])
}

export function isFootless(bench: StageBench, { clocks }: DynamicShape, output: number): boolean {
  return !!openPath(bench, output, (pin) => !clocks.includes(pin))
}

export function dynamicArcs(bench: StageBench, shape: DynamicShape): StageArc[] {
  const { clocks, precharged, outputs } = shape
  const { inputs } = bench.circuit
  const holding = (level: number): Map<number, number> => new Map(precharged.map((net) => [net, level]))
  return outputs.flatMap((output) => {
    const paths = pullDownPaths(bench, output)
    const falls = inputs.flatMap((pin) => {
      const cases = paths.filter((gates) => gates.includes(pin)).map((gates) => [...clocks, ...gates])
      const switchings = cases.slice(0, 4 * probesAnArc).map((high) => ({
        start: bench.state(
          high.filter((own) => own !== pin),
          holding(1),
        ),
        goal: bench.state(high, holding(1)),
        pin,
        output,
      }))
      return slowest(bench, switchings.filter(({ start }) => start[output] & 1).slice(0, probesAnArc - 1))
    })
    const high = isFootless(bench, shape, output) || clocks.length > 1 ? sharingInputs(bench, shape, output) : inputs
    const rises = clocks.map((pin) => ({
      start: bench.state([...clocks, ...high], holding(0)),
      goal: bench.state(
        [...clocks, ...high].filter((own) => own !== pin),
        holding(0),
      ),
      pin,
      output,
    }))
    return [...falls, ...rises.filter(({ goal }) => goal[output] & 1).flatMap((own) => slowest(bench, [own]))]
  })
}

/** The quickest precharge has no inner node to fill, and the quickest fall from the clock has every path open. */
export function earlyDynamicArcs(bench: StageBench, { clocks, precharged, outputs }: DynamicShape): StageArc[] {
  const { inputs } = bench.circuit
  const holding = (level: number): Map<number, number> => new Map(precharged.map((net) => [net, level]))
  const switchings = clocks.flatMap((pin) =>
    [
      { from: clocks, to: clocks.filter((own) => own !== pin), level: 0 },
      { from: inputs.filter((own) => own !== pin), to: inputs, level: 1 },
    ].flatMap(({ from, to, level }) => {
      const [start, goal] = [from, to].map((high) => bench.state(high, holding(level)))
      return outputs
        .filter((output) => (start[output] & 1) === level && (goal[output] & 1) !== level)
        .map((output) => ({ start, goal, pin, output }))
    }),
  )
  return switchings.flatMap((own) => slowest(bench, [own]))
}

/** `loads` are the least and the greatest on the arc's output; `simulated` turns one into the bench's loads. */
export function measureArc(
  bench: StageBench,
  arc: StageArc,
  [least, greatest]: number[],
  simulated: (load: number) => number[],
): MeasuredArc {
  const rows = bench.conditions.transitions.slice(0, -1)
  const count = greatest - least < 3e-15 ? 2 : greatest < 4 * least ? 3 : 5
  const columns = Array.from({ length: count }, (_, at) => least + (greatest + 1e-16 - least) * (at / (count - 1)) ** 2)
  const responses = rows.map((slew) => columns.map((load) => bench.respond(arc, slew, simulated(load))))
  const table = (key: keyof Response): Table => ({
    rows,
    columns,
    values: responses.map((row) => row.map((own) => (Number.isNaN(own[key]) ? never : own[key]))),
  })
  const tooSlow = columns.findIndex((_, column) => !responses.every((row) => isComplete(row[column])))
  return {
    ...arc,
    table: new ArcTable(table('delay'), table('slew')),
    settle: table('settle'),
    mostLoad: tooSlow < 0 ? Infinity : (columns[tooSlow - 1] ?? -Infinity),
  }
}

/** The voltage of a falling input at which the output is half way up. */
export function tripPoint(bench: StageBench, { start, goal, pin, output }: StageArc): number {
  const [{ voltage }, duration] = [bench.conditions, 30e-9]
  const waveforms = bench.run({
    start,
    goal,
    ramps: [{ net: pin, start: 0, duration, rising: false }],
    loads: [0],
    probes: [output],
    patience: duration,
  })
  return voltage * (1 - lastCrossing(waveforms, 0, voltage / 2, true) / duration)
}
