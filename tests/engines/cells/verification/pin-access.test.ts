import { expect, test } from 'vitest'
import { measureRoutability, pinsOffTrack } from '../../../../src-main/engines/cells/verification/pin-access.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'

// sky130's tracks cross at (690, 1190). A via's pad on met1 is 260 by 320, and met1 keeps 140 apart.
const offTrack = (shapes, obstructions = {}) =>
  pinsOffTrack(
    { width: 1380, height: 2720, pins: [{ name: 'A', role: 'input', shapes }], obstructions },
    builtInTechnology('sky130'),
  )

test('a pin is reached where a whole cut lies on it at a crossing, and the pad above has room', () => {
  const onTrack = { li1: [[605, 1105, 775, 1275]] }
  expect(offTrack(onTrack)).toEqual([])
  expect(offTrack({ li1: [[610, 1105, 780, 1275]] })).toEqual(['A'])
  expect(offTrack({ met1: [[610, 1105, 780, 1275]] })).toEqual([])
  expect(offTrack(onTrack, { met1: [[960, 0, 1100, 2000]] })).toEqual([])
  expect(offTrack(onTrack, { met1: [[955, 0, 1100, 2000]] })).toEqual(['A'])
})

const square = (x, y) => [x - 85, y - 85, x + 85, y + 85]
const measure = (pins, obstructions = {}, labels = []) =>
  measureRoutability(
    {
      width: 2300,
      height: 2720,
      pins: Object.entries(pins).map(([name, li1]) => ({ name, role: 'input', shapes: { li1 } })),
      obstructions,
    },
    labels,
    builtInTechnology('sky130'),
  )

test('two pins that can each be reached alone may not be reachable together', () => {
  // Pads on neighbouring tracks would be 80 apart at best. Side by side they are 140 apart.
  expect(measure({ A: [square(690, 1190)], B: [square(690, 1530)] })).toMatchObject({
    crossings: { A: 1, B: 1 },
    unreachable: ['A', 'B'],
  })
  expect(measure({ A: [square(690, 1190)], B: [square(1150, 1190)] }).unreachable).toEqual([])
  expect(measure({ A: [square(690, 1190)], B: [[605, 1445, 775, 1955]] }).unreachable).toEqual([])
})

test("a landing that would come within half a spacing of a neighbour's is no access", () => {
  const at = (x) => measure({ A: [square(x, 1190)] }, {}, [{ text: 'A', layer: 'li1', x, y: 1190 }]).unreachable
  expect([at(200), at(195)]).toEqual([[], ['A']])
})

test('upper metal blocks its track for a wire and a spacing beyond its ends, and walls a pin in from two sides', () => {
  const [left, right] = [
    [300, 1120, 700, 1260],
    [1600, 1120, 2000, 1260],
  ]
  const pins = { A: [square(1150, 1190)] }
  expect(measure(pins, { met1: [left] })).toMatchObject({ blockedTrack: 400 + 2 * 209, walled: [] })
  expect(measure(pins, { met1: [left, right] })).toMatchObject({ walled: ['A'], unreachable: [] })
})
