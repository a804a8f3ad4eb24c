/** Runs one task for each cell of a netlist that needs no technology, so that any process's netlists will do. */
import { errorOf, task, type TaskInput, type TaskOutcome, type TaskOutput } from '../../../jobs/task.ts'
import type { NetlistOptions } from '../../framework/cell-options.ts'
import type { CommandContext } from '../../framework/context.ts'
import { located, readAnyNetlist, withoutPlaces } from './read-netlist.ts'

type Kind = 'foldCell' | 'chainCell'

/** Failures are reported. When every cell fails, the request itself is at fault, and the last failure is thrown. */
export async function solveEachCell<K extends Kind>(
  stage: string,
  kind: K,
  request: NetlistOptions & { tech?: string },
  options: TaskInput<K>['options'],
  context: CommandContext,
): Promise<({ name: string } & TaskOutcome<TaskOutput<K>>)[]> {
  const { cells, failures } = await readAnyNetlist(request, context)
  const tasks = cells.map((cell) =>
    task(kind, { cell: withoutPlaces(cell), options } as TaskInput<K>, {
      label: cell.name,
      cost: cell.transistors.length ** 2 + 1,
    }),
  )
  const results = (await context.runTasks(stage, tasks)).map((outcome, at) => ({
    name: cells[at].name,
    ...(outcome.ok ? outcome : { ...outcome, diagnostic: located(outcome.diagnostic, cells[at]) }),
  }))
  const diagnostics = results.flatMap((result) => (result.ok ? [] : result.diagnostic))
  const last = diagnostics.length === results.length ? diagnostics.pop() : undefined
  for (const diagnostic of diagnostics) context.report(diagnostic)
  if (last) throw errorOf(last)
  return [...results, ...failures.map(({ name, diagnostic }) => ({ name, ok: false as const, diagnostic }))]
}
