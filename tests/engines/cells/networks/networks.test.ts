import { describe, expect, it } from 'vitest'
import { identifyKernels } from '../../../../src-main/engines/cells/networks/kernels.ts'
import { staticGate } from '../../../../src-main/engines/cells/networks/static-gate.ts'
import { TruthSpace } from '../../../../src-main/engines/cells/networks/switch-function.ts'
import { synthesizeNetwork } from '../../../../src-main/engines/cells/networks/synthesize-network.ts'
import { readExpression } from '../../../../src-main/formats/expression/read-expression.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'
import { evaluate, pinsOf } from '../../../../src-main/model/logic/logic-function.ts'
import { unobserved } from '../../../../src-main/model/run-context.ts'
import { loadSatSolver } from '../../../../src-main/solvers/sat.ts'
import { conducts, permutationClasses, truthOf } from './conduction.ts'

const technology = builtInTechnology('sky130')
const gateFor = (text, { drive, ...options } = {}) =>
  staticGate(
    { ...readExpression(text, 'gate'), drive },
    technology,
    { maxStack: Infinity, effort: 'normal', ...options },
    unobserved,
  )
/** `ab cD` is a·b + c·!d. */
const sum = (cubes) =>
  cubes
    .split(' ')
    .map((cube) => [...cube].map((letter) => (letter < 'a' ? `!${letter.toLowerCase()}` : letter)).join('*'))
    .join(' + ')

function* rows(logic) {
  const pins = pinsOf(logic)
  for (let row = 0; row < 2 ** pins.length; row++) yield new Map(pins.map((pin, at) => [pin, ((row >> at) & 1) === 1]))
}

/** Settles a static gate's nets; a net that both or neither supply reaches stays unknown. */
function simulate({ transistors }, inputs) {
  const levels = new Map(inputs)
  const switches = transistors.map((fet) => ({ ...fet, from: fet.source, to: fet.drain }))
  for (let round = 0; round < 3; round++)
    for (const net of new Set(['Y', ...transistors.map(({ gate }) => gate)])) {
      const reaches = (polarity, rail) =>
        conducts(switches, (fet) => fet.polarity === polarity && levels.get(fet.gate) === (polarity === 'n'), net, rail)
      if (!inputs.has(net) && reaches('p', 'VPWR') !== reaches('n', 'VGND')) levels.set(net, reaches('p', 'VPWR'))
    }
  return levels.get('Y')
}

describe('switch networks', () => {
  it.each([
    [1, 'ab ac ad bcd', 5],
    [3, 'ab ace de bcd', 5],
    [8, 'AD ABc BCD', 5],
    [
      14,
      'ai ck bdi bmk agj bej chj cmdi begi chgi admk aghk behk bdgj adej cmej bmhj chedi cmegi bmhgi agemk bdghk adehk cmdgj admhj',
      11,
    ],
  ])("equation (%i) gets the paper's count", async (_, cubes, count) => {
    const { switches, optimal } = await gateFor(sum(cubes))
    expect([switches.length, optimal]).toEqual([count, true])
    const { logic } = readExpression(sum(cubes), 'gate')
    for (const row of rows(logic)) {
      const isClosed = ({ literal }) => row.get(literal.replace('!', '')) !== literal.startsWith('!')
      expect(conducts(switches, isClosed, 's', 't')).toBe(evaluate(logic, (pin) => row.get(pin)))
    }
  })

  it('finds the bridge, the series-parallel and the redundant-cube kernels of examples 1, 3 and 5', () => {
    const cube = (text) =>
      [...text].reduce(
        (mask, letter) => mask | (1 << (2 * (letter.toLowerCase().charCodeAt(0) - 97) + Number(letter < 'a'))),
        0,
      )
    const sizes = (cubes) => identifyKernels(cubes.split(' ').map(cube), () => true).map((network) => network.length)
    expect([sizes('ab ace de bcd'), sizes('ac bc bd ad'), sizes('AD ABc BCD')]).toEqual([[5], [4], [5]])
  })

  it('pays one switch to bound the stack of equation (13), and refuses a lower bound', async () => {
    const [free, bounded] = [await gateFor(sum('ABd ACd BCD')), await gateFor(sum('ABd ACd BCD'), { maxStack: 3 })]
    expect([bounded.stack, bounded.switches.length <= free.switches.length + 1]).toEqual([3, true])
    await expect(gateFor(sum('ABd ACd BCD'), { maxStack: 2 })).rejects.toThrow(/the least is 3/)
  })

  it('implements all 3,982 classes of four-input functions, sneak paths counted', async () => {
    const [space, newSolver, classes] = [new TruthSpace(4), await loadSatSolver(), permutationClasses()]
    const wrong = classes.filter((table) => {
      const { network, factoredSize } = synthesizeNetwork(
        space,
        BigInt(table),
        { maxStack: Infinity, effort: 'quick' },
        newSolver,
        unobserved,
      )
      return truthOf(network) !== table || network.length > factoredSize
    })
    expect([classes.length, wrong]).toEqual([3982, []])
  })
})

describe('static gates', () => {
  it.each([
    ['!(a*b + c)', 6],
    ['a*b + !c', 10],
    ['a*b*c', 8],
    ['a ^ b', 12],
    ['0xE8', 12],
    ['0b0001', 4],
  ])('%s drives its function from both planes with %i transistors', async (text, count) => {
    const { cell } = await gateFor(text)
    const { logic } = readExpression(text, 'gate')
    expect(cell.transistors).toHaveLength(count)
    for (const row of rows(logic)) expect(simulate(cell, row)).toBe(evaluate(logic, (pin) => row.get(pin)))
  })

  it('gives each transistor one finger of unit size, unless a drive is asked for', async () => {
    const { cell } = await gateFor('!(a*b + c*d + e*f)')
    expect(cell.transistors.map(({ width }) => width).sort()).toEqual([...Array(6).fill(420), ...Array(6).fill(650)])
  })

  it('for a drive, makes each transistor as wide as its stack is high', async () => {
    const { cell } = await gateFor('!(a*b + c)', { drive: 1 })
    expect(cell.transistors.map(({ polarity, gate, width }) => `${polarity}${gate} ${width}`).sort()).toEqual([
      'na 840',
      'nb 840',
      'nc 420',
      'pa 1300',
      'pb 1300',
      'pc 1300',
    ])
  })

  it.each([
    ['a + !a', /always 1/],
    ['a * (b', /"\)" is missing/],
    ['a - b', /neither a name nor an operator/],
    ['0x123', /has 12/],
    ['a * A', /named a/],
  ])('refuses %s', async (text, message) => {
    await expect(async () => gateFor(text)).rejects.toThrow(message)
  })
})
