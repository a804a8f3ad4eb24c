import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { readCells } from '../../src-main/formats/spice/read-cells.ts'
import { builtInTechnology } from '../../src-main/formats/technology/built-in.ts'
import { asInstanceOf } from '../../src-main/model/cells/cell-instance.ts'
import { stageCircuit } from '../../src-main/model/cells/circuit-stages.ts'
import { DesignIndex } from '../../src-main/model/design/design-index.ts'
import { moduleSheet } from '../../src-main/model/design/design-sheets.ts'

function design(file, name, more = {}) {
  const text = readFileSync(new URL(`../../resources/examples/${file}`, import.meta.url), 'utf8')
  const [cell] = readCells([{ path: file, text }], builtInTechnology('sky130'), { select: [name] }).cells
  return new DesignIndex(name, stageCircuit({ ...cell, slacks: [], failing: [], ...more }))
}

test('a domino gate is its dynamic stage and its inverter, and a failing node marks all above it', () => {
  const domino = design('domino.spice', 'top', {
    slacks: [
      ['Xor/dyn', -1],
      ['all', 2],
    ],
    failing: ['Xand/dyn'],
  })
  const rows = (path) =>
    domino.children(path, 10).rows.map(({ name, count, slack, isFailing }) => [name, count, slack, isFailing])
  expect(rows('')).toEqual([
    ['Xor', 7, -1, false],
    ['Xand', 14, 2, true],
  ])
  expect(rows('Xand')).toEqual([
    ['Xout', 2, 2, false],
    ['[dyn]', 12, undefined, true],
  ])
  expect(domino.netEnds('Xand/n2').drivers).toEqual(['Xand/[dyn]'])
  const { pins } = moduleSheet(domino, '', []).find(({ name }) => name === 'Xor')
  expect(pins.map(({ net, isOutput }) => [net, isOutput])).toEqual([
    ['all', false],
    ['clk', false],
    ['e', false],
    ['y', true],
  ])
})

test('a static stage has the symbol of its function', () => {
  const shapes = (name) =>
    moduleSheet(design('cells.spice', name), '', []).flatMap(({ shape }) =>
      shape ? `${shape.body} ${shape.inverts}` : [],
    )
  expect(shapes('and2_1').sort()).toEqual(['and true', 'buffer true'])
  expect(shapes('a21oi_1')).toEqual(['or true'])
  expect(shapes('einvp_1')).toEqual(['buffer true'])
})

test('an instance is recognised as its own cell, with the nets on its pins, and as no other', () => {
  const text = readFileSync(new URL('../../resources/examples/domino.spice', import.meta.url), 'utf8')
  const { cells } = readCells([{ path: '', text }], builtInTechnology('sky130'))
  const [top, and4, or2] = ['top', 'and4', 'or2'].map((wanted) => cells.find(({ name }) => name === wanted))
  const under = top.transistors.filter(({ name }) => name.startsWith('Xor/'))
  expect(asInstanceOf(or2, 'Xor', under).pins).toContainEqual({ name: 'a', net: 'all' })
  expect(asInstanceOf(and4, 'Xor', under)).toBeUndefined()
  expect(asInstanceOf(or2, 'Xor', under.with(2, { ...under[2], source: 'vss' }))).toBeUndefined()
})
