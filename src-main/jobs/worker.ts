/** A thread of the pool: one task at a time. The pool cancels it by ending the thread, which also stops WebAssembly. */
import { parentPort } from 'node:worker_threads'
import { taskKinds } from './task-kinds.ts'
import { performTask, type Task, type TaskOutcome } from './task.ts'

export type WorkerMessage = { fraction: number } | { outcome: TaskOutcome }

const progressMilliseconds = 100
const send = (message: WorkerMessage): void => parentPort!.postMessage(message)

/** A failure here is left for the task that needs the simulator to report. */
async function warmUp(): Promise<void> {
  const { embeddedFiles } = await import('../solvers/spice/ngspice.ts')
  await Promise.allSettled([embeddedFiles(), taskKinds.sampleDevice()])
}

parentPort!.on('message', async (task: Task | 'warm up') => {
  if (task === 'warm up') return warmUp()
  let reported = 0
  const progress = (fraction: number): void => {
    if (performance.now() - reported < progressMilliseconds) return
    reported = performance.now()
    send({ fraction })
  }
  send({ outcome: await performTask(task, { progress, checkCancelled() {} }) })
})
