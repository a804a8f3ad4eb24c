import { expect, test } from 'vitest'
import { readLiberty } from '../../../src-main/formats/liberty/read-liberty.ts'
import { sampleOnly } from '../environment.ts'
import { compareWithOpenSta } from './open-sta.ts'
import { randomTiming } from './random-timing.ts'

const first = Number(process.env.CELLWRIGHT_SEED ?? 0)
const count = sampleOnly ? 100 : 1000

test(
  `${count} random designs and constraints have the slacks of OpenSTA, within 0.2 ps`,
  { timeout: 1_800_000 },
  () => {
    const total = { checks: 0, stricter: 0, difference: 0 }
    const differing = []
    for (let seed = first; seed < first + count; seed++) {
      const input = randomTiming(seed)
      const { difference, at, checks, stricter, unmatched } = compareWithOpenSta({
        ...input,
        cells: readLiberty(input.libertyText, 'drawn.lib'),
      })
      if (difference > 2e-4 || unmatched.length) differing.push(`seed ${seed}: ${unmatched[0] ?? at}`)
      total.checks += checks
      total.stricter += stricter
      total.difference = Math.max(total.difference, difference)
    }
    console.log(
      `${total.checks} slacks, at most ${(1000 * total.difference).toFixed(3)} ps apart; ${total.stricter} more are stricter on purpose`,
    )
    expect(differing).toEqual([])
    expect(total.checks).toBeGreaterThan(8 * count)
  },
)
