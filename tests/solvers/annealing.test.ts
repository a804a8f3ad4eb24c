import { expect, test } from 'vitest'
import { Random } from '../../src-main/model/random.ts'
import { accepts, allowedRise, temperatureAt } from '../../src-main/solvers/annealing.ts'

test('half-way through, the temperature is the geometric mean of its ends', () => {
  expect([0, 0.5, 1].map((progress) => temperatureAt({ from: 8, to: 2 }, progress))).toEqual([8, 4, 2])
})

test('both forms of the Metropolis rule keep a rise of T ln 4 a quarter of the time', () => {
  const [random, rise] = [new Random(1), 3 * Math.log(4)]
  const share = (keeps) => Array.from({ length: 20_000 }, keeps).filter(Boolean).length / 20_000
  expect(share(() => accepts(rise, 3, random))).toBeCloseTo(0.25, 1.7)
  expect(share(() => rise < allowedRise(3, random.next()))).toBeCloseTo(0.25, 1.7)
})

test('at a temperature of zero no rise is kept, and every other move is', () => {
  expect([-1, 0, 1e-9].map((rise) => accepts(rise, 0, new Random(1)))).toEqual([true, true, false])
})
