import { describe, expect, it } from 'vitest'
import { checkArray } from '../../../src-main/engines/logic/set-arrays/check-array.ts'
import { LevelBdd, reducedSize } from '../../../src-main/engines/logic/set-arrays/level-bdd.ts'
import { reorderColumns, termSorts } from '../../../src-main/engines/logic/set-arrays/order-terms.ts'
import { synthesizeArray } from '../../../src-main/engines/logic/set-arrays/synthesize-array.ts'
import { Aig } from '../../../src-main/model/logic/aig.ts'
import { Random } from '../../../src-main/model/random.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { setConstraints } from '../../../src-main/model/logic/set-array.ts'
import { randomAig } from './custom/random-logic.ts'

const modes = ['bdd', 'terms'].flatMap((method) => setConstraints.map((constraint) => ({ method, constraint })))
const synthesize = (aig, options) =>
  synthesizeArray(aig, 'y', { sort: 'forward', effort: 'quick', ...options }, unobserved)
const graph = (inputs, build) => {
  const aig = new Aig(inputs)
  return aig.cleaned([build(aig, ...aig.inputs())])
}

/** The simple paths from the detector to the source, by walking them. */
function pathCount({ rows, nodes, sources }, pattern) {
  const edges = nodes.flatMap(([x, y, ...states]) =>
    states.flatMap((state, side) =>
      state === 'short' || state === (pattern[rows[y]] ? 'high' : 'low')
        ? [[`${x} ${y}`, `${x + 2 * side - 1} ${y + 1}`]]
        : [],
    ),
  )
  const walk = (node, visited) =>
    sources.some((x) => node === `${x} ${rows.length}`)
      ? 1
      : edges
          .filter((ends) => ends.includes(node))
          .flat()
          .filter((end) => !visited.includes(end))
          .reduce((sum, next) => sum + walk(next, [...visited, next]), 0)
  return walk('0 0', ['0 0'])
}
const isRight = (array, aig) =>
  Array.from({ length: 2 ** aig.inputCount }, (_, row) => aig.inputs().map((_, at) => (row >> at) & 1)).every(
    (pattern) => pathCount(array, pattern) === Number(aig.evaluate(pattern)[0]),
  )

describe('single-electron transistor arrays', () => {
  it.each(modes)('conduct on one path exactly when the function is 1: %j', (mode) => {
    const random = new Random(9)
    const plain = [0, 1, 2, 5].map((literal) => graph(2, () => literal))
    for (const [at, aig] of [
      ...plain,
      ...Array.from({ length: 16 }, () => randomAig(random, 6, 30, 1, 0.4)),
    ].entries()) {
      const array = synthesize(aig, { ...mode, sort: termSorts[at % 4], effort: at % 2 ? 'quick' : 'normal' })
      expect([isRight(array, aig), checkArray(array, aig, mode.constraint)]).toEqual([true, undefined])
    }
  })

  it('are judged as walking the paths judges them, after random faults', () => {
    const random = new Random(4)
    const verdicts = Array.from({ length: 150 }, (_, trial) => {
      const aig = randomAig(random, 4, 12, 1, 0.4)
      const array = synthesize(aig, modes[trial % 6])
      const node = random.pick(array.nodes.filter(([, y]) => array.rows[y] !== null))
      if (node) node[2 + random.below(2)] = random.pick(['high', 'low', 'short', 'open'])
      return [isRight(array, aig), checkArray(array, aig, 'none') === undefined]
    })
    expect(verdicts.filter(([right, passed]) => right !== passed)).toEqual([])
    expect(verdicts.filter(([right]) => !right).length).toBeGreaterThan(40)
  })

  it.each([3, 15])('are refused with a backward sneak path, over %d inputs', (inputs) => {
    // Forward, it is a·b·c + a'·b. With a = 1 and c = 0, current also goes up from (0, 2) and out on the right.
    const rest = Array.from({ length: inputs - 3 }, (_, at) => at + 3)
    const aig = graph(inputs, (own, a, b, c, ...others) =>
      own.combine('and', [b, own.or(own.and(a, c), a ^ 1), ...others]),
    )
    const tail = rest.flatMap((y) =>
      [-1, 1].map((side) => [side * (y + (side < 0 ? -2 : 0)), y, ...(side < 0 ? ['high', 'open'] : ['open', 'high'])]),
    )
    const nodes = [
      [0, 0, 'high', 'low'],
      [-1, 1, 'open', 'high'],
      [1, 1, 'high', 'high'],
      [0, 2, 'high', 'open'],
      [2, 2, 'open', 'low'],
      ...tail,
    ]
    expect(checkArray({ rows: [0, 1, 2, ...rest], nodes, sources: [2 - inputs, inputs] }, aig, 'none')).toBe(
      'it conducts when the function is 0',
    )
  })

  it('are refused with two paths, or against a constraint', () => {
    const [one, xor] = [graph(2, () => 1), graph(2, (aig, a, b) => aig.xor(a, b))]
    expect(checkArray({ rows: [null], nodes: [[0, 0, 'short', 'short']], sources: [-1, 1] }, one, 'none')).toMatch(
      /two paths/,
    )
    const array = {
      rows: [0, 1],
      nodes: [
        [0, 0, 'high', 'low'],
        [-1, 1, 'high', 'low'],
        [1, 1, 'high', 'low'],
      ],
      sources: [0],
    }
    expect(checkArray(array, xor, 'fabric')).toBeUndefined()
    expect(checkArray({ ...array, nodes: array.nodes.with(1, [-1, 1, 'open', 'low']) }, xor, 'granularity')).toMatch(
      /granularity/,
    )
    expect(checkArray({ ...array, nodes: array.nodes.with(1, [-1, 1, 'low', 'high']) }, xor, 'fabric')).toMatch(
      /fabric/,
    )
  })

  it("sift Bryant's worst order down to two nodes a pair", () => {
    const aig = graph(10, (own, ...inputs) =>
      own.combine(
        'or',
        [0, 1, 2, 3, 4].map((at) => own.and(inputs[at], inputs[at + 5])),
      ),
    )
    const diagram = LevelBdd.of(aig, [...Array(10).keys()], 1000)
    expect([reducedSize(diagram), reducedSize(diagram.sift(reducedSize).sift(reducedSize, true))]).toEqual([62, 10])
  })

  it('never start with a variable of three kinds, as in figure 9 of Chen et al.', () => {
    const terms = ['0100', '0022', '1122', '1000', '1012'].map((text) => [...text].map(Number))
    expect(reorderColumns(terms.map((term) => term.toReversed())).slice(0, 2)).toEqual([0, 1])
  })

  it('refuse a multiplier by the name of the output', () => {
    const aig = graph(32, (own, ...inputs) => {
      const sum = Array(16).fill(0)
      for (let row = 0; row < 16; row++)
        for (let at = row, carry = 0; at < 16; at++) {
          const bit = own.and(inputs[row], inputs[16 + at - row])
          ;[sum[at], carry] = [own.xor(own.xor(sum[at], bit), carry), own.mux(own.xor(sum[at], bit), carry, bit)]
        }
      return sum[15]
    })
    expect(() => synthesize(aig, modes[0])).toThrow(/output y needs more than/)
  })
})
