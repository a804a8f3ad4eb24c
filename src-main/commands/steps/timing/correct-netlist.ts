/** Timing correction of a mapped netlist on the workers. The project remembers each corrected module. */
import { correctHierarchy, withModules } from '../../../engines/timing/correction/correct-hierarchy.ts'
import type { CorrectionGoal } from '../../../engines/timing/correction/correct-timing.ts'
import { standaloneSdc, type SdcScript } from '../../../formats/sdc/sdc-script.ts'
import { codeHash } from '../../../jobs/installation.ts'
import { contentHash } from '../../../jobs/task.ts'
import type { KeyedLibrary } from '../../../jobs/tasks/timing/correct-timing.ts'
import { formatDiagnostic } from '../../../model/diagnostics.ts'
import type { GateModule, GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { Effort } from '../../../model/run-context.ts'
import type { CommandContext } from '../../framework/context.ts'
import { keyed, runAll, taskOnCells } from '../library-tasks.ts'

export { keyed, runAll, taskOnCells }

export interface CorrectionRequest extends Omit<CorrectionGoal, 'constraints'> {
  sdc?: SdcScript
  effort: Effort
}

export interface CorrectedNetlist {
  netlist: GateNetlist
  /** In ns. Null if nothing is checked. */
  worstSlack: number | null
  worstSlackBefore: number | null
  /** Those that this run worked on. The others were protected, or known from an earlier run. */
  correctedModules: string[]
}

export async function correctNetlist(
  mapped: GateNetlist,
  cells: KeyedLibrary,
  { sdc, period, aim, effort }: CorrectionRequest,
  context: CommandContext,
): Promise<CorrectedNetlist> {
  const stage = 'Timing correction'
  const local = { label: mapped.top, local: true }
  const read =
    sdc &&
    (await context.runTask('Reading constraints', taskOnCells('readSdc', { sdc, netlist: mapped, cells }, local)))
  const said = new Set(context.diagnostics.map(formatDiagnostic))
  for (const diagnostic of read?.warnings ?? []) if (!said.has(formatDiagnostic(diagnostic))) context.report(diagnostic)
  const goal: CorrectionGoal = { constraints: read?.constraints, period, aim }

  // An edit elsewhere in the source moves a module's lines, and leaves it the same module.
  const keys = new Map(
    mapped.modules.map(({ name, ports, netNames, instances, assigns, attributes, netAttributes }) => {
      const parts = [...instances, ...assigns].map((part) => ({ ...part, line: 0 }))
      const content = [name, ports, netNames, parts, attributes, netAttributes]
      return [
        name,
        contentHash([
          codeHash(),
          'corrected',
          mapped.top,
          content,
          cells.key,
          sdc && standaloneSdc(sdc),
          period,
          aim,
          effort,
        ]),
      ]
    }),
  )
  const { project } = context
  const known = [...keys.values()].flatMap((key) => (project.cached(key) as GateModule | undefined) ?? [])
  const { netlist, before, after, corrected } = await correctHierarchy(
    withModules(mapped, known),
    { aim, effort, settled: known.map(({ name }) => name) },
    {
      survey: (own) => context.runTask(stage, taskOnCells('surveyTiming', { netlist: own, cells, goal }, local)),
      correct: (jobs) =>
        runAll(
          stage,
          jobs.map(({ netlist: own, plan }) =>
            taskOnCells('correctTiming', { netlist: own, cells, goal, plan }, { label: plan.modules[0] }),
          ),
          context,
        ),
    },
  )
  project.transaction(() => {
    for (const module of netlist.modules)
      if (corrected.includes(module.name)) project.putCached(keys.get(module.name)!, codeHash(), module)
  })
  const inNanoseconds = (slack: number): number | null => (slack === Infinity ? null : slack * 1e9)
  return {
    netlist,
    worstSlack: inNanoseconds(after.worstSlack),
    worstSlackBefore: inNanoseconds(before.worstSlack),
    correctedModules: corrected,
  }
}
