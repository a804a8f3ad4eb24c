import { expect, test } from 'vitest'
import { measureErrors } from '../../../src-main/engines/logic/speculation/speculate.ts'
import { cheapestDepths, reorderSuperGates } from '../../../src-main/engines/logic/speculation/super-gates.ts'
import { bestOperatingPoint, operatingPoint } from '../../../src-main/engines/logic/speculation/throughput.ts'
import { Aig } from '../../../src-main/model/logic/aig.ts'
import { Random } from '../../../src-main/model/random.ts'
import { cells, library, netlistOf } from '../timing/toy-library.ts'

function lateShare(verilog, variation) {
  const { settlingTimes } = measureErrors(
    netlistOf(verilog),
    library,
    { cellNamed: cells },
    { cycles: 100_000, seed: 1, variation },
  )
  return (period) => operatingPoint(settlingTimes, period * 1e-9, 10).errorRate
}

test('a chain of four varying gates is late as often as its Gaussian says', () => {
  const late = lateShare(
    'module top (i, o); input i; output o; wait a (.A(i), .Y(x)), b (.A(x), .Y(y)), c (.A(y), .Y(z)), d (.A(z), .Y(o)); endmodule',
    0.1,
  )
  // The input changes in half of all cycles, and the deviation is 0.2 ns.
  expect(late(3)).toBeCloseTo(0.5, 1)
  expect(Math.abs(late(4) - 0.25)).toBeLessThan(0.02)
  expect(Math.abs(late(4.2) - 0.5 * 0.1587)).toBeLessThan(0.015)
})

test('only sensitised paths and glitches wider than a gate make a cycle late', () => {
  const masked = lateShare(
    'module top (i, s, o); input i, s; output o; wait w (.A(i), .Y(x)); and2_1 g (.A(x), .B(s), .Y(o)); endmodule',
    0,
  )
  expect(Math.abs(masked(1) - 0.25)).toBeLessThan(0.01)
  const glitch = (cell) =>
    lateShare(
      `module top (i, o); input i; output o; ${cell} w (.A(i), .Y(x)); xor2_1 g (.A(x), .B(i), .Y(o)); endmodule`,
      0,
    )(0.01)
  expect(glitch('wait')).toBeCloseTo(0.5, 1)
  expect(glitch('inv_4')).toBe(0)
})

test('registers carry their state from cycle to cycle', () => {
  const counter = `module top (c, o); input c; output o; dff a (.C(c), .D(n), .Q(p)); inv_1 g (.A(p), .Y(n));
    dff b (.C(c), .D(x), .Q(q)); xor2_1 h (.A(p), .B(q), .Y(x)); wait w (.A(q), .Y(o)); endmodule`
  expect([0.3, 1.2, 1.4].map(lateShare(counter, 0))).toEqual([1, 0.5, 0].map((share) => expect.closeTo(share, 3)))
})

test("the best period follows the paper's equation 1", () => {
  const times = Float64Array.from({ length: 100 }, (_, at) => (at < 95 ? 1 : 2))
  expect(bestOperatingPoint(times, 0.5, 10)).toEqual({
    period: 1,
    errorRate: expect.closeTo(0.05),
    throughput: expect.closeTo(0.955),
  })
  expect(bestOperatingPoint(times, 1.95, 10).period).toBe(2)
})

test('the depths of a super-gate are the best of all trees', () => {
  const trees = (leaves) =>
    leaves.length === 1
      ? [{ [leaves[0]]: 0 }]
      : Array.from({ length: 2 ** (leaves.length - 1) - 1 }, (_, mask) =>
          [1, 0].map((side) => leaves.filter((_, at) => (((mask + 1) >> at) & 1) === side)),
        ).flatMap(([left, right]) =>
          trees(left).flatMap((a) =>
            trees(right).map((b) =>
              Object.fromEntries(Object.entries({ ...a, ...b }).map(([leaf, depth]) => [leaf, depth + 1])),
            ),
          ),
        )
  const random = new Random(1)
  for (let round = 0; round < 10; round++) {
    const costs = Array.from({ length: 5 }, () =>
      Array.from({ length: 8 }, () => random.next() ** 3).sort((a, b) => a - b),
    )
    const total = (depths) => costs.reduce((sum, cost, leaf) => sum + cost[depths[leaf]], 0)
    expect(total(cheapestDepths(costs))).toBeCloseTo(Math.min(...trees([0, 1, 2, 3, 4]).map(total)), 9)
  }
})

test('the fan-in that changes most moves next to the output, and the function stays', () => {
  const aig = new Aig(5)
  aig.outputs = [aig.inputs().reduce((a, b) => aig.and(a, b))]
  const result = reorderSuperGates(
    aig,
    { ones: [0.5, 0.9, 0.9, 0.9, 0.9], toggles: [0.5, 0.01, 0.01, 0.01, 0.01] },
    2,
    0.1,
  )
  expect(result.after).toBeLessThan(0.5 * result.before)
  expect(result.aig.fanin0(result.aig.outputs[0] >> 1)).toBe(aig.input(0))
  for (let row = 0; row < 32; row++)
    expect(result.aig.evaluate([0, 1, 2, 3, 4].map((bit) => (row >> bit) & 1))).toEqual([row === 31])
})
