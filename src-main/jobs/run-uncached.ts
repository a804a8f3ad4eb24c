/** One task on a worker that outlives it, for an answer that is not worth keeping in the project. */
import {
  outcomesOf,
  task,
  valueOrThrow,
  type Executor,
  type TaskInput,
  type TaskKind,
  type TaskOutput,
} from './task.ts'

export async function runUncached<K extends TaskKind>(
  executor: Executor,
  kind: K,
  input: TaskInput<K>,
  signal: AbortSignal,
): Promise<TaskOutput<K>> {
  const [outcome] = await outcomesOf(executor, [task(kind, input, { identity: null })], signal)
  return valueOrThrow(outcome) as TaskOutput<K>
}
