/** Skewed logic on the ISCAS'85 circuits: duplication and delay with and without late clocks, and power against domino. */
import { published, synthesize } from '../reference/custom-logic/flow.ts'

export async function run() {
  const rows = published('skewed-duplication.csv')
  const runs = []
  for (const { circuit } of rows) {
    const [late, plain] = [
      await synthesize(circuit, { style: 'skewed' }),
      await synthesize(circuit, { style: 'skewed', lateClocks: false }),
    ]
    // The smallest domino logic is taken where it is already as fast.
    const domino = await synthesize(circuit, { style: 'domino', effort: 'quick', period: 2 * plain.delay })
    runs.push({ late, plain, domino })
  }
  const mean = (value) => runs.reduce((sum, own) => sum + value(own), 0) / runs.length
  const paper = (column) => rows.reduce((sum, row) => sum + column(row), 0) / rows.length
  const energy = ({ energy: { logic, clock } }) => logic + clock
  return Object.entries({ late: 'late clocks', plain: "the paper's scheme" }).flatMap(([key, name]) => [
    {
      measure: `duplication, ${name}`,
      ours: mean((own) => own[key].duplicationPercent),
      peer: paper((row) => row.skewed_duplication_percent),
      peerName: 'the paper',
      unit: '%',
    },
    {
      measure: `power over our domino, ${name}`,
      ours: mean((own) => energy(own[key]) / energy(own.domino)),
      peer: paper((row) => row.skewed_mw / row.domino_mw),
      peerName: 'the paper',
      unit: '',
    },
    {
      measure: `delay, ${name}`,
      ours: 1e9 * mean((own) => own[key].delay),
      peer: 1e9 * mean((own) => own.domino.delay),
      peerName: 'our domino',
      unit: 'ns',
    },
    {
      measure: `longest run, ${name}`,
      ours: Math.max(...runs.map((own) => own[key].seconds)),
      peer: 201 * 60,
      peerName: 'the paper',
      unit: 's',
    },
  ])
}
