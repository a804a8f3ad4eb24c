/** A thread of the pool: one task at a time. The pool cancels it by ending the thread, which also stops WebAssembly. */
import { parentPort } from 'node:worker_threads'
import { taskKinds } from './task-kinds.ts'
import {
  performTask,
  task,
  valueOrThrow,
  type Task,
  type TaskContext,
  type TaskKind,
  type TaskOptions,
  type TaskOutcome,
} from './task.ts'

export type WorkerMessage = { fraction: number; stage?: string } | { tasks: Task[] } | { outcome: TaskOutcome }

const progressMilliseconds = 100
const send = (message: WorkerMessage): void => parentPort!.postMessage(message)

/** A failure here is left for the task that needs the simulator to report. */
async function warmUp(): Promise<void> {
  const { embeddedFiles } = await import('../solvers/spice/ngspice.ts')
  await Promise.allSettled([embeddedFiles(), taskKinds.sampleDevice()])
}

/** Set while the task waits for those that it handed out. */
let resume: ((outcomes: TaskOutcome[]) => void) | undefined

function contextOf({ hash, label }: Task): TaskContext {
  let [reported, handedOut] = [0, 0]
  return {
    checkCancelled() {},
    progress(fraction) {
      if (performance.now() - reported < progressMilliseconds) return
      reported = performance.now()
      send({ fraction })
    },
    beginStage: (stage) => send({ fraction: 0, stage }),
    async delegate(kind, parts, local) {
      const options = (cost: number): TaskOptions => ({ label, cost, local, identity: [hash, handedOut++] })
      send({ tasks: parts.map(({ input, cost }) => task(kind as TaskKind, input as never, options(cost))) })
      return (await new Promise<TaskOutcome[]>((resolve) => (resume = resolve))).map(valueOrThrow)
    },
  }
}

parentPort!.on('message', async (message: Task | TaskOutcome[] | 'warm up') => {
  if (message === 'warm up') return warmUp()
  if (Array.isArray(message)) return resume!(message)
  send({ outcome: await performTask(message, contextOf(message)) })
})
