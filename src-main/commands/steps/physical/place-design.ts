/** The whole of `place`: reads or maps the design, places it, times it, and stores it. */
import { basename, dirname, resolve } from 'node:path'
import { readAux, type BookshelfFiles } from '../../../formats/bookshelf/read-bookshelf.ts'
import type { BlockSource } from '../../../formats/design/read-block.ts'
import { task } from '../../../jobs/task.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { CurrentDesign } from '../../../project/result-kinds.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { PlaceRequest } from '../../framework/place-options.ts'
import type { PlacedJson, PlaceJson } from '../../framework/results.ts'
import { blockSourceOf, loadCurrentDesign, withViews } from '../current-design.ts'
import { readSdcFiles } from '../timing/read-sdc-files.ts'
import { findCellViews, type CellViews } from './find-cell-views.ts'
import { onCells } from './on-cells.ts'
import { placementOutcome, placeSource } from './place-source.ts'

async function placeBookshelf(request: PlaceRequest, context: CommandContext): Promise<Outcome<PlacedJson>> {
  const {
    design: [path],
    effort,
    seed,
    flipOnly,
    sitesPerPin,
  } = request
  if (
    (request.utilization ?? request.aspect ?? request.sdc ?? request.liberty ?? request.lef ?? request.gds) !==
    undefined
  )
    throw new InputError('usage.bad-option', 'a Bookshelf design has its own rows and no library', {
      hint: 'Leave out --utilization, --aspect, --lef, --gds, --liberty and --sdc',
    })
  const listed = Object.entries(readAux(context.sources.text(path)))
  const files = Object.fromEntries(
    listed.map(([part, name]) => [part, context.sources.text(resolve(dirname(path), name))]),
  ) as BookshelfFiles
  const name = basename(path).replace(/\.aux(\.gz)?$/i, '')
  const { figures, pl, ...rest } = await context.runTask(
    'Placement',
    task('placeBookshelf', { files, options: { effort, seed, flipOnly, sitesPerPin } }, { label: name }),
  )
  return placementOutcome(
    { ...rest, name, summary: { ...figures, unit: 'Bookshelf units' }, files: { 'design.pl': pl } },
    request,
    context,
  )
}

async function placeOnViews(
  source: BlockSource,
  views: CellViews,
  request: PlaceRequest,
  context: CommandContext,
  earlier?: Partial<CurrentDesign>,
): Promise<Outcome<PlacedJson>> {
  const library = views.liberty?.map((path) => context.sources.text(path))
  const sdc = request.sdc && readSdcFiles(request.sdc, context)
  const current = {
    ...earlier,
    views: { liberty: views.liberty, lef: views.lefPaths, gds: request.gds, sdc: request.sdc },
  }
  const outcome = await placeSource(source, { ...views, library, sdc, current }, request, context)
  return { ...outcome, files: { ...views.generated, ...outcome.files } }
}

export async function placeDesign(
  given: Omit<PlaceRequest, 'design'> & { design?: string[] },
  context: CommandContext,
): Promise<Outcome<PlaceJson>> {
  const current = given.design ? undefined : loadCurrentDesign(context)
  const request = { ...(current ? withViews(given, current) : given), design: given.design ?? [] }
  const { design, flipOnly } = request
  const [isDef, isBookshelf] = [/\.def(\.gz)?$/i, /\.aux(\.gz)?$/i].map((ending) =>
    design.some((path) => ending.test(path)),
  )
  const refuse = (message: string, hint?: string): InputError => new InputError('usage.bad-option', message, { hint })
  if ((isDef || isBookshelf) && design.length > 1)
    throw refuse('a DEF or Bookshelf design is one file', 'Give each LEF file its own --lef')
  if (flipOnly && !isDef && !isBookshelf && !current?.def)
    throw refuse('--flip-only needs a placement', 'Give a DEF or Bookshelf file')
  if (flipOnly && (request.utilization ?? request.aspect) !== undefined)
    throw refuse('--flip-only keeps the rows', 'Leave out --utilization and --aspect')
  for (const path of design) context.sources.bytes(path)
  if (isBookshelf) return placeBookshelf(request, context)
  const views = await findCellViews(request, isDef, context)
  if (request.sdc && !views.liberty) throw refuse("--sdc needs the cells' timing", 'Give --liberty')
  if (current) return placeOnViews(blockSourceOf(current, flipOnly), views, request, context, current)
  return isDef
    ? placeOnViews({ def: context.sources.text(design[0]) }, views, request, context)
    : onCells({ ...request, liberty: views.liberty }, context, (source) =>
        placeOnViews(source, views, request, context, { resizes: source.resizes }),
      )
}
