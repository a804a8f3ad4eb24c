/** `build --np-separate`: draws and characterises NP cells beside a built design's own, and sizes the design onto them. */
import type { CustomDesign } from '../../engines/custom-logic/synthesize-custom.ts'
import { couplingOf, sideVariants, totalWidth } from '../../engines/np-separate/side-variants.ts'
import { task } from '../../jobs/task.ts'
import type { DrawnCell } from '../../model/cell-layout.ts'
import type { Cell } from '../../model/circuit.ts'
import type { GateModule } from '../../model/gate-netlist.ts'
import type { TimingOptions } from '../framework/cell-options.ts'
import type { CommonOptions, Outcome } from '../framework/command.ts'
import type { CommandContext } from '../framework/context.ts'
import { textTable } from '../framework/text-table.ts'
import { liberty } from './cell-files.ts'
import { cellReport, type CellRow } from './cell-report.ts'
import { characterizeCells, planTiming, timingSummary } from './characterize-cells.ts'
import { exportFiles, layoutFormats, timingFormats } from './export-formats.ts'
import { layoutHash, layoutSummary, storeLayout } from './lay-out-cells.ts'
import { timeBuilt, type BuiltTiming } from './time-built.ts'

type Request = TimingOptions &
  Pick<CommonOptions, 'effort' | 'seed'> & { flex: number; frequency?: number; period?: number; sdc?: string }

interface Design {
  custom: CustomDesign
  synthesis: Outcome
  timing?: BuiltTiming
}

/** How many layouts of each NP cell compete. */
const routings = { quick: 2, normal: 3, high: 8 }

/** Of each cell's clean layouts, the narrowest with the least coupling. A cell that has none is not offered. */
async function drawVariants(cells: Cell[], request: Request, context: CommandContext): Promise<Set<string>> {
  const { effort, seed, flex } = request
  const technology = await context.technology()
  const tasks = cells.flatMap((cell) =>
    Array.from({ length: routings[effort] }, (_, at) =>
      task(
        'layoutCell',
        { cell, technology, options: { rows: 1, flex, effort, seed: seed + at } },
        { label: cell.name },
      ),
    ),
  )
  const clean = (await context.runTasks('NP cells', tasks)).flatMap((outcome) =>
    outcome.ok && outcome.value.status === 'ok' ? outcome.value : [],
  )
  const best = [...Map.groupBy(clean, ({ name }) => name).values()].map(
    (layouts) => layouts.sort((a, b) => a.sites - b.sites || couplingOf(a.extracted) - couplingOf(b.extracted))[0],
  )
  context.project.transaction(() => best.forEach((cell) => storeLayout(context.project, cell)))
  const subjects = best.map((cell) => ({
    cell: cell.extracted,
    options: { area: layoutSummary(cell).area },
    layoutHash: layoutHash(cell),
  }))
  const timings = await characterizeCells(subjects, await planTiming(request, context), context)
  return new Set(timings.filter(({ status }) => status === 'ok').map(({ name }) => name))
}

/** Changes `design` to the sized one, and returns the outcome of its library in place of `library`. */
export async function separateSides(
  design: Design,
  library: Outcome,
  request: Request,
  context: CommandContext,
): Promise<Outcome> {
  const { custom, timing: standard, synthesis } = design
  const { project } = context
  const technology = await context.technology()
  const families = custom.cells.map((cell) => [cell, ...sideVariants(cell, technology)])
  const usable = await drawVariants(
    families.flatMap((family) => family.slice(1)),
    request,
    context,
  )
  const drawn = new Map(families.flat().map(({ name }) => [name, project.result('layout', name) as DrawnCell]))
  const choicesOf = ([own, ...others]: Cell[]): Cell[] =>
    [
      own,
      ...others.filter(({ name }) => usable.has(name) && drawn.get(name)!.sites <= drawn.get(own.name)!.sites),
    ].sort((a, b) => totalWidth(b) - totalWidth(a))
  const input = {
    module: custom.module,
    liberty: { path: 'cells.lib', text: liberty(project) },
    sdc: { path: request.sdc ?? 'design.sdc', text: standard!.outcome.files!['design.sdc'] as string },
    choices: new Map(
      families.map((family) => [
        family[0].name,
        choicesOf(family).map((cell) => ({ name: cell.name, width: totalWidth(cell) })),
      ]),
    ),
    mayUseSlack: (request.sdc ?? request.period) !== undefined,
    wire: 1e-15 * technology.switchModel.wireCapacitance,
    frequency: 1e6 * (request.frequency ?? 100),
  }
  const { sized, power } = await context.runTask('Sizing', task('sizeSides', input, { label: custom.module.name }))
  const used = new Set(sized.instances.map(({ cell }) => cell))
  project.transaction(() => {
    for (const name of drawn.keys())
      for (const kind of used.has(name) ? [] : (['layout', 'timing'] as const)) project.removeResult(kind, name)
  })
  design.custom = { ...custom, module: sized, cells: families.flat().filter(({ name }) => used.has(name)) }
  design.timing = await timeBuilt(design.custom, request, context)

  const figuresOf = ({ instances }: GateModule, delay: number, microwatts: number): Record<string, number> => {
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
  const npSeparate = {
    standard: figuresOf(custom.module, standard!.delay, power[0]),
    separate: figuresOf(sized, design.timing.delay, power[1]),
  }
  // The switch model's estimate was for the first sizes.
  const logicPower = Number(((synthesis.json.logicPower as number) * (power[1] / power[0] || 1)).toPrecision(5))
  design.synthesis = {
    ...synthesis,
    json: { ...synthesis.json, logicPower, power: logicPower + (synthesis.json.clockPower as number), npSeparate },
  }

  const timings = [...used].map((name) => project.result('timing', name)!)
  const rows = timings.map((result): CellRow => ({
    name: result.name,
    ...layoutSummary(drawn.get(result.name)!),
    ...timingSummary(result),
  }))
  const report = cellReport(rows, library.json.fillers as CellRow[], timings)
  const table = Object.entries(npSeparate).map(([name, figures]) => [
    name,
    ...Object.values(figures).map((value) => value.toFixed(3)),
  ])
  return {
    ...report,
    lines: [
      ...report.lines,
      '',
      ...textTable(['Sizes', 'Width µm', 'Area µm²', 'Coupling fF', 'Delay ns', 'Pins and wires µW'], table),
      '',
    ],
    files: context.folder ? await exportFiles(project, [...layoutFormats, ...timingFormats, 'datasheet']) : {},
  }
}
