import { describe, expect, it } from 'vitest'
import { orderGates } from '../../../../src-main/engines/cells/gate-matrix/ordering/order-gates.ts'
import { algorithmC, algorithmI } from '../../../../src-main/engines/cells/gate-matrix/ordering/two-ended.ts'
import { readIncidence } from '../../../../src-main/formats/incidence/read-incidence.ts'
import { Random } from '../../../../src-main/model/random.ts'
import { unobserved } from '../../../../src-main/model/run-context.ts'
import { countTracks } from './count-tracks.ts'

/** The tracks at a gate depend only on the set of gates before it, so every order is covered by the subsets. */
function fewestTracks({ gates, left, right }) {
  const best = Array(2 ** gates.length)
    .fill(Infinity)
    .with(0, 0)
  const netsOf = (set) => new Set(gates.flatMap((nets, gate) => ((set >> gate) & 1 ? nets : [])))
  for (let set = 0; set < best.length - 1; set++)
    gates.forEach((_, gate) => {
      const next = set | (1 << gate)
      if (next === set || (left !== undefined && !set && gate !== left) || (gate === right && next !== best.length - 1))
        return
      best[next] = Math.min(best[next], Math.max(best[set], netsOf(next).intersection(netsOf(~set)).size))
    })
  return best.at(-1)
}

describe('gate ordering', () => {
  it('equals brute force, with and without boundary gates', () => {
    const random = new Random(3)
    let beaten = 0
    for (let trial = 0; trial < 150; trial++) {
      const [count, netCount, density] = [2 + random.below(8), 1 + random.below(14), 0.15 + 0.3 * random.next()]
      const gates = Array.from({ length: count }, () =>
        [...Array(netCount).keys()].filter(() => random.next() < density),
      )
      const array = { gates, netCount, left: trial % 3 === 1 ? 1 : undefined, right: trial % 4 === 1 ? 0 : undefined }
      const result = orderGates(array, 'normal', unobserved)
      expect(result.order.toSorted((a, b) => a - b)).toEqual([...gates.keys()])
      expect([result.order[0], result.order.at(-1)]).toEqual([
        array.left ?? result.order[0],
        array.right ?? result.order.at(-1),
      ])
      expect([countTracks(gates, result.order), result.tracks, result.lowerBound]).toEqual(
        Array(3).fill(fewestTracks(array)),
      )
      expect(result.algorithmI).toBeLessThanOrEqual(result.algorithmC)
      beaten += Number(result.tracks < result.algorithmC)
    }
    expect(beaten).toBeGreaterThan(0)
  })

  it('finds the one order of a shuffled chain by algorithms C and I', () => {
    const places = new Random(1).shuffle([...Array(30).keys()])
    const array = {
      gates: places.map((place) => [place, place + 1]),
      netCount: 31,
      left: places.indexOf(0),
      right: places.indexOf(29),
    }
    expect(algorithmC(array).map((gate) => places[gate])).toEqual([...places.keys()])
    const scrambled = [array.left, ...[...places.keys()].filter((gate) => places[gate] % 29), array.right]
    expect(countTracks(array.gates, algorithmI(array, scrambled))).toBeLessThan(countTracks(array.gates, scrambled))
  })
})

describe('the matrix reader', () => {
  const read = (text) => readIncidence({ path: 'm.txt', text })

  it('takes a title, comments, and rows without spaces', () => {
    expect(read('my array\n2 3 # gates, nets\n\n101\n0\t1 1')).toEqual({
      gates: [
        [0, 2],
        [1, 2],
      ],
      netCount: 3,
    })
  })

  it.each([
    ['', /missing/],
    ['2 2\n1 0\n', /2 rows are declared, but 1/],
    ['1 2\n1 2\n', /neither 0 nor 1/],
    ['1 2\n1 0 1\n', /3 columns, not 2/],
    ['5000 2\n', /from 1 to 1000/],
  ])('refuses %j', (text, message) => expect(() => read(text)).toThrow(message))
})
