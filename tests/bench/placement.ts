/** Placement against a published result, against graywolf, and at 100,000 cells. */
import { join } from 'node:path'
import { bookshelfLayout, defLayout, faultsOf } from '../engines/physical/placement/placed-files.ts'
import { writeGridDesign } from '../engines/physical/placement/random-blocks.ts'
import { generate } from '../reference/cells/generate.ts'
import { referencePath, sampleOnly, scratchFolder } from '../reference/environment.ts'
import { exampleCells, graywolf, place, publishedIbm01 } from '../reference/placement/peers.ts'

const row = (measure, ours, peer, peerName, unit) => ({ measure, ours, peer, peerName, unit })

/** graywolf leaves no gaps and no taps, so our rows are nearly full too. Times are of the whole commands. */
export function againstGraywolf(circuit, cells) {
  const mapped = generate(
    referencePath('data/logic', circuit),
    ['--liberty', join(cells, 'cells.lib'), '--effort', 'quick', '--no-proof'],
    scratchFolder(),
    'synth',
  )
  const lef = join(cells, 'cells.lef')
  const ours = place(join(mapped.folder, 'design.v'), ['--lef', lef, '--utilization', '0.97', '--tap-distance', '0'])
  const peer = graywolf(defLayout(join(ours.folder, 'design.def'), lef))
  return [
    row(`${ours.design}, ${ours.cells} cells: wire length`, ours.wireLength, peer.wireLength / 1000, 'graywolf', 'µm'),
    row(`${ours.design}: time`, ours.seconds, peer.seconds, 'graywolf', 's'),
  ]
}

export function atScale() {
  const { aux, gridLength } = writeGridDesign(scratchFolder(), sampleOnly ? 100 : 317, 0.85)
  const { cells, folder, wireLength, seconds, megabytes } = place(aux)
  const [fault] = faultsOf(bookshelfLayout(aux, join(folder, 'design.pl'))).faults
  if (fault) throw new Error(fault)
  return [
    row(`${cells} cells: wire length`, wireLength, gridLength, 'the grid that the nets were made on', 'sites'),
    row(`${cells} cells: time`, seconds, 300, 'the limit', 's'),
    row(`${cells} cells: peak memory`, megabytes, 2048, 'the limit', 'MB'),
  ]
}

export async function run() {
  const cells = exampleCells()
  const ibm01 = place(referencePath('data/placement/ibm01/ibm01-cu85.aux'))
  return [
    row('ibm01: wire length', ibm01.wireLength, publishedIbm01, 'Dragon 3.01, as published', 'units'),
    ...['iscas85/bench/c3540.bench', 'iscas89/s15850.1.bench'].flatMap((circuit) => againstGraywolf(circuit, cells)),
    ...atScale(),
  ]
}
