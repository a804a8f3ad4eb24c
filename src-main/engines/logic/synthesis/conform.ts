/** Gives the logic that was read back from a written netlist the source's ports and registers again. */
import { Aig } from '../../../model/logic/aig.ts'
import type { Design, LogicModule } from '../../../model/logic/logic-design.ts'

/**
 * Ports correspond by order, and an input after the source's is the implicit clock. Registers and the pins of black boxes correspond by name.
 * Nothing of the source's logic goes into the result.
 */
export function conform(written: Design, source: Design): LogicModule {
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
  const boxes = new Set(source.blackBoxes?.map(({ name, cell }) => `${name}/${cell}`))
  const boxPins = (names: string[]): Map<string, number> =>
    new Map(names.flatMap((name, at) => (boxes.has(name.slice(0, name.lastIndexOf('/'))) ? [[name, at]] : [])))
  const [driven, read] = [boxPins(source.inputs), boxPins(written.outputs)]
  const ports = source.inputs.length - driven.size
  const inputs = written.inputs.map((name, at) =>
    at < ports ? aig.input(at) : driven.has(name) ? aig.input(driven.get(name)!) : 0,
  )
  order.forEach((from, at) => (inputs[written.inputs.length + from] = aig.input(source.inputs.length + at)))
  aig.outputs = aig.append(
    own,
    inputs,
    own.outputs.map((_, at) => own.outputs[read.get(source.outputs[at]) ?? at]),
  )
  const registers = source.registers.map(({ initial, clock, name }, at) => {
    const register = written.registers[order[at]]
    if (clock === undefined && own.outputs[register.clock!] !== own.input(ports))
      throw new Error(`Register ${name} is not on the implicit clock`)
    return { ...register, initial, clock: clock === undefined ? undefined : register.clock }
  })
  const { name, outputs } = source
  return { name, ports: source.ports, inputs: source.inputs, outputs, registers, instances: [], logic: aig.toData() }
}
