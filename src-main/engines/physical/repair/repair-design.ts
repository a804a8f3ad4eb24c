/** Buffering and sizing of a placed design: for slew, load and fanout limits, and then for setup. */
import type { Library } from '../../../model/cells/liberty.ts'
import { unobserved, type Effort, type RunContext } from '../../../model/run-context.ts'
import type { Timer } from '../../timing/sta/timer.ts'
import { PlacedEditor } from './placed-editor.ts'
import { repairLimits } from './repair-limits.ts'
import { repairSetup } from './repair-setup.ts'
import { UsableCells } from './usable-cells.ts'

export interface RepairOptions {
  /** The most cell area that may be added, in µm². */
  allowance?: number
  /** The share of each slew and load limit to keep free (0). */
  limitMargin?: number
  /** The setup slack to reach, in seconds (0). */
  setupMargin?: number
  effort?: Effort
}

export interface Repaired {
  /** Less those that were removed. */
  buffers: number
  resized: number
  /** What was added, in µm². */
  area: number
  /** Signal nets that are still over a limit. */
  overLimits: number
  /** In seconds. */
  worstSlackBefore: number
  worstSlack: number
}

const sweeps: Record<Effort, number> = { quick: 3, normal: 6, high: 16 }

/** It leaves clocks alone, and a design in which nothing fails. The cells must be legalised afterwards. */
export function repairDesign(
  timer: Timer,
  library: Library,
  { allowance = Infinity, limitMargin = 0, setupMargin = 0, effort = 'normal' }: RepairOptions = {},
  context: RunContext = unobserved,
): Repaired {
  const { design } = timer
  timer.update()
  const [masters, worstSlackBefore] = [[...design.masters], timer.worstSlack()]
  const [editor, cells] = [new PlacedEditor(timer, 'repair'), new UsableCells(timer, library)]
  const overLimits = design.withMarks(() => {
    repairLimits(timer, editor, cells, allowance, limitMargin)
    repairSetup(timer, editor, cells, { allowance, slack: setupMargin, sweeps: sweeps[effort] }, context)
    return repairLimits(timer, editor, cells, allowance, limitMargin)
  })
  const resized = masters.filter((master, instance) => master !== design.masters[instance]).length
  return {
    buffers: editor.added,
    resized,
    area: editor.area,
    overLimits,
    worstSlackBefore,
    worstSlack: timer.worstSlack(),
  }
}
