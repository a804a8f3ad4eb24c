/** Whole runs of the command line, in wall time: two workers against one, and the runs that should be instant. */
import { execFileSync } from 'node:child_process'
import { bin, example, newFolder } from '../hosts/command-line.ts'
import { foundryLayouts } from '../reference/foundry-layouts.ts'

function seconds(...words) {
  const start = performance.now()
  execFileSync(process.execPath, words, { stdio: 'ignore' })
  return (performance.now() - start) / 1000
}

function twoAgainstOne(measure, netlist, cells) {
  const [one, two] = ['1', '2'].map((jobs) =>
    seconds(bin, 'characterize', netlist, '--cells', cells, '-o', newFolder(), '--jobs', jobs),
  )
  return { measure: `${measure} with 2 workers`, ours: two, peer: one, peerName: '1 worker', unit: 's' }
}

export async function run() {
  const { files, cells } = foundryLayouts('sky130')
  const again = [bin, 'characterize', example, '-o', newFolder()]
  seconds(...again)
  const bareNode = { peer: seconds('-e', ''), peerName: 'an empty Node program', unit: 's' }
  return [
    twoAgainstOne('characterising sky130', files.netlist, cells.map(({ name }) => name).join()),
    twoAgainstOne('200 of its cells', files.netlist, '*__a*,*__o*,*__df*'),
    { measure: 'characterising the example, all cached', ours: seconds(...again), ...bareNode },
    { measure: 'cellwright --help', ours: seconds(bin, '--help'), ...bareNode },
  ]
}
