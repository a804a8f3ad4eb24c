import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { orderGates } from '../../../src-main/engines/cells/gate-matrix/ordering/order-gates.ts'
import { readIncidence } from '../../../src-main/formats/incidence/read-incidence.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { countTracks } from '../../engines/cells/gate-matrix/count-tracks.ts'
import { referencePath, sampleOnly } from '../environment.ts'

const read = (name) => readFileSync(referencePath('data/gate-matrix', name), 'utf8')

it('reaches the best-known tracks of the published instances', () => {
  const instances = read('best-known.tsv')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split('\t'))
  const results = instances
    .filter(([file]) => !sampleOnly || !/SP[34]/.test(file))
    .map(([file, , , best]) => {
      const array = readIncidence({ path: file, text: read(file) })
      const start = performance.now()
      const result = orderGates(array, 'normal', unobserved)
      expect(countTracks(array.gates, result.order), file).toBe(result.tracks)
      expect(result.lowerBound, file).toBeLessThanOrEqual(Number(best))
      return { ...result, best: Number(best), seconds: (performance.now() - start) / 1000 }
    })
  const reaching = (key) => results.filter((result) => result[key] <= result.best).length
  const total = (key) => results.reduce((sum, result) => sum + result[key], 0)
  console.log(
    Object.fromEntries(
      ['best', 'tracks', 'algorithmC', 'algorithmI'].map((key) => [
        key,
        `${reaching(key)} at the best, ${total(key)} in all`,
      ]),
    ),
    { proved: total('optimal'), longest: Math.max(...results.map(({ seconds }) => seconds)) },
  )
  expect(reaching('tracks')).toBeGreaterThanOrEqual(44)
})
