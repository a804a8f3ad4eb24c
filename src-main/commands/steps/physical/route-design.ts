/** The whole of `route`: finds the design and its cells, maps it if need be, and makes the macro. */
import type { BlockSource } from '../../../formats/design/read-block.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { RoutedJson, RouteJson } from '../../framework/results.ts'
import type { RouteRequest } from '../../framework/route-options.ts'
import { blockSourceOf, loadCurrentDesign, withViews } from '../current-design.ts'
import { readSdcFiles } from '../timing/read-sdc-files.ts'
import { findCellViews } from './find-cell-views.ts'
import { finishMacro, routeSource } from './make-macro.ts'
import { onCells } from './on-cells.ts'

export async function routeDesign(given: RouteRequest, context: CommandContext): Promise<Outcome<RouteJson>> {
  const refuse = (message: string, hint?: string): InputError => new InputError('usage.bad-option', message, { hint })
  if (given.sdc && given.period) throw refuse('--sdc sets the clocks', 'Leave out --period')
  if (given.outline && (given.utilization ?? given.aspect) !== undefined)
    throw refuse('--outline sets the die', 'Leave out --utilization and --aspect')
  const current = given.design ? undefined : loadCurrentDesign(context)
  const request = { ...(current ? withViews(given, current) : given), design: given.design ?? [] }
  if (given.period) request.sdc = undefined
  const isDef = request.design.some((path) => /\.def(\.gz)?$/i.test(path))
  if (isDef && request.design.length > 1) throw refuse('a DEF design is one file', 'Give each LEF file its own --lef')
  for (const path of [...request.design, ...(request.outline ? [request.outline] : [])]) context.sources.bytes(path)
  const views = await findCellViews(request, isDef, context)
  if ((request.sdc ?? request.period) && !views.liberty)
    throw refuse("constraints need the cells' timing", 'Give --liberty')
  const cells = {
    lef: views.lef,
    gds: views.gds,
    library: views.liberty?.map((path) => context.sources.text(path)),
    sdc: request.sdc && readSdcFiles(request.sdc, context),
    paths: { liberty: views.liberty, lef: views.lefPaths, gds: request.gds, sdc: request.sdc },
  }
  const route = async (source: BlockSource): Promise<Outcome<RoutedJson>> => {
    const outcome = await finishMacro(await routeSource(source, cells, request, context), cells, request, context)
    return { ...outcome, files: { ...views.generated, ...outcome.files } }
  }
  if (current) return route(blockSourceOf(current, true))
  return isDef
    ? route({ def: context.sources.text(request.design[0]) })
    : onCells({ ...request, liberty: views.liberty }, context, route)
}
