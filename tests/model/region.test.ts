import { expect, test } from 'vitest'
import { Random } from '../../src-main/model/random.ts'
import {
  components,
  edges,
  growRegion,
  holes,
  intersect,
  regionArea,
  shrinkRegion,
  subtract,
  union,
} from '../../src-main/model/region.ts'

const random = new Random(1)
const randomRects = () =>
  Array.from({ length: random.below(9) }, () => {
    const [x, y] = [random.below(12), random.below(12)]
    return [x, y, x + random.below(7), y + random.below(7)]
  })
const pixels = Array.from({ length: 26 * 26 }, (_, index) => [(index % 26) - 4, Math.floor(index / 26) - 4])
const count = (rects, x, y) => rects.filter((r) => r[0] <= x && x < r[2] && r[1] <= y && y < r[3]).length
const steps = [
  [-1, 0],
  [0, -1],
  [1, 0],
  [0, 1],
]

/** Each pixel is covered exactly once where `inside` holds, and never elsewhere. */
function expectPixels(region, inside) {
  expect(pixels.filter(([x, y]) => count(region, x, y) !== (inside(x, y) ? 1 : 0))).toEqual([])
}

test('Boolean operations and sizing agree with pixels', () => {
  const around = [-1, 0, 1].flatMap((dx) => [-2, -1, 0, 1, 2].map((dy) => [dx, dy]))
  for (let trial = 0; trial < 150; trial++) {
    const [a, b] = [randomRects(), randomRects()]
    expectPixels(union(a, b), (x, y) => count(a, x, y) || count(b, x, y))
    expectPixels(intersect(a, b), (x, y) => count(a, x, y) && count(b, x, y))
    expectPixels(subtract(a, b), (x, y) => count(a, x, y) && !count(b, x, y))
    expectPixels(growRegion(a, 1, 2), (x, y) => around.some(([dx, dy]) => count(a, x + dx, y + dy)))
    expectPixels(shrinkRegion(a, 1, 2), (x, y) => around.every(([dx, dy]) => count(a, x + dx, y + dy)))
    expect(regionArea(a)).toBe(pixels.filter(([x, y]) => count(a, x, y)).length)
  }
})

test('a region has one form, however it is cut up', () => {
  for (let trial = 0; trial < 100; trial++) {
    const a = randomRects()
    const unitSquares = pixels.filter(([x, y]) => count(a, x, y)).map(([x, y]) => [x, y, x + 1, y + 1])
    expect(union(random.shuffle(unitSquares))).toEqual(union(a))
  }
})

test('edges and pieces agree with pixels', () => {
  for (let trial = 0; trial < 100; trial++) {
    const a = randomRects()
    const filled = pixels.filter(([x, y]) => count(a, x, y))
    expect(edges(a).map((side) => side.reduce((sum, e) => sum + e[2] - e[0] + e[3] - e[1], 0))).toEqual(
      steps.map(([dx, dy]) => filled.filter(([x, y]) => !count(a, x + dx, y + dy)).length),
    )
    const left = new Set(filled.map(String))
    const flood = (x, y) =>
      left.delete(`${x},${y}`) ? steps.reduce((sum, [dx, dy]) => sum + flood(x + dx, y + dy), 1) : 0
    expect(components(a).map(regionArea).sort()).toEqual(
      filled
        .map(([x, y]) => flood(x, y))
        .filter(Boolean)
        .sort(),
    )
  }
})

test('a ring has a hole and a notch has none', () => {
  expect(holes(subtract([[0, 0, 9, 9]], [[3, 3, 5, 6]]))).toEqual([[[3, 3, 5, 6]]])
  expect(holes(subtract([[0, 0, 9, 9]], [[3, 3, 5, 9]]))).toEqual([])
})
