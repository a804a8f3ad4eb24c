/** Whole runs of the command line, in wall time: two workers against one, and the runs that should be instant. */
import { execFileSync } from 'node:child_process'
import { bin, example, newFolder } from '../hosts/command-line.ts'
import { referencePath } from '../reference/environment.ts'

function seconds(...words) {
  const start = performance.now()
  execFileSync(process.execPath, words, { stdio: 'ignore' })
  return (performance.now() - start) / 1000
}

export async function run() {
  const foundry = [referencePath('data/pdk/sky130/netlists/sky130_fd_sc_hd.spice'), '--cells', '*__a*,*__o*,*__df*']
  const [one, two] = ['1', '2'].map((jobs) =>
    seconds(bin, 'characterize', ...foundry, '-o', newFolder(), '--jobs', jobs),
  )
  const again = [bin, 'characterize', example, '-o', newFolder()]
  seconds(...again)
  const bareNode = { peer: seconds('-e', ''), peerName: 'an empty Node program', unit: 's' }
  return [
    { measure: 'characterising part of sky130 with 2 workers', ours: two, peer: one, peerName: '1 worker', unit: 's' },
    { measure: 'characterising the example, all cached', ours: seconds(...again), ...bareNode },
    { measure: 'cellwright --help', ours: seconds(bin, '--help'), ...bareNode },
  ]
}
