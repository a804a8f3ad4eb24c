/** One task on a worker that outlives it, for an answer that is not worth keeping in the project. */
import {
  task,
  valueOrThrow,
  type Executor,
  type TaskInput,
  type TaskKind,
  type TaskOutcome,
  type TaskOutput,
} from './task.ts'

export async function runUncached<K extends TaskKind>(
  executor: Executor,
  kind: K,
  input: TaskInput<K>,
  signal: AbortSignal,
): Promise<TaskOutput<K>> {
  const outcomes: TaskOutcome[] = []
  const observer = { progress() {}, finished: (_task: unknown, outcome: TaskOutcome) => void outcomes.push(outcome) }
  await executor.run([task(kind, input, { identity: null })], observer, signal)
  return valueOrThrow(outcomes[0]) as TaskOutput<K>
}
