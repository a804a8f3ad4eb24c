/** Gives a run of tests or benchmarks a temporary folder of its own, which every process that it starts inherits. */
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** Returns what removes it. With `CELLWRIGHT_KEEP=1` it stays, to be looked at. */
export default function useTemporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'cellwright-'))
  for (const variable of ['TMPDIR', 'TEMP', 'TMP']) process.env[variable] = folder
  return () => {
    if (process.env.CELLWRIGHT_KEEP === '1') console.log(`The run's files are in ${folder}`)
    else rmSync(folder, { recursive: true, force: true, maxRetries: 3 })
  }
}
