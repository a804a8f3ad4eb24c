/** Writes a flat design as binary AIGER. */
import { Aig } from '../../model/logic/aig.ts'
import type { LogicModule } from '../../model/logic/logic-design.ts'

/** AIGER has only flip-flops on one clock, with no asynchronous controls. */
export function fitsAiger({ registers, logic }: LogicModule): boolean {
  const clocks = new Set(registers.map(({ clock }) => (clock === undefined ? -1 : logic.outputs[clock])))
  const isPlain = registers.every(({ kind, set, reset }) => kind === 'flip-flop' && (set ?? reset) === undefined)
  return isPlain && clocks.size < 2
}

export function writeAiger({ inputs, outputs, registers, logic }: LogicModule): Uint8Array {
  const whole = Aig.from(logic)
  const state = (at: number): number => whole.input(inputs.length + at)
  const next = registers.map(({ data, enable }, at) =>
    whole.mux(enable === undefined ? 1 : whole.outputs[enable], whole.outputs[data], state(at)),
  )
  const aig = whole.cleaned([...next, ...whole.outputs.slice(0, outputs.length)])
  const head = [
    `aig ${aig.size - 1} ${inputs.length} ${registers.length} ${outputs.length} ${aig.andCount}`,
    ...aig.outputs.map((literal, at) => {
      if (at >= registers.length || registers[at].initial === false) return `${literal}`
      return `${literal} ${registers[at].initial ? 1 : state(at)}`
    }),
  ]
  const packed: number[] = []
  const pack = (value: number): void => {
    for (; value >= 128; value >>= 7) packed.push((value & 127) | 128)
    packed.push(value)
  }
  for (let node = aig.inputCount + 1; node < aig.size; node++) {
    pack(2 * node - aig.fanin1(node))
    pack(aig.fanin1(node) - aig.fanin0(node))
  }
  const symbols = [
    ...inputs.map((name, at) => `i${at} ${name}\n`),
    ...registers.map(({ name }, at) => `l${at} ${name}\n`),
    ...outputs.map((name, at) => `o${at} ${name}\n`),
  ]
  return Buffer.concat([Buffer.from(`${head.join('\n')}\n`), Buffer.from(packed), Buffer.from(symbols.join(''))])
}
