import { join } from 'node:path'
import { expect, test } from 'vitest'
import { cellwright, example, newFolder } from '../hosts/command-line.ts'

test('a layout drawn beside the timing of a bare netlist is warned of, and a library is not', () => {
  const folder = newFolder()
  const warned = (command, ...place) =>
    /earlier netlist/.test(cellwright([command, example, '--cells', 'inv_1', '--effort', 'quick', ...place]).stderr)
  const inProject = ['--project', join(folder, 'project.cwp')]
  expect([
    warned('characterize', '-o', folder),
    warned('layout', ...inProject),
    warned('library', ...inProject),
  ]).toEqual([false, true, false])
}, 120_000)
