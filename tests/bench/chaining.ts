/** The circuits of table V in Gupta and Hayes (2000): widths beside the paper's, and the longest search. */
import { chainCell } from '../../src-main/engines/cells/chaining/chain-cell.ts'
import { builtInTechnology } from '../../src-main/formats/technology/built-in.ts'
import { unobserved } from '../../src-main/model/run-context.ts'
import { clipCircuits } from '../engines/cells/circuits.ts'

export async function run() {
  const rows = []
  const times = []
  let proved = 0
  for (const { cell, widths } of clipCircuits(builtInTechnology('sky130')))
    for (const count of [1, 2, 3, 4]) {
      const start = performance.now()
      const { width, optimal, tracksOptimal } = chainCell(cell, { rows: count, effort: 'normal', seed: 1 }, unobserved)
      times.push((performance.now() - start) / 1000)
      proved += Number(optimal && tracksOptimal)
      if (process.env.V) console.log(cell.name, count, width, widths?.[count - 1], optimal, tracksOptimal, times.at(-1))
      if (widths)
        rows.push({
          measure: `${cell.name} in ${count} rows`,
          ours: width,
          peer: widths[count - 1],
          peerName: 'the paper',
          unit: 'columns',
        })
    }
  return [
    ...rows,
    { measure: 'width and tracks both proved', ours: proved, peer: times.length, peerName: 'all cases', unit: 'cases' },
    { measure: 'longest case', ours: Math.max(...times), peer: 6415, peerName: 'the paper (width alone)', unit: 's' },
  ]
}
