/** Runs `cellwright layout` as a user would, and has the independent sign-off judge what it wrote. */
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { childCpuSeconds, scratchFolder } from '../environment.ts'
import { failedCells, runSignoff } from '../signoff.ts'

export const bin = fileURLToPath(new URL('../../../src-main/hosts/terminal/cellwright.js', import.meta.url))

const reportMemory = `--import=data:text/javascript,process.on("exit",()=>console.error("peak",process.resourceUsage().maxRSS))`

export function generate(netlist, args = [], folder = scratchFolder(), command = 'layout') {
  const [start, cpuBefore] = [performance.now(), childCpuSeconds()]
  const run = spawnSync(process.execPath, [reportMemory, bin, command, netlist, '-o', folder, '--json', ...args], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  })
  if (run.status > 1) throw new Error(run.stderr)
  const megabytes = Number(/peak (\d+)\s*$/.exec(run.stderr)[1]) / 1024
  const seconds = (performance.now() - start) / 1000
  return {
    ...JSON.parse(run.stdout),
    seconds,
    cpuSeconds: childCpuSeconds() - cpuBefore,
    megabytes,
    folder,
    gds: join(folder, 'cells.gds'),
    lef: join(folder, 'cells.lef'),
    netlist,
  }
}

/** The cells that were reported ok, and those of them that sign-off fails. */
export function signOff({ cells, gds, lef, netlist }, options = {}) {
  const ok = cells.filter(({ status }) => status === 'ok')
  const [start, cpuBefore] = [performance.now(), childCpuSeconds()]
  const results = runSignoff({ gds, lef, netlist, cells: ok.map(({ name }) => name), ...options })
  return {
    ok,
    seconds: (performance.now() - start) / 1000,
    cpuSeconds: childCpuSeconds() - cpuBefore,
    wronglyPassed: failedCells(results).map((name) => `${name}: ${JSON.stringify(results[name].faults)}`),
  }
}

export const sum = (values) => values.reduce((total, value) => total + value, 0)
