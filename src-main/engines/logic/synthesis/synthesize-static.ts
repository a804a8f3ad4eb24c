/** From a design to a netlist of library cells, module by module. */
import { Aig } from '../../../model/logic/aig.ts'
import { NameScope, type Design, type LogicModule } from '../../../model/logic/logic-design.ts'
import { InputError, type SourcePlace } from '../../../model/diagnostics.ts'
import { bitNames, emptyModule, type GateModule, type GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { Library } from '../../../model/cells/liberty.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { GateLibrary } from '../mapping/gate-library.ts'
import { planModules, startingLogic, synthesizeLogic, type SynthesisOptions } from './logic-styles.ts'
import { ModuleWriter } from './module-writer.ts'
import { RegisterCells } from './register-cells.ts'
import { matchSourceNames } from './source-names.ts'

export interface StaticOptions extends SynthesisOptions {
  /** For errors. */
  libraryPlace?: SourcePlace
}

interface Scope {
  library: Library
  gates: GateLibrary
  registers: RegisterCells
  sources: Map<string, LogicModule>
  done: Map<string, GateModule>
  clockName: string
  top: string
}

export function synthesizeStatic(
  design: Design,
  library: Library,
  options: StaticOptions,
  context: RunContext,
): GateNetlist {
  const gates = new GateLibrary(library, options.goal === 'delay', options.libraryPlace)
  const modules = planModules(design, !!options.flatten)
  const scope: Scope = {
    library,
    gates,
    registers: new RegisterCells(library, gates.inverter.area),
    sources: new Map(modules.map((module) => [module.name, module])),
    done: new Map(),
    clockName: new NameScope(modules.flatMap(({ ports }) => ports.map(({ name }) => name))).claim('clock'),
    top: design.name,
  }
  modules.forEach((module, at) => {
    const progress = (fraction: number): void => context.progress((at + fraction) / modules.length, module.name)
    const inner = { progress, checkCancelled: () => context.checkCancelled() }
    if (module.standsFor === 'stub') scope.done.set(module.name, stubOf(module))
    else if (!module.standsFor) scope.done.set(module.name, synthesizeModule(module, scope, options, inner))
  })
  return { top: design.name, modules: [...scope.done.values()] }
}

function stubOf({ name, place, ports }: LogicModule): GateModule {
  const module = { ...emptyModule(name), place, attributes: { blackbox: '1' } }
  module.ports = ports.map((port) => ({ ...port, nets: bitNames(port).map((bit) => module.netNames.push(bit) - 1) }))
  return module
}

/** For `map_to`: the library in which that cell costs next to nothing. */
function favouring(name: string, { library }: Scope, place: SourcePlace | undefined): GateLibrary {
  if (!library.cells.some((cell) => cell.name === name))
    throw new InputError('design.unknown-cell', `map_to names ${name}, which is not in the library`, { place })
  const cells = library.cells.map((cell) =>
    cell.name === name ? { ...cell, area: cell.area / 1000, dontUse: false } : cell,
  )
  return new GateLibrary({ ...library, cells })
}

function synthesizeModule(module: LogicModule, scope: Scope, options: StaticOptions, context: RunContext): GateModule {
  const source = startingLogic(module, options, context)
  const firstState = module.inputs.length
  const bound = module.registers.map((register, at) =>
    scope.registers.bind(register, source, source.input(firstState + at), module.place),
  )
  const inputs = source.inputs().map((input, at) => input ^ (bound[at - firstState]?.output.inverted ?? 0))
  const roots = source.outputs.slice(0, module.outputs.length)
  const rootOf = (literal: number): number => (literal < 0 ? literal : roots.push(literal) - 1)
  const registerRoots = bound.map(({ pins }) => pins.map(([, literal]) => rootOf(literal)))
  const instanceRoots = module.instances.map(({ cell, firstOutput }) =>
    scope.sources.get(cell)!.inputs.map((_, at) => rootOf(source.outputs[firstOutput + at])),
  )
  const aig = new Aig(source.inputCount, source.andCount)
  aig.outputs = aig.append(source, inputs, roots)
  const favourite = module.attributes?.map_to
  const gates = favourite ? favouring(favourite, scope, module.place) : scope.gates
  const logic = synthesizeLogic(aig, module, gates, favourite ? { ...options, goal: 'area' } : options, context)

  const writer = new ModuleWriter(module, logic, scope.gates, scope.clockName)
  const { signals } = module
  const matches = matchSourceNames(Aig.from(module.logic), signals, logic, inputs, context)
  const sourceOf = (signal: number): { name: string; line: number } | undefined =>
    matches[signal] === undefined
      ? undefined
      : { name: signals!.names[matches[signal]], line: signals!.lines[matches[signal]] }
  const kept = module.instances.flatMap((instance, at) =>
    scope.sources.get(instance.cell)!.standsFor === 'net' ? [{ ...instance, at }] : [],
  )
  for (const { name, firstInput, attributes } of kept)
    (writer.module.netAttributes ??= {})[writer.netOf(firstInput, name)] = { ...attributes, keep: '1' }
  // Place and route wants a driver of its own on each output of the chip.
  writer.outputNets.forEach((net, at) =>
    writer.bind(
      logic.outputs[at],
      net,
      module.name === scope.top && module.inputs[logic.outputs[at]] !== module.outputs[at],
    ),
  )
  for (const { firstInput, at } of kept)
    writer.bind(logic.outputs[instanceRoots[at][0]], writer.netOf(firstInput), true)
  for (let input = firstState; input < logic.inputCount; input++) writer.netOf(input, sourceOf(input)?.name)
  writer.addLogic(sourceOf)

  const netOf = (root: number): number =>
    root < 0 ? writer.implicitClock(-1 - root) : writer.netOf(logic.outputs[root])
  bound.forEach(({ cell, pins, output }, at) => {
    const { line, attributes } = module.registers[at]
    const nets = [...registerRoots[at].map(netOf), writer.netOf(firstState + at)]
    writer.module.instances.push({
      name: writer.registerNames[at],
      cell,
      pins: [...pins.map(([pin]) => pin), output.pin],
      nets,
      line,
      attributes,
    })
  })
  module.instances.forEach(({ name, cell, firstInput, line, attributes }, at) => {
    const { inputs: inputPins, outputs, standsFor } = scope.sources.get(cell)!
    if (standsFor === 'net') return
    const isClocked = scope.done.get(cell)?.ports.some((port) => port.name === scope.clockName)
    const written = scope.done.get(cell)
    const outputPins =
      written?.ports.flatMap((port) =>
        port.direction === 'output' ? port.nets.map((net) => written.netNames[net]) : [],
      ) ?? outputs
    const pins = [...inputPins, ...outputPins, ...(isClocked ? [scope.clockName] : [])]
    const nets = [...instanceRoots[at].map(netOf), ...outputs.map((_, bit) => writer.netOf(firstInput + bit))]
    if (isClocked) nets.push(writer.implicitClock())
    writer.module.instances.push({
      name,
      cell,
      pins,
      nets,
      line,
      attributes: standsFor === 'cell' ? { ...attributes, dont_touch: '1' } : attributes,
    })
  })
  return writer.module
}
