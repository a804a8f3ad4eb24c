/** Whole runs of the command line, in wall time: two workers against one, and the runs that should be instant. */
import { execFileSync } from 'node:child_process'
import { bin, example, newFolder } from '../hosts/command-line.ts'

function seconds(...words) {
  const start = performance.now()
  execFileSync(process.execPath, words, { stdio: 'ignore' })
  return (performance.now() - start) / 1000
}

export async function run() {
  const characterize = (folder, jobs) => seconds(bin, 'characterize', example, '-o', folder, '--jobs', jobs)
  const folder = newFolder()
  const [one, two] = [characterize(newFolder(), '1'), characterize(folder, '2')]
  const bareNode = { peer: seconds('-e', ''), peerName: 'an empty Node program', unit: 's' }
  return [
    { measure: 'characterising the example with 2 workers', ours: two, peer: one, peerName: '1 worker', unit: 's' },
    { measure: 'the same run, all cached', ours: characterize(folder, '2'), ...bareNode },
    { measure: 'cellwright --help', ours: seconds(bin, '--help'), ...bareNode },
  ]
}
