import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readCells } from '../../src-main/formats/spice/read-cells.ts'
import { builtInTechnology } from '../../src-main/formats/technology/built-in.ts'
import { drawingSvg } from '../../src-renderer/canvas/drawing-look.ts'
import { asChain, drawGates } from '../../src-renderer/canvas/gate-drawing.ts'
import { failingColors, formatSlack, meetingColors, slackColor } from '../../src-renderer/canvas/slack-colors.ts'
import { drawTransistors } from '../../src-renderer/canvas/transistor-drawing.ts'
import { example } from '../hosts/command-line.ts'

const near = 1e-6
const boxesOf = ({ segments }) =>
  Array.from({ length: segments.length / 4 }, (_, at) => {
    const [x0, y0, x1, y1] = segments.slice(4 * at, 4 * at + 4)
    expect(Math.min(Math.abs(x1 - x0), Math.abs(y1 - y0))).toBeLessThan(near)
    return [Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)]
  })
const touch = (a, b) => a[0] <= b[2] + near && b[0] <= a[2] + near && a[1] <= b[3] + near && b[1] <= a[3] + near
const crosses = (flat, upright) =>
  flat[0] < upright[0] - near &&
  upright[2] < flat[2] - near &&
  upright[1] < flat[1] - near &&
  flat[3] < upright[3] - near

/** As a reader would follow the lines: two nets may only cross, and no wire may run through a symbol. */
function misleadingLines(drawing) {
  const nets = [...drawing.nets.values()].map((net) => ({ name: net.name, boxes: boxesOf(net) }))
  const shorts = nets.flatMap((one, at) =>
    nets
      .slice(at + 1)
      .filter((other) =>
        one.boxes.some((a) => other.boxes.some((b) => touch(a, b) && !crosses(a, b) && !crosses(b, a))),
      )
      .map((other) => `${one.name} joins ${other.name}`),
  )
  const bodies = drawing.parts
    .filter(({ isFrame }) => !isFrame)
    .map(({ id, box: [x0, y0, x1, y1] }) => ({ id, box: [x0 + 10, y0 + 4, x1 - 5, y1 - 4] }))
  return [
    ...shorts,
    ...nets.flatMap(({ name, boxes }) =>
      bodies.filter(({ box }) => boxes.some((own) => touch(own, box))).map(({ id }) => `${name} runs through ${id}`),
    ),
  ]
}

function pieces(net) {
  let groups = []
  for (const box of boxesOf(net)) {
    const joined = groups.filter((group) => group.some((other) => touch(box, other)))
    groups = [...groups.filter((group) => !joined.includes(group)), [box, ...joined.flat()]]
  }
  return groups
}

/** Gate k drives the net nk, and reads any nets at all, so there are loops. */
const netlists = fc
  .array(fc.array(fc.nat(29), { minLength: 1, maxLength: 4 }), { minLength: 1, maxLength: 30, size: 'max' })
  .map((gates) =>
    gates.map((inputs, at) => ({
      path: `g${at}`,
      name: `g${at}`,
      type: 'gate',
      of: 'cell',
      shape: at % 3 ? { body: 'and', groups: inputs.map((_, pin) => [pin]), negated: [], inverts: true } : undefined,
      pins: [
        ...inputs.map((net, pin) => ({ name: `A${pin}`, net: `n${at % 5 ? net % (at || 1) : net}`, isOutput: false })),
        { name: 'Y', net: `n${at}`, isOutput: true },
      ],
    })),
  )

test('in a gate schematic, each net is one wire or is named at every pin, and no line misleads', () => {
  let wired = 0
  fc.assert(
    fc.property(netlists, (parts) => {
      const drawing = drawGates(parts)
      expect(misleadingLines(drawing)).toEqual([])
      for (const net of drawing.nets.values()) {
        const pins = parts.flatMap((part) => part.pins).filter((pin) => pin.net === net.name).length
        const names = drawing.labels.filter((label) => label.net === net.name).length
        if (pieces(net).length > 1) expect(names).toBe(pins)
        else wired += pins > 1
      }
      const boxes = drawing.parts.map(({ box }) => box)
      expect(boxes.filter((box, at) => boxes.slice(0, at).some((other) => touch(box, other)))).toEqual([])
    }),
    { seed: 1, numRuns: 60 },
  )
  expect(wired).toBeGreaterThan(300)
})

test('the wires of an expanded block run on through its frame', () => {
  const pin = (net, isOutput = false) => ({ name: net, net, isOutput })
  const part = (type, name, ...pins) => ({ path: name, name, type, of: '', pins })
  const inner = [
    part('input', 'p', pin('a', true)),
    part('input', 'q', pin('b', true)),
    part('gate', 'first', pin('a'), pin('m', true)),
    part('gate', 'second', pin('m'), pin('b'), pin('y', true)),
    part('output', 'r', pin('y')),
  ]
  const block = { ...part('block', 'u', pin('a'), pin('b'), pin('y', true)), inner }
  const drawing = drawGates([
    part('input', 'a', pin('a', true)),
    part('input', 'b', pin('b', true)),
    block,
    part('output', 'y', pin('y')),
  ])
  expect(misleadingLines(drawing)).toEqual([])
  expect([...drawing.nets.values()].map((net) => pieces(net).length)).toEqual([1, 1, 1, 1])
  const [frame, first] = ['u', 'first'].map((name) => drawing.parts.find(({ id }) => id === name).box)
  expect([first[0] > frame[0], first[1] > frame[1], first[2] < frame[2], first[3] < frame[3]]).toEqual([
    true,
    true,
    true,
    true,
  ])
})

const { cells } = readCells([{ path: example, text: readFileSync(example, 'utf8') }], builtInTechnology('sky130'))

test.each([0.6, 3])(
  'every example cell has all its transistors, and no line that misleads, in a room of aspect %d',
  (aspect) => {
    for (const cell of cells) {
      const drawing = drawTransistors(cell, '', aspect)
      expect(misleadingLines(drawing), cell.name).toEqual([])
      expect(drawing.parts.flatMap(({ aliases }) => aliases).sort()).toEqual(
        cell.transistors.map(({ name }) => name).sort(),
      )
    }
  },
)

test('any tangle of transistors is drawn with each channel net in one piece, and no line that misleads', () => {
  const ports = [
    { name: 'n0', role: 'ground' },
    { name: 'n1', role: 'power' },
  ]
  const ends = fc.uniqueArray(fc.nat(7), { minLength: 2, maxLength: 2 })
  const tangles = fc.array(fc.tuple(ends, fc.constantFrom('n', 'p')), { minLength: 1, maxLength: 16, size: 'max' })
  fc.assert(
    fc.property(tangles, (devices) => {
      const transistors = devices.map(([[drain, source], polarity], at) => ({
        name: `M${at}`,
        polarity,
        gate: `g${at}`,
        drain: `n${drain}`,
        source: `n${source}`,
        width: 1000,
        length: 150,
      }))
      const drawing = drawTransistors({ transistors, ports }, '', 2)
      expect(misleadingLines(drawing)).toEqual([])
      for (const net of drawing.nets.values()) if (/^n[2-7]/.test(net.name)) expect(pieces(net)).toHaveLength(1)
    }),
    { seed: 1, numRuns: 60 },
  )
})

test('a static gate has its pull-up over its pull-down', () => {
  for (const cell of cells.filter(({ name }) => /^(nand|nor|a\d+oi|o\d+ai)/.test(name))) {
    const heights = (key) =>
      drawTransistors(cell, '', 1)
        .parts.filter(({ symbol }) => symbol.key === key)
        .map(({ y }) => y)
    expect(Math.max(...heights('p')), cell.name).toBeLessThan(Math.min(...heights('n')))
  }
})

test('a name in an exported schematic stays text', () => {
  const name = '<img onerror="x">'
  const drawing = drawGates([{ path: name, name, type: 'gate', of: name, pins: [{ name, net: name, isOutput: true }] }])
  expect(drawingSvg(drawing, { palette: {}, range: { least: 0, most: 0 } })).not.toContain('<img')
})

/** Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB. */
const colorBlindness = {
  protanopia: [
    [0.152286, 1.052583, -0.204868],
    [0.114503, 0.786281, 0.099216],
    [-0.003882, -0.048116, 1.051998],
  ],
  deuteranopia: [
    [0.367322, 0.860646, -0.227968],
    [0.280085, 0.672501, 0.047413],
    [-0.01182, 0.04294, 0.968881],
  ],
  tritanopia: [
    [1.255528, -0.076749, -0.178779],
    [-0.078411, 0.930809, 0.147602],
    [0.004733, 0.691367, 0.3039],
  ],
}

test.each(Object.entries(colorBlindness))('with %s, every colour of slack is far from every other', (_name, matrix) => {
  const seen = [...failingColors, ...meetingColors].map((color) => {
    const linear = [1, 3, 5].map((at) => (parseInt(color.slice(at, at + 2), 16) / 255) ** 2.2)
    return matrix.map(
      (row) =>
        255 *
        Math.max(
          0,
          Math.min(
            1,
            row.reduce((sum, weight, at) => sum + weight * linear[at], 0),
          ),
        ) **
          (1 / 2.2),
    )
  })
  seen.forEach((one, at) =>
    seen.slice(0, at).forEach((other, before) => {
      const differsInSign = before < failingColors.length && at >= failingColors.length
      expect(Math.hypot(...one.map((channel, index) => channel - other[index]))).toBeGreaterThan(
        differsInSign ? 90 : 45,
      )
    }),
  )
})

test('the smallest failure is never shown as met', () => {
  expect(failingColors).toContain(slackColor(-1e-9, { least: -1, most: 1 }))
  expect(meetingColors).toContain(slackColor(0, { least: -1, most: 1 }))
  expect(formatSlack(-1e-9)).toBe('−0.001')
})

test('a path that enters one cell twice is drawn from left to right', () => {
  const part = (path, inputs, outputs) => ({
    path,
    name: path,
    type: 'gate',
    of: 'cell',
    pins: [...inputs, ...outputs].map((net) => ({ name: net, net, isOutput: outputs.includes(net) })),
  })
  const pair = part('pair', ['a', 'c'], ['b', 'd'])
  const visits = [pair, part('middle', ['d', 'b'], ['c']), pair, part('last', ['b', 'd'], ['e'])]
  const lefts = drawGates(asChain(visits, ['a', 'b', 'c', 'd', 'e'])).parts.map(({ x }) => x)
  expect(lefts.slice(1).map((x, at) => x > lefts[at])).toEqual([true, true, true])
})
