import { describe, expect, it } from 'vitest'
import { domino, dominoConstraints, inverter, keeper, n, nand, p, series, subcircuit, time } from './circuits.ts'

const words = Array.from({ length: 20 }, (_, at) => `w${at}`)
const and3 = (extra = [], options = {}) =>
  subcircuit('clk a b c', 'y', [domino('d', 'clk', [['a', 'b', 'c']], 'y', options), extra])

describe('dynamic nodes are found, and pass', () => {
  it.each([
    [
      'footed, with an inner precharge',
      'a b c',
      'y',
      [domino('d', 'clk', [['a', 'b', 'c']], 'y', { kept: true }), p('d_a1', 'clk')],
      { d: 'footed', d_a1: 'internal' },
    ],
    [
      'footless',
      'a b',
      'y',
      [domino('d', 'clk', [['a']], 'x'), domino('e', 'clk', [['x', 'b']], 'y', { footed: false })],
      { d: 'footed', e: 'footless' },
    ],
    [
      'with a stacked keeper',
      'a',
      'y',
      [domino('d', 'clk', [['a']], 'y'), p('k', 'vss', 'vdd', 0.5), p('d', 'y', 'k', 0.5)],
      { d: 'footed' },
    ],
    [
      'dual-rail',
      'a an',
      'y yn',
      [
        domino('d', 'clk', [['a']], 'y'),
        p('e', 'clk'),
        n('e', 'an', 'd_foot'),
        inverter('e', 'yn'),
        keeper('d', 'e'),
        keeper('e', 'd'),
      ],
      { d: 'footed', e: 'footed' },
    ],
    [
      'with several outputs',
      'a b',
      'y z',
      [domino('d', 'clk', [['a']], 'y'), p('e', 'clk'), n('e', 'b', 'd'), inverter('e', 'z')],
      { d: 'footed', e: 'footed' },
    ],
    [
      'a bit line',
      words.join(' '),
      'y',
      [
        domino(
          'bit',
          'clk',
          words.map((word) => [word]),
          'y',
          { footed: false, kept: true },
        ),
      ],
      { bit: 'footless' },
    ],
  ])('%s', async (_, inputs, outputs, lines, kinds) => {
    const { dynamicNodes, failed, problems, report } = await time(
      subcircuit(`clk ${inputs}`, outputs, lines),
      dominoConstraints(inputs),
    )
    expect(Object.fromEntries(dynamicNodes.map(({ net, kind }) => [net, kind]))).toEqual(kinds)
    expect([failed, problems, report.worstSlack > 0]).toEqual([[], [], true])
  })

  it('behind a clock gate, whose enable must be steady', async () => {
    const text = subcircuit('clk en a', 'y', [
      nand(['clk', 'en'], 'low'),
      inverter('low', 'gated'),
      domino('d', 'gated', [['a']], 'y'),
    ])
    const run = (edge) =>
      time(text, `${dominoConstraints('a', { fall: 0.3 })}set_input_delay -clock clk ${edge} 0.2 [get_ports en]`)
    expect(await run('-clock_fall')).toMatchObject({ dynamicNodes: [{ net: 'd' }], failed: [], problems: [] })
    expect((await run('')).failed).toEqual(['low monotonicity'])
  })

  it('in two phases, with a latch between them', async () => {
    const latch = [
      n('x', 'clk', 's'),
      p('x', 'late', 's'),
      inverter('s', 'sn'),
      series('s', ['late', 'sn'], 'vss'),
      p('t', 'sn'),
      p('s', 'clk', 't'),
      inverter('sn', 'q'),
    ]
    const text = subcircuit('clk a', 'y', [
      inverter('clk', 'late'),
      domino('d', 'clk', [['a']], 'x'),
      latch,
      domino('e', 'late', [['q']], 'y'),
    ])
    const { dynamicNodes, problems } = await time(text, dominoConstraints('a'))
    expect([dynamicNodes.map(({ net }) => net).sort(), problems]).toEqual([['d', 'e'], []])
  })

  it('on a pulse from a clock and its delayed complement', async () => {
    const chain = ['clk', 'c1', 'c2', 'c3'].flatMap((net, at, all) => (at ? inverter(all[at - 1], net) : []))
    const text = subcircuit('clk a', 'y', [
      chain,
      nand(['clk', 'c3'], 'low'),
      inverter('low', 'pulse'),
      domino('d', 'pulse', [['a']], 'y'),
      'Cd d vss 40f',
    ])
    expect((await time(text, dominoConstraints('a', { rise: 0 }))).failed).toContain('d evaluate width')
  })
})

describe('each fault is found', () => {
  it.each([
    ['evaluate setup', and3(), { rise: 0.98 }],
    ['precharge setup', and3(), { fall: 1.05 }],
    ['hold', and3(), { fall: -0.1 }],
    ['precharge width', and3([], { footed: false }), { fall: 0.95 }],
    ['evaluate width', and3(['Cd d vss 250f']), {}],
    ['charge sharing', and3(['C1 d_a1 vss 8f', 'C2 d_a2 vss 8f']), {}],
    ['coupling', and3(['Cc d a 12f']), {}],
    ['leakage', and3(Array.from({ length: 20 }, () => n('d', 'vss', 'vss'))), { period: 1e8 }],
    ['keeper contention', and3(Array.from({ length: 8 }, () => p('d', 'y'))), {}],
  ])('%s', async (kind, text, timing) => {
    const { checks, evidence } = await time(text, dominoConstraints('a b c', timing))
    const check = checks.find((own) => own.kind === kind)
    expect([check.margin < 0, typeof check.repair]).toEqual([true, 'string'])
    if (kind !== 'coupling') expect(evidence.find(({ file }) => file === check.deck).deck).toMatch(/^\.tran /m)
  })

  it('an input that can fall during evaluation', async () => {
    const sdc = 'create_clock -period 2 [get_ports clk]\nset_input_delay -clock clk 0.3 [get_ports {a b c}]'
    expect((await time(and3(), sdc)).failed).toContain('d monotonicity')
  })

  it('too long a chain of precharge in skewed logic', async () => {
    const chain = Array.from({ length: 12 }, (_, at) => inverter(`s${at}`, `s${at + 1}`))
    const text = subcircuit('clk a', 's12', [nand(['a', 'clk'], 's0'), chain])
    const run = (period) =>
      time(
        text,
        `create_clock -period ${period} [get_ports clk]\nset_input_delay -clock clk -clock_fall 0 [get_ports a]`,
      )
    expect([(await run(2)).failed, (await run(0.6)).failed.at(-1)]).toEqual([[], 's12 precharge depth'])
  })
})

describe('what cannot be timed is named', () => {
  it.each([
    [and3(), '', /no clock/],
    [and3(), 'create_clock -name other -period 2', /no clock reaches the dynamic node d/],
    [and3(), dominoConstraints('a b'), /c, an input of the dynamic node d, has no arrival/],
    [
      subcircuit('clk a b', 'y', [n('m', 'a', 'vss'), n('m', 'clk', 'u'), n('u', 'b', 'vss'), inverter('m', 'y')]),
      dominoConstraints('a b'),
      /the structure at .*m.* is not understood/,
    ],
  ])('%#', async (text, sdc, message) => expect((await time(text, sdc)).problems.join('\n')).toMatch(message))
})
