/** Folding the Nangate45 library as Cortadella (2013) does: totals by method and style, and time for each cell. */
import { foldCell } from '../../src-main/engines/cells/folding/fold-cell.ts'
import { unobserved } from '../../src-main/model/run-context.ts'
import { defaultFoldOptions } from '../engines/cells/fold-options.ts'
import { nangateCells } from '../reference/foundry-netlists.ts'

export async function run() {
  const cells = nangateCells()
  const library = async (options) => {
    const results = []
    for (const cell of cells) {
      const start = performance.now()
      const { slots, optimal } = await foldCell(cell, { ...defaultFoldOptions, ...options }, unobserved)
      results.push({ slots, optimal, seconds: (performance.now() - start) / 1000 })
    }
    return results
  }
  const total = (results, key) => results.reduce((sum, result) => sum + Number(result[key]), 0)
  const rows = []
  for (const flex of [0, 0.1, 0.2, 0.25, 0.3]) {
    const optimal = await library({ flex })
    const ours = total(optimal, 'slots')
    for (const [peerName, options] of Object.entries({
      balanced: { method: 'balanced' },
      greedy: { method: 'greedy' },
      '2-D rules': { style: '2d' },
    }))
      rows.push({
        measure: `library width at flexibility ${flex}`,
        ours,
        peer: total(await library({ flex, ...options }), 'slots'),
        peerName,
        unit: 'slots',
      })
    if (flex !== 0.25) continue
    const paper = { peerName: 'the paper (two rows, Gurobi)', unit: 's' }
    rows.push(
      {
        measure: 'proved optimal at 0.25',
        ours: total(optimal, 'optimal'),
        peer: cells.length,
        peerName: 'all cells',
        unit: 'cells',
      },
      { measure: 'mean time for a cell', ours: total(optimal, 'seconds') / cells.length, peer: 4, ...paper },
      {
        measure: 'longest time for a cell',
        ours: Math.max(...optimal.map(({ seconds }) => seconds)),
        peer: 165,
        ...paper,
      },
    )
  }
  return rows
}
