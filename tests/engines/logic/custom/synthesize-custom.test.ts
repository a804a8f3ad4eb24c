import { describe, expect, it } from 'vitest'
import { synthesizeCustom } from '../../../../src-main/engines/logic/custom/synthesize-custom.ts'
import { writeSpiceDesign } from '../../../../src-main/formats/spice/write-spice.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'
import { Aig } from '../../../../src-main/model/logic/aig.ts'
import { Random } from '../../../../src-main/model/random.ts'
import { unobserved } from '../../../../src-main/model/run-context.ts'
import { designOf, randomAig, usualOptions } from './random-logic.ts'
import { SwitchSimulator } from './switch-simulator.ts'

const technology = builtInTechnology('sky130')
const synthesize = (design, options) =>
  synthesizeCustom(design, technology, { ...usualOptions, ...options }, unobserved)
const simulatorOf = ({ module, cells }) => new SwitchSimulator(writeSpiceDesign(module, cells, technology))

describe('logic on custom cells', () => {
  it.each([
    { style: 'static' },
    { style: 'static', goal: 'delay', maxHeight: 2 },
    { style: 'domino' },
    { style: 'domino', goal: 'delay', footless: true, bridges: true, keepers: false, phases: 'heuristic' },
    { style: 'domino', maxWidth: 2, maxHeight: 2, phases: 'inverters' },
    { style: 'skewed' },
    { style: 'skewed', lateClocks: false },
  ])('switches as its source does: %j', async (options) => {
    const random = new Random(11)
    for (let trial = 0; trial < Number(process.env.SEEDS ?? 5); trial++) {
      const aig = randomAig(random, 7, 50, 6)
      aig.outputs.push(trial & 1, 2, 5, aig.outputs[0])
      const design = designOf(aig)
      const result = await synthesize(design, options)
      const [simulator, mapped] = [simulatorOf(result), Aig.from(result.design.logic)]
      for (const row of random.shuffle([...Array(128).keys()])) {
        const pattern = design.inputs.map((_, at) => (row >> at) & 1)
        expect(mapped.evaluate(pattern)).toEqual(aig.evaluate(pattern))
        if (row % 4 === trial % 4)
          expect(
            simulator.cycle(Object.fromEntries(design.inputs.map((name, at) => [name, pattern[at]])), design.outputs),
          ).toEqual(aig.evaluate(pattern))
      }
    }
  })

  it.each(['static', 'domino', 'skewed'])('counts in %s logic, with an enable, a reset and a latch', async (style) => {
    const aig = new Aig(6)
    const [clock, enable, clear, low, high, held] = aig.inputs()
    aig.outputs = [
      low,
      high,
      held,
      low ^ 1,
      aig.xor(low, high),
      clock,
      enable,
      aig.and(clear, enable ^ 1),
      aig.and(low, high),
    ]
    const counter = (name, data) => ({ name, kind: 'flip-flop', data, clock: 5, enable: 6, reset: 7 })
    const registers = [
      counter('low', 3),
      counter('high', 4),
      { name: 'held', kind: 'latch', data: 8, clock: 6, set: 7 },
    ]
    const design = { ...designOf(new Aig(3).cleaned([0, 0, 0])), registers, logic: aig.toData() }
    const simulator = simulatorOf(await synthesize(design, { style }))
    const read = (i1, i2) => simulator.cycle({ i0: 0, i1, i2 }, design.outputs).map(Number)
    simulator.apply({ i2: 1 })
    expect(read(0, 1)).toEqual([0, 0, 1])
    let [count, latched] = [0, 1]
    for (const enabled of [0, 1, 1, 0, 1, 0, 1, 1]) {
      if (enabled) latched = Number(count === 3)
      expect(read(enabled, 0)).toEqual([count & 1, count >> 1, latched])
      simulator.apply({ i0: 1 })
      count = (count + enabled) % 4
      if (enabled) latched = Number(count === 3)
    }
  })

  it.each(['static', 'domino', 'skewed'])(
    'refuses too short a period in %s logic, and names one that it meets',
    async (style) => {
      const design = designOf(randomAig(new Random(3), 8, 60, 4))
      const message = await synthesize(design, { style, period: 1e-11 }).catch((error) => error.message)
      const period = Number(/the least found is (\S+) ns/.exec(message)[1]) * 1e-9
      expect((await synthesize(design, { style, period })).leastPeriod).toBeLessThanOrEqual(period)
      await expect(synthesize(design, { style, maxHeight: 1 })).rejects.toThrow(/the least of each is 2/)
    },
  )
})
