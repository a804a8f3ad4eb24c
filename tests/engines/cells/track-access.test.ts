import { expect, test } from 'vitest'
import { pinsOffTrack } from '../../../src-main/engines/cells/track-access.ts'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'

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
