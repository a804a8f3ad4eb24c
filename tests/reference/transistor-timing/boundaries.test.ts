import { expect, it } from 'vitest'
import { domino, dominoConstraints, subcircuit, time } from '../../engines/timing/transistors/circuits.ts'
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

/** A clock of 2 ns unless `period` says otherwise, high for `high`. Inputs rise after it rises, and fall after it falls. */
const constraints = (pins, { high = 1, period = 2, rise = 0.3, fall = 0.3 }) =>
  dominoConstraints(pins.join(' '), { period, rise, fall }).replace('-period', `-waveform {0 ${high}} -period`)

/** By check, the constraints that leave it this much time. */
const leaving = {
  'evaluate setup': (time) => ({ rise: 1 - time }),
  'evaluate width': (time) => ({ high: time, rise: 0 }),
  hold: (time) => ({ fall: time }),
  'precharge width': (time) => ({ period: 1 + time, fall: 0 }),
  'precharge setup': (time) => ({ fall: 1 - time }),
}

/** The time at which a check's margin is zero, and the input that sets it. */
async function boundary(text, pins, kind) {
  let found = { time: 0.6 }
  for (let round = 0; round < 2; round++) {
    const { checks } = await time(text, constraints(pins, leaving[kind](Number(found.time.toFixed(4)))))
    const { margin, input } = checks.find((own) => own.kind === kind)
    found = { time: found.time - margin, input }
  }
  return found
}

it.each(cases)(
  'each check passes in ngspice at our boundary, and fails 15 percent or 20 ps beyond it: %j',
  async ({ branches, load, ...style }) => {
    const pins = branches.flat()
    const text = subcircuit(`clk ${pins.join(' ')}`, 'y', [
      domino('d', 'clk', branches, 'y', style),
      `Cd d vss ${load}f`,
      'Cy y vss 3f',
    ])
    const footed = style.footed ?? true
    const ours = {}
    for (const kind of Object.keys(leaving).slice(0, footed ? 5 : 4)) ours[kind] = await boundary(text, pins, kind)
    const [setup, width, hold] = ['evaluate setup', 'evaluate width', 'hold'].map((kind) => ours[kind].time)
    const pin = ours['evaluate setup'].input
    const path = branches.find((branch) => branch.includes(pin))
    const each = (edgesOf) => Object.fromEntries(pins.map((own) => [own, edgesOf(own)]))
    /** The worst path opens last at its input, or at the clock, and all of it closes at once. */
    const fromInput = (lead, lag) => ({
      clk: [0, start, middle + lead],
      ...each((own) =>
        own === pin ? [0, middle, middle + lead + lag] : path.includes(own) ? [1, middle + lead + lag] : [0],
      ),
    })
    const fromClock = (lead, lag) => ({
      clk: [0, middle, middle + lead],
      ...each((own) =>
        !path.includes(own) ? [0] : footed ? [1, middle + lead + lag] : [0, middle, middle + lead + lag],
      ),
    })
    const discharged = { measure: (v) => `min ${v('d')}`, passes: (volts) => volts < 0.36 }
    const charged = { passes: (volts) => volts > 1.44 }
    const falling = (kind) =>
      branches.map((branch) => (branch.includes(ours[kind].input) ? ours[kind].input : branch[0]))
    const sweeps = {
      'evaluate setup': { ...discharged, inputs: (t) => [fromInput(t, hold)] },
      'evaluate width': { ...discharged, inputs: (t) => [fromClock(t, hold)] },
      hold: { ...discharged, inputs: (t) => [fromInput(setup, t), fromClock(width, t)] },
      'precharge width': {
        ...charged,
        // Once the clock's edge is over: a keeper would finish the job later.
        measure: (v, t) => (footed ? `max ${v('d')}` : `find ${v('d')} at=${(middle + t + 0.06).toFixed(4)}n`),
        inputs: (t) => [{ clk: [1, middle, middle + t], ...each(() => (footed ? [1] : [1, middle])) }],
      },
      'precharge setup': {
        ...charged,
        measure: (v) => `min ${v('d')}`,
        inputs: (t) => [
          { clk: [0, middle], ...each((own) => (falling('precharge setup').includes(own) ? [1, middle - t] : [1])) },
        ],
      },
    }
    const trials = Object.entries(ours).flatMap(([kind, { time: at }]) =>
      [at, at - Math.max(0.02, 0.15 * at)].flatMap((t, step) => {
        const { inputs, measure, passes } = sweeps[kind]
        return inputs(t).map((own) => ({ kind, step, passes, inputs: own, measure: (v) => measure(v, t) }))
      }),
    )
    const volts = runCopies(text, trials, stop)
    const works = (kind, step) =>
      trials.every((trial, at) => trial.kind !== kind || trial.step !== step || trial.passes(volts[at]))
    const verdicts = Object.keys(ours).map((kind) => [
      kind,
      [0, 1].map((step) => (works(kind, step) ? '+' : '-')).join(''),
    ])
    console.log(verdicts.map(([kind, marks]) => `${kind} ${ours[kind].time.toFixed(3)} ${marks}`).join('; '))
    expect(verdicts).toEqual(verdicts.map(([kind]) => [kind, '+-']))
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
