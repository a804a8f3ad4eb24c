import { describe, expect, it } from 'vitest'
import { foldCell } from '../../../src-main/engines/cells/folding/fold-cell.ts'
import { foldBalanced, foldGreedy } from '../../../src-main/engines/cells/folding/heuristics.ts'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'
import { Random } from '../../../src-main/model/random.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { CircuitBuilder } from './circuits.ts'
import { defaultFoldOptions } from './fold-options.ts'

const technology = builtInTechnology('sky130')
const fold = (cell, options) => foldCell(cell, { ...defaultFoldOptions, pitch: 100, ...options }, unobserved)

/** Devices are [source, drain, tracks]. */
function strip(devices, polarity = 'n', builder = new CircuitBuilder(technology)) {
  devices.forEach(([from, to, tracks], at) => builder.fet(polarity, `G${at}`, from, to, 100 * tracks))
  return builder
}

/** The narrowest row of the legs, by trying every order and orientation. It knows nothing of Euler. */
function narrowestRow(legs, { sameSizeGap, differentSizeGap, style }) {
  const memo = new Map()
  const extend = (left, net, size) => {
    if (!left) return 0
    const key = `${left} ${net} ${size}`
    if (memo.has(key)) return memo.get(key)
    let best = Infinity
    legs.forEach(({ ends, tracks }, at) => {
      if (!(left & (1 << at))) return
      for (const [from, to] of [ends, ends.toReversed()]) {
        const gap = !size ? 0 : size !== tracks && style === '1d' ? differentSizeGap : from === net ? 0 : sameSizeGap
        best = Math.min(best, 1 + gap + extend(left ^ (1 << at), to, tracks))
      }
    })
    memo.set(key, best)
    return best
  }
  return extend(2 ** legs.length - 1, '', 0)
}

function partitions(total, largest) {
  if (!total) return [[]]
  return Array.from({ length: Math.min(total, largest) }, (_, at) => at + 1).flatMap((first) =>
    partitions(total - first, first).map((rest) => [first, ...rest]),
  )
}

function bruteForce(devices, options, upper) {
  const { flex, nTracks, rows } = options
  let foldings = [[]]
  for (const [from, to, tracks] of devices) {
    const totals = Array.from({ length: 2 * tracks }, (_, at) => at + 1).filter(
      (total) => Math.abs(total - tracks) <= flex * tracks + 1e-9,
    )
    const ways = totals
      .flatMap((total) => partitions(total, nTracks))
      .map((sizes) => sizes.map((size) => ({ ends: [from, to], tracks: size })))
    foldings = foldings
      .flatMap((legs) => ways.map((more) => [...legs, ...more]))
      .filter((legs) => legs.length <= rows * upper)
  }
  let best = Infinity
  for (const legs of foldings.sort((a, b) => a.length - b.length))
    for (let lower = 0; lower < (rows > 1 ? 2 ** (legs.length - 1) : 1) && legs.length < rows * best; lower++) {
      const halves = [0, 1].map((half) => legs.filter((_, at) => ((lower >> at) & 1) === half))
      if (halves.every((half) => half.length < best))
        best = Math.min(best, Math.max(...halves.map((half) => narrowestRow(half, options))))
    }
  return best
}

const legsOf = ({ solutions: [{ circuit }] }) =>
  circuit.transistors.map(({ source, drain, width }) => ({ ends: [source, drain], tracks: width / 100 }))

describe('folding heuristics', () => {
  it.each([
    [13, 15, [4, 4, 4, 1], [4, 3, 3, 3]],
    [14, 17, [4, 4, 4, 2], [4, 4, 4, 4]],
    [17, 19, [4, 4, 4, 4, 1], [4, 4, 4, 3, 3]],
    [21, 23, [4, 4, 4, 4, 4, 1], [4, 4, 4, 3, 3, 3]],
  ])('fold [%i, %i] as in the table of section VII', (min, max, greedy, balanced) => {
    expect(foldGreedy(min, max, 4)).toEqual(greedy)
    expect(foldBalanced(min, max, 4)).toEqual(balanced)
  })

  it('always give legs that fit the row and sum into the interval', () => {
    for (let tracks = 1; tracks <= 7; tracks++)
      for (let min = 1; min <= 20; min++)
        for (let max = min; max <= min + 4; max++)
          for (const legs of [foldGreedy(min, max, tracks), foldBalanced(min, max, tracks)]) {
            const total = legs.reduce((a, b) => a + b)
            expect(total >= min && total <= max && legs.every((size) => size >= 1 && size <= tracks)).toBe(true)
          }
  })
})

describe('optimal folding', () => {
  it('equals brute force on seeded strips, in both styles and in one and two rows', async () => {
    let betterThanBalanced = 0
    for (let seed = 0; seed < 60; seed++) {
      const random = new Random(seed)
      const rows = seed % 4 === 3 ? 2 : 1
      const devices = Array.from({ length: 2 + random.below(rows > 1 ? 2 : 3) }, () => [
        ...random.shuffle([...'abcde']).slice(0, 2),
        1 + random.below(rows > 1 ? 4 : 5),
      ])
      const sameSizeGap = 1 + random.below(2)
      const options = {
        ...defaultFoldOptions,
        pitch: 100,
        rows,
        nTracks: 2 + random.below(2),
        flex: random.pick([0, 0.25, 0.4]),
        style: seed % 5 ? '1d' : '2d',
        sameSizeGap,
        differentSizeGap: sameSizeGap + random.below(2),
      }
      const cell = strip(devices).cell('strip')
      const result = await fold(cell, options)
      expect([seed, result.slots, result.optimal]).toEqual([seed, bruteForce(devices, options, result.slots), true])
      if (rows === 1) expect(narrowestRow(legsOf(result), options)).toBe(result.slots)
      if (result.slots < (await fold(cell, { ...options, method: 'balanced' })).slots) betterThanBalanced++
    }
    expect(betterThanBalanced).toBeGreaterThan(10)
  })

  it('chains a three-input stack of two legs each with no break, as in figure 3', async () => {
    const stack = [
      ['y', 'a', 6],
      ['a', 'b', 6],
      ['b', 'g', 6],
    ]
    expect((await fold(strip(stack).cell('nand3'), { nTracks: 3 })).slots).toBe(6)
  })

  it('gives a width of 1260 nm 8 to 12 tracks at a flexibility of 0.25, as in section VIII', async () => {
    const cell = new CircuitBuilder(technology).fet('n', 'A', 'Y', 'VGND', 1260).cell('one')
    const total = async (options) =>
      (await fold(cell, { pitch: 130, flex: 0.25, ...options })).solutions[0].circuit.transistors.reduce(
        (sum, { width }) => sum + width / 130,
        0,
      )
    expect([await total({ method: 'greedy' }), await total({ method: 'balanced', nTracks: 20 })]).toEqual([8, 12])
  })

  it('charges a break for each closed loop that stands apart, as in figure 5', async () => {
    const loop = (a, b, c) => [
      [a, b, 1],
      [b, c, 1],
      [c, a, 1],
    ]
    const devices = [...loop(...'abc'), ...loop(...'def'), ['g', 'h', 1], ['i', 'j', 1], ['i', 'k', 1], ['i', 'l', 1]]
    // Six odd nodes and two Eulerian components: 6/2 + 2 − 1 breaks.
    expect(await fold(strip(devices).cell('loops'), {})).toMatchObject({ slots: 10 + 4, optimal: true })
  })

  it('merges parallel fingers before folding', async () => {
    const builder = new CircuitBuilder(technology)
    for (const [from, to] of [
      ['Y', 'VGND'],
      ['VGND', 'Y'],
      ['Y', 'VGND'],
    ])
      builder.fet('n', 'A', from, to, 100)
    expect(legsOf(await fold(builder.cell('fingers'), { nTracks: 3 }))).toEqual([{ ends: ['Y', 'VGND'], tracks: 3 }])
  })

  it('moves tracks from P to N when heights are adaptable', async () => {
    const cell = strip([['y', 'v', 2]], 'p', strip([['y', 'g', 12]])).cell('skewed')
    expect((await fold(cell, {})).slots).toBe(4)
    expect(await fold(cell, { adaptable: true })).toMatchObject({ slots: 2, nTracks: 6, pTracks: 2, optimal: true })
  })

  it('spans both P strips with one ten-track leg, as in figure 1', async () => {
    const cell = strip([['y', 'v', 10]], 'p').cell('wide')
    expect((await fold(cell, { rows: 2, pTracks: 4 })).slots).toBe(2)
    const merged = await fold(cell, { rows: 2, pTracks: 4, mergedTracks: 2 })
    expect([merged.slots, merged.solutions[0].transistors[0].legs]).toEqual([1, [{ tracks: 10, rows: [0, 1] }]])
  })

  it('gives distinct alternatives of the same area, and with the wiring term the one with the fewest legs', async () => {
    const cell = strip([
      ['a', 'b', 4],
      ['c', 'd', 4],
    ]).cell('two')
    const options = { ...defaultFoldOptions, pitch: 100, flex: 0.5, nTracks: 6 }
    const { solutions, slots } = await fold(cell, { ...options, solutions: 10 })
    // One leg each, both of the same size from 2 to 6.
    expect(solutions.map(({ circuit }) => circuit.transistors[0].width).sort()).toEqual([200, 300, 400, 500, 600])
    for (const solution of solutions) expect(narrowestRow(legsOf({ solutions: [solution] }), options)).toBe(slots)
    const star = strip([
      ['a', 'b', 2],
      ['a', 'c', 2],
      ['a', 'd', 2],
    ]).cell('star')
    expect(legsOf(await fold(star, { flex: 0.5, wiring: true }))).toHaveLength(3)
  })

  it('names the transistor that has no legal size, and the flexibility that would do', async () => {
    const cell = new CircuitBuilder(technology).fet('n', 'A', 'Y', 'VGND', 250).cell('odd')
    await expect(fold(cell, { strictSizes: true })).rejects.toThrow(/M0 is 250 nm wide.*--flex 0\.20/)
    expect((await fold(cell, {})).warnings[0].code).toBe('fold.rounded')
    await expect(fold(cell, { pitch: 600 })).rejects.toThrow(/no-legal-size/)
  })
})
