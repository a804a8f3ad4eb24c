/** Gives the logic that was read back from a written netlist the source's ports and registers again. */
import { Aig } from '../../../model/aig.ts'
import type { LogicModule } from '../../../model/design.ts'

/**
 * Ports correspond by order, and an input after the source's is the implicit clock. Registers correspond by name.
 * Nothing of the source's logic goes into the result.
 */
export function conform(written: LogicModule, source: LogicModule): LogicModule {
  const indices = new Map(written.registers.map(({ name }, at) => [name, at]))
  const order = source.registers.map(({ name }) => indices.get(name)!)
  if (
    new Set(order).size !== written.registers.length ||
    order.includes(undefined!) ||
    written.outputs.length !== source.outputs.length
  )
    throw new Error('The netlist does not have the registers and outputs of its source')
  const own = Aig.from(written.logic)
  const aig = new Aig(source.logic.inputCount, own.andCount)
  const inputs = written.inputs.map((_, at) => (at < source.inputs.length ? aig.input(at) : 0))
  order.forEach((from, at) => (inputs[written.inputs.length + from] = aig.input(source.inputs.length + at)))
  aig.outputs = aig.append(own, inputs)
  const registers = source.registers.map(({ initial, clock, name }, at) => {
    const register = written.registers[order[at]]
    if (clock === undefined && own.outputs[register.clock!] !== own.input(source.inputs.length))
      throw new Error(`Register ${name} is not on the implicit clock`)
    return { ...register, initial, clock: clock === undefined ? undefined : register.clock }
  })
  const { name, ports, outputs } = source
  return { name, ports, inputs: source.inputs, outputs, registers, instances: [], logic: aig.toData() }
}
