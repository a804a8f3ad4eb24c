/** Every limit refuses its file in one process, which the system ends if it takes too much memory or processor time. */
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { oversized } from './oversized-files.ts'

const [heapMebibytes, secondsInAll] = [768, 60]
let refusals, stderr

beforeAll(() => {
  const program = join(import.meta.dirname, 'oversized-files.ts')
  const node = [process.execPath, `--max-old-space-size=${heapMebibytes}`, program]
  const run = spawnSync('sh', ['-c', `ulimit -t ${secondsInAll}; exec "$@"`, 'sh', ...node], { encoding: 'utf8' })
  refusals = new Map((run.stdout.match(/.+/g) ?? []).map((line) => JSON.parse(line)))
  stderr = run.stderr
}, 600_000)

test.each(Object.entries(oversized))('%s is refused', (name, [code]) => expect(refusals.get(name), stderr).toBe(code))
