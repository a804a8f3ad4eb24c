import { describe, expect, it } from 'vitest'
import { chainModules, stackCost } from '../../../../src-main/engines/cells/analog/chain-modules.ts'
import { Random } from '../../../../src-main/model/random.ts'

const chain = (problem) =>
  chainModules({ endRatio: 1.6, maxStack: 1000, equalEnds: [], mirrored: false, ...problem }, 100_000, 4, new Random(1))

/** Every order and orientation of the modules, with a break or none between each two. */
function bruteForce({ devices, weights, maxStack, equalEnds, mirrored }) {
  const left = devices.map(({ modules }) => modules)
  let least = Infinity
  const extend = (stacks) => {
    if (left.every((count) => !count)) {
      const ends = (node) => stacks.flatMap((own) => [own[0], own.at(-1)]).filter((end) => end === node).length
      const text = stacks.flatMap((own) => [...own, '|']).slice(0, -1)
      if (equalEnds.some(([a, b]) => ends(a) !== ends(b)) || (mirrored && text.join() !== text.toReversed().join()))
        return
      const cost = stacks.flatMap((own) =>
        own.map((item, at) => (at % 2 ? 0 : weights[item] * (at && at < own.length - 1 ? 1 : 1.6))),
      )
      least = Math.min(
        least,
        cost.reduce((sum, value) => sum + value),
      )
    }
    devices.forEach(({ source, drain, directed }, device) => {
      if (!left[device]) return
      left[device]--
      for (const [from, to] of [
        [source, drain],
        [drain, source],
      ].slice(0, directed ? 1 : 2)) {
        const last = stacks.at(-1)
        extend([...stacks, [from, `d${device}`, to]])
        if (last?.at(-1) === from && last.length < 2 * maxStack)
          extend([...stacks.slice(0, -1), [...last, `d${device}`, to]])
      }
      left[device]++
    })
  }
  extend([])
  return least
}

describe('chaining modules', () => {
  it("costs the paper's two-module example at 2.96 and 2.08, and picks the second", () => {
    const [source, drain] = [0, 1]
    const problem = { weights: [0.8, 0.4], endRatio: 1.6, devices: [{ source, drain, modules: 2, directed: false }] }
    expect(stackCost({ nodes: [source, drain, source], devices: [0, 0] }, problem)).toBeCloseTo(2.96, 9)
    expect(stackCost({ nodes: [drain, source, drain], devices: [0, 0] }, problem)).toBeCloseTo(2.08, 9)
    expect(chain(problem).rows).toEqual([[{ nodes: [drain, source, drain], devices: [0, 0] }]])
  })

  it('equals brute force under symmetry, direction, length limits and mirroring', () => {
    const random = new Random(7)
    for (let trial = 0; trial < 200; trial++) {
      const mirrored = trial % 4 === 0
      const devices = []
      for (let room = mirrored ? 6 : 3 + random.below(3); room > 0; room -= devices.at(-1).modules) {
        const [source, drain] = random.shuffle([0, 1, 2, 3, 4].slice(0, 3 + (trial % 3)))
        devices.push({
          source,
          drain,
          modules: mirrored ? 2 : 1 + random.below(Math.min(3, room)),
          directed: !mirrored && random.next() < 0.2,
        })
      }
      const problem = {
        devices,
        mirrored,
        weights: Array.from({ length: 5 }, () => random.below(11) / 10),
        maxStack: random.pick([1, 2, 3, 99, 99]),
        equalEnds: random.next() < 0.5 ? [[1, 2]] : [],
      }
      const { cost, optimal, rows } = chain(problem)
      expect([cost.toFixed(6), optimal], JSON.stringify(problem)).toEqual([bruteForce(problem).toFixed(6), true])
      for (const row of rows)
        expect(
          devices.map((_, at) => row.flatMap((stack) => stack.devices).filter((own) => own === at).length),
        ).toEqual(devices.map(({ modules }) => modules))
    }
  })
})
