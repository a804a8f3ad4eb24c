/** Place and route: from a design of cells to one with a floorplan, a power grid, a clock tree, wiring and fill. */
import { statuses, type Design, type Master } from '../../../model/design/database.ts'
import type { Masters } from '../../../model/design/masters.ts'
import { leftOut, type Diagnostic } from '../../../model/diagnostics.ts'
import type { RoutingFigures, RoutingViolation } from '../../../model/physical/routing-report.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import { addFill, tapKind } from '../placement/floorplan.ts'
import { legalizeDesign, placeCells } from '../placement/place-cells.ts'
import { BlockRouter } from '../routing/block-router.ts'
import type { RunWindows } from '../routing/detailed/detailed-router.ts'
import { congestionOf, type Congestion } from '../routing/global/congestion.ts'
import { routeGlobally } from '../routing/global/global-router.ts'
import { cutLayerAbove, metalsUpTo } from '../routing/routing-grid.ts'
import { RoutingProblem } from '../routing/routing-problem.ts'
import { diodePlacer } from './diodes.ts'
import { prepareFloorplan, type FloorplanRequest } from './prepare-floorplan.ts'
import { placeRoutably } from './routable-placement.ts'
import { routingViolations, wiringFigures } from './routing-report.ts'
import type { TimingClosure } from './timing-closure.ts'

export interface ImplementOptions extends FloorplanRequest {
  effort: Effort
  topLayer?: string
  /** Fill with decaps where they fit. */
  decaps: boolean
  /** Nets whose neighbouring tracks should stay free. */
  spaced?: string[]
}

export interface FlowContext extends RunContext {
  beginStage(stage: string): void
  runWindows: RunWindows
}

export interface Implementation {
  figures: RoutingFigures
  violations: RoutingViolation[]
  congestion: Congestion
  warnings: Diagnostic[]
}

function unkeptRules({ design, metals }: RoutingProblem): Diagnostic[] {
  const layers = metals.slice(1).flatMap((metal, below) => [cutLayerAbove(design.lef, metals[below]), metal])
  return layers.flatMap((layer) => {
    const rules = [...layer.unreadRules, ...(layer.type === 'routing' && layer.endOfLine.length ? ['ENDOFLINE'] : [])]
    return rules.length
      ? leftOut('route.rule-not-kept', `the router does not know these rules of ${layer.name}: ${rules.join(', ')}`)
      : []
  })
}

/** Without `timing`, the netlist stays as it is, but for diodes. */
export async function implementBlock<M extends Master>(
  design: Design<M>,
  masters: Masters<M>,
  timing: TimingClosure | undefined,
  options: ImplementOptions,
  context: FlowContext,
): Promise<Implementation> {
  const { effort, seed, place } = options
  const warnings: Diagnostic[] = []
  const metals = metalsUpTo(design.lef, options.topLayer)
  context.beginStage('Floorplan')
  const isPlaced = await prepareFloorplan(design, masters, metals, options, warnings, context)

  context.beginStage('Placement')
  if (!isPlaced)
    await placeRoutably(
      design,
      metals,
      { effort, seed, place, weighsFanout: true, timer: timing?.placementTimer() },
      context,
    )
  else if (design.portInstances().some((port) => design.status[port] === statuses.unplaced))
    await placeCells(design, { effort, seed, place, flipOnly: false, isIncremental: true }, context)
  else legalizeDesign(design, place)
  const added = (await timing?.close(context)) ?? { clockBuffers: 0, repairBuffers: 0, holdBuffers: 0 }

  context.beginStage('Global routing')
  const problem = new RoutingProblem(design, metals)
  const global = routeGlobally(problem, context)
  if (process.env.V) console.error('global', global.overflow, global.length / 1000, process.cpuUsage().user / 1e6) //DEBUG
  context.beginStage('Detailed routing')
  const router = new BlockRouter(
    problem,
    { effort, seed, runWindows: context.runWindows, addDiode: diodePlacer(design, masters) },
    context,
  )
  let result = await router.route(global)
  if (options.spaced?.length && !result.markers.length)
    result = await router.space(options.spaced.map((name) => design.netNames.indexOf(name)))
  const fillers = addFill(design, masters, { prefersDecaps: options.decaps })

  const macros = new Set(design.cellInstances().map((cell) => design.masters[cell].macro!))
  const taps = design.cellInstances().filter((cell) => design.masters[cell].macro!.kind === tapKind).length
  return {
    figures: { ...wiringFigures(design), ...added, jumpers: result.jumpers, diodes: result.diodes, taps, fillers },
    violations: routingViolations(problem, result),
    congestion: congestionOf(global, 0),
    warnings: [
      ...warnings,
      ...[design.lef, ...macros].flatMap(({ omissions = [] }) => omissions),
      ...unkeptRules(problem),
    ],
  }
}
