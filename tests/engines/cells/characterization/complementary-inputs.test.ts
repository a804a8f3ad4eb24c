import { expect, test } from 'vitest'
import { recognizeCell } from '../../../../src-main/engines/cells/characterization/recognition/recognize-cell.ts'
import { readCells } from '../../../../src-main/formats/spice/read-cells.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'
import { evaluate, formatFunction, pinsOf } from '../../../../src-main/model/logic/logic-function.ts'
import { prepare } from './flow.ts'

const sky130 = builtInTechnology('sky130')
const n = (drain, gate, source = 'VSS') => `${drain} ${gate} ${source} VSS nfet_01v8 w=0.5u l=0.15u`
const p = (drain, gate, source = 'VDD') => `${drain} ${gate} ${source} VDD pfet_01v8_hvt w=1u l=0.15u`
const inverter = (a, y) => [n(y, a), p(y, a)]
const gated = (a, y, on, off) => [n(y, on, `${a}${y}n`), n(`${a}${y}n`, a), p(y, off, `${a}${y}p`), p(`${a}${y}p`, a)]
function cellOf(ports, ...devices) {
  const lines = devices.flat().map((line, at) => `M${at} ${line}\n`)
  return readCells([{ path: 'a', text: `.subckt c ${ports} VDD VSS\n${lines.join('')}.ends` }], sky130).cells[0]
}

const threeState = cellOf('D OFF ON Y', gated('D', 'Y', 'ON', 'OFF'))
const multiplexer = cellOf('A B S T Y', gated('A', 'Y', 'S', 'T'), gated('B', 'Y', 'T', 'S'))
const latch = cellOf('D G GB Q', gated('D', 'm', 'G', 'GB'), inverter('m', 'Q'), gated('Q', 'm', 'GB', 'G'))

test('two enables make a three-state inverter', () => {
  const { kind, opposites, outputs } = recognizeCell(threeState).behaviour
  expect([kind, opposites]).toEqual(['three-state', [['ON', 'OFF']]])
  expect([outputs[0].function, outputs[0].threeState].map((logic) => formatFunction(logic))).toEqual([
    '!D',
    '!ON & OFF',
  ])
})

test('two multiplexers in a row have two pairs', () => {
  const stages = [
    gated('A', 'm', 'S', 'T'),
    gated('B', 'm', 'T', 'S'),
    gated('m', 'Y', 'U', 'V'),
    gated('C', 'Y', 'V', 'U'),
  ]
  const { opposites, outputs } = recognizeCell(cellOf('A B C S T U V Y', ...stages)).behaviour
  expect(opposites.map(String)).toEqual(['S,T', 'U,V'])
  for (let row = 0; row < 32; row++) {
    const [A, B, C, S, U] = [0, 1, 2, 3, 4].map((bit) => !!((row >> bit) & 1))
    expect(evaluate(outputs[0].function, (pin) => ({ A, B, C, S, T: !S, U, V: !U })[pin])).toBe(U ? (S ? A : B) : !C)
  }
})

test('a gate that lacks a transistor is still refused', () => {
  const broken = cellOf('A B C Y', n('Y', 'A', 'u'), n('u', 'B', 'v'), n('v', 'C'), p('Y', 'A'), p('Y', 'B'))
  expect(() => recognizeCell(broken)).toThrow('floats')
})

test(
  'both pins of a pair get arcs and checks, and no condition names the pair itself',
  { timeout: 120_000 },
  async () => {
    const { characterize } = await prepare(sky130, { spotChecks: 1 })
    const arcsOf = async (cell) => (await characterize(cell)).cell.pins.flatMap(({ timing }) => timing)
    const names = (arcs) => arcs.map(({ relatedPin, type }) => `${relatedPin} ${type}`)
    expect(names(await arcsOf(threeState))).toEqual(
      expect.arrayContaining(['ON three_state_enable', 'OFF three_state_enable']),
    )
    expect(names(await arcsOf(latch))).toEqual(
      expect.arrayContaining(['G setup_falling', 'GB setup_rising', 'GB falling_edge']),
    )
    const selects = (await arcsOf(multiplexer)).filter(({ relatedPin }) => 'ST'.includes(relatedPin))
    expect(new Set(selects.flatMap(({ when }) => pinsOf(when)))).toEqual(new Set(['A', 'B']))
  },
)
