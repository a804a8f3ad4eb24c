/** A thread of the pool: one task at a time. The pool cancels it by ending the thread, which also stops WebAssembly. */
import { parentPort } from 'node:worker_threads'
import { performTask, type Task, type TaskOutcome } from './task.ts'

export type WorkerMessage = { fraction: number } | { outcome: TaskOutcome }

const progressMilliseconds = 100
const send = (message: WorkerMessage): void => parentPort!.postMessage(message)

parentPort!.on('message', async (task: Task) => {
  let reported = 0
  const progress = (fraction: number): void => {
    if (performance.now() - reported < progressMilliseconds) return
    reported = performance.now()
    send({ fraction })
  }
  send({ outcome: await performTask(task, { progress, checkCancelled() {} }) })
})
