import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { stackCell } from '../../../../src-main/engines/cells/analog/stack-cell.ts'
import { readConstraints } from '../../../../src-main/formats/constraints/read-constraints.ts'
import { readCells } from '../../../../src-main/formats/spice/read-cells.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'
import { unobserved } from '../../../../src-main/model/run-context.ts'
import { randomMos } from '../gate-matrix/random-mos.ts'

const sky130 = builtInTechnology('sky130')
const ota = readFileSync(new URL('../../../../resources/examples/analog/ota.spice', import.meta.url), 'utf8')
const constraintsOf = (value, warn = () => {}) => readConstraints({ path: 'c.json', text: JSON.stringify(value) }, warn)
const run = (cell, constraints = {}, technology = sky130) =>
  stackCell(
    cell,
    technology,
    { constraints: constraintsOf(constraints), alternative: 0, effort: 'quick', seed: 1 },
    unobserved,
  )
const stack = (constraints, text = ota) => run(readCells([{ path: 'ota.spice', text }], sky130).cells[0], constraints)
const stacksOf = ({ report }) => report.rows.flatMap(({ alternatives }) => alternatives[0])

describe('analog stacks', () => {
  it('finds the pair and the mirror of an OTA, and gives each one centroid', () => {
    expect(stack().report.matched).toEqual([
      { kind: 'differential pair', devices: ['M1', 'M2'], centroidDistance: 0 },
      { kind: 'mirror', devices: ['M3', 'M4'], centroidDistance: 0 },
    ])
  })

  it('splits a mirror of ratio 2 to 3 into modules of one width, and says so', () => {
    const { report, warnings } = stack(
      {},
      ota.replace('w=5u l=1u m=4', 'w=4u l=1u').replace('w=5u l=1u m=4', 'w=6u l=1u'),
    )
    expect(report.rows.at(-1).moduleWidth).toBe(1)
    expect(warnings.map(({ code }) => code)).toEqual(['stack.fingers'])
  })

  it('keeps a heavy net off the ends of stacks, and to limits on length and direction', () => {
    const ends = (weights) => stacksOf(stack({ recognize: false, weights })).flatMap((own) => [own[0], own.at(-1)])
    expect(ends({ vss: 1, tail: 0.1 })).toEqual(expect.arrayContaining(['tail']))
    expect(ends({ vss: 0.1, tail: 1 })).not.toContain('tail')
    for (const own of stacksOf(stack({ maxStack: 4, sameDirection: ['m1'] }))) {
      expect(own.length).toBeLessThanOrEqual(9)
      own.forEach((item, at) => item === 'M1' && expect(own[at - 1]).toBe('tail'))
    }
  })

  it('adds two dummies to each stack', () => {
    const result = stack({ dummies: true })
    expect(result.layout.circuit.transistors).toHaveLength(28 + 2 * stacksOf(result).length)
  })

  it.each(['sky130', 'gf180mcu'])('draws random circuits clean on %s', (name) => {
    const technology = builtInTechnology(name)
    for (let seed = 1; seed <= Number(process.env.SEEDS ?? 15); seed++)
      expect(run(randomMos(seed, technology), {}, technology).layout.reason).toBeUndefined()
  })

  it.each([
    [{ matched: [['M1', 'M3']] }, /M1 and M3 are matched, but differ/],
    [{ symmetricDevices: [['M1', 'M5']] }, /M1 and M5 are symmetric, but differ/],
    [
      {
        symmetricNets: [
          ['inp', 'inn'],
          ['inp', 'out'],
        ],
      },
      /inp and out .* another partner/,
    ],
    [{ modules: { M1: 4, M2: 6 } }, /module counts of M1, M2/],
    [{ weights: { nowhere: 1 } }, /the net nowhere/],
    [{ weight: {} }, /weight/],
  ])('refuses %j', (constraints, message) => expect(() => stack(constraints)).toThrow(message))

  it('names a resistor and a FinFET, and still gives the partition', () => {
    const { layout, report } = stack(
      {},
      ota.replace('.ends', 'R1 out vdd 1k\n.ends').replace('w=3u l=1u', 'nfin=4 l=20n'),
    )
    expect(layout.reason).toMatch(/M5 has a FinFET size.*R1 is a resistor/)
    expect(report.rows).toHaveLength(3)
  })

  it("reads ALIGN's symmetry, and names what it leaves out", () => {
    const warnings = []
    const groups = [
      ['a', 'b'],
      ['c', 'd'],
      ['e', 'f'],
    ].map((instances, at) => ({ constraint: 'GroupBlocks', instances, instance_name: `g${at}` }))
    const read = constraintsOf(
      [...groups, { constraint: 'SymmetricBlocks', pairs: [['g0'], ['g1', 'g2'], ['tail']] }, { constraint: 'Order' }],
      (own) => warnings.push(own.message),
    )
    expect(read.symmetricDevices).toEqual([
      ['a', 'b'],
      ['c', 'e'],
      ['d', 'f'],
    ])
    expect(warnings).toEqual(['these constraints are not applied: Order'])
  })
})
