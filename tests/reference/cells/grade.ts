/** Runs the independent grading of generated cells against the hand-drawn ones. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { referencePath, runTool, scratchFolder } from '../environment.ts'
import { sum } from './generate.ts'

/** By cell, for each library; and `total(figure)`, which gives both libraries' sums. */
export function grade({ gds, lef }, process = 'sky130') {
  const json = join(scratchFolder(), 'grade.json')
  const { status, output } = runTool(referencePath('bin', 'grade'), [
    '--process',
    process,
    '--gds',
    gds,
    '--lef',
    lef,
    '--json',
    json,
  ])
  if (status !== 0) throw new Error(`grade could not measure:\n${output}`)
  const { ours, foundry } = JSON.parse(readFileSync(json, 'utf8'))
  const total = (figure) => [ours, foundry].map((cells) => sum(Object.values(cells).map((cell) => cell[figure])))
  return { ours, foundry, total, ratio: (figure) => total(figure)[0] / total(figure)[1], table: output }
}
