/** Puts custom logic between a design's ports and its registers. */
import { Aig } from '../../../model/logic/aig.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { CustomLogic } from '../../../model/logic/custom-logic.ts'
import { NameScope, registerControls, type Design } from '../../../model/logic/logic-design.ts'
import { bitNames, constantNets, emptyModule, type GateModule } from '../../../model/design/gate-netlist.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { registerCell, registerName } from './register-cell.ts'

/** The same design with each enable as a multiplexer before the data, and without the outputs that enables had. */
export function withoutEnables(design: Design): Design {
  const aig = Aig.from(design.logic)
  const outputs = aig.outputs.slice(0, design.outputs.length)
  const registers = design.registers.map(({ enable, ...register }, at) => {
    const own = { ...register }
    for (const control of registerControls) {
      if (control === 'enable' || register[control] === undefined) continue
      const literal = aig.outputs[register[control]]
      const isGated = control === 'data' && enable !== undefined
      own[control] =
        outputs.push(isGated ? aig.mux(aig.outputs[enable], literal, aig.input(design.inputs.length + at)) : literal) -
        1
    }
    return own
  })
  return { ...design, registers, logic: aig.cleaned(outputs).toData(), signals: undefined, hierarchy: undefined }
}

/** By output of the graph, whether it must hold its level all through the cycle, which precharged logic does not. */
export function steadyOutputs({ logic, outputs, registers }: Design): boolean[] {
  const sampled = new Set(registers.filter(({ kind }) => kind === 'flip-flop').map(({ data }) => data))
  return Array.from(logic.outputs, (_, at) => at >= outputs.length && !sampled.has(at))
}

export interface CustomNetlist {
  module: GateModule
  cells: Cell[]
  /** The port that is low in precharge and high in evaluation, if any gate needs it. */
  phasePort?: string
}

const registerPins = { data: 'D', clock: 'CLK', set: 'S', reset: 'R' } as const

/** The design must have no enables. */
export function designNetlist(design: Design, logic: CustomLogic, technology: Technology): CustomNetlist {
  const module = emptyModule(design.name)
  const scope = new NameScope([...design.ports.map(({ name }) => name), ...design.inputs, ...design.outputs])
  const offset = constantNets.length
  const names: string[] = [...design.inputs]
  design.outputs.forEach((name, at) => (names[logic.outputs[at]] = name))
  design.registers.forEach(({ name }, at) => (names[design.inputs.length + at] = scope.claim(name)))
  const isClocked = logic.instances.some(({ pins }) => Object.values(pins).includes(logic.inputs))
  names[logic.inputs] = scope.claim('evaluate')
  for (let net = 0; net < logic.netCount; net++) module.netNames.push(names[net] ?? scope.numbered('n'))

  const inputs = new Map(design.inputs.map((name, at) => [name, at]))
  const outputs = new Map(design.outputs.map((name, at) => [name, logic.outputs[at]]))
  module.ports = design.ports.map((port) => ({
    ...port,
    nets: bitNames(port).map((bit) => offset + (port.direction === 'output' ? outputs : inputs).get(bit)!),
  }))
  const addInput = (net: number): number => {
    module.ports.push({ name: module.netNames[net], direction: 'input', nets: [net] })
    return net
  }
  if (isClocked) addInput(offset + logic.inputs)

  const place = (name: string, cell: string, pins: [string, number][]): number =>
    module.instances.push({ name, cell, pins: pins.map(([pin]) => pin), nets: pins.map(([, net]) => net) })
  for (const { cell, pins } of logic.instances)
    place(
      scope.numbered('g'),
      logic.cells[cell].name,
      Object.entries(pins).map(([pin, net]) => [pin, offset + net]),
    )

  const registerCells = new Map<string, Cell>()
  let implicitClock: number | undefined
  design.registers.forEach((register, at) => {
    const cell = registerName(register)
    if (!registerCells.has(cell)) registerCells.set(cell, registerCell(register, technology))
    const pins = (['data', 'clock', 'set', 'reset'] as const).flatMap((control): [string, number][] =>
      register[control] === undefined ? [] : [[registerPins[control], offset + logic.outputs[register[control]]]],
    )
    if (register.clock === undefined)
      pins.push(['CLK', (implicitClock ??= addInput(module.netNames.push(scope.claim('clock')) - 1))])
    place(scope.claim(`${register.name}_reg`), cell, [...pins, ['Q', offset + design.inputs.length + at]])
  })
  return {
    module,
    cells: [...logic.cells, ...registerCells.values()],
    phasePort: isClocked ? names[logic.inputs] : undefined,
  }
}
