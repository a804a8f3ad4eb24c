/** Place and route: from a design of cells to one with a floorplan, a power grid, a clock tree, wiring and fill. */
import { statuses, type Design, type Master } from '../../../model/design/database.ts'
import type { Masters } from '../../../model/design/masters.ts'
import { leftOut, type Diagnostic } from '../../../model/diagnostics.ts'
import type { RoutingFigures, RoutingViolation } from '../../../model/physical/routing-report.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import type { RoutingLayer } from '../../../model/physical/lef-library.ts'
import { extractionOf, type WireParasitics } from '../../../model/physical/wire-parasitics.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { extractWires } from '../extraction/extract-wires.ts'
import { addFill, tapKind } from '../placement/floorplan.ts'
import { legalizeDesign, placeCells } from '../placement/place-cells.ts'
import { BlockRouter, type RouteResult } from '../routing/block-router.ts'
import type { RunWindows } from '../routing/detailed/detailed-router.ts'
import { congestionOf, roomierUtilization, type Congestion } from '../routing/global/congestion.ts'
import { routeGlobally, type GlobalRouting } from '../routing/global/global-router.ts'
import { cutLayerAbove, metalsUpTo } from '../routing/routing-grid.ts'
import { RoutingProblem } from '../routing/routing-problem.ts'
import { diodeKind, diodePlacer } from './diodes.ts'
import { prepareFloorplan, type FloorplanRequest } from './prepare-floorplan.ts'
import { placeRoutably, type Placed } from './routable-placement.ts'
import { routingViolations, wiringFigures } from './routing-report.ts'
import type { TimingClosure } from './timing-closure.ts'

export interface ImplementOptions extends FloorplanRequest {
  effort: Effort
  technology: Technology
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
  /** None if the block has violations, or the technology lacks its layers. */
  parasitics?: WireParasitics
  suggestedUtilization?: number
  warnings: Diagnostic[]
}

/** Vias have the pads that the LEF gives them, and no array has more than one row. */
const keptByVias = ['LEF58_EOLENCLOSURE', 'ARRAYSPACING']

function unkeptRules({ design, metals }: RoutingProblem): Diagnostic[] {
  const layers = metals.slice(1).flatMap((metal, below) => [cutLayerAbove(design.lef, metals[below]), metal])
  return layers.flatMap((layer) => {
    const rules = [
      ...layer.unreadRules.filter((rule) => !keptByVias.includes(rule)),
      ...(layer.type === 'routing' && layer.endOfLine.length ? ['ENDOFLINE'] : []),
    ]
    return rules.length
      ? leftOut('route.rule-not-kept', `the router does not know these rules of ${layer.name}: ${rules.join(', ')}`)
      : []
  })
}

/** Routed wires can break a hold time that their estimates met. The block then gets more delay, and is routed again. */
const holdRetries = 2

export const knowsLayers = ({ layers }: Technology, metals: RoutingLayer[]): boolean =>
  metals.every(({ name }) => Object.hasOwn(layers, name))

async function routeAndExtract<M extends Master>(
  design: Design<M>,
  masters: Masters<M>,
  metals: RoutingLayer[],
  { effort, seed, spaced = [], technology }: ImplementOptions,
  context: FlowContext,
): Promise<{ problem: RoutingProblem; global: GlobalRouting; result: RouteResult; parasitics?: WireParasitics }> {
  context.beginStage('Global routing')
  const problem = new RoutingProblem(design, metals)
  const global = routeGlobally(problem, context)
  context.beginStage('Detailed routing')
  const options = { effort, seed, runWindows: context.runWindows, addDiode: diodePlacer(design, masters) }
  const router = new BlockRouter(problem, options, context)
  let result = await router.route(global)
  if (spaced.length && !result.markers.length)
    result = await router.space(spaced.map((name) => design.netNames.indexOf(name)))
  if (routingViolations(problem, result).length || !knowsLayers(technology, metals)) return { problem, global, result }
  context.beginStage('Extraction')
  return { problem, global, result, parasitics: extractWires(design, technology) }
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
  const countOf = (kind: string): number =>
    design.cellInstances().filter((cell) => design.masters[cell].macro?.kind === kind).length
  const givenDiodes = countOf(diodeKind)
  context.beginStage('Floorplan')
  const isPlaced = await prepareFloorplan(design, masters, metals, options, warnings, context)

  context.beginStage('Placement')
  let placed: Placed = { isCrowded: false, settle: async () => {} }
  if (!isPlaced) {
    const timer = timing?.placementTimer()
    placed = await placeRoutably(
      design,
      metals,
      { effort, seed, place, weighsFanout: true, timer, regroupedSinks: timing?.regroupedSinks.bind(timing) },
      context,
    )
    timer?.close()
  } else if (design.portInstances().some((port) => design.status[port] === statuses.unplaced))
    await placeCells(design, { effort, seed, place, flipOnly: false, isIncremental: true }, context)
  else legalizeDesign(design, place)
  await timing?.close(placed, context)

  let routed = await routeAndExtract(design, masters, metals, options, context)
  for (let retry = 0; timing && routed.parasitics && retry < holdRetries; retry++) {
    const shortfall = timing.holdShortfall(extractionOf(design, routed.parasitics))
    if (!shortfall || !timing.mendHold(shortfall)) break
    routed = await routeAndExtract(design, masters, metals, options, context)
  }
  const { problem, global, result, parasitics } = routed
  const fillers = addFill(design, masters, { prefersDecaps: options.decaps })

  const wired = wiringFigures(design)
  const macros = new Set(design.cellInstances().map((cell) => design.masters[cell].macro!))
  return {
    figures: {
      ...wired,
      clockBuffers: 0,
      repairBuffers: 0,
      holdBuffers: 0,
      ...timing?.added,
      jumpers: result.jumpers,
      diodes: countOf(diodeKind) - givenDiodes,
      taps: countOf(tapKind),
      fillers,
    },
    violations: routingViolations(problem, result),
    congestion: congestionOf(global, 0),
    parasitics,
    suggestedUtilization: result.markers.length ? roomierUtilization(wired.utilization, global) : undefined,
    warnings: [
      ...warnings,
      ...(design.remainder?.unreadShapes ?? []),
      ...(isPlaced ? [] : (design.remainder?.omissions ?? [])),
      ...[design.lef, ...macros].flatMap(({ omissions = [] }) => omissions),
      ...unkeptRules(problem),
    ],
  }
}
