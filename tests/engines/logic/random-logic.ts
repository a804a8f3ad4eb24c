/** Seeded graphs, their truth tables by plain evaluation, and a small library. */
import { readGenlib } from '../../../src-main/formats/genlib/read-genlib.ts'
import { Aig } from '../../../src-main/model/logic/aig.ts'
import { Random } from '../../../src-main/model/random.ts'

export function randomAig(seed, inputs = 3 + (seed % 6), gates = 10 + ((seed * 7) % 60)) {
  const random = new Random(seed)
  const aig = new Aig(inputs)
  const pool = aig.inputs()
  const pick = () => random.pick(random.below(2) ? pool : pool.slice(-6)) ^ random.below(2)
  for (let gate = 0; gate < gates; gate++) {
    const [a, b, c] = [pick(), pick(), pick()]
    const kind = random.below(8)
    if (kind === 0) pool.push(aig.xor(a, b))
    else if (kind === 1) pool.push(aig.mux(a, b, c))
    else if (kind === 2) pool.push(aig.xor(aig.xor(a, b), c), aig.mux(aig.xor(a, b), c, a))
    else pool.push(aig.and(a, b))
  }
  return aig.cleaned([pool.at(-1), ...Array.from({ length: 1 + random.below(6) }, pick)])
}

export function rowsOf(inputs) {
  return Array.from({ length: 2 ** inputs }, (_, row) => Array.from({ length: inputs }, (_, bit) => (row >> bit) & 1))
}

export function truthTable(aig) {
  return rowsOf(aig.inputCount)
    .map((row) => aig.evaluate(row).map(Number).join(''))
    .join(' ')
}

/** Evaluates each gate from its own table. */
export function mappedTable({ inputCount, gates, outputs }) {
  const outputsFor = (values) => {
    for (const { fanins, logic } of gates) {
      const row = fanins.reduce((sum, fanin, pin) => sum | (values[fanin] << pin), 0)
      values.push(((row < 32 ? logic.low : logic.high) >> (row & 31)) & 1)
    }
    return outputs.map((output) => values[output]).join('')
  }
  return rowsOf(inputCount).map(outputsFor).join(' ')
}

export function multiplier(bits, swapped = false) {
  const aig = new Aig(2 * bits)
  const sum = Array(2 * bits).fill(0)
  const [first, second] = swapped ? [bits, 0] : [0, bits]
  for (let row = 0; row < bits; row++) {
    let carry = 0
    for (let bit = 0; bit < bits; bit++) {
      const product = aig.and(aig.input(first + row), aig.input(second + bit))
      const half = aig.xor(sum[row + bit], product)
      sum[row + bit] = aig.xor(half, carry)
      carry = aig.mux(half, carry, product)
    }
    sum[row + bits] = carry
  }
  return aig.cleaned(sum)
}

const pins = 'PIN * UNKNOWN 0.002 1 0.05 5 0.05 5'
export const genlibText = [
  ...[
    'inv 3 y=!a',
    'buf 4 y=a',
    'nand2 4 y=!(a*b)',
    'nor2 4 y=!(a+b)',
    'nand3 5 y=!(a*b*c)',
    'andn 6 y=a*!b',
    'aoi21 5 y=!(a*b+c)',
    'oai22 7 y=!((a+b)*(c+d))',
    'aoi222 10 y=!(a*b+c*d+e*f)',
    'xor2 9 y=a*!b+!a*b',
    'mux 11 y=s*b+!s*a',
    'adder 16 s=a*b*c+a*!b*!c+!a*b*!c+!a*!b*c',
    'adder 16 k=a*b+b*c+a*c',
  ].map((gate) => `GATE ${gate}; ${pins}`),
  `LATCH flop 20 q=d; ${pins} SEQ q ANY RISING_EDGE CONTROL ck 0.002 1 0.2 5 0.2 5`,
  `LATCH latch 15 q=d; ${pins} SEQ q ANY ACTIVE_HIGH CONTROL g 0.002 1 0.2 5 0.2 5`,
].join('\n')

export const smallLibrary = readGenlib(genlibText, 'small.genlib')
