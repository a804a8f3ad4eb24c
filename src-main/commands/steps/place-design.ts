/** The whole of `place`: reads or maps the design, places it, times it, and stores it. */
import { basename, dirname, resolve } from 'node:path'
import { z } from 'zod'
import { readAux, type BookshelfFiles } from '../../formats/bookshelf/read-bookshelf.ts'
import { unknownMacro } from '../../formats/def/def-block.ts'
import { notStructural } from '../../formats/verilog/tokens.ts'
import { task } from '../../jobs/task.ts'
import type { BlockSource, PlaceOutput } from '../../jobs/tasks/place-cells.ts'
import { InputError } from '../../model/diagnostics.ts'
import { primitiveLogic } from '../../model/netlist-logic.ts'
import type { PlacementPicture, PlacementSummary } from '../../model/placement-report.ts'
import type { FileContent } from '../../project/write-files.ts'
import type { Outcome } from '../framework/command.ts'
import type { CommandContext } from '../framework/context.ts'
import { synthesisOptions } from '../framework/design-options.ts'
import type { PlaceRequest } from '../framework/place-options.ts'
import { findCellViews, type CellViews } from './find-cell-views.ts'
import { synthesizeDesign } from './synthesize-design.ts'
import { storedPaths, timingOutcome } from './time-design.ts'

interface Placed {
  name: string
  summary: PlacementSummary
  fault?: string
  picture: PlacementPicture
  files: Record<string, FileContent>
}

const reportedPaths = 10

/** Stores a placement and words it. One that we made and that is not legal is kept to look at, and gives no file. */
async function placementOutcome(
  { name, summary, fault, picture, files }: Placed,
  { flipOnly }: PlaceRequest,
  context: CommandContext,
): Promise<Outcome> {
  const passed = flipOnly || !fault
  await context.beginResults(['placement'], [name])
  const { project } = context
  if (context.hasProjectFile)
    project.transaction(() => {
      project.putResult('placement', name, { status: passed ? 'ok' : 'failed', reason: fault, ...summary }, picture)
      project.clearResults('placedFile')
      for (const [file, content] of passed ? Object.entries(files) : [])
        project.putResult('placedFile', file, { status: 'ok' }, content)
    })
  const { cells, utilization, wireLength, wireLengthBefore, treeLength, treeLengthBefore, flipped, unit } = summary
  const change = (after: number, before: number): string => {
    const [to, from] = [after, before].map((length) =>
      length.toLocaleString('en', { maximumFractionDigits: unit === 'µm' ? 1 : 0 }),
    )
    return `${to} ${unit}, from ${from} (${after > before ? '+' : ''}${(100 * (before ? after / before - 1 : 0)).toFixed(2)}%)`
  }
  const lines = [
    `${name}: ${cells} cells${flipOnly ? `, ${flipped} of them flipped` : ` on ${(100 * utilization).toFixed(1)}% of the free sites`}.`,
    ...(flipOnly ? [`Spanning trees: ${change(treeLength, treeLengthBefore)}.`] : []),
    `Wire length: ${change(wireLength, wireLengthBefore)}.`,
    ...(fault ? [`The placement ${flipOnly ? 'was not legal, and still is not' : 'is not legal'}: ${fault}.`] : []),
  ]
  return { passed, json: { design: name, ...summary, legal: !fault }, lines, files: passed ? files : {} }
}

async function placeBookshelf(request: PlaceRequest, context: CommandContext): Promise<Outcome> {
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

async function placeSource(
  source: BlockSource,
  views: CellViews,
  request: PlaceRequest,
  context: CommandContext,
): Promise<Outcome> {
  const { effort, seed, flipOnly, utilization, aspect, tapDistance, fill, sitesPerPin } = request
  const { lef, gds } = views
  const sdc = request.sdc === undefined ? undefined : context.sources.text(request.sdc)
  const library = views.liberty === undefined ? undefined : context.sources.text(views.liberty)
  const input = {
    source,
    lef,
    gds,
    technology: await context.technology(),
    options: { effort, seed, flipOnly, utilization, aspect, tapDistance, fill, sitesPerPin },
  }
  const placed: PlaceOutput = await context.runTask(
    'Placement',
    task('placeCells', input, { label: basename(request.design[0]) }),
  )
  const { name, figures, fault, picture, taps, fillers } = placed
  const placement = {
    def: { path: 'design.def', text: placed.def },
    capacitance: request.wireCapacitance * 1e-18,
    resistance: request.wireResistance * 1e-3,
  }
  const timed =
    library &&
    (await context.runTask(
      'Timing',
      task(
        'timePlacement',
        {
          source,
          lef,
          library,
          sdc,
          placement,
          period: request.period * 1e-9,
          paths: storedPaths,
          cells: picture.names,
        },
        { label: name, local: true },
      ),
    ))
  for (const diagnostic of [...placed.warnings, ...(timed?.warnings ?? [])]) context.report(diagnostic)

  const summary: PlacementSummary = {
    ...figures,
    unit: 'def' in source ? 'DEF units' : 'µm',
    worstSlack: timed?.report.worstSlack,
  }
  if (summary.unit === 'µm')
    for (const key of ['wireLength', 'wireLengthBefore', 'treeLength', 'treeLengthBefore'] as const)
      summary[key] /= placed.unitsPerMicron
  const files = { 'design.def': placed.def, ...(placed.gds && { 'design.gds': placed.gds }) }
  const outcome = await placementOutcome(
    { name, summary, fault, picture: { ...picture, slack: timed?.slack }, files },
    request,
    context,
  )
  const timing = timed && timingOutcome(timed.report, reportedPaths, context)
  const die = picture.die.map((length) => length / 1000)
  const additions = taps + fillers ? `, with ${taps} taps and ${fillers} fill cells` : ''
  return {
    passed: outcome.passed && (!sdc || timing!.passed),
    json: { ...outcome.json, taps, fillers, die },
    lines: [
      ...(timing?.lines.slice(sdc ? 0 : -2, sdc ? undefined : -1) ?? []),
      ...(placed.gds ? [] : ['No design.gds: --gds gives the masks of the cells.']),
      `The die is ${(die[2] - die[0]).toFixed(2)} by ${(die[3] - die[1]).toFixed(2)} µm${additions}.`,
      ...outcome.lines,
    ],
    files: { ...views.generated, ...timing?.files, ...outcome.files },
  }
}

/** A Verilog netlist of cells is placed as it is. Any other design is mapped, and proved, first. */
async function placeLogic(views: CellViews, request: PlaceRequest, context: CommandContext): Promise<Outcome> {
  const { design, top, effort, seed, executor, sdc } = request
  if (design.every((path) => /\.s?v(\.gz)?$/i.test(path)))
    try {
      return await placeSource(
        { files: design.map((path) => context.sources.text(path)), top },
        views,
        request,
        context,
      )
    } catch (error) {
      const { code, cell = '' } = error instanceof InputError ? error.diagnostic : { code: '' }
      if (code !== notStructural && !(code === unknownMacro && primitiveLogic(cell))) throw error
    }
  if (!views.liberty)
    throw new InputError(
      'place.no-library',
      'the design is no netlist of cells, and mapping it needs their functions',
      { place: { file: design[0] }, hint: 'Give --liberty' },
    )
  const options = {
    ...z.object(synthesisOptions).parse({}),
    design,
    top,
    effort,
    seed,
    executor,
    sdc,
    liberty: views.liberty,
    style: 'static' as const,
  }
  const synthesis = await synthesizeDesign(options, context)
  const text = synthesis.files?.['design.v']
  if (typeof text !== 'string' || synthesis.json.equivalent !== true) return synthesis
  const { passed, json, lines, files } = await placeSource(
    { files: [{ path: 'design.v', text }] },
    views,
    request,
    context,
  )
  const isSource = design.some((path) => resolve(path) === resolve(context.folder ?? '', 'design.v'))
  return {
    passed,
    json: { ...json, equivalent: true },
    lines: [synthesis.lines.at(-1)!, ...lines],
    files: { ...files, [isSource ? 'mapped.v' : 'design.v']: text },
  }
}

export async function placeDesign(request: PlaceRequest, context: CommandContext): Promise<Outcome> {
  const { design, flipOnly } = request
  const [isDef, isBookshelf] = [/\.def(\.gz)?$/i, /\.aux(\.gz)?$/i].map((ending) =>
    design.some((path) => ending.test(path)),
  )
  const refuse = (message: string, hint?: string): InputError => new InputError('usage.bad-option', message, { hint })
  if ((isDef || isBookshelf) && design.length > 1)
    throw refuse('a DEF or Bookshelf design is one file', 'Give each LEF file its own --lef')
  if (flipOnly && !isDef && !isBookshelf) throw refuse('--flip-only needs a placement', 'Give a DEF or Bookshelf file')
  if (flipOnly && (request.utilization ?? request.aspect) !== undefined)
    throw refuse('--flip-only keeps the rows', 'Leave out --utilization and --aspect')
  for (const path of design) context.sources.bytes(path)
  if (isBookshelf) return placeBookshelf(request, context)
  const views = await findCellViews(request, isDef, context)
  if (request.sdc && !views.liberty) throw refuse("--sdc needs the cells' timing", 'Give --liberty')
  return isDef
    ? placeSource({ def: context.sources.text(design[0]) }, views, request, context)
    : placeLogic(views, request, context)
}
