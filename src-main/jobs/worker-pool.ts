/** Runs tasks on worker threads. A thread that crashes or runs out of memory is replaced, and its task tried again. */
import { Worker } from 'node:worker_threads'
import type { Diagnostic } from '../model/diagnostics.ts'
import { Cancelled } from '../model/run-context.ts'
import { entryPoint } from './installation.ts'
import {
  diagnose,
  faultCode,
  outcomesOf,
  type Executor,
  type Task,
  type TaskObserver,
  type TaskOutcome,
} from './task.ts'
import type { WorkerMessage } from './worker.ts'

const attempts = 2

/** The heap of one worker, in MiB. */
const heapSize = (): number => Math.max(0, Number(process.env.CELLWRIGHT_WORKER_MB)) || 4096

function diagnoseLoss(error: NodeJS.ErrnoException): Diagnostic {
  if (error.code !== 'ERR_WORKER_OUT_OF_MEMORY')
    return { severity: 'error', code: faultCode, message: `its worker died ${attempts} times: ${error.message}` }
  return {
    severity: 'error',
    code: 'task.out-of-memory',
    message: `it needs more than the ${heapSize()} MiB of a worker`,
    hint: 'Set CELLWRIGHT_WORKER_MB higher, or divide the work',
  }
}

export class WorkerPool implements Executor {
  private readonly size: number
  private readonly script: string
  private readonly threads = new Set<Worker>()
  private readonly idle = new Set<Worker>()

  constructor(size: number, script: string = entryPoint('worker')) {
    this.size = size
    this.script = script
  }

  async run(tasks: Task[], observer: TaskObserver, signal: AbortSignal): Promise<void> {
    const failed = new AbortController()
    const stop = AbortSignal.any([signal, failed.signal])
    const waiting = tasks.toReversed()
    const lane = async (): Promise<void> => {
      for (let task; (task = waiting.pop());) observer.finished(task, await this.withRetry(task, observer, stop))
    }
    try {
      const lanes = Array.from({ length: Math.min(this.size, tasks.length) }, lane)
      this.warmUp(Math.min(this.size, tasks[0]?.simulationsNext ?? 0) - lanes.length)
      await Promise.all(lanes)
    } finally {
      failed.abort()
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.threads].map((thread) => thread.terminate()))
  }

  private warmUp(count: number): void {
    for (const thread of Array.from({ length: Math.max(0, count) }, () => this.takeThread())) {
      thread.postMessage('warm up')
      this.idle.add(thread)
    }
  }

  private async withRetry(task: Task, observer: TaskObserver, stop: AbortSignal): Promise<TaskOutcome> {
    for (let attempt = 1; ; attempt++) {
      if (stop.aborted) throw new Cancelled()
      const result = await this.attempt(task, observer, stop)
      if (stop.aborted) throw new Cancelled()
      if (!(result instanceof Error)) return result
      if (attempt === attempts) return { ok: false, diagnostic: diagnoseLoss(result) }
    }
  }

  /** Resolves with an error when the thread is lost. */
  private attempt(task: Task, observer: TaskObserver, stop: AbortSignal): Promise<TaskOutcome | Error> {
    const thread = this.takeThread()
    return new Promise((resolve) => {
      thread.postMessage(task)
      const end = (result: TaskOutcome | Error): void => {
        thread.off('message', onMessage).off('error', end).off('exit', onExit)
        stop.removeEventListener('abort', onAbort)
        // After a fault, a solver's WebAssembly memory may be in any state.
        if (result instanceof Error || (!result.ok && result.diagnostic.code === faultCode)) void thread.terminate()
        else this.idle.add(thread)
        resolve(result)
      }
      const onMessage = (message: WorkerMessage): void => {
        if ('outcome' in message) return end(message.outcome)
        if ('fraction' in message) return observer.progress(task, message.fraction, message.stage)
        // The thread waits meanwhile, so it does not count against the pool's size.
        void (observer.delegate?.(message.tasks) ?? outcomesOf(this, message.tasks, stop))
          .catch((error: unknown) => message.tasks.map(() => ({ ok: false, diagnostic: diagnose(error) })))
          .then((outcomes) => thread.postMessage(outcomes))
      }
      const onExit = (status: number): void => end(new Error(`it ended with status ${status}`))
      const onAbort = (): void => end(new Cancelled())
      thread.on('message', onMessage).on('error', end).on('exit', onExit)
      stop.addEventListener('abort', onAbort)
    })
  }

  private takeThread(): Worker {
    const [ready] = this.idle
    if (this.idle.delete(ready)) return ready
    // Solvers print, and standard output is kept for the command's own result.
    const resourceLimits = { maxOldGenerationSizeMb: heapSize(), maxYoungGenerationSizeMb: 96 }
    const thread = new Worker(this.script, { resourceLimits, stdout: true })
    thread.stdout.resume()
    const retire = (): void => void this.idle.delete(thread)
    thread.on('error', retire).on('exit', () => {
      retire()
      this.threads.delete(thread)
    })
    this.threads.add(thread)
    return thread
  }
}
