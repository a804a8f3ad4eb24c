/** Static synthesis, followed by timing correction where the goal is delay or there are constraints. */
import type { StaticOptions } from '../../../engines/logic/synthesis/synthesize-static.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { task } from '../../../jobs/task.ts'
import type { Design } from '../../../model/logic/logic-design.ts'
import type { GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { Library } from '../../../model/cells/liberty.ts'
import type { CommandContext } from '../../framework/context.ts'
import { correctNetlist, type CorrectedNetlist } from '../timing/correct-netlist.ts'
import { keyed } from '../library-tasks.ts'

/** Of the default clock. It only shifts the slacks, all of which are then made as large as they can be. */
const period = 1e-8

export async function mapAndCorrect(
  design: Design,
  library: Library,
  options: StaticOptions,
  sdc: SourceText | undefined,
  context: CommandContext,
): Promise<{ netlist: GateNetlist; timing?: CorrectedNetlist }> {
  const { goal, effort = 'normal' } = options
  const map = (own: StaticOptions): Promise<GateNetlist> =>
    context.runTask('Synthesis', task('synthesizeStatic', { design, library, options: own }, { label: design.name }))
  const mapped = await map(options)
  if (goal !== 'delay' && !sdc) return { netlist: mapped }
  const cells = keyed(library)
  const request = { sdc, period, effort, aim: goal === 'delay' ? ('fastest' as const) : ('met' as const) }
  let timing = await correctNetlist(mapped, cells, request, context)
  // Correction works locally, so logic that was built to be small may be too deep for it.
  if (goal !== 'delay' && timing.worstSlack! < 0) {
    const shallow = await correctNetlist(await map({ ...options, goal: 'delay' }), cells, request, context)
    if (shallow.worstSlack! > timing.worstSlack!) timing = { ...shallow, worstSlackBefore: timing.worstSlackBefore }
  }
  return { netlist: timing.netlist, timing }
}
