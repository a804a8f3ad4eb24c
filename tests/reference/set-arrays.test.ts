import { readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { readDesign } from '../../src-main/formats/design/read-design.ts'
import mapOutput from '../../src-main/jobs/tasks/logic/set-array.ts'
import { Aig } from '../../src-main/model/logic/aig.ts'
import { unobserved } from '../../src-main/model/run-context.ts'
import { published } from './custom-logic/flow.ts'
import { referencePath, sampleOnly } from './environment.ts'

const rows = published('set-hexagons.csv').slice(0, sampleOnly ? 12 : undefined)
const sum = (values) => values.reduce((total, value) => total + value, 0)

async function mapped(circuit, options) {
  const path = referencePath('data/logic/mcnc', `${circuit}.blif`)
  const aig = Aig.from((await readDesign([{ path, bytes: readFileSync(path) }])).logic)
  const start = process.cpuUsage()
  const results = aig.outputs.map((output) =>
    mapOutput({ logic: aig.cleaned([output]).toData(), name: circuit, options }, unobserved),
  )
  expect(
    results.flatMap(({ fault }) => fault ?? []),
    circuit,
  ).toEqual([])
  return { hexagons: sum(results.map(({ array }) => array.nodes.length)), seconds: process.cpuUsage(start).user / 1e6 }
}

it.each(
  ['bdd', 'terms'].flatMap((method) =>
    [
      ['none', 'free'],
      ['granularity', 'granularity'],
      ['fabric', 'fabric'],
    ].map((own) => [method, ...own]),
  ),
)('maps and proves the published circuits by %s, with the constraint %s', async (method, constraint, column) => {
  const options = { method, constraint, sort: 'forward', effort: 'normal' }
  const results = []
  for (const { circuit } of rows) results.push(await mapped(circuit, options))
  const total = sum(results.map(({ hexagons }) => hexagons))
  const geometricMean = Math.exp(
    sum(results.map(({ hexagons }, at) => Math.log(hexagons / rows[at][column]))) / rows.length,
  )
  console.log(
    method,
    constraint,
    JSON.stringify({
      total,
      geometricMean,
      longest: Math.max(...results.map(({ seconds }) => seconds)),
      i8: sampleOnly || (await mapped('i8', options)),
    }),
  )
  if (method === 'terms') expect(total).toBeLessThanOrEqual(1.05 * sum(rows.map((row) => row[column])))
  else if (constraint === 'fabric') expect(geometricMean).toBeLessThanOrEqual(0.49)
})
