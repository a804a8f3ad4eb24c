/** A task is data: the same value goes to a worker thread, to Slurm, or is answered from the project's cache. */
import { createHash } from 'node:crypto'
import { InputError, type Diagnostic } from '../model/diagnostics.ts'
import { encodeValue } from '../model/portable-value.ts'
import type { RunContext } from '../model/run-context.ts'
import { codeHash } from './installation.ts'
import { taskKinds } from './task-kinds.ts'

export type TaskKind = keyof typeof taskKinds
type TaskFunction<K extends TaskKind> = Awaited<ReturnType<(typeof taskKinds)[K]>>['default']
export type TaskInput<K extends TaskKind> = Parameters<TaskFunction<K>>[0]
export type TaskOutput<K extends TaskKind> = Awaited<ReturnType<TaskFunction<K>>>

export interface Task<K extends TaskKind = TaskKind> {
  kind: K
  input: TaskInput<K>
  hash: string
  /** What progress and errors call it. */
  label: string
  /** Its expected work, in any unit that the stage's tasks share. The largest start first. */
  cost: number
  /** Too short to be worth a cluster's queue. */
  local: boolean
  /** The next stage has this many tasks that run ngspice, so threads that are spare now can load it. */
  simulationsNext?: number
}

export interface TaskOptions {
  label?: string
  cost?: number
  local?: boolean
  simulationsNext?: number
  /** Hashed in place of the input, where something smaller settles the output. */
  identity?: unknown
}

export type TaskOutcome<T = unknown> = { ok: true; value: T } | { ok: false; diagnostic: Diagnostic }

export interface TaskObserver {
  /** A task that has several stages of its own names the present one. */
  progress(task: Task, fraction: number, stage?: string): void
  /** Runs the tasks that a task hands out. Without it, the executor runs them itself. */
  delegate?(tasks: Task[]): Promise<TaskOutcome[]>
  /** Called once for each task. If it throws, the run stops with that error. */
  finished(task: Task, outcome: TaskOutcome): void
}

/** What a task may use beyond an engine's context. */
export interface TaskContext extends RunContext {
  /** Starts a named stage, whose progress counts from 0. */
  beginStage(stage: string): void
  /** Hands out tasks of one kind, and waits for their outputs. They are not cached: this task's own output is. */
  delegate(kind: string, parts: { input: unknown; cost: number }[], local: boolean): Promise<unknown[]>
}

export interface Executor {
  /** Starts the tasks in the order given. Rejects with `Cancelled` soon after the signal. */
  run(tasks: Task[], observer: TaskObserver, signal: AbortSignal): Promise<void>
}

export function contentHash(value: unknown): string {
  return createHash('sha256').update(encodeValue(value)).digest('hex').slice(0, 32)
}

export function task<K extends TaskKind>(kind: K, input: TaskInput<K>, options: TaskOptions = {}): Task<K> {
  const { label = kind, cost = 1, local = false, identity = input, simulationsNext } = options
  return {
    kind,
    input,
    hash: contentHash([codeHash(), kind, identity]),
    label,
    cost,
    local,
    ...(simulationsNext && { simulationsNext }),
  }
}

/** The code of every diagnostic that is a fault of ours, and so gives exit status 3. */
export const faultCode = 'internal.fault'

export function diagnose(error: unknown): Diagnostic {
  if (error instanceof InputError) return error.diagnostic
  const { message, stack = '' } = error instanceof Error ? error : new Error(String(error))
  const frame = /^\s+(at .*)/m.exec(stack)?.[1]
  return {
    severity: 'error',
    code: faultCode,
    message: frame ? `${message} (${frame})` : message,
    hint: 'This is a fault in Cellwright; please report it',
  }
}

/** The reverse of `diagnose`, for a failure that a command cannot go on after. */
export function errorOf({ code, message, ...detail }: Diagnostic): InputError {
  return new InputError(code, message, detail)
}

export function valueOrThrow<T>(outcome: TaskOutcome<T>): T {
  if (outcome.ok) return outcome.value
  throw errorOf(outcome.diagnostic)
}

/** In the order of the tasks. The largest start first. */
export async function outcomesOf(executor: Executor, tasks: Task[], signal: AbortSignal): Promise<TaskOutcome[]> {
  const outcomes = new Map<Task, TaskOutcome>()
  const observer: TaskObserver = { progress() {}, finished: (own, outcome) => void outcomes.set(own, outcome) }
  await executor.run(
    tasks.toSorted((a, b) => b.cost - a.cost),
    observer,
    signal,
  )
  return tasks.map((own) => outcomes.get(own)!)
}

/** Runs a task in this thread. */
export async function performTask({ kind, input }: Task, context: TaskContext): Promise<TaskOutcome> {
  try {
    const { default: perform } = await taskKinds[kind]()
    return { ok: true, value: await perform(input as never, context) }
  } catch (error) {
    return { ok: false, diagnostic: diagnose(error) }
  }
}
