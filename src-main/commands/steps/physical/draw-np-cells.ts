/** Draws and characterises the cells that NP-Separate may choose from. One that fails is left out, and is no error. */
import { pinsOffTrack } from '../../../engines/cells/verification/pin-access.ts'
import { couplingOf } from '../../../engines/physical/np-separate/side-variants.ts'
import { task } from '../../../jobs/task.ts'
import type { DrawnCell } from '../../../model/cells/cell-layout.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { TimingOptions } from '../../framework/cell-options.ts'
import type { CommonOptions } from '../../framework/command.ts'
import { removeTiming } from '../../../project/corners.ts'
import type { CommandContext } from '../../framework/context.ts'
import { characterizeCells } from '../cells/characterize-cells.ts'
import { planTiming } from '../cells/plan-timing.ts'
import { layoutHash, layoutSummary, storeLayout } from '../cells/lay-out-cells.ts'

export type DrawRequest = TimingOptions & Pick<CommonOptions, 'effort' | 'seed'> & { flex: number }

/** How many layouts of each cell compete. */
const routings = { quick: 3, normal: 4, high: 8 }

/** Of each cell's clean layouts whose pins are all on the router's tracks, the narrowest with the least coupling. */
export async function drawLeastCoupled(
  stage: string,
  cells: Cell[],
  { effort, seed, flex }: DrawRequest,
  context: CommandContext,
): Promise<DrawnCell[]> {
  const technology = await context.technology()
  const tasks = cells.flatMap((cell) =>
    Array.from({ length: routings[effort] }, (_, at) =>
      task(
        'layoutCell',
        { cell, technology, options: { rows: 1, flex, effort, seed: seed + at } },
        { label: cell.name, cost: cell.transistors.length ** 2 },
      ),
    ),
  )
  const clean = (await context.runTasks(stage, tasks)).flatMap((outcome) =>
    outcome.ok && outcome.value.status === 'ok' && !pinsOffTrack(outcome.value.macro, technology).length
      ? outcome.value
      : [],
  )
  return [...Map.groupBy(clean, ({ name }) => name).values()].map(
    (layouts) => layouts.sort((a, b) => a.sites - b.sites || couplingOf(a.extracted) - couplingOf(b.extracted))[0],
  )
}

/** Adds to the project's library those that can be characterised, and returns them. */
export async function addToLibrary(
  cells: DrawnCell[],
  request: DrawRequest,
  context: CommandContext,
): Promise<DrawnCell[]> {
  context.project.transaction(() => cells.forEach((cell) => storeLayout(context.project, cell)))
  const subjects = cells.map((cell) => ({
    cell: cell.extracted,
    options: { area: layoutSummary(cell).area },
    layoutHash: layoutHash(cell),
  }))
  const timings = await characterizeCells(subjects, await planTiming(request, context), context)
  for (const { name, status } of timings)
    if (status === 'failed') {
      context.project.removeResult('layout', name)
      removeTiming(context.project, name)
    }
  return cells.filter((_, at) => timings[at].status === 'ok')
}
