import { expect, test } from 'vitest'
import { shapeOf } from '../../src-main/model/design/gate-shape.ts'

/** What a reader of the symbol would take it to compute. */
function read({ body, groups, negated, inverts }, row) {
  const bit = (input) => !!((row >> input) & 1) !== negated.includes(input)
  const [first, second, third] = groups.map(([input]) => bit(input))
  const value = {
    buffer: () => first,
    mux: () => (third ? second : first),
    xor: () => groups.flat().filter(bit).length % 2 === 1,
    and: () => groups.every((group) => group.some(bit)),
    or: () => groups.some((group) => group.every(bit)),
  }[body]()
  return value !== inverts
}

test('a symbol computes its function, for every function of three inputs and a spread of those of four', () => {
  let drawn = 0
  for (const [count, step] of [
    [1, 1],
    [2, 1],
    [3, 1],
    [4, 7],
  ])
    for (let table = 0; table < 2 ** (2 ** count); table += step) {
      const truth = (row) => !!((table >> row) & 1)
      const shape = shapeOf(truth, count)
      if (!shape) continue
      drawn++
      const rows = [...Array(2 ** count).keys()]
      expect(rows.map((row) => read(shape, row))).toEqual(rows.map(truth))
      expect(shape.groups.flat().sort()).toEqual([...Array(count).keys()])
    }
  expect(drawn).toBeGreaterThan(150)
})

test.each([
  ['nand2', (a, b) => !(a && b), { body: 'and', inverts: true, negated: [] }],
  ['nor3', (a, b, c) => !(a || b || c), { body: 'or', inverts: true, negated: [] }],
  ['and2b', (a, b) => !a && b, { body: 'and', inverts: false, negated: [0] }],
  ['a21oi', (a, b, c) => !((a && b) || c), { body: 'or', groups: [[0, 1], [2]], inverts: true }],
  [
    'o22a',
    (a, b, c, d) => (a || b) && (c || d),
    {
      body: 'and',
      groups: [
        [0, 1],
        [2, 3],
      ],
      inverts: false,
    },
  ],
  ['mux2', (a, b, s) => (s ? b : a), { body: 'mux', groups: [[0], [1], [2]] }],
  ['xnor2', (a, b) => a === b, { body: 'xor', inverts: true }],
])('%s is drawn as a databook draws it', (_name, logic, shape) => {
  expect(shapeOf((row) => !!logic(...[0, 1, 2, 3].map((at) => (row >> at) & 1)), logic.length)).toMatchObject(shape)
})

test('a majority gate has no symbol, and so is a box', () => {
  expect(shapeOf((row) => [3, 5, 6, 7].includes(row), 3)).toBeUndefined()
})
