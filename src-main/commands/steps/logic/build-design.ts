/** The whole of `build`: synthesis onto custom cells, their layout and characterisation, timing, and repairs. */
import { z } from 'zod'
import { repairGates } from '../../../engines/logic/custom/repair-gates.ts'
import { customStyles, type CustomDesign, type CustomStyle } from '../../../engines/logic/custom/synthesize-custom.ts'
import { InputError, warning } from '../../../model/diagnostics.ts'
import type { FileContent } from '../../../project/write-files.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import { synthesisOptions, type SynthOptions } from '../../framework/design-options.ts'
import type { BuildJson, BuiltFigures, LibraryJson, SynthJson } from '../../framework/results.ts'
import type { MacroRequest } from '../../framework/route-options.ts'
import { textTable } from '../../framework/text-table.ts'
import { customFiles, customStyle } from './styles/custom-style.ts'
import { buildLibrary } from '../cells/build-library.ts'
import { planTiming } from '../cells/plan-timing.ts'
import { exampleCells } from '../cells/example-cells.ts'
import { routeBuilt } from '../physical/route-built.ts'
import { separateSides, type SeparateRequest } from '../physical/separate-sides.ts'
import { synthesizeDesign } from './synthesize-design.ts'
import { timeBuilt, worstDelay, type BuiltTiming } from '../timing/time-built.ts'

type Request = Partial<SynthOptions> &
  Pick<SynthOptions, 'design' | 'effort' | 'seed' | 'executor' | 'maxWidth'> &
  SeparateRequest &
  MacroRequest & { style: CustomStyle; compare: boolean; npSeparate?: boolean; route?: boolean }

interface Built {
  style: CustomStyle
  custom: CustomDesign
  synthesis: Outcome<SynthJson>
  timing?: BuiltTiming
}

const repairRounds = 2
/** Of the example cells: what a clock tree and the repair of limits and hold times are made from. */
const repeaters = ['buf_1', 'buf_4', 'buf_8', 'dly2_1', 'dly5_1']

async function synthesise(
  style: CustomStyle,
  request: Request,
  keepOthers: boolean,
  context: CommandContext,
): Promise<Built> {
  let custom: CustomDesign
  const options = { ...z.object(synthesisOptions).parse({}), ...request, sdc: undefined, style }
  const run = async (input: Parameters<typeof customStyle>[1]): ReturnType<typeof customStyle> => {
    const result = await customStyle(style, input, context)
    custom = result.custom
    // A change of technology drops every result, so it must come before the synthesis is stored.
    await context.beginResults([], [])
    return result
  }
  const synthesis = await synthesizeDesign(options, context, { run, keepOthers })
  return { style, custom: custom!, synthesis }
}

/** Draws the cells and times each design, again after any repair. Returns the library's outcome. */
async function drawAndTime(designs: Built[], request: Request, context: CommandContext): Promise<Outcome<LibraryJson>> {
  const further = request.route ? exampleCells(await context.technology(), repeaters) : []
  for (let round = 0; ; round++) {
    const cells = [
      ...new Map(
        [...further, ...designs.flatMap(({ custom }) => custom.cells)].map((cell) => [cell.name, cell]),
      ).values(),
    ]
    const library = await buildLibrary({ cells, failures: [] }, { ...request, rows: 1, fillers: true }, context)
    let isFinal = true
    for (const design of library.passed ? designs : []) {
      design.timing = await timeBuilt(
        design.custom,
        { ...request, sdc: design.style === request.style ? request.sdc : undefined },
        context,
      )
      const repaired =
        round < repairRounds && repairGates(design.custom, design.timing.dynamicNodes, await context.technology())
      if (repaired) [design.custom, isFinal] = [repaired, false]
    }
    if (isFinal) return library
  }
}

/** Puts the drawn area and the measured delay in place of the estimates. */
async function figuresOf(
  { style, custom, synthesis, timing }: Built,
  areas: Map<string, number>,
  context: CommandContext,
): Promise<BuiltFigures> {
  const { project } = context
  const uses = Map.groupBy(custom.module.instances, ({ cell }) => cell)
  const cells = custom.cells.map(({ name, transistors }) => ({
    cell: name,
    count: uses.get(name)!.length,
    area: uses.get(name)!.length * areas.get(name)!,
    each: transistors.length,
  }))
  const [area, delay] = [Number(cells.reduce((sum, use) => sum + use.area, 0).toFixed(4)), timing!.delay]
  const name = `${custom.module.name} (${style})`
  const report = project.result('synthesis', name)!
  project.putResult(
    'synthesis',
    name,
    { ...project.summary('synthesis', name)!, area, delay },
    { ...report, cells, files: { ...report.files, ...customFiles(custom, await context.technology()) } },
  )
  const [logicPower, clockPower] = [synthesis.json.logicPower!, synthesis.json.clockPower!]
  return {
    transistors: cells.reduce((sum, { count, each }) => sum + count * each, 0),
    area,
    delay,
    logicPower,
    clockPower,
  }
}

export async function buildDesign(request: Request, context: CommandContext): Promise<Outcome<BuildJson>> {
  if (request.npSeparate && (request.style !== 'static' || request.compare))
    throw new InputError('usage.bad-option', '--np-separate sizes static logic, and compares it with its usual sizes', {
      hint: 'Leave out --style and --compare',
    })
  if (request.route && request.npSeparate)
    throw new InputError('usage.bad-option', '--np-separate makes its own placement', {
      hint: 'Give its design.def to route',
    })
  if (!request.route && (request.outline ?? request.utilization ?? request.aspect ?? request.topLayer) !== undefined)
    throw new InputError('usage.bad-option', 'a floorplan and a top layer are for routing', { hint: 'Give --route' })
  await planTiming(request, context)
  if (request.sdc) request.sdc.forEach((path) => context.sources.text(path))
  // The style that is asked for comes last: the project keeps the timing of the last, and exports it.
  const designs: Built[] = []
  for (const style of [...customStyles.filter((own) => request.compare && own !== request.style), request.style]) {
    designs.push(await synthesise(style, request, designs.length > 0, context))
    if (!designs.at(-1)!.synthesis.passed) return { ...designs.at(-1)!.synthesis, files: {} }
  }
  const held = context.addsToProject ? context.project.results('layout').map(({ name }) => name) : []
  let library = await drawAndTime(designs, request, context)
  if (request.npSeparate && library.passed) library = await separateSides(designs[0], library, request, context, held)
  const { custom, synthesis, timing } = designs.at(-1)!
  const rows = library.json.cells
  const json = {
    ...synthesis.json,
    ...library.json,
    cells: rows.map((row) => ({
      ...row,
      count: custom.module.instances.filter(({ cell }) => cell === row.name).length,
    })),
  }
  if (!library.passed && request.maxWidth > 2) {
    const maxWidth = request.maxWidth - 1
    context.report(
      warning('build.narrower', `a cell failed, so the design is built again with --max-width ${maxWidth}`),
    )
    return buildDesign({ ...request, maxWidth }, context)
  }
  if (!library.passed) return { ...library, json }

  const areas = new Map(rows.map(({ name, area }) => [name, area!]))
  const figures: BuiltFigures[] = []
  for (const design of designs) figures.push(await figuresOf(design, areas, context))
  const { area, delay, transistors } = figures.at(-1)!
  const table = figures.map((own, at) => [
    designs[at].style,
    own.transistors,
    own.area.toFixed(1),
    own.delay.toFixed(3),
    own.logicPower.toFixed(1),
    own.clockPower.toFixed(1),
    designs[at].timing!.outcome.passed ? 'met' : 'fails',
  ])
  const routed = request.route ? await routeBuilt(custom, request, context) : undefined
  const { passed, lines, files } = routed ?? timing!.outcome
  const { 'design.v': verilog, ...mapped } = {
    ...synthesis.files,
    ...customFiles(custom, await context.technology()),
  } as Record<string, FileContent>
  return {
    passed,
    json: {
      ...(routed?.timing ?? timing!.outcome.json),
      ...json,
      area,
      delay: routed?.timing ? worstDelay(routed.timing) : delay,
      ...(routed && {
        ...routed.json,
        fillers: json.fillers,
        equivalent: json.equivalent && routed.json.equivalent,
      }),
      allTransistors: transistors,
      styles: figures.map((own, at) => ({ style: designs[at].style, ...own })),
    },
    lines: [
      ...library.lines,
      synthesis.lines.at(-1)!,
      '',
      ...textTable(['Style', 'Transistors', 'Area µm²', 'Delay ns', 'Logic µW', 'Clock µW', 'Timing'], table),
      '',
      ...lines,
    ],
    obsolete: routed?.obsolete,
    files: {
      ...mapped,
      [routed ? 'mapped.v' : 'design.v']: verilog,
      ...library.files,
      ...files,
    },
  }
}
