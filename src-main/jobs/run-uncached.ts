/** One task on a worker that outlives it, for an answer that is not worth keeping in the project. */
import { InputError } from '../model/diagnostics.ts'
import { task, type Executor, type TaskInput, type TaskKind, type TaskOutcome, type TaskOutput } from './task.ts'

export async function runUncached<K extends TaskKind>(
  executor: Executor,
  kind: K,
  input: TaskInput<K>,
  signal: AbortSignal,
): Promise<TaskOutput<K>> {
  const outcomes: TaskOutcome[] = []
  const observer = { progress() {}, finished: (_task: unknown, outcome: TaskOutcome) => void outcomes.push(outcome) }
  await executor.run([task(kind, input, { identity: null })], observer, signal)
  const [outcome] = outcomes
  if (outcome.ok) return outcome.value as TaskOutput<K>
  const { code, message, ...detail } = outcome.diagnostic
  throw new InputError(code, message, detail)
}
