/** Adders and a multiplier as gates, and `build --np-separate` on them. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { generate, sum } from '../cells/generate.ts'

/** Each lists, for a width, the steps `[at, from]` that join the group ending at `from` to the one ending at `at`. */
const prefixSteps = {
  ripple: (bits) => Array.from({ length: bits - 1 }, (_, at) => [at + 1, at]),
  lookAhead: (bits) => [
    ...[...Array(bits).keys()].filter((at) => at % 4).map((at) => [at, at - 1]),
    ...[...Array(bits).keys()].slice(4).map((at) => [at, at - (at % 4) - 1]),
  ],
  brentKung(bits) {
    const steps = []
    for (let span = 1; span < bits; span *= 2)
      for (let at = 2 * span - 1; at < bits; at += 2 * span) steps.push([at, at - span])
    for (let span = bits / 4; span >= 1; span /= 2)
      for (let at = 3 * span - 1; at < bits; at += 2 * span) steps.push([at, at - span])
    return steps
  },
  koggeStone(bits) {
    const steps = []
    for (let span = 1; span < bits; span *= 2) for (let at = bits - 1; at >= span; at--) steps.push([at, at - span])
    return steps
  },
}

function benchText(bits, logic) {
  const [a, b] = ['a', 'b'].map((name) => Array.from({ length: bits }, (_, at) => `${name}${at}`))
  const gates = []
  const gate = (kind, ...inputs) => `n${gates.push(`n${gates.length + 1} = ${kind}(${inputs.join(', ')})`)}`
  const outputs = logic(a, b, gate)
  return [
    ...[...a, ...b].map((name) => `INPUT(${name})`),
    ...outputs.map((name) => `OUTPUT(${name})`),
    ...gates,
    '',
  ].join('\n')
}

function add(a, b, gate, steps) {
  const [half, carries] = ['XOR', 'AND'].map((kind) =>
    a.map((bit, at) => (b[at] ? gate(kind, bit, b[at]) : kind === 'XOR' ? bit : undefined)),
  )
  const passes = [...half]
  for (const [at, from] of steps(a.length)) {
    const carried = gate('AND', passes[at], carries[from])
    carries[at] = carries[at] ? gate('OR', carries[at], carried) : carried
    passes[at] = gate('AND', passes[at], passes[from])
  }
  return [half[0], ...half.slice(1).map((bit, at) => gate('XOR', bit, carries[at])), carries.at(-1)]
}

function multiply(a, b, gate) {
  const [first, ...rows] = b.map((factor) => a.map((bit) => gate('AND', bit, factor)))
  return rows.reduce(
    (product, row, at) => [...product.slice(0, at + 1), ...add(row, product.slice(at + 1), gate, prefixSteps.ripple)],
    first,
  )
}

export const circuits = Object.fromEntries([
  ...[8, 32].flatMap((bits) =>
    Object.entries(prefixSteps).map(([name, steps]) => [
      `${name}${bits}`,
      benchText(bits, (a, b, gate) => add(a, b, gate, steps)),
    ]),
  ),
  ['multiplier4', benchText(4, multiply)],
])

/** The script only balances, so that each circuit keeps its architecture. Runs in one folder share their cells. */
export function buildSeparate(name, folder) {
  writeFileSync(join(folder, `${name}.bench`), circuits[name])
  writeFileSync(join(folder, 'keep.script'), 'balance\n')
  const run = generate(
    join(folder, `${name}.bench`),
    ['--np-separate', '--script', join(folder, 'keep.script'), '--effort', 'quick', '--jobs', '1'],
    folder,
    'build',
  )
  const { standard, separate, overlapped, overlap } = run.npSeparate
  return {
    ...run,
    ratios: {
      ...Object.fromEntries(Object.keys(standard).map((key) => [key, overlapped[key] / standard[key]])),
      areaByOverlap: overlapped.area / separate.area,
      couplingByOverlap: overlapped.coupling / separate.coupling,
      wireLength: overlap.wireLength / overlap.wireLengthBefore,
    },
  }
}

export const geometricMean = (values) => Math.exp(sum(values.map(Math.log)) / values.length)
