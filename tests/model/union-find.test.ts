import { expect, test } from 'vitest'
import { Random } from '../../src-main/model/random.ts'
import { UnionFind } from '../../src-main/model/union-find.ts'

test('the root of each member is the least that it is joined to', () => {
  const random = new Random(1)
  const sets = new UnionFind(60)
  let least = [...Array(60).keys()]
  for (let step = 0; step < 80; step++) {
    const [a, b] = [random.below(60), random.below(60)]
    const merged = [least[a], least[b]]
    least = least.map((own) => (merged.includes(own) ? Math.min(...merged) : own))
    sets.join(a, b)
    expect(least.map((_, member) => sets.root(member))).toEqual(least)
  }
})

test('a chain of a million members needs no deep recursion', () => {
  const sets = new UnionFind(1e6)
  for (let member = 1e6 - 1; member > 0; member--) sets.join(member, member - 1)
  expect(sets.root(1e6 - 1)).toBe(0)
})
