/** Places a DEF design or a netlist of cells, times it, and stores it. */
import { basename } from 'node:path'
import type { BlockSource } from '../../../formats/design/read-block.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { task } from '../../../jobs/task.ts'
import type { PlaceInput, PlaceOutput } from '../../../jobs/tasks/physical/place-cells.ts'
import type { PlacementPicture, PlacementSummary } from '../../../model/physical/placement-report.ts'
import type { CurrentDesign } from '../../../project/result-kinds.ts'
import type { FileContent } from '../../../project/write-files.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { PlaceRequest } from '../../framework/place-options.ts'
import type { PlacedJson } from '../../framework/results.ts'
import { storeCurrentDesign } from '../current-design.ts'
import { storedPaths, timingOutcome } from '../timing/time-design.ts'

export interface BlockFiles extends Pick<PlaceInput, 'lef' | 'gds'> {
  library?: SourceText | SourceText[]
  sdc?: SourceText
  /** With it, the placed design becomes the project's current one. A DEF file brings its own netlist. */
  current?: Partial<CurrentDesign> & Pick<CurrentDesign, 'views'>
}

interface Placed {
  name: string
  summary: PlacementSummary
  fault?: string
  picture: PlacementPicture
  files: Record<string, FileContent>
}

const reportedPaths = 10

/** Stores a placement and words it. One that we made and that is not legal is kept to look at, and gives no file. */
export async function placementOutcome(
  { name, summary, fault, picture, files }: Placed,
  { flipOnly }: { flipOnly: boolean },
  context: CommandContext,
): Promise<Outcome<PlacedJson>> {
  const passed = flipOnly || !fault
  await context.beginResults(['placement'], [name])
  const { project } = context
  if (context.hasProjectFile)
    project.transaction(() => {
      project.putResult('placement', name, { status: passed ? 'ok' : 'failed', reason: fault, ...summary }, picture)
      project.clearResults('routing')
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

/** With `isPlaced`, the source is a placement of our own, whose cells only need their orientations. */
export async function placeSource(
  source: BlockSource,
  { lef, gds, library, sdc, current }: BlockFiles,
  request: Omit<PlaceRequest, 'design' | 'executor' | 'sdc' | 'liberty'> & { isPlaced?: boolean },
  context: CommandContext,
): Promise<Outcome<PlacedJson>> {
  const { effort, seed, flipOnly, isPlaced, utilization, aspect, tapDistance, fill, sitesPerPin } = request
  const input = {
    source,
    lef,
    gds,
    library,
    technology: await context.technology(),
    options: {
      effort,
      seed,
      flipOnly: flipOnly || !!isPlaced,
      isPlaced,
      utilization,
      aspect,
      tapDistance,
      fill,
      sitesPerPin,
    },
  }
  const placed: PlaceOutput = await context.runTask(
    'Placement',
    task('placeCells', input, { label: basename(('def' in source ? source.def : source.files[0]).path) }),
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
    unit: 'def' in source && !isPlaced ? 'DEF units' : 'µm',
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
  if (current && outcome.passed) {
    const own =
      'def' in source
        ? { files: [{ path: 'design.v', text: placed.verilog! }] }
        : { files: source.files, top: source.top }
    storeCurrentDesign(context, {
      netlist: own,
      keepsFloorplan: 'def' in source,
      ...current,
      def: placement.def,
      spef: undefined,
    })
  }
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
    files: { ...timing?.files, ...outcome.files },
  }
}
