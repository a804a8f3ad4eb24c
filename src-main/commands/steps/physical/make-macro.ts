/** Routes a design of cells, checks the result from its files by code that shares nothing with the router, and stores it. */
import { basename } from 'node:path'
import type { BlockSource } from '../../../formats/design/read-block.ts'
import { writeMarkers } from '../../../formats/markers/write-markers.ts'
import { followedBy, standaloneSdc } from '../../../formats/sdc/sdc-script.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { task } from '../../../jobs/task.ts'
import type { RouteInput, RouteOutput } from '../../../jobs/tasks/physical/route-block.ts'
import { leftOut } from '../../../model/diagnostics.ts'
import type { RoutingViolation } from '../../../model/physical/routing-report.ts'
import type { DesignViews } from '../../../project/result-kinds.ts'
import type { CommonOptions, Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { RoutedJson, TimingJson } from '../../framework/results.ts'
import type { MacroRequest } from '../../framework/route-options.ts'
import { storeCurrentDesign } from '../current-design.ts'
import { timeDesign } from '../timing/time-design.ts'
import { placementOutcome } from './place-source.ts'
import { routedLines, unroutedLines } from './routing-lines.ts'
import { recordBlockVerification } from './verify-routed-block.ts'

export interface MacroCells extends Pick<RouteInput, 'lef' | 'gds' | 'library' | 'sdc' | 'isOwnSdc' | 'phase'> {
  /** For the commands that take the design up next. */
  paths: DesignViews
}

type Request = MacroRequest & Pick<CommonOptions, 'effort' | 'seed'> & { period?: number; spaced?: string[] }

export type MacroOutcome = Outcome<RoutedJson> & { timing?: TimingJson }

const mostListed = 1000
const viewEndings = ['gds', 'def', 'v', 'powered.v', 'spef', 'sdf', 'sdc', 'lef', 'lib']

const fileOf = ({ texts }: RouteOutput, path: string): SourceText => ({ path, text: texts[path] })

export async function routeSource(
  source: BlockSource,
  cells: MacroCells,
  request: Request,
  context: CommandContext,
): Promise<RouteOutput> {
  const { effort, seed, utilization, aspect, tapDistance, strapPitch, topLayer, decaps, spaced, period } = request
  const { lef, gds, library, sdc, isOwnSdc, phase } = cells
  const input: RouteInput = {
    ...{ source, lef, gds, library, sdc, isOwnSdc, phase, period: period && period * 1e-9 },
    outline: request.outline === undefined ? undefined : context.sources.text(request.outline),
    technology: await context.technology(),
    options: { effort, seed, utilization, aspect, tapDistance, strapPitch, topLayer, decaps, spaced },
  }
  const label = basename(('def' in source ? source.def : source.files[0]).path)
  return context.runTask('Place and route', task('routeBlock', input, { label, local: true }))
}

async function checkMasks(routed: RouteOutput, context: CommandContext): Promise<RoutingViolation[]> {
  const { name, gds, netlist } = routed
  if (!gds) {
    const hint = "Give the cells' masks with --gds, and their technology with --tech"
    context.report(
      leftOut('route.unverified', 'without masks there is no design.gds, and no DRC or LVS was run', { hint }),
    )
    return []
  }
  const technology = await context.technology()
  const result = await context.runTask(
    'Verification',
    task('verifyBlock', { gds, netlist, technology }, { label: name }),
  )
  for (const diagnostic of result.warnings) context.report(diagnostic)
  await recordBlockVerification(name, result, context)
  return result.faults
}

/** A block that fails is kept to look at, and gives no view. */
export async function finishMacro(
  routed: RouteOutput,
  cells: MacroCells,
  request: Request,
  context: CommandContext,
  transistorTiming?: Outcome<TimingJson>,
): Promise<MacroOutcome> {
  const { name, figures, equivalent, skew, suggestedUtilization } = routed
  await context.beginResults(['routing', 'verification'], [name])
  context.project.removeResult('verification', name)
  for (const diagnostic of routed.warnings) context.report(diagnostic)
  const isRouted = !routed.routing.violations.length
  const violations = isRouted ? await checkMasks(routed, context) : routed.routing.violations
  const sdc = followedBy(cells.sdc, routed.sdc)
  const [netlist, spef] = [
    { files: [fileOf(routed, 'design.v')] },
    routed.texts['design.spef'] ? fileOf(routed, 'design.spef') : undefined,
  ]
  const timing =
    isRouted && cells.library
      ? await (transistorTiming ??
          timeDesign({ netlist, library: cells.library, sdc, spef, writesSdf: !!spef }, context))
      : undefined

  const isSound = !violations.length && equivalent !== false
  const views = {
    ...routed.texts,
    ...(routed.gds && { 'design.gds': routed.gds }),
    ...timing?.files,
    ...(timing && { 'design.sdc': standaloneSdc(sdc) }),
  }
  const listed = violations.slice(0, mostListed).map((own) => ({ ...own, box: own.box.map((length) => length / 1000) }))
  const { worstSlack = null, worstHoldSlack = null } = timing?.json ?? {}
  const json = {
    design: name,
    ...figures,
    violations: listed,
    worstSlack,
    worstHoldSlack,
    skew,
    equivalent,
    suggestedUtilization,
  }
  const lines = isRouted ? routedLines(json, violations, !!routed.gds) : unroutedLines(json, violations)

  const { cells: count, hpwl } = routed
  const summary = { cells: count, utilization: figures.utilization, flipped: 0, unit: 'µm' as const, worstSlack }
  const lengths = { wireLength: hpwl, wireLengthBefore: hpwl, treeLength: hpwl, treeLengthBefore: hpwl }
  await placementOutcome(
    { name, summary: { ...summary, ...lengths }, picture: routed.placement, files: isSound ? views : {} },
    { flipOnly: false },
    context,
  )
  if (context.hasProjectFile)
    context.project.putResult(
      'routing',
      name,
      { status: isSound ? 'ok' : 'failed', reason: isSound ? undefined : lines.at(-1), ...figures },
      { ...routed.routing, violations: violations.slice(0, mostListed) },
    )
  if (isSound)
    storeCurrentDesign(context, {
      netlist,
      def: fileOf(routed, 'design.def'),
      spef,
      addedSdc: routed.sdc,
      keepsFloorplan: true,
      views: cells.paths,
    })

  // Without a period of the user's, setup is only reported. Hold does not depend on one.
  const isConstrained = !!(cells.sdc ?? request.period)
  const meetsTiming = !timing || (isConstrained ? timing.passed : (worstHoldSlack ?? 0) >= 0)
  // Past the library's limits, delays are extrapolated, so no slack can be trusted.
  const { length: overLimits = 0 } = timing?.json.limits ?? []
  if (overLimits)
    context.report({
      severity: 'error',
      code: 'route.limit',
      message: `${overLimits} slew, load or fanout limits are exceeded`,
      hint: 'timing.rpt lists them. Leave more room for buffers, or lower the loads',
    })
  const markers = {
    'markers.json': `${JSON.stringify({ faults: listed }, undefined, 2)}\n`,
    'markers.lyrdb': writeMarkers([{ name, drc: listed }]),
  }
  return {
    passed: isSound && meetsTiming && !overLimits,
    json,
    timing: timing?.json,
    lines: [
      ...(timing?.lines.slice(isConstrained ? 0 : -2, isConstrained || !meetsTiming ? undefined : -1) ?? []),
      ...lines,
    ],
    files: isSound ? views : markers,
    obsolete: [...Object.keys(markers), 'timing.rpt', ...viewEndings.map((ending) => `design.${ending}`)],
  }
}
