import { describe, expect, it } from 'vitest'
import { chainCell } from '../../../src-main/engines/cells/chaining/chain-cell.ts'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'
import { Random } from '../../../src-main/model/random.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { CircuitBuilder, clipCircuits } from './circuits.ts'

const technology = builtInTechnology('sky130')
const chain = (cell, rows, effort = 'normal') => chainCell(cell, { rows, effort, seed: 1 }, unobserved)
const isSignal = (net) => net !== 'VGND' && net !== 'VPWR'

/** Column V of figure 6(b), indexed by above, below, top and bottom. */
const vertical = [0, 0, 0, 0, 0, 0, 1, 0, 0, 1, 0, 0, 1, 1, 1, 0]

/** For each number of gaps, the fewest tracks of a row of pairs, over every order and orientation. */
function rowTable(pairs) {
  const table = new Map()
  const extend = (left, terminals, open, gaps) => {
    if (!left.length) {
      const spans = [...new Set(terminals.flat().filter(isSignal))].map((net) => [
        terminals.findIndex((at) => at.includes(net)),
        terminals.findLastIndex((at) => at.includes(net)),
      ])
      const tracks = Math.max(
        ...terminals.map((_, at) => spans.filter(([from, to]) => from < to && from <= at && at <= to).length),
      )
      table.set(gaps, Math.min(tracks, table.get(gaps) ?? Infinity))
    }
    for (const pair of left)
      for (let turn = 0; turn < 2 ** pair.length; turn++) {
        const ends = pair.map((fet, at) => ((turn >> at) & 1 ? [fet.drain, fet.source] : [fet.source, fet.drain]))
        const gap = pair.some(({ polarity }, at) => open[polarity] && open[polarity] !== ends[at][0])
        const lefts = ends.map(([net]) => net)
        const before = gap
          ? [...terminals, lefts]
          : [...terminals.slice(0, -1), [...(terminals.at(-1) ?? []), ...lefts]]
        const rights = Object.fromEntries(pair.map(({ polarity }, at) => [polarity, ends[at][1]]))
        if (gaps + gap > 3) continue
        extend(
          left.filter((other) => other !== pair),
          [...before, [pair[0].gate], Object.values(rights)],
          { ...(gap ? {} : open), ...rights },
          gaps + gap,
        )
      }
  }
  extend(pairs, [], {}, 0)
  return [...table]
}

/** The least [width, tracks] over every assignment of pairs to rows and both bottom diffusions. */
function bruteForce(cell, rowCount, tables) {
  const pairs = [...Map.groupBy(cell.transistors, ({ gate }) => gate).values()]
  const netsOf = (fets) => new Set(fets.flatMap(({ gate, source, drain }) => [gate, source, drain]).filter(isSignal))
  let best = [Infinity, Infinity]
  for (let code = 0; code < rowCount ** pairs.length; code++) {
    const rows = Array.from({ length: rowCount }, (_, row) =>
      pairs.filter((_, at) => Math.floor(code / rowCount ** at) % rowCount === row),
    )
    if (rows.some((row) => !row.length)) continue
    const options = rows.map((row) => {
      const key = row.map(([{ gate }]) => gate).join()
      return tables.get(key) ?? tables.set(key, rowTable(row)).get(key)
    })
    for (const order of ['np', 'pn']) {
      const strips = rows.flatMap((row, at) =>
        [0, 1].map((level) => netsOf(row.flat().filter(({ polarity }) => polarity === order[(at + level) % 2]))),
      )
      const among = (list, net) => Number(list.some((strip) => strip.has(net)))
      const base = rows.map((row, at) => {
        const code = (net) =>
          8 * among(strips.slice(2 * at + 2), net) +
          4 * among(strips.slice(0, 2 * at), net) +
          2 * strips[2 * at + 1].has(net) +
          strips[2 * at].has(net)
        return row.length + [...netsOf(cell.transistors)].filter((net) => vertical[code(net)]).length
      })
      const width = Math.max(...base.map((size, at) => size + Math.min(...options[at].map(([gaps]) => gaps))))
      const between = rows
        .slice(1)
        .reduce((sum, _, at) => sum + [...strips[2 * at + 1]].filter((net) => strips[2 * at + 2].has(net)).length, 0)
      const tracks = base.reduce(
        (sum, size, at) =>
          sum + Math.min(...options[at].filter(([gaps]) => size + gaps <= width).map(([, own]) => own)),
        between,
      )
      if (width < best[0] || (width === best[0] && tracks < best[1])) best = [width, tracks]
    }
  }
  return best
}

/** Pairs between random nets; some gates have an N transistor only, as in a dynamic circuit. */
function randomPairs(seed, count) {
  const random = new Random(seed)
  const builder = new CircuitBuilder(technology)
  const gates = [...'ABCDEF'].slice(0, count)
  gates.forEach((gate, at) => {
    builder.fet('n', gate, ...random.shuffle(['VGND', 'Y', 'a', 'b', ...gates.slice(0, Math.min(at, 1))]).slice(0, 2))
    if (random.next() < 0.8) builder.fet('p', gate, ...random.shuffle(['VPWR', 'Y', 'c', 'd']).slice(0, 2))
  })
  return builder.cell(`pairs_${seed}`)
}

describe('chaining', () => {
  it.each([3, 3, 4, 4, 4, 4, 5, 5, 5, 5, 6, 6].map((pairs, seed) => [pairs, seed]))(
    'equals brute force for %i pairs (seed %i) in 1 to 3 rows',
    (pairs, seed) => {
      const cell = randomPairs(seed, pairs)
      const tables = new Map()
      for (const rows of [1, 2, 3]) {
        const { width, tracks, optimal, tracksOptimal } = chain(cell, rows)
        expect([rows, width, tracks, optimal, tracksOptimal]).toEqual([
          rows,
          ...bruteForce(cell, rows, tables),
          true,
          true,
        ])
      }
    },
  )

  const circuits = clipCircuits(technology)
  it.each(circuits.filter(({ widths }) => widths).map(({ cell, widths }) => [cell.name, cell, widths]))(
    'is no wider than table V for %s',
    (_, cell, widths) => {
      widths.forEach((paper, at) =>
        expect(chain(cell, at + 1, 'quick').width, `${at + 1} rows`).toBeLessThanOrEqual(paper),
      )
    },
  )

  it('proves the one-row width of 32 transistors, and places each once with matching neighbours', () => {
    const { cell } = circuits.at(-1)
    const { optimal, fingers, width } = chain(cell, 1, 'quick')
    expect([cell.transistors.length, optimal]).toEqual([32, true])
    expect(fingers.map(({ transistor }) => transistor).sort()).toEqual(cell.transistors.map(({ name }) => name).sort())
    fingers.forEach((finger, at) => finger.joined && expect(finger.left).toBe(fingers[at - 1].right))
    expect(Math.max(...fingers.map(({ x }) => x)) + 1).toBe(width)
  })

  it('returns the best found, with its bound, when the circuit is too large to prove', () => {
    const builder = new CircuitBuilder(technology)
    for (let at = 0; at < 10; at++) builder.gate(`x${at}`, ['or', ['and', `x${at + 1}`, `A${at}`], `B${at % 3}`])
    const { width, lowerBound, optimal } = chain(builder.cell('large'), 3, 'quick')
    expect([optimal, lowerBound >= 10, width > lowerBound]).toEqual([false, true, true])
  })

  it('says so when there are more rows than pairs', () => {
    expect(() => chain(new CircuitBuilder(technology).gate('Y', ['and', 'A', 'B']).cell('nand2'), 3)).toThrow(
      /3 rows and 2 pairs.*--rows 2/,
    )
  })
})
