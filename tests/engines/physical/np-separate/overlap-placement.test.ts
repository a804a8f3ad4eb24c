import { expect, test } from 'vitest'
import { alone, overlapNeighbours } from '../../../../src-main/engines/physical/np-separate/overlap-placement.ts'
import { placementFault } from '../../../../src-main/engines/physical/placement/check-placement.ts'
import { blockCell, buildBlock, roles, hpwl } from '../../../../src-main/model/physical/placement.ts'
import { Random } from '../../../../src-main/model/random.ts'
import { unobserved } from '../../../../src-main/model/run-context.ts'

/** Rows of cells three sites wide, each joined to the next and to the one above. A tap splits each row. */
function grid(rows, columns) {
  const cells = Array.from({ length: rows * columns }, (_, at) => {
    const column = at % columns
    return blockCell({
      name: `c${at}`,
      x: 3 * column + +(column >= 4),
      y: 6 * Math.floor(at / columns),
      width: 3,
      height: 6,
    })
  })
  const nets = cells.flatMap((_, at) =>
    [...((at + 1) % columns ? [at + 1] : []), ...(at + columns < cells.length ? [at + columns] : [])].map((other) => [
      [at, 0, 0],
      [other, 0, 0],
    ]),
  )
  const floor = Array.from({ length: rows }, (_, row) => ({ x: 0, y: 6 * row, sites: 3 * columns + 2 }))
  const taps = floor.map(({ y }) => blockCell({ name: `t${y}`, role: roles.fixed, x: 12, y, width: 1, height: 6 }))
  return buildBlock([...cells, ...taps], nets, {
    site: { width: 1, height: 6 },
    rows: floor,
    blockages: [],
    pinSlots: [],
  })
}

const pairUp = (block, saving, allowance, admits = () => true) =>
  overlapNeighbours(block, { saving, admits }, { allowance, tries: 600 }, new Random(1), unobserved)

/** Wide-N cells fill the even rows and wide-P cells the odd ones, so no pair is there at the start. */
const opposite = (a, b) => (Math.floor(a / 8) + Math.floor(b / 8)) % 2

test.each([0.1, 0.3])('pairs stand side by side in a legal placement, within %f more wire', (allowance) => {
  const block = grid(4, 8)
  const before = hpwl(block)
  const pairs = pairUp(block, opposite, allowance)
  expect(pairs.length).toBeGreaterThan(0)
  expect(placementFault(block)).toBeUndefined()
  expect(hpwl(block)).toBeLessThanOrEqual((1 + allowance) * before)
  expect(new Set(pairs.flat()).size).toBe(2 * pairs.length)
  for (const [a, b] of pairs) {
    const [left, right] = [block.x[a], block.x[b]].sort((x, y) => x - y)
    expect([opposite(a, b), block.y[a], right - left < 6, left < 12]).toEqual([1, block.y[b], true, right < 12])
  }
})

test('with no wire to spare nothing moves, and with enough every cell finds a partner', () => {
  expect(pairUp(grid(4, 8), opposite, 0)).toEqual([])
  expect(pairUp(grid(2, 8), opposite, 3)).toHaveLength(8)
})

test('no more pairs are made than may be', () => {
  const options = { allowance: 3, tries: 600, mostPairs: 5.5 }
  expect(
    overlapNeighbours(grid(2, 8), { saving: opposite, admits: () => true }, options, new Random(1), unobserved),
  ).toHaveLength(5)
})

test('a row that may not move is paired as well as by dynamic programming', () => {
  const random = new Random(3)
  const savings = Array.from({ length: 3 }, () => 1 + random.below(3))
  const saving = (a, b) => (Math.abs(a - b) === 1 && Math.max(a, b) < 4 ? savings[Math.min(a, b)] : 0)
  const best = savings.reduce(([skipped, taken], own) => [Math.max(skipped, taken), skipped + own], [0, 0])
  expect(pairUp(grid(1, 8), saving, 0).reduce((sum, [a, b]) => sum + saving(a, b), 0)).toBe(Math.max(...best))
})

test('the pairs are those that were admitted', () => {
  const partners = new Map()
  const admits = (pairings) => {
    if (pairings.some(([cell, other]) => cell % 4 === 0 && other !== alone)) return false
    for (const [cell, other] of pairings) partners.set(cell, other)
    return true
  }
  const pairs = pairUp(grid(4, 8), opposite, 0.3, admits)
  expect(pairs.length).toBeGreaterThan(3)
  expect(pairs).toEqual([...partners].filter(([cell, other]) => other > cell).sort(([a], [b]) => a - b))
})
