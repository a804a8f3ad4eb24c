/** What one element of a job array runs: `run-chunk SPOOL BATCH INDEX`. Each outcome is written as soon as it is known. */
import { codeHash } from '../installation.ts'
import type { Task, TaskOutcome } from '../task.ts'
import { WorkerPool } from '../worker-pool.ts'
import { Spool } from './spool.ts'

const [folder, batch, index] = process.argv.slice(2)
const spool = new Spool(folder)
const { code, tasks } = spool.readChunk(batch, index)
if (code !== codeHash()) {
  console.error('Cellwright on this node is not the version that submitted the job')
  process.exit(1)
}

const pool = new WorkerPool(Number(process.env.SLURM_CPUS_PER_TASK) || 1)
const finished = ({ hash }: Task, outcome: TaskOutcome): void => spool.writeOutcome(hash, outcome)
await pool.run(tasks, { progress() {}, finished }, new AbortController().signal)
await pool.close()
