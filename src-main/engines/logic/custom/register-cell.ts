/** Static registers, made of clocked inverters. Set and reset act when high, and reset wins. */
import type { Cell } from '../../../model/cells/circuit.ts'
import type { Register } from '../../../model/logic/logic-design.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { GateBuilder } from '../../cells/networks/gate-builder.ts'

type Kind = Pick<Register, 'kind' | 'set' | 'reset'>

export function registerName({ kind, set, reset }: Kind): string {
  return `static_${kind === 'latch' ? 'latch' : 'dff'}${set === undefined ? '' : '_set'}${reset === undefined ? '' : '_reset'}`
}

export function registerCell(register: Kind, technology: Technology): Cell {
  const inputs = ['CLK', 'D', 'S', 'R']
  const gate = new GateBuilder(technology, [...inputs, 'Q'])
  const { power, ground } = gate
  const small = { n: 0.65, p: 0.65 }
  const low = gate.inverter('CLK', 'clock_low', small)
  const high = gate.inverter(low, 'clock_high', small)
  const unset = register.set === undefined ? undefined : gate.inverter('S', 'unset', small)

  const clockedInverter = (input: string, output: string, open: string): void => {
    const [upper, lower] = [gate.net('p'), gate.net('n')]
    gate.transistor('p', input, upper, power, small.p)
    gate.transistor('p', open === high ? low : high, output, upper, small.p)
    gate.transistor('n', open, output, lower, small.n)
    gate.transistor('n', input, lower, ground, small.n)
  }
  /** `kept` is the input, and `${kept}_bar` its complement. */
  const latch = (input: string, kept: string, open: string): string => {
    const stored = `${kept}_bar`
    clockedInverter(input, stored, open)
    clockedInverter(kept, stored, open === high ? low : high)
    const top = register.reset === undefined ? power : gate.net('p')
    const bottom = unset ? gate.net('n') : ground
    gate.transistor('p', stored, kept, top, 1)
    gate.transistor('n', stored, kept, bottom, 1)
    if (unset) gate.transistor('p', unset, kept, top, 1)
    if (unset) gate.transistor('n', unset, bottom, ground, 1)
    if (top !== power) gate.transistor('p', 'R', top, power, 1)
    if (top !== power) gate.transistor('n', 'R', kept, ground, 1)
    return kept
  }

  if (register.kind === 'latch')
    gate.inverter(gate.inverter(latch('D', 'state', high), 'out_bar', small), 'Q', { n: 1.5, p: 1.5 })
  else gate.inverter(`${latch(latch('D', 'master', low), 'slave', high)}_bar`, 'Q', { n: 1.5, p: 1.5 })
  return gate.cell(registerName(register), inputs, ['Q'])
}
