import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, expect, test, vi } from 'vitest'
import { SlurmExecutor, splitIntoChunks } from '../../src-main/jobs/slurm/slurm-executor.ts'
import { Spool } from '../../src-main/jobs/slurm/spool.ts'
import { task } from '../../src-main/jobs/task.ts'
import { Cancelled } from '../../src-main/model/run-context.ts'
import { newFolder } from '../hosts/command-line.ts'

afterEach(() => vi.unstubAllEnvs())

const tasks = ['a', 'b'].map((name) => task('readLiberty', { path: name, text: `library (${name}) { }` }))

/** Its `sbatch` loses the first arrays, and runs the later ones at once. */
function fakeCluster({ lost = 0, queue = '' } = {}) {
  const home = newFolder()
  const log = join(home, 'calls')
  const scripts = {
    sbatch: `for script; do :; done\n[ $(wc -l < ${log}) -le ${lost} ] || SLURM_ARRAY_TASK_ID=0 sh "$script" > 0.log 2>&1\necho '41;cluster'`,
    scancel: '',
  }
  for (const [name, body] of Object.entries(scripts))
    writeFileSync(join(home, name), `#!/bin/sh\necho ${name} "$@" >> ${log}\n${body}\n`, { mode: 0o755 })
  writeFileSync(join(home, 'squeue'), `#!/bin/sh\necho ${queue}\n`, { mode: 0o755 })
  vi.stubEnv('PATH', `${home}:${process.env.PATH}`)
  const folder = join(home, "the user's $pool `x` $(exit 1); #")
  const outcomes = []
  const executor = new SlurmExecutor({ folder, elements: 4, sbatchOptions: ['--time=5'], pollMilliseconds: 5 })
  return {
    folder,
    outcomes,
    calls: () => (existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : []),
    run: (signal = new AbortController().signal) =>
      executor.run(
        tasks,
        { progress() {}, finished: (task, outcome) => (outcomes[tasks.indexOf(task)] = outcome) },
        signal,
      ),
  }
}

test('a lost array is sent again, and the spool is gone at the end', async () => {
  const { run, outcomes, calls, folder } = fakeCluster({ lost: 1 })
  await run()
  expect(outcomes).toMatchObject([{ value: { name: 'a' } }, { value: { name: 'b' } }])
  expect(calls()).toEqual(Array(2).fill(expect.stringMatching(/^sbatch .*--time=5 .*--array=0-0/)))
  expect(existsSync(folder)).toBe(false)
})

test('a rerun takes what earlier jobs left, sends a failed task again, and gives up after three arrays', async () => {
  const { run, outcomes, calls, folder } = fakeCluster({ lost: 9 })
  new Spool(folder).writeOutcome(tasks[0].hash, { ok: true, value: 'earlier' })
  new Spool(folder).writeOutcome(tasks[1].hash, { ok: false, diagnostic: { code: 'internal.fault' } })
  await run()
  expect(outcomes).toMatchObject([{ value: 'earlier' }, { diagnostic: { code: 'slurm.lost' } }])
  expect(calls()).toHaveLength(3)
})

test('cancelling cancels the job', async () => {
  const { run, calls } = fakeCluster({ lost: 9, queue: '41_0' })
  await expect(run(AbortSignal.timeout(100))).rejects.toThrow(Cancelled)
  expect(calls().at(-1)).toBe('scancel 41')
})

test('chunks are large and even', () => {
  const many = Array.from({ length: 100 }, (_, index) => ({ cost: index + 1 }))
  expect(splitIntoChunks(many, 64)).toHaveLength(12)
  expect(splitIntoChunks(many, 2).map((chunk) => chunk.reduce((sum, { cost }) => sum + cost, 0))).toEqual([2525, 2525])
})
