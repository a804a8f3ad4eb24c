/** Synthesis onto custom cells, in static, domino or skewed logic. */
import { Aig } from '../../../model/logic/aig.ts'
import type { Design } from '../../../model/logic/logic-design.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { Random } from '../../../model/random.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { loadMilpSolver } from '../../../solvers/milp.ts'
import { loadSatSolver } from '../../../solvers/sat.ts'
import { mapBestStructure } from '../domino/choose-structure.ts'
import { addDominoLogic, elmoreDelay, type DominoStyle } from '../domino/domino-logic.ts'
import type { DominoOptions } from '../domino/map-domino.ts'
import { mapLogic } from '../mapping/map-logic.ts'
import type { MappedLogic } from '../mapping/mapped-logic.ts'
import { optimizeStructures } from '../optimize.ts'
import type { Step } from '../script.ts'
import { unitInverter } from '../../cells/networks/unit-inverter.ts'
import type { StaticNetwork } from '../skewed/skew-directions.ts'
import { addSkewedLogic } from '../skewed/skewed-logic.ts'
import { synthesizeSkewed, type SkewedLogic } from '../skewed/synthesize-skewed.ts'
import { designNetlist, steadyOutputs, withoutEnables, type CustomNetlist } from './design-netlist.ts'
import { LogicBuilder } from './logic-builder.ts'
import { addStaticLogic, mapperLibrary, staticGates, type StaticGates } from './static-logic.ts'
import { switchedCapacitance } from './switched-capacitance.ts'

export const customStyles = ['static', 'domino', 'skewed'] as const
export type CustomStyle = (typeof customStyles)[number]

export interface CustomOptions
  extends Pick<DominoOptions, 'maxWidth' | 'maxHeight' | 'covering' | 'phases' | 'goal'>, DominoStyle {
  style: CustomStyle
  lateClocks: boolean
  /** In seconds. Precharge and evaluation each get half. */
  period?: number
  script?: Step[]
  effort: Effort
  seed: number
}

interface Styled {
  nets: number[]
  /** By the switch model, in seconds: from the inputs, or from the start of evaluation. */
  delay: number
  leastPeriod: number
  /** Of domino gates, as Zhao and Sapatnekar count them. */
  transistors?: number
  duplicationPercent?: number
}

export interface CustomDesign extends Omit<Styled, 'nets'>, CustomNetlist {
  /** With the logic of the instances' switches, to be proved against the source. */
  design: Design
  /** In joules a cycle, without the registers. */
  energy: { logic: number; clock: number }
}

type Synthesis = (builder: LogicBuilder, source: Aig, options: CustomOptions, context: RunContext) => Promise<Styled>

function mapOnto(
  gates: StaticGates,
  source: Aig,
  options: CustomOptions,
  technology: Technology,
  context: RunContext,
): MappedLogic {
  return mapLogic(
    optimizeStructures(source, options, context),
    mapperLibrary(gates, options.goal === 'delay', technology),
    options,
    context,
  )
}

const inStatic: Synthesis = async (builder, source, options, context) => {
  const gates = staticGates(options.maxWidth, options.maxHeight)
  const mapFor = (goal: CustomOptions['goal']): MappedLogic =>
    mapOnto(gates, source, { ...options, goal }, builder.technology, context)
  const delayOf = (logic: MappedLogic): number =>
    addStaticLogic(new LogicBuilder(source.inputCount, builder.technology), logic, gates).delay
  const mapped = [mapFor(options.goal)]
  if (options.period && delayOf(mapped[0]) > options.period)
    mapped.push(mapFor(options.goal === 'area' ? 'delay' : 'area'))
  const { nets, delay } = addStaticLogic(builder, mapped.sort((a, b) => delayOf(a) - delayOf(b))[0], gates)
  return { nets, delay, leastPeriod: delay }
}

const inDomino: Synthesis = async (builder, source, options, context) => {
  const [solve, newSolver] = [await loadMilpSolver(), await loadSatSolver()]
  const own: DominoOptions = {
    ...options,
    delay: elmoreDelay(builder.technology),
    maxDelay: options.period && options.period / 2,
  }
  const { aig, mapping, duplicationPercent } = mapBestStructure(
    source,
    { ...own, seed: options.seed, script: options.script },
    solve,
    context,
  )
  return {
    ...addDominoLogic(builder, aig, mapping, options, newSolver, context),
    delay: mapping.delay,
    leastPeriod: 2 * mapping.delay,
    duplicationPercent,
  }
}

const inSkewed: Synthesis = async (builder, source, options, context) => {
  const offered = new Map(
    [...staticGates(Math.min(3, options.maxWidth), Math.min(3, options.maxHeight))].filter(([name]) =>
      /^(inv|nand|nor)/.test(name),
    ),
  )
  const { inputCount: inputs, gates: mapped, outputs } = mapOnto(offered, source, options, builder.technology, context)
  const signals = Array.from({ length: inputs }, (_, input) => input)
  const gates: StaticNetwork['gates'] = []
  for (const { fanins, type } of mapped)
    signals.push(
      fanins.length
        ? inputs +
            gates.push({
              kind: type!.cell.startsWith('nor') ? 'nor' : 'nand',
              fanins: fanins.map((fanin) => signals[fanin]),
            }) -
            1
        : -1,
    )
  const network = { inputs, gates, outputs: outputs.map((output) => signals[output]).filter((signal) => signal >= 0) }
  const [solve, phase] = [await loadMilpSolver(), options.period && options.period / 2]
  const run = (lateClocks: boolean): SkewedLogic =>
    synthesizeSkewed(network, { ...options, lateClocks, phase }, unitInverter(builder.technology), solve, context)
  const longest = ({ timing }: SkewedLogic): number => Math.max(timing.evaluate, timing.precharge)
  const tried = [run(options.lateClocks && options.goal === 'area')]
  if (phase && longest(tried[0]) > phase && tried[0].timing.taps.some(Boolean)) tried.push(run(false))
  const [skewed] = tried.sort((a, b) => longest(a) - longest(b))
  const driven = addSkewedLogic(builder, skewed)
  const nets = outputs.map((output) =>
    signals[output] < 0 ? builder.constant(mapped[output - inputs].logic.low !== 0) : driven.shift()!,
  )
  return {
    nets,
    delay: skewed.timing.evaluate,
    leastPeriod: 2 * longest(skewed),
    duplicationPercent: skewed.duplicationPercent,
  }
}

const styles: Record<CustomStyle, Synthesis> = { static: inStatic, domino: inDomino, skewed: inSkewed }

const nanoseconds = (seconds: number): number => Math.ceil(seconds * 1e12) / 1000

/** A search for a period may miss one that a search for another found, so the one that is named has been tried. */
async function refusePeriod(
  run: (period: number) => Promise<Styled>,
  missed: Styled,
  { period, style }: CustomOptions,
): Promise<never> {
  let least = nanoseconds(missed.leastPeriod)
  for (let reached; (reached = (await run(least * 1e-9)).leastPeriod) > least * 1e-9;)
    least = nanoseconds(Math.min(reached, 1.02e-9 * least))
  throw new InputError(
    'synth.period',
    `a period of ${nanoseconds(period! - 1e-15)} ns is too short for ${style} logic: the least found is ${least} ns`,
    { hint: `Use --period ${least}` },
  )
}

export async function synthesizeCustom(
  given: Design,
  technology: Technology,
  options: CustomOptions,
  context: RunContext,
): Promise<CustomDesign> {
  const { maxWidth, maxHeight, period, style, seed } = options
  if (Math.min(maxWidth, maxHeight) < 2)
    throw new InputError(
      'synth.stack-limits',
      `gates of width ${maxWidth} and height ${maxHeight} lack the two-input ${maxWidth < 2 ? 'OR' : 'AND'}: the least of each is 2`,
      { hint: 'Use --max-width 2 --max-height 2 or more' },
    )
  const design = withoutEnables(given)
  const source = Aig.from(design.logic)
  const steady = steadyOutputs(design).map((own) => own && style !== 'static')
  const part = (wanted: boolean): Aig => source.cleaned(source.outputs.filter((_, at) => steady[at] === wanted))
  const newBuilder = (): LogicBuilder => new LogicBuilder(source.inputCount, technology)
  const builder = newBuilder()
  const { nets, ...figures } = await styles[style](builder, part(false), options, context)
  if (period && figures.leastPeriod > period)
    await refusePeriod(
      (own) => styles[style](newBuilder(), part(false), { ...options, period: own }, context),
      { nets, ...figures },
      options,
    )
  const steadyNets = steady.includes(true)
    ? (await inStatic(builder, part(true), { ...options, period: undefined }, context)).nets
    : []
  steady.forEach((isSteady, at) =>
    builder.addOutput((isSteady ? steadyNets : nets).shift()!, at < design.outputs.length),
  )

  const built = builder.finish()
  const { logic, clock } = switchedCapacitance(built, technology, new Random(seed))
  const volts = technology.simulation.nominal.voltage
  return {
    ...figures,
    ...designNetlist(design, built.logic, technology),
    design: { ...design, logic: built.aig.cleaned().toData(), dontCare: undefined },
    energy: { logic: logic * volts ** 2, clock: clock * volts ** 2 },
  }
}
