/** Where the reference data and the independent tools are. A missing one is a failure, never a skip. */
import { spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'

/** A path inside the reference folder, which holds `bin/signoff` and `data/`. */
export function referencePath(...parts) {
  const root = process.env.CELLWRIGHT_REFERENCE
  if (!root) throw new Error('Set CELLWRIGHT_REFERENCE to the folder that holds bin/signoff and data/')
  const path = resolve(root, ...parts)
  if (!existsSync(path)) throw new Error(`Reference data is missing: ${path}`)
  return path
}

/** True when the checks should run on a sample that fits CI, and not on whole libraries. */
export const sampleOnly = process.env.CELLWRIGHT_SAMPLE === '1'

export function scratchFolder() {
  return mkdtempSync(join(tmpdir(), 'cellwright-'))
}

/** The CPU time of the programs that this process has run to their end, theirs included. Linux counts it in hundredths. */
export function childCpuSeconds() {
  const [user, system] = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ').slice(13, 15)
  return (Number(user) + Number(system)) / 100
}

/** Runs an independent tool and returns its exit status and all that it printed. */
export function runTool(command, args, options = {}) {
  const run = spawnSync(command, args, { encoding: 'utf8', maxBuffer: 1 << 30, ...options })
  if (run.error) throw new Error(`${command} could not run: ${run.error.message}`)
  return { status: run.status, output: run.stdout + run.stderr }
}
