import { describe, expect, it } from 'vitest'
import { layOutMatrix } from '../../../../src-main/engines/cells/gate-matrix/gate-matrix.ts'
import { placeNets } from '../../../../src-main/engines/cells/gate-matrix/place-nets.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'
import { unobserved } from '../../../../src-main/model/run-context.ts'
import { randomMos, randomSides } from './random-mos.ts'

describe('column folding', () => {
  const structure = (links) => ({
    nets: ['a', 'b', 'c', 'd'],
    paths: links.map((ends) => ({ ends, transistors: [], controls: [], gates: ends })),
  })
  const place = (links, columns) => placeNets(structure(links), columns, { pitch: () => 1, maxBand: 100 })

  it('refuses a folding whose gates wait for each other, as in section 6.1 of the paper', () => {
    const links = [
      [0, 1],
      [0, 3],
      [1, 2],
    ]
    expect(
      place(links, [
        [0, 2],
        [1, 3],
      ]),
    ).toBeUndefined()
    expect(
      place(links, [
        [0, 2],
        [3, 1],
      ]).slabs,
    ).toHaveLength(3)
  })
})

describe.each(['sky130', 'gf180mcu'])('a gate matrix on %s', (name) => {
  const technology = builtInTechnology(name)

  it('is drawn clean for random circuits, with pins on the sides asked for', () => {
    for (let seed = 1; seed <= Number(process.env.SEEDS ?? 20); seed++) {
      const cell = randomMos(seed, technology)
      const pins = randomSides(cell, seed)
      const { macro, circuit } = layOutMatrix(
        cell,
        technology,
        { pins, aspect: [0.3, 1, 3][seed % 3], effort: 'quick', seed },
        unobserved,
      ).cell
      const widths = ({ transistors }) => transistors.map(({ width }) => width).sort()
      expect(widths(circuit)).toEqual(widths(cell))
      for (const [port, side] of Object.entries(pins)) {
        const [[[x0, y0, x1, y1]]] = Object.values(macro.pins.find((pin) => pin.name === port).shapes)
        expect({ left: x0, bottom: y0, right: macro.width - x1, top: macro.height - y1 }[side]).toBe(0)
      }
    }
  })

  it('names what it cannot draw', () => {
    const cell = randomMos(1, technology)
    cell.transistors[0].length = 20
    cell.resistors.push({ name: 'R7', nets: ['VDD', 'VSS'], value: 1 })
    expect(() => layOutMatrix(cell, technology, { pins: {}, effort: 'quick', seed: 1 }, unobserved)).toThrow(
      /M0 has a length under .*R7 is a resistor/,
    )
  })
})
