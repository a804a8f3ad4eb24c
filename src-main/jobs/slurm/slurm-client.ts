/** Slurm's three commands. They are started with argument lists, never through a shell. */
import { execFile } from 'node:child_process'
import { promisify } from 'node:util'
import { InputError } from '../../model/diagnostics.ts'

async function call(program: string, words: string[], cwd?: string): Promise<string> {
  try {
    return (await promisify(execFile)(program, words, { cwd, timeout: 120_000 })).stdout
  } catch (error) {
    const { code, stderr, message } = error as { code?: unknown; stderr?: string; message: string }
    if (code === 'ENOENT')
      throw new InputError('slurm.missing', `${program} is not on the PATH`, {
        hint: "Run on one of the cluster's login nodes, or leave out --executor slurm",
      })
    throw new InputError('slurm.refused', `${program} failed: ${stderr?.trim() || message}`)
  }
}

/** Returns the job's number. The logs go to `folder`, which also holds the script. */
export async function submitArray(
  folder: string,
  script: string,
  elements: number,
  options: string[],
): Promise<string> {
  const own = ['--parsable', `--array=0-${elements - 1}`, '--output=%a.log']
  const printed = await call('sbatch', ['--job-name=cellwright', ...options, ...own, script], folder)
  const job = /^(\d+)(;.*)?$/m.exec(printed)?.[1]
  if (!job) throw new InputError('slurm.refused', `sbatch gave no job number: ${printed.trim()}`)
  return job
}

/** True while any element is pending or running. */
export async function isQueued(job: string): Promise<boolean> {
  try {
    return (await call('squeue', ['--noheader', '--format=%i', `--jobs=${job}`])).trim() !== ''
  } catch (error) {
    // Slurm forgets a job some minutes after its end.
    if (/invalid job id/i.test((error as Error).message)) return false
    throw error
  }
}

export async function cancelJob(job: string): Promise<void> {
  await call('scancel', [job])
}
