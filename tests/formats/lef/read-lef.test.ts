import { expect, test } from 'vitest'
import { readLef } from '../../../src-main/formats/lef/read-abstracts.ts'
import { lef } from '../../robustness/placement-samples.ts'

test('files that were joined are read whole, and a title takes no statement with it', () => {
  const second = 'More cells\nMACRO tall\n CLASS CORE ;\n SIZE 1 BY 4 ;\nEND tall\nEND LIBRARY\n'
  const { cells, layers } = readLef([{ path: 'all.lef', text: lef + second }])
  expect([...cells.values()].map(({ name, height }) => [name, height])).toEqual([
    ['inv', 2],
    ['tall', 4],
  ])
  expect(layers.map(({ name, pitch }) => [name, pitch])).toEqual([
    ['m1', 0.5],
    ['m2', 0.5],
  ])
  expect(cells.get('inv').pins.get('Y').box).toEqual([1, 0.5, 1.2, 1.5])
})
