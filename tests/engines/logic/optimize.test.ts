import { describe, expect, test } from 'vitest'
import { defaultPassOptions } from '../../../src-main/engines/logic/drivers.ts'
import { optimize, optimizeStructures, transformations } from '../../../src-main/engines/logic/optimize.ts'
import { levelNames, parseScript, transformationNames } from '../../../src-main/engines/logic/script.ts'
import { Aig } from '../../../src-main/model/logic/aig.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { randomAig, truthTable } from './random-logic.ts'

const seeds = (count) => Array.from({ length: count }, (_, at) => at + 1)
const run = (aig, text) => optimize(aig, { script: parseScript(text, 'test') })

function graph(inputs, build) {
  const aig = new Aig(inputs)
  return aig.cleaned(build(aig, ...aig.inputs()))
}

test.each(transformationNames)('%s keeps the function', (name) => {
  for (const seed of seeds(60)) {
    const aig = randomAig(seed)
    const options = {
      ...defaultPassOptions,
      seed,
      zeroGain: seed % 2 === 0,
      keepDepth: seed % 3 === 0,
      order: seed % 5 ? 'forward' : 'backward',
      where: seed % 7 ? 'all' : 'critical',
    }
    expect(truthTable(transformations[name](aig, options, unobserved)), `seed ${seed}`).toBe(truthTable(aig))
  }
})

test.each(levelNames)('level %s keeps the function and its promise', (level) => {
  for (const seed of seeds(12)) {
    const aig = randomAig(seed)
    const result = run(aig, `level ${level}`)
    expect(truthTable(result)).toBe(truthTable(aig))
    if (level === 'dead' || level === 'flow') expect(result.depth()).toBeLessThanOrEqual(aig.depth())
    if (level === 'dead' || level === 'down') expect(result.andCount).toBeLessThanOrEqual(aig.andCount)
  }
})

test('every structure offered to the mapper has the function', () => {
  for (const seed of seeds(12)) {
    const aig = randomAig(seed)
    for (const structure of optimizeStructures(aig, {
      goal: seed % 2 ? 'area' : 'delay',
      effort: seed % 3 ? 'normal' : 'high',
    }))
      expect(truthTable(structure)).toBe(truthTable(aig))
  }
})

describe('each transformation finds what it is for', () => {
  test('redundancy: the consensus term of ab + a′c + bc goes', () => {
    const aig = graph(3, (g, a, b, c) => [g.or(g.mux(a, b, c), g.and(b, c))])
    expect(run(aig, 'redundancy').andCount).toBe(3)
  })

  test('global flow: three connections of a net become one', () => {
    const aig = graph(4, (g, s, a, b, c) => [
      g.combine(
        'or',
        [a, b, c].map((other) => g.and(s, other)),
      ),
    ])
    expect(run(aig, 'global-flow').andCount).toBe(3)
  })

  test('cubes: abc and abd share ab', () => {
    const aig = graph(4, (g, a, b, c, d) => [g.and(g.and(a, c), b), g.and(g.and(b, d), a)])
    expect(run(aig, 'cubes').andCount).toBe(3)
  })

  test('kernels: ac + bc and ad + bd share a + b', () => {
    const aig = graph(4, (g, a, b, c, d) => [c, d].map((other) => g.or(g.and(a, other), g.and(b, other))))
    expect(run(aig, 'kernels').andCount).toBe(3)
  })

  test('balance: a chain of 16 has 4 levels', () => {
    const aig = graph(16, (g, ...inputs) => [inputs.reduce((a, b) => g.and(a, b))])
    expect(run(aig, 'balance').depth()).toBe(4)
  })

  test('flatten: a carry chain loses half of its depth', () => {
    const aig = graph(33, (g, ...inputs) => [
      inputs.reduce((carry, input, at) => g[at % 2 ? 'and' : 'or'](carry, input)),
    ])
    expect(run(aig, 'balance').depth()).toBe(32)
    expect(run(aig, 'level flatten').depth()).toBeLessThanOrEqual(16)
  })

  test('a budget of no nodes changes nothing', () => {
    const aig = randomAig(5)
    expect(run(aig, 'rewrite budget=0').andCount).toBe(aig.andCount)
    expect(run(aig, 'rewrite').andCount).toBeLessThan(aig.andCount)
  })
})

test.each([
  ['balance\nrewrit', /s:2:.*not "rewrit"/],
  ['repeat 2 {\nbalance', /"}" is missing/],
  ['rewrite leaves=99', /from 2 to 12/],
  ['try speed { balance }', /area, delay, power/],
])('the script %j is refused with its line', (text, message) => {
  expect(() => parseScript(text, 's')).toThrow(message)
})
