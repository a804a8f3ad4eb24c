import { describe, expect, it } from 'vitest'
import { foldCell } from '../../../src-main/engines/cells/folding/fold-cell.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { defaultFoldOptions } from '../../engines/cells/fold-options.ts'
import { sampleOnly } from '../environment.ts'
import { nangateCells } from '../foundry-netlists.ts'

describe('folding the Nangate45 library', () => {
  it.each(sampleOnly ? [0.25] : [0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3])(
    'is never worse than either heuristic at a flexibility of %f',
    async (flex) => {
      const cells = nangateCells()
      let proved = 0
      for (const cell of cells) {
        const fold = (method) => foldCell(cell, { ...defaultFoldOptions, flex, method }, unobserved)
        const { slots, optimal } = await fold('optimal')
        expect(slots, cell.name).toBeLessThanOrEqual(
          Math.min((await fold('balanced')).slots, (await fold('greedy')).slots),
        )
        proved += Number(optimal)
      }
      expect([cells.length, proved / cells.length >= 0.95]).toEqual([127, true])
    },
  )
})
