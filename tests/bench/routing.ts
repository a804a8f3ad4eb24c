/** Place and route: aes within its limits, growth with size, and time against qrouter. */
import { join } from 'node:path'
import { generate } from '../reference/cells/generate.ts'
import { childCpuSeconds, referencePath, scratchFolder } from '../reference/environment.ts'
import { exampleCells, place, route as qrouter } from '../reference/placement/peers.ts'
import { foundryViews, route } from '../reference/routed/macro-checks.ts'

const row = (measure, ours, peer, peerName, unit) => ({ measure, ours, peer, peerName, unit })

function clean(run) {
  if (run.violations.length) throw new Error(`${run.design} has ${run.violations.length} violations`)
  return run
}

function aes() {
  const settings = [...foundryViews(), '--utilization', '0.5', '--period', '3.74', '--jobs', '2']
  const run = clean(route(referencePath('data/blocks/aes/aes_cipher_top.v'), settings))
  const tenth = generate(
    referencePath('data/logic/iscas85/bench/c6288.bench'),
    ['--liberty', foundryViews().at(-1), '--goal', 'delay', '--no-proof'],
    scratchFolder(),
    'synth',
  )
  const small = clean(route(join(tenth.folder, 'design.v'), settings))
  return [
    row('aes: time', run.seconds, 1800, 'the limit', 's'),
    row('aes: peak memory', run.megabytes, 4096, 'the limit', 'MB'),
    row('aes: skew', run.skew, 0.28, 'OpenROAD', 'ns'),
    row('aes: hold violation', Math.max(0, -run.worstHoldSlack), 0, 'the limit', 'ns'),
    row('aes: CPU time', run.cpuSeconds, small.cpuSeconds, `c6288, of ${tenth.gates} cells`, 's'),
  ]
}

/** Both route the same placement. Ours is the whole command, with its power grid, checks and views. */
function againstQrouter(circuit, cells) {
  const { folder } = place(referencePath('data/logic', circuit), [
    '--liberty',
    join(cells, 'cells.lib'),
    '--effort',
    'quick',
  ])
  const ours = clean(route(join(folder, 'design.def'), ['--lef', join(cells, 'cells.lef')]))
  const before = childCpuSeconds()
  const { verdict } = qrouter(folder, cells)
  return row(
    `${ours.design}: CPU time`,
    ours.cpuSeconds,
    childCpuSeconds() - before,
    `qrouter (${verdict.at(-1)})`,
    's',
  )
}

export async function run(part) {
  const cells = part === 'aes' ? undefined : exampleCells()
  return [
    ...(cells
      ? ['mcnc/C880.blif', 'iscas89/s1423.bench', 'mcnc/C7552.blif'].map((circuit) => againstQrouter(circuit, cells))
      : []),
    ...(part === 'qrouter' ? [] : aes()),
  ]
}
