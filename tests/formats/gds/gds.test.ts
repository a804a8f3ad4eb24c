import { expect, test } from 'vitest'
import { checkDrc } from '../../../src-main/engines/cells/verification/drc.ts'
import { readGds } from '../../../src-main/formats/gds/read-gds.ts'
import { writeGds } from '../../../src-main/formats/gds/write-gds.ts'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'
import { InputError } from '../../../src-main/model/diagnostics.ts'
import { Random } from '../../../src-main/model/random.ts'
import { union } from '../../../src-main/model/region.ts'
import { inverterLayout } from '../../fixtures/drawn-inverter.ts'
import { gdsStream as stream, met1, tile } from './stream.ts'

const technology = builtInTechnology('sky130')
const read = (bytes) => readGds(bytes, technology, 'test.gds')

const shapesOf = (structures, unit) => union(read(stream(structures, unit)).layouts[0].shapes.met1)

test('random regions, holes included, come back the same, and equal regions give equal bytes', () => {
  const random = new Random(3)
  for (let trial = 0; trial < 100; trial++) {
    const rects = Array.from({ length: 25 }, () => {
      const [x, y] = [random.below(20) - 10, random.below(20) - 10]
      return [x, y, x + 1 + random.below(6), y + 1 + random.below(6)]
    })
    const layout = { name: 'a', shapes: { met1: rects, 'li1.pin': [rects[0]] }, labels: inverterLayout().labels }
    const bytes = writeGds('library', [layout], technology)
    const [back] = read(bytes).layouts
    expect({ ...back, shapes: { ...back.shapes, met1: union(back.shapes.met1) } }).toEqual({
      ...layout,
      shapes: { ...layout.shapes, met1: union(rects) },
    })
    expect(writeGds('library', [back], technology)).toEqual(bytes)
  }
})

test('paths, references, arrays and other units are flattened', () => {
  const path = { path: [], ...met1, width: [20], points: [0, 0, 100, 0, 100, 50] }
  expect(shapesOf({ top: [path] })).toEqual([
    [0, -10, 90, 10],
    [90, -10, 110, 50],
  ])
  expect(shapesOf({ top: [{ ...path, pathType: [2] }] })).toEqual([
    [-10, -10, 90, 10],
    [90, -10, 110, 60],
  ])
  const placed = { reference: [], referenceName: 'tile', transform: [0x8000], angle: [90], points: [100, 200] }
  expect(shapesOf({ top: [placed], tile: [tile] })).toEqual([[100, 200, 110, 230]])
  const array = { array: [], referenceName: 'tile', columnsRows: [2, 3], points: [0, 0, 100, 0, 0, 30] }
  expect(shapesOf({ top: [array], tile: [tile] }, 5e-9)).toEqual([
    [0, 0, 150, 150],
    [250, 0, 400, 150],
  ])
})

test('a path may have its own extensions, and a box is a shape', () => {
  const path = { path: [], ...met1, pathType: [4], width: [-20], beginExtension: [5], endExtension: [-10] }
  expect(shapesOf({ top: [{ ...path, points: [0, 0, 0, 0, 100, 0] }] })).toEqual([[-5, -10, 90, 10]])
  expect(shapesOf({ top: [{ box: [], layer: [68], boxType: [20], points: tile.points }] })).toEqual([[0, 0, 30, 10]])
})

test('the steps of a turned array are as written, and magnifications multiply', () => {
  const array = { array: [], referenceName: 'tile', transform: [0], angle: [90], columnsRows: [2, 1] }
  expect(shapesOf({ top: [{ ...array, points: [0, 0, 0, 100, -20, 0] }], tile: [tile] })).toEqual([
    [-10, 0, 0, 30],
    [-10, 50, 0, 80],
  ])
  const twice = (name) => [{ reference: [], referenceName: name, transform: [0], magnification: [2], points: [10, 0] }]
  expect(shapesOf({ top: twice('middle'), middle: twice('tile'), tile: [tile] })).toEqual([[30, 0, 150, 40]])
})

test.each([0.1, 0.25, 0.5, 5, 10])('a database unit of %s nm gives the same shape, also with tape padding', (unit) => {
  const bytes = stream({ top: [{ ...tile, points: tile.points.map((length) => length / unit) }] }, unit * 1e-9)
  const [{ shapes, flaws }] = read(Buffer.concat([bytes, Buffer.alloc(2048)])).layouts
  expect([shapes.met1, flaws]).toEqual([[[0, 0, 30, 10]], undefined])
})

test('OASIS is named', () => expect(() => read(Buffer.from('%SEMI-OASIS\r\n'))).toThrow('It is OASIS'))

test('slanted and off-unit shapes become violations, and unknown layers warnings', () => {
  const kinds = (bytes) => checkDrc(read(bytes).layouts[0], technology).map(({ kind }) => kind)
  expect(kinds(stream({ top: [{ ...tile, points: [0, 0, 2000, 0, 0, 2000, 0, 0] }] }))).toEqual(['angle'])
  expect(kinds(stream({ top: [{ ...tile, points: [0, 0, 10001, 0, 10001, 10000, 0, 10000, 0, 0] }] }, 1e-10))).toEqual([
    'grid',
  ])
  expect(read(stream({ top: [{ ...tile, layer: [999] }] })).warnings[0].message).toContain('999/20')
})

test('broken hierarchies are refused', () => {
  const placing = (name) => [{ reference: [], referenceName: name, points: [0, 0] }]
  expect(() => read(stream({ a: placing('b') }))).toThrow('gds.missing-structure')
  expect(() => read(stream({ a: placing('b'), b: placing('a') }))).toThrow('gds.recursive')
  const array = { array: [], referenceName: 'tile', columnsRows: [30000, 30000], points: [0, 0, 1, 0, 0, 1] }
  expect(() => read(stream({ a: [array], tile: [tile] }))).toThrow('gds.too-large')
})

test('a truncated file is an input error, and damage is never any other exception', () => {
  const bytes = writeGds('library', [inverterLayout()], technology)
  for (let length = 0; length < bytes.length; length += 7)
    expect(() => read(bytes.subarray(0, length))).toThrow(InputError)
  const random = new Random(4)
  for (let trial = 0; trial < 500; trial++) {
    try {
      read(bytes.with(random.below(bytes.length), random.below(256)))
    } catch (error) {
      expect(error).toBeInstanceOf(InputError)
    }
  }
})
