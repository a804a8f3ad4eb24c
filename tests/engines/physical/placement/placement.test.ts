import { expect, test } from 'vitest'
import { placementFault } from '../../../../src-main/engines/physical/placement/check-placement.ts'
import { analyse, sumCosines, sumSines } from '../../../../src-main/engines/physical/placement/cosine-transform.ts'
import { orientCells } from '../../../../src-main/engines/physical/placement/orientation/orient-cells.ts'
import { wholeNets } from '../../../../src-main/engines/physical/placement/orientation/spanning-trees.ts'
import { placeBlock } from '../../../../src-main/engines/physical/placement/place-block.ts'
import {
  blockCell,
  buildBlock,
  copyPlacement,
  orientationOf,
  roles,
} from '../../../../src-main/model/physical/placement.ts'
import { Random } from '../../../../src-main/model/random.ts'
import { unobserved } from '../../../../src-main/model/run-context.ts'
import { loadMilpSolver } from '../../../../src-main/solvers/milp.ts'
import { faultsOf } from './placed-files.ts'
import { rowLayout, spanSum } from './random-blocks.ts'

const options = { effort: 'quick', seed: 1, flipOnly: false }
const floor = (rows, sites) => ({
  site: { width: 1, height: 4 },
  rows: Array.from({ length: rows }, (_, at) => ({ x: 0, y: 4 * at, sites, flipY: at % 2 })),
  blockages: [],
  pinSlots: [],
})

test.each([
  [analyse, (out, at) => Math.cos((Math.PI * (at + 0.5) * out) / 16)],
  [sumCosines, (out, at) => Math.cos((Math.PI * (out + 0.5) * at) / 16)],
  [sumSines, (out, at) => Math.sin((Math.PI * (out + 0.5) * at) / 16)],
])('fast transform %# equals its sum', (transform, kernel) => {
  const random = new Random(1)
  const given = Float64Array.from({ length: 48 }, () => random.next())
  const values = given.slice()
  transform(values, new Float64Array(48), 16, 3)
  values.forEach((value, index) => {
    const column = given.filter((_, at) => at % 3 === index % 3)
    expect(value).toBeCloseTo(
      column.reduce((sum, term, at) => sum + term * kernel(Math.floor(index / 3), at), 0),
      9,
    )
  })
})

test.each([1, 2, 3, 4, 5, 6])(
  'block %i, with tall and fixed cells and from half full to nearly full, comes out legal',
  async (seed) => {
    const random = new Random(seed)
    const cells = [blockCell({ name: 'macro', role: roles.fixed, x: 10 + seed, y: 8, width: 7, height: 8 })]
    for (let area = 56; area < (0.43 + 0.09 * seed) * 8 * 4 * 40; area += cells.at(-1).width * cells.at(-1).height)
      cells.push(
        blockCell({
          name: `c${cells.length}`,
          width: 1 + random.below(5),
          height: cells.length < 4 ? 8 : 4,
          mayFlipX: 1,
        }),
      )
    const nets = cells.map((_, at) =>
      [at, random.below(cells.length), random.below(cells.length)].map((cell) => [cell, 0.25, 1]),
    )
    const { block, fault } = await placeBlock(buildBlock(cells, nets, floor(8, 40)), { ...options, seed }, unobserved)
    const placed = cells.map((cell, at) => ({
      ...cell,
      x: block.x[at],
      y: block.y[at],
      turn: orientationOf(block, at),
    }))
    const rows = block.rows.map((row) => ({ ...row, step: 1, height: 4, turn: row.flipY ? 'FS' : 'N' }))
    expect(faultsOf({ cells: placed, rows }).faults).toEqual([])
    expect([fault, placed[0].x, placed[0].y]).toEqual([undefined, 10 + seed, 8])
  },
)

test('a shuffled chain between two pads is laid out in order', async () => {
  const order = new Random(2).shuffle([...Array(20).keys()])
  const pads = [0, 40].map((x) => blockCell({ name: `pad${x}`, role: roles.terminal, x, y: 2 }))
  const chain = [20, ...order, 21]
  const nets = chain.slice(1).map((cell, at) => [
    [chain[at], 0, 0],
    [cell, 0, 0],
  ])
  const cells = [...order.map((_, at) => blockCell({ name: `c${at}`, width: 2, height: 4 })), ...pads]
  expect((await placeBlock(buildBlock(cells, nets, floor(1, 40)), options, unobserved)).figures.wireLength).toBe(40)
})

test.each([
  [{ x: 2 }, 'a overlaps b'],
  [{ x: 4.5 }, 'b is between sites'],
  [{ x: 9 }, 'b is on no row'],
  [{ y: 4 }, 'b has its rails on the wrong supplies'],
  [{ y: 4, flipY: 1, height: 8 }, 'b stands out of the rows'],
  [{}, undefined],
])('the check of legality finds %o', (change, fault) => {
  const cells = [
    blockCell({ name: 'a', width: 3, height: 4 }),
    blockCell({ name: 'b', x: 3, width: 3, height: 4, ...change }),
  ]
  expect(placementFault(buildBlock(cells, [], floor(2, 10)))).toBe(fault)
})

test.each([1, 2, 3, 4])(
  'the flips of layout %i are the best of all 4,096 in each axis, and no cell moves',
  async (seed) => {
    const given = rowLayout(seed, 12)
    const [block, trial, nets] = [copyPlacement(given), copyPlacement(given), wholeNets(given)]
    orientCells(block, await loadMilpSolver(), unobserved)
    for (const [axis, flips] of [trial.flipX, trial.flipY].entries()) {
      let least = Infinity
      for (let choice = 0; choice < 4096; choice++) {
        flips.forEach((_, cell) => (flips[cell] = (choice >> cell) & 1))
        least = Math.min(least, spanSum(trial, nets, axis))
      }
      expect(spanSum(block, nets, axis)).toBe(least)
    }
    expect([block.x, block.y]).toEqual([given.x, given.y])
  },
)

test('rails forbid vertical flips, and a cell without symmetry keeps its orientation', async () => {
  const block = rowLayout(1, 30)
  for (const row of block.rows) row.flipY = 0
  block.mayFlipX.fill(0, 0, 15)
  orientCells(block, await loadMilpSolver(), unobserved)
  expect(
    [block.flipY, block.flipX.subarray(0, 15), block.flipX.subarray(15)].map((flips) => flips.includes(1)),
  ).toEqual([false, false, true])
})

test('cells that pull together keep the sites that their pins ask for', async () => {
  const cells = Array.from({ length: 8 }, (_, at) => blockCell({ name: `c${at}`, width: 1, height: 4 }))
  const net = cells.map((_, cell) => [cell, 0, 0])
  const { block, figures } = await placeBlock(
    buildBlock(cells, [net], floor(1, 60)),
    { ...options, sitesPerPin: 3 },
    unobserved,
  )
  expect([figures.wireLength, block.width[0]]).toEqual([7 * 3, 1])
})
