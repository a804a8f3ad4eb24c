import fc from 'fast-check'
import { expect, it } from 'vitest'
import { drivenFlag, supplyNet } from '../../../src-main/model/cells/indexed-circuit.ts'
import { FastSimulator } from '../../../src-main/solvers/transient/fast-simulator.ts'
import { SparseLu } from '../../../src-main/solvers/transient/sparse-lu.ts'

it('follows the closed-form ramp response of an RC circuit, and draws the charge CV', () => {
  const [resistance, capacitance, duration] = [1e4, 1e-14, 2e-10]
  const circuit = {
    nets: ['0', '1', 'in', 'out'],
    inputs: [2],
    outputs: [3],
    transistors: [],
    capacitors: [],
    resistors: [{ nets: [2, 3], value: resistance }],
  }
  const { count, time, voltages, charge, reachedGoal } = new FastSimulator(circuit, [], 1).run({
    start: Uint8Array.of(0, 1, 0, drivenFlag),
    goal: Uint8Array.of(0, 1, 1, drivenFlag | 1),
    ramps: [{ net: 2, start: 0, duration, rising: true }],
    loads: [capacitance],
    probes: [3],
    patience: 1e-6,
  })
  const tau = resistance * capacitance
  const endless = (t) => (t > 0 ? (t - tau * (1 - Math.exp(-t / tau))) / duration : 0)
  for (let point = 0; point < count; point++)
    expect(voltages[0][point]).toBeCloseTo(endless(time[point]) - endless(time[point] - duration), 2)
  expect(reachedGoal).toBe(true)
  expect(time[count - 1]).toBeLessThan(duration + 10 * tau)
  expect(charge[2] / capacitance).toBeCloseTo(1, 2)
  expect(charge[supplyNet]).toBeCloseTo(0, 25)
})

it('solves any sparse system with a heavy diagonal', () => {
  const size = 9
  const entry = fc.tuple(fc.nat(size - 1), fc.nat(size - 1), fc.integer({ min: -9, max: 9 }))
  fc.assert(
    fc.property(fc.array(entry, { maxLength: 25 }), (entries) => {
      const unknowns = [...Array(size).keys()]
      const lu = new SparseLu(
        size,
        unknowns,
        entries.map(([row, column]) => [row, column]),
      )
      const [matrix, vector] = [new Float64Array(lu.slotCount), new Float64Array(size)]
      for (const [row, column, value] of [...entries, ...unknowns.map((at) => [at, at, 300])]) {
        matrix[lu.slotOf(row, column)] += value
        vector[row] += value * (column + 1)
      }
      lu.solve(matrix, vector)
      for (const at of unknowns) expect(vector[at]).toBeCloseTo(at + 1, 9)
    }),
    { seed: 2, numRuns: 100 },
  )
})
