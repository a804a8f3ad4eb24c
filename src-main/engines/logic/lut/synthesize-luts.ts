/** FPGA synthesis: from a design to look-up tables (LUTs), and on to blocks and devices. */
import { Aig } from '../../../model/logic/aig.ts'
import { inputNames, NameScope, registerControls, type Design } from '../../../model/logic/logic-design.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { MappedLogic } from '../mapping/mapped-logic.ts'
import { startingLogic, synthesizeLogic, type SynthesisOptions } from '../synthesis/logic-styles.ts'
import { matchSourceNames } from '../synthesis/source-names.ts'
import { packBlocks, type LogicBlock } from './pack-blocks.ts'
import { partitionBlocks, type DeviceLimits } from './partition.ts'

export interface LutOptions extends SynthesisOptions {
  lutSize: number
  pack?: boolean
  /** Its size is in blocks if LUTs are packed, and otherwise in LUTs. */
  device?: DeviceLimits
}

export interface LutDesign {
  logic: MappedLogic
  /** Of each signal. */
  names: string[]
  blocks?: LogicBlock[]
  /** The LUTs and registers of each, as signals. */
  devices?: { signals: number[]; size: number; pins: number }[]
}

export function synthesizeLuts(design: Design, options: LutOptions, context: RunContext): LutDesign {
  const logic = synthesizeLogic(
    startingLogic(design, options, context).cleaned(),
    design,
    options.lutSize,
    options,
    context,
  )
  const source = Aig.from(design.logic)
  const matches = matchSourceNames(source, design.signals, logic, source.inputs(), context)
  const names = inputNames(design)
  const scope = new NameScope([...names, ...design.outputs, ...design.ports.map(({ name }) => name)])
  const taken = new Set(names)
  design.outputs.forEach((name, at) => {
    if (!taken.has(name)) names[logic.outputs[at]] ??= name
  })
  for (let signal = logic.inputCount; signal < logic.inputCount + logic.gates.length; signal++)
    names[signal] ??=
      matches[signal] === undefined ? scope.numbered('n') : scope.claim(design.signals!.names[matches[signal]!])
  const blocks = options.pack ? packBlocks(logic) : undefined
  return { logic, names, blocks, devices: options.device && divide(design, logic, blocks, options, context) }
}

function divide(
  design: Design,
  logic: MappedLogic,
  blocks: LogicBlock[] | undefined,
  options: LutOptions,
  context: RunContext,
): LutDesign['devices'] {
  const { inputCount, gates, outputs } = logic
  const groups: number[][] =
    blocks?.map((block) => Object.values(block)) ??
    gates.flatMap(({ fanins }, at) => (fanins.length ? [[inputCount + at]] : []))
  // A LUT has one register behind it. Any other register takes a place of its own.
  const hosts = new Map(groups.flatMap((group) => group.map((signal) => [signal, group] as const)))
  design.registers.forEach(({ data }, at) => {
    const host = hosts.get(outputs[data])
    hosts.delete(outputs[data])
    if (host) host.push(design.inputs.length + at)
    else groups.push([design.inputs.length + at])
  })
  const implicitClock = inputCount + gates.length
  const faninsOf = (signal: number): number[] => {
    if (signal >= inputCount) return gates[signal - inputCount].fanins
    const register = design.registers[signal - design.inputs.length]
    return registerControls.flatMap((control) =>
      register[control] !== undefined ? outputs[register[control]] : control === 'clock' ? implicitClock : [],
    )
  }
  const isWire = (signal: number): boolean => gates[signal - inputCount]?.fanins.length !== 0
  const nets = groups.map((group) => [...new Set([...group, ...group.flatMap(faninsOf)])].filter(isWire))
  const ports = new Set([...design.inputs.keys(), ...outputs.slice(0, design.outputs.length), implicitClock])
  const widest = nets.reduce((most, { length }) => Math.max(most, length), 0)
  if (widest > options.device!.pins)
    throw new InputError('fpga.too-few-pins', `one block has ${widest} nets, so --fpga-pins must be at least that`)
  const runs = { quick: 1, normal: 4, high: 16 }[options.effort ?? 'normal']
  return partitionBlocks({ blocks: nets, ports }, options.device!, runs, options.seed ?? 1, context).map(
    ({ blocks: own, pins }) => ({
      signals: own.flatMap((block) => groups[block]),
      size: own.length,
      pins,
    }),
  )
}
