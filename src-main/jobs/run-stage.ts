/** One stage of a command: answers what it can from the cache, runs the rest largest first, and commits each as it ends. */
import type { Progress } from '../model/progress.ts'
import { Cancelled } from '../model/run-context.ts'
import type { Project } from '../project/project.ts'
import { codeHash } from './installation.ts'
import { outcomesOf, type Executor, type Task, type TaskKind, type TaskOutcome, type TaskOutput } from './task.ts'

export interface StageSetting {
  project: Project
  executorFor(tasks: Task[]): Executor
  signal: AbortSignal
  progress(progress: Progress): void
  /** Added to, for the command's report. */
  counts: { computed: number; reused: number }
}

/** Runs inside the task's transaction, so what it stores is committed with the cache entry or not at all. */
export type OnOutcome<K extends TaskKind> = (outcome: TaskOutcome<TaskOutput<K>>, index: number) => void

export async function runStage<K extends TaskKind>(
  stage: string,
  tasks: Task<K>[],
  setting: StageSetting,
  onOutcome?: OnOutcome<K>,
): Promise<TaskOutcome<TaskOutput<K>>[]> {
  const { project, signal, counts } = setting
  if (signal.aborted) throw new Cancelled()
  const outcomes = new Array<TaskOutcome<TaskOutput<K>>>(tasks.length)
  const indices = Map.groupBy(tasks.keys(), (index) => tasks[index].hash)
  const running = new Map<Task, number>()
  const work = tasks.reduce((sum, { cost }) => sum + cost, 0) || 1
  let done = 0
  let workDone = 0

  const report = (): void => {
    const partial = [...running].reduce((sum, [{ cost }, fraction]) => sum + cost * fraction, 0)
    const active = [...running.keys()].map(({ label }) => label)
    setting.progress({ stage, done, total: tasks.length, fraction: (workDone + partial) / work, active })
  }
  const settle = (hash: string, outcome: TaskOutcome): void => {
    for (const index of indices.get(hash)!) {
      outcomes[index] = outcome as TaskOutcome<TaskOutput<K>>
      onOutcome?.(outcomes[index], index)
      done++
      workDone += tasks[index].cost
    }
  }

  const missing: Task[] = []
  project.transaction(() => {
    for (const [hash, [first]] of indices) {
      const value = project.cached(hash)
      if (value === undefined) missing.push(tasks[first])
      else settle(hash, { ok: true, value })
    }
  })
  counts.reused += done
  if (tasks.length) report()
  if (!missing.length) return outcomes

  const progress = (task: Task, fraction: number, own = stage): void => {
    stage = own
    running.set(task, Math.min(1, fraction))
    report()
  }
  const finished = (task: Task, outcome: TaskOutcome): void => {
    project.transaction(() => {
      if (outcome.ok) project.putCached(task.hash, codeHash(), outcome.value)
      settle(task.hash, outcome)
    })
    counts.computed++
    running.delete(task)
    report()
  }
  const delegate = (parts: Task[]): Promise<TaskOutcome[]> => outcomesOf(setting.executorFor(parts), parts, signal)
  await setting.executorFor(tasks).run(
    missing.sort((a, b) => b.cost - a.cost),
    { progress, finished, delegate },
    signal,
  )
  return outcomes
}
