/** Sends tasks to Slurm as job arrays, collects their outcomes from the spool, and sends again what was lost or failed. */
import { randomBytes } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, rmdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { quoteWord } from '../../model/form.ts'
import { Cancelled } from '../../model/run-context.ts'
import { writeWhole } from '../../project/write-files.ts'
import { codeHash, entryPoint } from '../installation.ts'
import { faultCode, type Executor, type Task, type TaskObserver } from '../task.ts'
import { cancelJob, isQueued, submitArray } from './slurm-client.ts'
import { Spool } from './spool.ts'

export interface SlurmOptions {
  /** Absolute, and the same on every node. */
  folder: string
  /** The most elements in one array. */
  elements: number
  /** Passed on, such as `--partition=short`. */
  sbatchOptions: string[]
  pollMilliseconds?: number
}

const rounds = 3
/** An element costs seconds to schedule and start, so it is given at least this many tasks. */
const fewestTasks = 8
/** The spool is read at each poll, and the controller is asked at every few. */
const pollsPerQuery = 4
const mostQueryFailures = 30

/** Each task, largest first, joins the chunk with the least work so far. */
export function splitIntoChunks(tasks: Task[], most: number): Task[][] {
  const count = Math.max(1, Math.min(most, Math.floor(tasks.length / fewestTasks)))
  const chunks = Array.from({ length: count }, () => ({ work: 0, tasks: [] as Task[] }))
  for (const task of tasks.toSorted((a, b) => b.cost - a.cost)) {
    const lightest = chunks.reduce((best, chunk) => (chunk.work < best.work ? chunk : best))
    lightest.tasks.push(task)
    lightest.work += task.cost
  }
  return chunks.map((chunk) => chunk.tasks).filter((chunk) => chunk.length)
}

export class SlurmExecutor implements Executor {
  private readonly options: SlurmOptions
  private readonly spool: Spool

  constructor(options: SlurmOptions) {
    this.options = options
    this.spool = new Spool(options.folder)
  }

  async run(tasks: Task[], observer: TaskObserver, signal: AbortSignal): Promise<void> {
    const { spool } = this
    const open = new Map(tasks.map((task) => [task.hash, task]))
    let round = 0
    const collect = (): boolean => {
      for (const hash of spool.finishedHashes()) {
        const task = open.get(hash)
        if (!task) continue
        const outcome = spool.readOutcome(hash)
        if (outcome && (outcome.ok || outcome.diagnostic.code !== faultCode || round === rounds)) {
          observer.finished(task, outcome)
          open.delete(hash)
        }
        spool.removeOutcome(hash)
      }
      return open.size === 0
    }
    // Jobs of a run that was killed may have gone on without it.
    let batch = ''
    while (!collect() && round < rounds) {
      if (signal.aborted) throw new Cancelled()
      if (batch) rmSync(batch, { recursive: true, force: true })
      round++
      batch = await this.runArray([...open.values()], collect, signal)
    }
    if (open.size) {
      const message = `Slurm lost this task ${rounds} times${lastLogLine(batch)}`
      const hint = `The logs are in ${batch}. Check the jobs' time and memory limits, and that the nodes see this folder and Cellwright`
      for (const task of open.values())
        observer.finished(task, { ok: false, diagnostic: { severity: 'error', code: 'slurm.lost', message, hint } })
      return
    }
    if (batch) rmSync(batch, { recursive: true, force: true, maxRetries: 3 })
    if (existsSync(spool.folder) && !readdirSync(spool.folder).length) rmdirSync(spool.folder)
  }

  /** Returns the array's folder, once it has left the queue or `collect` has all that it wants. */
  private async runArray(tasks: Task[], collect: () => boolean, signal: AbortSignal): Promise<string> {
    const { folder, elements, sbatchOptions, pollMilliseconds = 500 } = this.options
    const batch = `array-${randomBytes(4).toString('hex')}`
    const batchFolder = join(folder, batch)
    const chunks = splitIntoChunks(tasks, elements)
    chunks.forEach((chunk, index) => this.spool.writeChunk(batch, index, { code: codeHash(), tasks: chunk }))
    const loader = process.execArgv.filter((word) => word.startsWith('--import='))
    const words = [process.execPath, ...loader, entryPoint('slurm/run-chunk'), folder, batch].map(quoteWord)
    const script = join(batchFolder, 'run.sh')
    writeWhole([[script, `#!/bin/sh\nexport ELECTRON_RUN_AS_NODE=1\nexec ${words.join(' ')} "$SLURM_ARRAY_TASK_ID"\n`]])

    let job: string | undefined
    try {
      job = await submitArray(batchFolder, script, chunks.length, sbatchOptions)
      for (let poll = 1, failures = 0; !collect(); poll++) {
        await sleep(pollMilliseconds, undefined, { signal })
        if (poll % pollsPerQuery) continue
        try {
          if (!(await isQueued(job))) break
          failures = 0
        } catch (error) {
          // A busy controller times out now and then, while the jobs run on.
          if (++failures === mostQueryFailures) throw error
        }
      }
      return batchFolder
    } catch (error) {
      if (job) await cancelJob(job)
      rmSync(batchFolder, { recursive: true, force: true, maxRetries: 3 })
      throw signal.aborted ? new Cancelled() : error
    }
  }
}

function lastLogLine(folder: string): string {
  const logs = readdirSync(folder).filter((file) => file.endsWith('.log'))
  const line = logs.map((file) => readFileSync(join(folder, file), 'utf8').trim().split('\n').at(-1)).find(Boolean)
  return line ? `: ${line}` : ''
}
