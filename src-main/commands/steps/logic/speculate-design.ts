/** The whole of `speculate`: makes the baseline, reshapes it, measures both by simulation, and proves the result. */
import { compareSpeculation } from '../../../engines/logic/speculation/compare-speculation.ts'
import { writeBlif } from '../../../formats/blif/write-blif.ts'
import { task } from '../../../jobs/task.ts'
import { mustKeep } from '../../../model/logic/netlist-logic.ts'
import type { CommonOptions, Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { SpeculateJson } from '../../framework/results.ts'
import { textTable } from '../../framework/text-table.ts'
import { keyed, runAll, taskOnCells } from '../library-tasks.ts'
import { mapAndCorrect } from './map-and-correct.ts'
import { proveDesigns } from './prove-designs.ts'
import { readDesignFiles } from './read-design-files.ts'
import { readLibertyFile } from '../read-liberty-file.ts'
import { flatLogicOf, withoutPower } from '../slim-inputs.ts'

export interface SpeculateOptions extends CommonOptions {
  design: string[]
  top?: string
  liberty: string[]
  cycles: number
  /** These two in percent. */
  variation: number
  areaLimit: number
  penalty: number
  conflicts?: number
}

export async function speculateDesign(
  options: SpeculateOptions,
  context: CommandContext,
): Promise<Outcome<SpeculateJson>> {
  const { effort, seed, penalty, cycles, conflicts } = options
  const variation = options.variation / 100
  const library = withoutPower(await readLibertyFile(options.liberty, context))
  const design = await readDesignFiles(options, library, context)
  const cells = keyed(library)
  const settings = { goal: 'delay' as const, effort, seed, flatten: true, libraryPlace: { file: options.liberty[0] } }
  const { netlist: baseline } = await mapAndCorrect(design, library, settings, undefined, context)

  const source = flatLogicOf(design)
  // Starting again from the flat logic would lose what directives protect.
  const [{ instances, netAttributes = {} }, ...others] = baseline.modules
  const isFree =
    !others.length &&
    ![...instances.map(({ attributes }) => attributes), ...Object.values(netAttributes)].some(mustKeep)
  const methods = isFree ? (['remapped', 'reordered'] as const) : (['remapped'] as const)
  const shaping = { variation, penalty, areaLimit: 1 + options.areaLimit / 100, effort, seed }
  const candidates = await runAll(
    'Speculation',
    methods.map((label) =>
      taskOnCells(
        'speculate',
        { baseline, design: label === 'reordered' ? source : undefined, cells, options: shaping },
        { label },
      ),
    ),
    context,
  )
  const winner = candidates.reduce(
    (best, { throughput }, at) => (throughput > candidates[best].throughput ? at : best),
    0,
  )
  const [before, after] = await runAll(
    'Monte Carlo simulation',
    [baseline, candidates[winner].netlist].map((netlist, at) =>
      taskOnCells(
        'measureErrors',
        { netlist, cells, options: { cycles, seed, variation } },
        { label: at ? 'result' : 'baseline' },
      ),
    ),
    context,
  )
  const report = compareSpeculation(before, after, methods[winner], penalty)
  const netlist = report.method === 'baseline' ? baseline : candidates[winner].netlist

  const used = new Set(netlist.modules.flatMap((module) => module.instances.map(({ cell }) => cell)))
  const description = {
    netlist,
    source,
    library: { ...library, cells: library.cells.filter(({ name }) => used.has(name)) },
    frequency: 1e8,
  }
  const written = await context.runTask(
    'Writing',
    task('describeNetlist', description, { label: design.name, local: true }),
  )
  const proof = await proveDesigns(design, written.mapped, { effort, seed, conflicts }, context)
  const passed = proof.json.equivalent === true
  const { throughputGainPercent, areaCostPercent } = report
  const { project } = context
  project.transaction(() => {
    if (!context.addsToProject) project.clearResults('speculation')
    const verdict = passed ? { status: 'ok' as const } : { status: 'failed' as const, reason: proof.lines[0] }
    project.putResult('speculation', design.name, { ...verdict, throughputGainPercent, areaCostPercent }, report)
  })
  const rows = Object.entries({ baseline: report.baseline, result: report.optimized }).map(([name, own]) => [
    name,
    own.area.toFixed(1),
    own.staticPeriod.toFixed(3),
    own.period.toFixed(3),
    `${(100 * own.errorRate).toFixed(2)}%`,
    own.throughput.toFixed(1),
  ])
  return {
    passed,
    json: { design: design.name, ...report, gates: written.figures.gates, ...proof.json },
    lines: [
      ...textTable(['Netlist', 'Area', 'Static ns', 'Best ns', 'Errors', 'MHz'], rows),
      `${design.name}: throughput up by ${throughputGainPercent.toFixed(1)}%, for ${Math.abs(areaCostPercent).toFixed(1)}% ${areaCostPercent < 0 ? 'less' : 'more'} area.`,
      ...proof.lines,
    ],
    files:
      proof.json.equivalent === false ? {} : { 'design.v': written.verilog, 'design.blif': writeBlif(written.mapped) },
  }
}
