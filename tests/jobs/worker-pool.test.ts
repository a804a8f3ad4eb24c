import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test, vi } from 'vitest'
import { hashFolders } from '../../src-main/jobs/installation.ts'
import { runStage } from '../../src-main/jobs/run-stage.ts'
import { task } from '../../src-main/jobs/task.ts'
import { WorkerPool } from '../../src-main/jobs/worker-pool.ts'
import { Cancelled } from '../../src-main/model/run-context.ts'
import { Project } from '../../src-main/project/project.ts'
import { newFolder } from '../hosts/command-line.ts'

const script = join(newFolder(), 'worker.mjs')
writeFileSync(
  script,
  `import { parentPort } from 'node:worker_threads'
   import { existsSync, writeFileSync } from 'node:fs'
   parentPort.on('message', ({ input }) => {
     parentPort.postMessage({ fraction: 0.5 })
     if (input === 'crash') process.exit(9)
     if (input.endsWith('.once') && !existsSync(input)) throw writeFileSync(input, '') ?? new Error('a passing fault')
     for (const hoard = []; input === 'hoard'; ) hoard.push({ own: [hoard.length] })
     while (input === 'spin');
     parentPort.postMessage({ outcome: { ok: true, value: input } })
   })`,
)

async function stage(
  inputs,
  { project = Project.inMemory(), signal = new AbortController().signal, progress = () => {}, onOutcome } = {},
) {
  const executor = new WorkerPool(1, script)
  const counts = { computed: 0, reused: 0 }
  const tasks = inputs.map((input) => task('layoutCell', input, { label: input, cost: input.length }))
  try {
    return {
      counts,
      outcomes: await runStage(
        'Test',
        tasks,
        { project, executorFor: () => executor, signal, progress, counts },
        onOutcome,
      ),
    }
  } finally {
    await executor.close()
  }
}

test('the largest task starts first, and a crashed worker fails only its own task, which is not cached', async () => {
  const project = Project.inMemory()
  const order = []
  const inputs = ['a', 'crash', 'the largest']
  const { outcomes } = await stage(inputs, { project, onOutcome: (_, index) => order.push(index) })
  expect(order).toEqual([2, 1, 0])
  expect(outcomes).toMatchObject([{ value: 'a' }, { diagnostic: { code: 'internal.fault' } }, { value: 'the largest' }])
  expect((await stage(inputs, { project })).counts).toEqual({ computed: 1, reused: 2 })
})

test('a task whose worker dies once is run again', async () => {
  const input = join(newFolder(), 'fails.once')
  expect((await stage([input])).outcomes).toEqual([{ ok: true, value: input }])
})

test('a worker that runs out of memory fails its task by that name, and the others go on', async () => {
  vi.stubEnv('CELLWRIGHT_WORKER_MB', '32')
  const { outcomes } = await stage(['hoard', 'a']).finally(vi.unstubAllEnvs)
  expect(outcomes).toMatchObject([{ diagnostic: { code: 'task.out-of-memory' } }, { value: 'a' }])
})

test('cancelling stops a task that never yields, and keeps what had finished', async () => {
  const project = Project.inMemory()
  const controller = new AbortController()
  const progress = ({ active }) => active.includes('spin') && controller.abort()
  await expect(stage(['finishes', 'spin'], { project, signal: controller.signal, progress })).rejects.toThrow(Cancelled)
  expect((await stage(['finishes'], { project })).counts.reused).toBe(1)
})

test("a task's cache entry and its result are committed together or not at all", async () => {
  const project = Project.inMemory()
  const onOutcome = () => {
    throw new Error('disk full')
  }
  await expect(stage(['a'], { project, onOutcome })).rejects.toThrow('disk full')
  expect((await stage(['a'], { project })).counts.reused).toBe(0)
})

test('the hash of the code follows every source file and the version', () => {
  const folder = newFolder()
  const hashWith = (text, version) => {
    writeFileSync(join(folder, 'engine.ts'), text)
    return hashFolders([folder], version)
  }
  expect(new Set([hashWith('a', '1'), hashWith('b', '1'), hashWith('a', '2'), hashWith('a', '1')]).size).toBe(3)
})
