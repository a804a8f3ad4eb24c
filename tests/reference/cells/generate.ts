/** Runs `cellwright layout` as a user would, and has the independent sign-off judge what it wrote. */
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { scratchFolder } from '../environment.ts'
import { failedCells, runSignoff } from '../signoff.ts'

export const bin = fileURLToPath(new URL('../../../src-main/hosts/terminal/cellwright.js', import.meta.url))

export function generate(netlist, args = [], folder = scratchFolder()) {
  const run = spawnSync(process.execPath, [bin, 'layout', netlist, '-o', folder, '--json', ...args], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  })
  if (run.status > 1) throw new Error(run.stderr)
  return { ...JSON.parse(run.stdout), folder, gds: join(folder, 'cells.gds'), lef: join(folder, 'cells.lef'), netlist }
}

/** The cells that were reported ok, and those of them that sign-off fails. */
export function judge({ cells, gds, lef, netlist }, options = {}) {
  const ok = cells.filter(({ status }) => status === 'ok')
  const results = runSignoff({ gds, lef, netlist, cells: ok.map(({ name }) => name), ...options })
  return { ok, wronglyPassed: failedCells(results).map((name) => `${name}: ${JSON.stringify(results[name].faults)}`) }
}

export const sum = (values) => values.reduce((total, value) => total + value, 0)
