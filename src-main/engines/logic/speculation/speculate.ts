/** Synthesis for timing speculation (Liu et al., 2012): makes the paths that are often sensitised short, at the others' cost. */
import type { Library } from '../../../model/cells/liberty.ts'
import type { GateNetlist } from '../../../model/design/gate-netlist.ts'
import { Aig } from '../../../model/logic/aig.ts'
import type { Design } from '../../../model/logic/logic-design.ts'
import { withoutProgress, type Effort, type RunContext } from '../../../model/run-context.ts'
import type { CellCatalogue } from '../../timing/correction/cell-catalogue.ts'
import { withModules } from '../../timing/correction/correct-hierarchy.ts'
import { setupTimer, totalExcess } from '../../timing/correction/correct-timing.ts'
import { Drivers } from '../../timing/correction/drivers.ts'
import { isProtected, NetlistEditor } from '../../timing/correction/netlist-editor.ts'
import type { Timer } from '../../timing/sta/timer.ts'
import { optimize } from '../optimize.ts'
import { synthesizeStatic } from '../synthesis/synthesize-static.ts'
import { ErrorRateEstimator, sampleWords } from './error-rate-estimator.ts'
import { EventSimulator } from './event-simulator.ts'
import { inputActivity, reorderSuperGates } from './super-gates.ts'
import { bestOperatingPoint, detectionWindow, type OperatingPoint } from './throughput.ts'

export interface SpeculationOptions {
  variation: number
  penalty: number
  /** The most area, over the baseline's. */
  areaLimit: number
  effort: Effort
  seed: number
}

export interface Measurement {
  /** Ascending, in seconds. */
  settlingTimes: Float64Array
  staticPeriod: number
  area: number
}

/** Only slacks under this clock are read, so any period does. */
const period = 1e-8
const budgets: Record<Effort, { sweeps: number; cycles: number }> = {
  quick: { sweeps: 4, cycles: 3000 },
  normal: { sweeps: 10, cycles: 5000 },
  high: { sweeps: 30, cycles: 20_000 },
}
/** The estimator's temperature over the operating period, in the first sweep and in the last. */
const [hottest, coolest] = [0.14, 0.06]
/** The static period may grow by this much. */
const mostStretch = 1.3
/** Nodes times levels, above which super-gates are not reordered. */
const largestReordered = 5e6

const timerOf = (netlist: GateNetlist, library: Library, cells: Pick<CellCatalogue, 'cellNamed'>): Timer =>
  setupTimer(netlist, cells.cellNamed, library, { period, aim: 'fastest' })
const simulatorOf = (timer: Timer, { cells }: Library): EventSimulator =>
  new EventSimulator(timer, new Map(cells.map((cell) => [cell.name, cell])), period)

export function measureErrors(
  netlist: GateNetlist,
  library: Library,
  cells: Pick<CellCatalogue, 'cellNamed'>,
  options: { cycles: number; seed: number; variation: number },
): Measurement {
  const timer = timerOf(netlist, library, cells)
  const area = timer.design.masters.reduce((sum, cell) => sum + cell.area, 0)
  const staticPeriod = Math.max(1e-12, period - timer.worstSlack())
  return { settlingTimes: simulatorOf(timer, library).run(options).sort(), staticPeriod, area }
}

/** The shortest period at which a netlist is judged: never below the baseline's, so that the limit favours no result. */
export function shortestPeriod(own: number, baseline: number): number {
  return Math.max(own, baseline) / detectionWindow
}

/**
 * With a design, its super-gates are reordered and mapped anew; without, the work starts from the baseline. The
 * throughput is that of a training run, and is 0 if the area limit was not kept.
 */
export function speculate(
  baseline: GateNetlist,
  design: Design | undefined,
  library: Library,
  cells: CellCatalogue,
  options: SpeculationOptions,
  context: RunContext,
): { netlist: GateNetlist; throughput: number } {
  const { effort, seed, variation, penalty } = options
  const { sweeps, cycles } = budgets[effort]
  // The estimator's seed is not among those of training.
  const training = (round: number, length = cycles): Parameters<EventSimulator['run']>[0] => ({
    cycles: length,
    variation,
    seed: seed + 1 + round,
  })
  const reference = measureErrors(baseline, library, cells, training(0))
  const bestOf = (sorted: Float64Array, own: number): OperatingPoint =>
    bestOperatingPoint(sorted, shortestPeriod(own, reference.staticPeriod), penalty)
  const usual = bestOf(reference.settlingTimes, reference.staticPeriod)
  const netlist = design
    ? reordered(design, usual.period / reference.staticPeriod, library, options, context)
    : baseline

  const timer = timerOf(netlist, library, cells)
  const editor = new NetlistEditor(
    timer.state,
    netlist.modules.filter((module) => !isProtected(module)).map(({ name }) => name),
  )
  const estimator = new ErrorRateEstimator(timer, period)
  const drivers = new Drivers(timer, editor, cells, estimator)
  const mostArea = options.areaLimit * reference.area
  const mostExcess = totalExcess(timerOf(baseline, library, cells))
  drivers.trials.floor = period - mostStretch * reference.staticPeriod
  drivers.areaPrice = (0.15 * usual.period) / (reference.area || 1)
  let best = { mark: 0, throughput: 0 }
  for (let sweep = 0; ; sweep++) {
    context.checkCancelled()
    context.progress(sweep / sweeps)
    timer.updateAll()
    const { settled, samples } = sampleCycles(simulatorOf(timer, library), training(sweep))
    const point = bestOf(settled.sort(), period - timer.worstSlack())
    const isWithinLimits = editor.area <= mostArea && totalExcess(timer) <= mostExcess
    if (isWithinLimits && point.throughput > best.throughput) best = { mark: editor.mark, throughput: point.throughput }
    if (sweep === sweeps) break
    if (sweep) drivers.areaPrice *= Math.min(2.5, Math.max(0.6, (editor.area / (0.99 * mostArea)) ** 14))
    estimator.samples = samples
    estimator.temperature = point.period * (hottest - ((hottest - coolest) * sweep) / sweeps)
    estimator.analyse()
    if (!sweep && design) {
      drivers.splitLargeNets(true)
      estimator.analyse()
    }
    drivers.quick(true)
  }
  editor.undo(best.mark)
  const result = withModules(netlist, editor.modules())
  const { settlingTimes, staticPeriod } = measureErrors(result, library, cells, training(sweeps + 1, 2 * cycles))
  return { netlist: result, throughput: best.throughput && bestOf(settlingTimes, staticPeriod).throughput }
}

/** `share` is the operating period over the static one. */
function reordered(
  design: Design,
  share: number,
  library: Library,
  { effort, seed, variation }: SpeculationOptions,
  context: RunContext,
): GateNetlist {
  const quiet = withoutProgress(context)
  let aig = optimize(Aig.from(design.logic), { goal: 'delay', effort, seed }, quiet)
  if (aig.size * aig.depth() < largestReordered)
    aig = reorderSuperGates(aig, inputActivity(design, seed), share * aig.depth(), variation).aig
  const restructured = { ...design, logic: aig.toData(), hierarchy: undefined, signals: undefined }
  return synthesizeStatic(restructured, library, { goal: 'delay', effort: 'quick', seed, script: [] }, quiet)
}

/** Simulates, and keeps the sources' values around the slowest cycles, and around some others so that no path is forgotten. */
function sampleCycles(
  simulator: EventSimulator,
  options: Parameters<EventSimulator['run']>[0],
): { settled: Float64Array; samples: Map<number, Int32Array> } {
  const { sources } = simulator
  const history = new Uint8Array((options.cycles + 1) * sources.length)
  const settled = simulator.run(options, (cycle, values) => {
    for (let at = 0; at < sources.length; at++) history[(cycle + 1) * sources.length + at] = values[sources[at].net]
  })
  const slowest = [...settled.keys()].sort((a, b) => settled[b] - settled[a])
  const count = 32 * sampleWords
  const chosen = Array.from({ length: count }, (_, at) =>
    at < 0.75 * count ? slowest[at] : (at * 7919) % options.cycles,
  )
  const samples = sources.map(({ pin }, at): [number, Int32Array] => {
    const words = new Int32Array(2 * sampleWords)
    chosen.forEach((cycle, bit) => {
      for (const after of [0, 1])
        words[after * sampleWords + (bit >> 5)] |= history[(cycle + after) * sources.length + at] << bit
    })
    return [pin, words]
  })
  return { settled, samples: new Map(samples) }
}
