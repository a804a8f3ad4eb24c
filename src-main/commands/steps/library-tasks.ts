/** Tasks that share one library, which is hashed once for them all. */
import {
  contentHash,
  task,
  valueOrThrow,
  type Task,
  type TaskInput,
  type TaskKind,
  type TaskOptions,
  type TaskOutput,
} from '../../jobs/task.ts'
import type { KeyedLibrary } from '../../jobs/tasks/timing/correct-timing.ts'
import type { Library } from '../../model/cells/liberty.ts'
import type { CommandContext } from '../framework/context.ts'

export function keyed(library: Library): KeyedLibrary {
  return { library, key: contentHash(library) }
}

/** A task whose library is hashed by its key. */
export function taskOnCells<K extends TaskKind>(
  kind: K,
  input: TaskInput<K> & { cells: KeyedLibrary },
  options: TaskOptions,
): Task<K> {
  return task(kind, input, { ...options, identity: { ...input, cells: input.cells.key } })
}

/** Tasks that the command cannot go on without. */
export async function runAll<K extends TaskKind>(
  stage: string,
  tasks: Task<K>[],
  context: CommandContext,
): Promise<TaskOutput<K>[]> {
  return (await context.runTasks(stage, tasks)).map(valueOrThrow)
}
