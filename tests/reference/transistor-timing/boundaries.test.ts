import { expect, it } from 'vitest'
import { domino, dominoConstraints, subcircuit, time } from '../../engines/transistor-timing/circuits.ts'
import { sampleOnly } from '../environment.ts'
import { runCopies } from './native.ts'

const gates = [
  { branches: [['a', 'b']] },
  {
    branches: [
      ['a', 'b', 'c'],
      ['e', 'f'],
    ],
    kept: true,
  },
  { branches: [['a'], ['b']], footed: false, kept: true },
  { branches: [['a', 'b', 'c', 'e']] },
]
const cases = gates
  .flatMap((gate) => [1, 10, 30].map((load) => ({ ...gate, load })))
  .filter((_, at) => !sampleOnly || at === 4)
const [start, middle, stop] = [0.15, 0.9, 1.7]

it.each(cases)(
  'no check passes a gate that fails in ngspice, and those of width and evaluation are near their boundaries: %j',
  async ({ branches, load, ...style }) => {
    const pins = branches.flat()
    const text = subcircuit(`clk ${pins.join(' ')}`, 'y', [
      domino('d', 'clk', branches, 'y', style),
      `Cd d vss ${load}f`,
      'Cy y vss 3f',
    ])
    const { checks } = await time(text, dominoConstraints(pins.join(' '), { rise: 0.3, fall: 0 }))
    const check = (kind) => checks.find((own) => own.kind === kind)
    const pin = check('evaluate setup').input
    const path = branches.find((branch) => branch.includes(pin))
    const data = (edges, others = [1]) =>
      Object.fromEntries(pins.map((own) => [own, own === pin ? edges : path.includes(own) ? others : [0]]))
    const discharged = { measure: (v) => `min ${v('d')}`, passes: (volts) => volts < 0.36 }
    const setup = 0.7 - check('evaluate setup').margin
    const hold = -check('hold').margin
    const footed = style.footed ?? true
    const sweeps = {
      'evaluate setup': {
        ...discharged,
        ours: setup,
        inputs: (t) => ({ clk: [0, start, middle + t], ...data([0, middle, middle + t + 0.1]) }),
      },
      'evaluate width': {
        ...discharged,
        ours: 1 - check('evaluate width').margin,
        inputs: (t) => ({ clk: [0, middle, middle + t], ...data(footed ? [1] : [0, middle, middle + t + hold]) }),
      },
      hold: {
        ...discharged,
        ours: hold,
        inputs: (t) => ({ clk: [0, start, middle + setup], ...data([0, middle, middle + setup + t]) }),
      },
      'precharge width': {
        ours: 1 - check('precharge width').margin,
        inputs: (t) => ({
          clk: [1, middle, middle + t],
          ...Object.fromEntries(pins.map((own) => [own, footed ? [1] : [1, middle]])),
        }),
        measure: (v) => `max ${v('d')}`,
        passes: (volts) => volts > 1.44,
      },
      ...(footed && {
        'precharge setup': {
          ours: 1 - check('precharge setup').margin,
          inputs: (t) => ({ clk: [0, middle], ...data([1, middle - t]) }),
          measure: (v) => `min ${v('d')}`,
          passes: (volts) => volts > 1.44,
        },
      }),
    }
    // At our boundary, and 15% or 20 ps beyond it.
    const steps = [0, 1]
    const copies = Object.values(sweeps).flatMap(({ ours, inputs, measure }) =>
      steps.map((step) => ({ inputs: inputs(ours - step * Math.max(0.02, 0.15 * ours)), measure })),
    )
    const volts = runCopies(text, copies, stop)
    const verdicts = Object.entries(sweeps).map(([kind, { passes, ours }], at) => [
      kind,
      steps.map((_, step) => (passes(volts[at * steps.length + step]) ? '+' : '-')).join(''),
      ours,
    ])
    console.log(verdicts.map(([kind, marks, ours]) => `${kind} ${ours.toFixed(3)} ${marks}`).join('; '))
    // The two checks on a falling input allow it no overlap with evaluation, where a real gate bears a little;
    // and a footless gate goes on evaluating against its precharge.
    for (const [kind, marks] of verdicts)
      expect(marks, kind).toMatch(['hold', 'precharge setup'].includes(kind) || !footed ? /^\+/ : /^\+-$/)
  },
)

it.each(sampleOnly ? [4] : [0.01, 1, 4])(
  'predicts the droop of charge sharing with %d fF on each inner node',
  async (load) => {
    const inner = [1, 2].map((at) => `C${at} d_a${at} vss ${load}f`)
    const text = subcircuit('clk a b c', 'y', [domino('d', 'clk', [['a', 'b', 'c']], 'y'), inner])
    const margin = async (own) =>
      (await time(own, dominoConstraints('a b c'))).checks.find(({ kind }) => kind === 'charge sharing').margin
    const ours =
      (await margin(subcircuit('clk a b c', 'y', domino('d', 'clk', [['a'], ['b'], ['c']], 'y')))) -
      (await margin(text))
    const [least] = runCopies(
      text,
      [{ inputs: { clk: [0, 0.15, 0.7, 1.2], a: [0, 1.5], b: [1], c: [1, 0.8] }, measure: (v) => `min ${v('d')}` }],
      2.5,
    )
    console.log({ ours, ngspice: 1.8 - least })
    expect(ours).toBeGreaterThanOrEqual(1.8 - least - 0.01)
    expect(ours).toBeLessThan(1.3 * (1.8 - least))
  },
)
