import { join } from 'node:path'
import { expect, it } from 'vitest'
import { judge } from '../cells/generate.ts'
import { sampleOnly, scratchFolder } from '../environment.ts'
import { buildSeparate, circuits, geometricMean } from './arithmetic.ts'

it('sides sized apart take less power and no more area at no more delay, on cells that pass sign-off', () => {
  const folder = scratchFolder()
  const judged = new Set()
  const ratios = Object.keys(circuits)
    .slice(0, sampleOnly ? 1 : undefined)
    .map((name) => {
      const run = buildSeparate(name, folder)
      const cells = run.cells.filter((cell) => judged.size < judged.add(cell.name).size)
      expect(run.cells.filter(({ status }) => status !== 'ok')).toEqual([])
      if (cells.length)
        expect(
          judge({ ...run, cells, netlist: join(folder, 'design.spice') }, { abut: !sampleOnly }).wronglyPassed,
        ).toEqual([])
      expect(run.ratios.delay).toBeLessThanOrEqual(1)
      console.log(name, run.ratios)
      return run.ratios
    })
  const means = Object.fromEntries(
    Object.keys(ratios[0]).map((key) => [key, geometricMean(ratios.map((own) => own[key]))]),
  )
  console.log('geometric mean', means)
  expect(means.power).toBeLessThan(1)
  expect(means.area).toBeLessThanOrEqual(1)
})
