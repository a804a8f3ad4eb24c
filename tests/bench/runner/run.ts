/**
 * `npm run bench [SUITE[:PART]...]`. A suite is a file tests/bench/NAME.ts that exports
 * `async function run(part?): Promise<{ measure, ours, peer, peerName, unit }[]>`.
 */
import { readdirSync } from 'node:fs'
import { cpus } from 'node:os'
import { fileURLToPath } from 'node:url'
import { textTable } from '../../../src-main/commands/framework/text-table.ts'
import useTemporaryFolder from '../../temporary-folder.ts'

process.env.CELLWRIGHT_REFERENCE ??= fileURLToPath(new URL('../../../../shared', import.meta.url))

const folder = new URL('..', import.meta.url)
const suites = readdirSync(folder)
  .filter((file) => file.endsWith('.ts'))
  .map((file) => file.slice(0, -3))
const asked = process.argv.slice(2)
const unknown = asked.find((name) => !suites.includes(name.split(':')[0]))
if (unknown) {
  console.error(`There is no suite ${unknown}. Choose from ${suites.join(', ')}.`)
  process.exit(2)
}

process.on('exit', useTemporaryFolder())
const figure = (value) => (Math.abs(value) >= 100 ? Math.round(value) : Number(value.toPrecision(3)))
console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.versions.node}`)
for (const suite of asked.length ? asked : suites) {
  console.log(`\n${suite}`)
  try {
    const [file, part] = suite.split(':')
    const { run } = await import(new URL(`${file}.ts`, folder).href)
    const rows = (await run(part)).map(({ measure, ours, peer, peerName, unit }) => [
      measure,
      figure(ours),
      figure(peer),
      unit,
      peerName,
      figure(ours / peer),
    ])
    console.log(textTable(['Measure', 'Ours', 'Peer', 'Unit', 'Peer is', 'Ours/peer'], rows).join('\n'))
  } catch (error) {
    console.error(error)
    process.exitCode = 1
  }
}
