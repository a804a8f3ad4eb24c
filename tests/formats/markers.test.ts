import { expect, test } from 'vitest'
import { writeMarkers } from '../../src-main/formats/markers/write-markers.ts'

test('a layout with more violations than a call takes arguments gets all its markers', () => {
  const drc = Array(150_000).fill({ rule: 'grid', message: 'off', box: [0, 0, 1, 1] })
  expect(writeMarkers([{ name: 'block', drc }]).match(/<item>/g)).toHaveLength(drc.length)
})
