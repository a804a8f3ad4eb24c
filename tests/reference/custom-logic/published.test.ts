import { describe, expect, it } from 'vitest'
import { sampleOnly } from '../environment.ts'
import { isEquivalentByAbc, published, synthesize, wrongCycles } from './flow.ts'

const mean = (values) => values.reduce((sum, value) => sum + value) / values.length
const sampled = (rows, names) => rows.filter(({ circuit }) => !sampleOnly || names.includes(circuit))

async function checked(circuit, options) {
  const result = await synthesize(circuit, options)
  expect(
    [isEquivalentByAbc(result), wrongCycles(result, result.module.instances.length > 600 ? 2 : 8)],
    circuit,
  ).toEqual([true, 0])
  return result
}

describe('the published circuits', () => {
  it('take fewer domino transistors than in Zhao and Sapatnekar', { timeout: 1_800_000 }, async () => {
    const ratios = {}
    for (const { circuit, ...columns } of sampled(published('domino-area.csv'), ['b9', 'count', 'C880'])) {
      const { transistors, seconds } = await checked(circuit, { style: 'domino' })
      ratios[circuit] = transistors / Math.min(...Object.values(columns))
      console.log(circuit, transistors, ratios[circuit].toFixed(3), `${seconds.toFixed(1)} s`)
    }
    const geometricMean = Math.exp(mean(Object.values(ratios).map(Math.log)))
    console.log({ geometricMean })
    expect(geometricMean).toBeLessThanOrEqual(0.95)
    expect(Object.entries(ratios).filter(([, ratio]) => ratio > 1.05)).toEqual([])
  })

  it('are duplicated less in skewed logic than in Cao et al.', { timeout: 1_800_000 }, async () => {
    const percents = []
    for (const { circuit } of sampled(published('skewed-duplication.csv'), ['C499', 'C880', 'C2670'])) {
      const { duplicationPercent, seconds } = await checked(circuit, { style: 'skewed' })
      percents.push(duplicationPercent)
      console.log(circuit, `${duplicationPercent.toFixed(1)}%`, `${seconds.toFixed(1)} s`)
    }
    console.log({ mean: mean(percents) })
    expect(mean(percents)).toBeLessThanOrEqual(18.6)
  })
})
