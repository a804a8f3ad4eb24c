import { expect, test } from 'vitest'
import { coneAround, instancesUnder } from '../../src-main/model/design/design-cones.ts'
import { DesignIndex } from '../../src-main/model/design/design-index.ts'

/** u/a → u/b → r → c, where r is a register. */
const design = {
  kinds: [
    { name: 'inv', area: 2, pins: ['A', 'Y'], inputCount: 1, symbol: 'buffer', inverts: true },
    { name: 'dff', area: 9, pins: ['D', 'Q'], inputCount: 1, symbol: 'register', inverts: false },
  ],
  names: ['u/a', 'u/b', 'r', 'c'],
  kindOf: Int32Array.of(0, 0, 1, 0),
  slack: Float32Array.of(1, -2, -3, Infinity),
  firstPin: Int32Array.of(0, 2, 4, 6),
  pinNet: Int32Array.of(-1, 0, 0, 1, 1, 2, 2, -1),
  netNames: ['n0', 'n1', 'n2'],
}

test('a module has the area and the least slack of what is under it, and a search reaches any depth', () => {
  expect(instancesUnder(design, '')).toEqual([
    { name: 'u', gates: 2, area: 4, slack: -2 },
    { name: 'r', cell: 'dff', gates: 1, area: 9, slack: -3 },
    { name: 'c', cell: 'inv', gates: 1, area: 2 },
  ])
  expect(instancesUnder(design, 'u/').map(({ name }) => name)).toEqual(['b', 'a'])
  expect(instancesUnder(design, '', 'A').map(({ name }) => name)).toEqual(['u/a'])
})

test("a module's cone lies around its worst gate, and stops at a register and at an open pin", () => {
  expect(
    coneAround(new DesignIndex('top', { gates: design }), 'u', 5).gates.map(({ name, column }) => [name, column]),
  ).toEqual([
    ['u/b', 0],
    ['u/a', -1],
    ['r', 1],
  ])
})
