import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { cellwright, example } from '../../hosts/command-line.ts'
import { summarize } from '../characterization/native-points.ts'
import { sampleOnly, scratchFolder } from '../environment.ts'
import { characterizeAt, extractedCells, sampleCorner } from './corner-runs.ts'
import { installPdk, sky130Corners } from './pdk-tree.ts'

test('extracted cells at three corners of an installed PDK agree with a native ngspice, and are in order', () => {
  const cells = extractedCells(sampleOnly ? ['o21ai_2'] : ['inv_4', 'o21ai_2', 'xor2_1', 'mux2_1', 'dlxtp_1'])
  const run = characterizeAt(cells, sky130Corners)
  for (const corner of sky130Corners) {
    const { delayError, outliers } = summarize(sampleCorner(cells, run, corner, sampleOnly ? 6 : 30))
    expect(outliers).toEqual([])
    expect(delayError).toBeLessThan(0.01)
  }
  expect(cellwright(['check', run.folder]).json).toMatchObject({ problems: [], views: { length: 5 } })
})

test.each([
  ["the PDK's own folder", (root) => join(root, 'sky130A')],
  ["ciel's store, with no link to it", (root) => (rmSync(join(root, 'sky130A')), root)],
])('PDK_ROOT may be %s', (_, choose) => {
  const env = { ...process.env, PDK_ROOT: choose(installPdk()) }
  const words = ['characterize', example, '--cells', 'inv_1', '--corners', 'ss_100C_1v60', '-o', scratchFolder()]
  expect(cellwright(words, { env }).json.corners).toMatchObject([{ process: 'ss', cells: [{ status: 'ok' }] }])
})
