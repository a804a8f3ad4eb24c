import { Aig } from '../../../../src-main/model/logic/aig.ts'

export function randomAig(random, inputs, gates, outputs, xorShare = 0.15) {
  const aig = new Aig(inputs)
  const literals = aig.inputs()
  const pick = () => literals[Math.floor(random.next() ** 0.6 * literals.length)] ^ random.below(2)
  for (let gate = 0; gate < gates; gate++)
    literals.push(random.next() < xorShare ? aig.xor(pick(), pick()) : aig.and(pick(), pick()))
  return aig.cleaned([literals.at(-1), ...Array.from({ length: outputs - 1 }, pick)])
}

export function designOf(aig) {
  const [inputs, outputs] = [aig.inputs().map((_, at) => `i${at}`), aig.outputs.map((_, at) => `o${at}`)]
  const ports = [
    ...inputs.map((name) => ({ name, direction: 'input' })),
    ...outputs.map((name) => ({ name, direction: 'output' })),
  ]
  return { name: 'random', ports, inputs, outputs, registers: [], instances: [], logic: aig.toData() }
}

export const usualOptions = {
  maxWidth: 4,
  maxHeight: 4,
  covering: 'dual',
  phases: 'cost',
  goal: 'area',
  footless: false,
  keepers: true,
  bridges: false,
  lateClocks: true,
  effort: 'normal',
  seed: 1,
}
