/** Dissolves the instances of a design into one graph. */
import { Aig } from './aig.ts'
import { registerControls, type Design, type LogicModule, type ModuleInstance, type Register } from './logic-design.ts'
import { InputError } from '../diagnostics.ts'
import { pathSeparator } from '../design/gate-netlist.ts'

/** One use of a module. Its nodes are numbered from `base` on. */
interface Occurrence {
  module: LogicModule
  prefix: string
  base: number
  instance?: ModuleInstance
}

/** `modules` ends with the top. */
export function flattenDesign(modules: LogicModule[]): Design {
  try {
    return flattened(modules)
  } catch (error) {
    if (!(error instanceof InputError) || error.diagnostic.code !== 'design.loop') throw error
    // A loop through cells that stay as they are, such as a ring oscillator, is cut at them.
    return flattened(
      modules.map((own) => (own.standsFor === 'cell' && !own.registers.length ? { ...own, isBlackBox: true } : own)),
    )
  }
}

function flattened(modules: LogicModule[]): Design {
  const top = modules.at(-1)!
  if (!top.instances.length) return top
  const flat = dissolveInstances(top, modules, (_, { isBlackBox }) => !isBlackBox)
  return { ...(flat.instances.length ? cutAtBlackBoxes(flat, modules) : flat), hierarchy: modules }
}

/** What a box drives is a free input, and what it reads an output. Designs that agree there agree whatever is in it. */
function cutAtBlackBoxes(flat: LogicModule, modules: LogicModule[]): Design {
  const byName = new Map(modules.map((module) => [module.name, module]))
  const pins = (side: 'inputs' | 'outputs'): string[] =>
    flat.instances.flatMap(({ name, cell }) =>
      byName.get(cell)![side].map((pin) => [name, cell, pin].join(pathSeparator)),
    )
  const [driven, read] = [pins('outputs'), pins('inputs')]
  const old = Aig.from(flat.logic)
  const aig = new Aig(old.inputCount, old.andCount)
  const [ports, states] = [flat.inputs.length, flat.registers.length]
  const inputs = old
    .inputs()
    .map((_, at) => aig.input(at < ports ? at : at < ports + states ? at + driven.length : at - states))
  const controls = old.outputs.length - read.length
  const roots = [
    ...old.outputs.slice(0, flat.outputs.length),
    ...old.outputs.slice(controls),
    ...old.outputs.slice(flat.outputs.length, controls),
  ]
  aig.outputs = aig.append(old, inputs, roots)
  const registers = flat.registers.map((register) => {
    const moved = { ...register }
    for (const control of registerControls)
      if (register[control] !== undefined) moved[control] = register[control] + read.length
    return moved
  })
  return {
    ...flat,
    ports: [
      ...flat.ports,
      ...driven.map((name) => ({ name, direction: 'input' as const })),
      ...read.map((name) => ({ name, direction: 'output' as const })),
    ],
    inputs: [...flat.inputs, ...driven],
    outputs: [...flat.outputs, ...read],
    registers,
    instances: [],
    logic: aig.toData(),
    signals: undefined,
    blackBoxes: flat.instances.map(({ name, cell }) => ({
      name,
      cell,
      isStub: byName.get(cell)!.standsFor === 'stub',
    })),
  }
}

/** The module with the chosen instances, at any depth, replaced by their logic. The others get paths for names. */
export function dissolveInstances(
  top: LogicModule,
  modules: LogicModule[],
  dissolves: (instance: ModuleInstance, module: LogicModule) => boolean,
): LogicModule {
  const byName = new Map(modules.map((module) => [module.name, module]))
  const occurrences: Occurrence[] = [{ module: top, prefix: '', base: 0 }]
  const remaining: { owner: Occurrence; instance: ModuleInstance }[] = []
  /** A node that only passes on a literal, across a module's boundary. */
  const wires: [node: number, literal: number][] = []
  const output = ({ module, base }: Occurrence, index: number): number => 2 * base + module.logic.outputs[index]
  let size = top.logic.fanins.length / 2
  for (const owner of occurrences)
    for (const instance of owner.module.instances) {
      const module = byName.get(instance.cell)!
      if (!dissolves(instance, module)) {
        remaining.push({ owner, instance })
        continue
      }
      const inner = { module, instance, prefix: owner.prefix + instance.name + pathSeparator, base: size }
      size += module.logic.fanins.length / 2
      occurrences.push(inner)
      module.inputs.forEach((_, at) => wires.push([inner.base + 1 + at, output(owner, instance.firstOutput + at)]))
      module.outputs.forEach((_, at) => wires.push([owner.base + 1 + instance.firstInput + at, output(inner, at)]))
    }

  const sources = top.inputs.map((_, at) => at + 1)
  const sinks = top.outputs.map((_, at) => top.logic.outputs[at])
  const registers = occurrences.flatMap((owner) =>
    owner.module.registers.map((register, at): Register => {
      sources.push(owner.base + 1 + owner.module.inputs.length + at)
      const ownName = owner.module.standsFor ? owner.prefix.slice(0, -1) : owner.prefix + register.name
      const moved = { ...register, name: owner.module.standsFor ? registerName(ownName) : ownName }
      for (const control of registerControls)
        if (register[control] !== undefined) moved[control] = sinks.push(output(owner, register[control])) - 1
      return moved
    }),
  )
  const instances = remaining.map(({ owner, instance }) => {
    const { inputs, outputs } = byName.get(instance.cell)!
    const name = owner.prefix + instance.name
    const moved = { ...instance, name, firstInput: sources.length, firstOutput: sinks.length }
    outputs.forEach((_, at) => sources.push(owner.base + 1 + instance.firstInput + at))
    inputs.forEach((_, at) => sinks.push(output(owner, instance.firstOutput + at)))
    return moved
  })

  const fanins = new Int32Array(2 * size)
  for (const { module, base } of occurrences)
    module.logic.fanins.forEach((literal, at) => (fanins[2 * base + at] = at < 2 ? 0 : literal + 2 * base))
  for (const [node, literal] of wires) fanins.fill(literal, 2 * node, 2 * node + 2)
  const aig = new Aig(sources.length, size)
  const literals = new Int32Array(size).fill(-1)
  literals[0] = 0
  sources.forEach((node, index) => (literals[node] = aig.input(index)))
  const onLoop = (node: number): InputError => loopError(node, occurrences)
  aig.outputs = sinks.map((sink) => buildCone(sink, fanins, literals, aig, onLoop))

  const signals = occurrences.flatMap(({ module: { signals, standsFor }, prefix, base }) =>
    (standsFor ? [] : (signals?.names ?? [])).flatMap((name, at) => {
      const built = literals[base + (signals!.literals[at] >> 1)]
      const literal = built ^ (signals!.literals[at] & 1)
      return built < 0 ? [] : [{ name: prefix + name, literal, line: signals!.lines[at] }]
    }),
  )
  return {
    ...top,
    registers,
    instances,
    logic: aig.toData(),
    dontCare: undefined,
    signals: {
      names: signals.map(({ name }) => name),
      literals: Int32Array.from(signals, ({ literal }) => literal),
      lines: Int32Array.from(signals, ({ line }) => line),
    },
  }
}

/** The instance of a register `q` is `q_reg`, with underscores after it if a port has that name. */
export const registerSuffix = '_reg'

export function registerName(instanceName: string): string {
  return instanceName.replace(/_reg_*$/, '')
}

/** Builds a literal of an unordered graph. `literals` holds -1 for a node that is not yet built. */
export function buildCone(
  root: number,
  fanins: Int32Array,
  literals: Int32Array,
  aig: Aig,
  onLoop: (node: number) => Error,
): number {
  const built = (literal: number): number => literals[literal >> 1] ^ (literal & 1)
  const stack = [root >> 1]
  while (stack.length) {
    const node = stack.at(-1)!
    if (literals[node] === -1) {
      literals[node] = -2
      for (let side = 1; side >= 0; side--) {
        const fanin = fanins[2 * node + side] >> 1
        if (literals[fanin] === -2) throw onLoop(fanin)
        if (literals[fanin] === -1) stack.push(fanin)
      }
      continue
    }
    stack.pop()
    if (literals[node] === -2) literals[node] = aig.and(built(fanins[2 * node]), built(fanins[2 * node + 1]))
  }
  return built(root)
}

function loopError(node: number, occurrences: Occurrence[]): InputError {
  const { module, prefix, base, instance } = occurrences.findLast((occurrence) => occurrence.base <= node)!
  const at = module.signals?.literals.findIndex((literal) => literal >> 1 === node - base) ?? -1
  const net = at < 0 ? undefined : prefix + module.signals!.names[at]
  const line = module.standsFor ? instance?.line : module.signals?.lines[at] || module.place?.line
  const file = (module.standsFor ? occurrences[0].module : module).place?.file
  const subject = net ? `net ${net}` : `the logic of ${prefix || module.name}`
  return new InputError('design.loop', `${subject} is on a combinational loop through several instances`, {
    place: file === undefined ? undefined : { file, line },
    net,
  })
}
