/** The 384 sky130 cells with resistance, at three corners against one, and sampled delays against a native ngspice. */
import { characterizeAt, extractedCells, sampleCorner } from '../reference/hand-off/corner-runs.ts'
import { sky130Corners } from '../reference/hand-off/pdk-tree.ts'

const samples = 150

export async function run() {
  const cells = extractedCells()
  const [three, one] = [sky130Corners, sky130Corners.slice(0, 1)].map((corners) => characterizeAt(cells, corners))
  const rows = [
    { measure: 'CPU time of three corners', ours: three.seconds, peer: one.seconds, peerName: 'one corner', unit: 's' },
  ]
  for (const { name, cells: results } of three.json.corners) {
    const row = (measure, ours, peer, peerName, unit) =>
      rows.push({ measure: `${name}: ${measure}`, ours, peer, peerName, unit })
    const points = sampleCorner(cells, three, name, samples)
    const errors = points.map(({ delay: [ours, theirs] }) => 100 * Math.abs(ours / theirs - 1))
    row('cells on the fast engine', results.filter(({ engine }) => engine === 'fast').length, results.length, 'all', '')
    row('mean delay error', errors.reduce((sum, error) => sum + error) / samples, 2, 'the limit', '%')
    row('delays within 2%', errors.filter((error) => error <= 2).length, samples, 'those sampled', '')
    for (const { where, delay } of points.filter((_, at) => errors[at] > 2))
      row(where, delay[0] * 1e12, delay[1] * 1e12, 'ngspice', 'ps')
  }
  return rows
}
