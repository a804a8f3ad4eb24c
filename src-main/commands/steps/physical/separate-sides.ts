/** `build --np-separate`: sizes a built design onto NP cells, overlaps neighbours, and compares the three. */
import type { CustomDesign } from '../../../engines/logic/custom/synthesize-custom.ts'
import type { Switching } from '../../../engines/physical/np-separate/pin-power.ts'
import { couplingOf, sideFamilies, totalWidth } from '../../../engines/physical/np-separate/side-variants.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { writeGateNetlist } from '../../../formats/verilog/write-netlist.ts'
import { task, type TaskOutput } from '../../../jobs/task.ts'
import type { DrawnCell } from '../../../model/cells/cell-layout.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { Design as LogicDesign } from '../../../model/logic/logic-design.ts'
import { InputError, warning } from '../../../model/diagnostics.ts'
import { netlistOfModule, type GateModule } from '../../../model/design/gate-netlist.ts'
import type { Outcome } from '../../framework/command.ts'
import { removeTiming } from '../../../project/corners.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { BuiltSynthJson, LibraryJson, SizingFigures } from '../../framework/results.ts'
import { textTable } from '../../framework/text-table.ts'
import { liberty } from '../cells/cell-files.ts'
import { cellReport, type CellRow } from '../cells/cell-report.ts'
import { timingSummary } from '../cells/characterize-cells.ts'
import { addToLibrary, drawLeastCoupled, type DrawRequest } from './draw-np-cells.ts'
import { exportFiles, layoutFormats, timingFormats } from '../export-formats.ts'
import { layoutSummary } from '../cells/lay-out-cells.ts'
import { overlapGates, type Overlapped } from './overlap-gates.ts'
import { proveDesigns } from '../logic/prove-designs.ts'
import { logicOf } from '../slim-inputs.ts'
import { timeBuilt, type BuiltTiming } from '../timing/time-built.ts'

export type SeparateRequest = DrawRequest & {
  frequency?: number
  period?: number
  sdc?: string[]
  overlap?: boolean
  wireLimit?: number
}

interface Design {
  custom: CustomDesign
  synthesis: Outcome<BuiltSynthJson>
  timing?: BuiltTiming
}

type Drawn = Map<string, DrawnCell>

/** Adds the NP cells to `drawn`. A cell that is wider than the gate's own is not offered. */
async function sizeOntoNpCells(
  custom: CustomDesign,
  drawn: Drawn,
  conditions: Switching & { sdc: SourceText },
  request: SeparateRequest,
  context: CommandContext,
): Promise<TaskOutput<'sizeSides'> & { cells: Cell[] }> {
  const technology = await context.technology()
  const families = sideFamilies(custom.cells, technology)
  const variants = [...new Set(families.flat())].filter(({ name }) => !drawn.has(name))
  const layouts = await drawLeastCoupled('NP cells', variants, request, context)
  for (const cell of await addToLibrary(layouts, request, context)) drawn.set(cell.name, cell)
  const sitesOf = ({ name }: Cell): number => drawn.get(name)?.sites ?? Infinity
  const choices = families.map((family) => family.filter((cell) => sitesOf(cell) <= sitesOf(family[0])))
  const input = {
    ...conditions,
    module: custom.module,
    liberty: { path: 'cells.lib', text: liberty(context.project) },
    choices: new Map(
      choices.map((cells) => [cells[0].name, cells.map((cell) => ({ name: cell.name, width: totalWidth(cell) }))]),
    ),
    mayUseSlack: (request.sdc ?? request.period) !== undefined,
  }
  const sizing = await context.runTask('Sizing', task('sizeSides', input, { label: custom.module.name }))
  return { ...sizing, cells: [...new Set(choices.flat())] }
}

function withCellsInUse(custom: CustomDesign): CustomDesign {
  const used = new Set(custom.module.instances.map(({ cell }) => cell))
  return { ...custom, cells: custom.cells.filter(({ name }) => used.has(name)) }
}

/** By the functions that characterisation found in the extracted cells. */
async function proveSameLogic(
  before: GateModule,
  after: GateModule,
  request: SeparateRequest,
  context: CommandContext,
): Promise<void> {
  const source = { path: 'cells.lib', text: liberty(context.project) }
  const library = logicOf(await context.runTask('Reading the library', task('readLiberty', source, { local: true })))
  const designs: LogicDesign[] = []
  for (const module of [before, after]) {
    const files = [{ path: 'design.v', bytes: new TextEncoder().encode(writeGateNetlist(netlistOfModule(module))) }]
    designs.push(
      (await context.runTask('Reading the design', task('readDesign', { files, library }, { local: true }))).design,
    )
  }
  const { json, lines } = await proveDesigns(
    designs[0],
    designs[1],
    { effort: request.effort, seed: request.seed },
    context,
  )
  if (json.equivalent !== true) throw new Error(`NP-Separate changed the logic. ${lines[0]}`)
}

function figuresOf({ instances }: GateModule, drawn: Drawn, delay: number, microwatts: number): SizingFigures {
  const total = (of: (cell: DrawnCell) => number): number =>
    Number(instances.reduce((sum, { cell }) => sum + of(drawn.get(cell)!), 0).toFixed(4))
  return {
    width: total(({ circuit }) => totalWidth(circuit) / 1000),
    area: total((cell) => layoutSummary(cell).area!),
    coupling: total(({ extracted }) => 1e15 * couplingOf(extracted)),
    delay,
    power: Number(microwatts.toPrecision(5)),
  }
}

/** A design that cannot be placed keeps its sizes. */
async function overlapOrWarn(
  ...[custom, drawn, limits, request, context]: Parameters<typeof overlapGates>
): Promise<Overlapped | undefined> {
  try {
    return await overlapGates(custom, drawn, limits, request, context)
  } catch (error) {
    if (!(error instanceof InputError) || !error.diagnostic.code.startsWith('place.')) throw error
    context.report(warning('build.no-overlap', `the gates are not overlapped, since ${error.diagnostic.message}`))
    return undefined
  }
}

/**
 * Changes `design` to the sized one, and returns the outcome of its library in place of `library`. The cells that it
 * does not use leave the project, but for those that were `held` there before the build.
 */
export async function separateSides(
  design: Design,
  library: Outcome<LibraryJson>,
  request: SeparateRequest,
  context: CommandContext,
  held: string[] = [],
): Promise<Outcome<LibraryJson>> {
  const { custom: standard, timing: standardTiming, synthesis } = design
  const { project } = context
  const { overlap = true, wireLimit = 5 } = request
  const conditions = {
    sdc: { path: request.sdc?.[0] ?? 'design.sdc', text: standardTiming!.outcome.files!['design.sdc'] as string },
    wire: 1e-15 * (await context.technology()).switchModel.wireCapacitance,
    frequency: 1e6 * (request.frequency ?? 100),
  }
  const drawn: Drawn = new Map(standard.cells.map(({ name }) => [name, project.result('layout', name) as DrawnCell]))
  const { sized, cells, power, bounds } = await sizeOntoNpCells(standard, drawn, conditions, request, context)
  const separate = withCellsInUse({ ...standard, module: sized, cells })
  const figures: Record<string, SizingFigures> = {
    standard: figuresOf(standard.module, drawn, standardTiming!.delay, power[0]),
    separate: figuresOf(sized, drawn, (await timeBuilt(separate, request, context)).delay, power[1]),
  }
  const overlapped = overlap
    ? await overlapOrWarn(separate, drawn, { ...conditions, bounds }, { ...request, wireLimit }, context)
    : undefined
  const final = (design.custom = withCellsInUse(overlapped?.custom ?? separate))
  await proveSameLogic(standard.module, final.module, request, context)
  const used = final.cells.map(({ name }) => name)
  project.transaction(() => {
    for (const name of new Set(drawn.keys()).difference(new Set([...used, ...held]))) {
      project.removeResult('layout', name)
      removeTiming(project, name)
    }
  })
  design.timing = await timeBuilt(final, request, context)
  if (overlapped) figures.overlapped = figuresOf(final.module, drawn, design.timing.delay, overlapped.power)

  const { groups, wireLengthBefore, placement } = overlapped ?? {}
  if (placement?.json.legal && !placement.passed && design.timing.outcome.passed)
    context.report(
      warning('build.placed-timing', 'timing is met without wires, but not with those estimated from design.def', {
        hint: 'Run timing with --placement design.def to see the paths',
      }),
    )
  const npSeparate = {
    ...figures,
    overlap: placement && {
      groups,
      wireLength: placement.json.wireLength,
      wireLengthBefore,
      worstSlack: placement.json.worstSlack,
    },
  }
  // The switch model's estimate was for the first sizes.
  const change = (overlapped?.power ?? power[1]) / power[0] || 1
  const logicPower = Number((synthesis.json.logicPower! * change).toPrecision(5))
  design.synthesis = {
    ...synthesis,
    json: { ...synthesis.json, logicPower, power: logicPower + synthesis.json.clockPower!, npSeparate },
  }

  const timings = used.map((name) => project.result('timing', name)!)
  const rows = timings.map((result): CellRow => ({
    name: result.name,
    ...layoutSummary(drawn.get(result.name)!),
    ...timingSummary(result),
  }))
  const report = cellReport(rows, library.json.fillers, [
    { setup: project.result('conditions', 'cells')!, results: timings },
  ])
  const table = Object.entries(figures).map(([name, own]) => [
    name,
    ...Object.values(own).map((value) => value.toFixed(3)),
  ])
  const microns = (length: unknown): string => `${Number(length).toFixed(1)} µm`
  return {
    ...report,
    passed: report.passed && placement?.json.legal !== false,
    lines: [
      ...report.lines,
      '',
      ...textTable(['Sizes', 'Width µm', 'Area µm²', 'Coupling fF', 'Delay ns', 'Pins and wires µW'], table),
      ...(placement
        ? [
            `${groups} pairs of gates overlap. Wire length: ${microns(placement.json.wireLength)}, from ${microns(wireLengthBefore)}.`,
            `The timing below is without wires. With those of design.def the worst slack is ${placement.json.worstSlack?.toFixed(3) ?? '-'} ns.`,
          ]
        : []),
      '',
    ],
    files: context.folder
      ? { ...placement?.files, ...(await exportFiles(project, [...layoutFormats, ...timingFormats, 'datasheet'])) }
      : {},
  }
}
