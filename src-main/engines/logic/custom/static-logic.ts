/** Static logic on custom gates: every series-parallel gate within a width and a height is on offer. */
import type { Cell } from '../../../model/cells/circuit.ts'
import type { LibraryCell } from '../../../model/cells/liberty.ts'
import type { LogicFunction } from '../../../model/logic/logic-function.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { shapeOf } from '../domino/domino-gate.ts'
import { GateLibrary } from '../mapping/gate-library.ts'
import type { MappedLogic } from '../mapping/mapped-logic.ts'
import { GateBuilder } from '../../cells/networks/gate-builder.ts'
import { blockSize, expand, type Block } from '../../cells/networks/switch-network.ts'
import { unitInverter, type UnitInverter } from '../../cells/networks/unit-inverter.ts'
import { driveFor, pinName, type LogicBuilder } from './logic-builder.ts'

/** By name, the pull-down of each gate. Its switches are numbered from 0. */
export type StaticGates = Map<string, Block>

const mostInputs = 5
/** P transistors are too weak for more. */
const mostInSeriesUp = 3
const other = { series: 'parallel', parallel: 'series' } as const

/** Each shape once, as its parts never rise in the order of `shapes`. */
function shapes(kind: 'series' | 'parallel', size: number): Block[] {
  if (size === 1) return [0]
  const parts = Array.from({ length: size - 1 }, (_, own) => shapes(other[kind], own + 1)).flat()
  const lists = (left: number, below: number): Block[][] =>
    left
      ? parts
          .slice(0, below)
          .flatMap((part, at) =>
            blockSize(part) > left ? [] : lists(left - blockSize(part), at + 1).map((rest) => [...rest, part]),
          )
      : [[]]
  return lists(size, parts.length).map((own) => ({ kind, parts: own }))
}

function nameOf(block: Block): string {
  if (typeof block === 'number') return 'inv'
  const inner = (part: Block): string =>
    typeof part === 'number'
      ? '1'
      : part.parts.length === blockSize(part)
        ? String(blockSize(part))
        : `${part.kind[0]}${part.parts.map(inner).join('')}e`
  if (block.parts.length === blockSize(block)) return `${block.kind === 'series' ? 'nand' : 'nor'}${block.parts.length}`
  return `${block.kind === 'series' ? 'oai' : 'aoi'}${block.parts.toReversed().map(inner).join('')}`
}

export function staticGates(maxWidth: number, maxHeight: number): StaticGates {
  const all = Array.from({ length: mostInputs }, (_, size) => [
    ...shapes('series', size + 1),
    ...shapes('parallel', size + 1),
  ]).flat()
  const numbered = (block: Block, pins: { next: number }): Block =>
    typeof block === 'number' ? pins.next++ : { ...block, parts: block.parts.map((part) => numbered(part, pins)) }
  const fits = (block: Block): boolean =>
    shapeOf(block).height <= maxHeight && shapeOf(block).width <= Math.min(maxWidth, mostInSeriesUp)
  return new Map(all.filter(fits).map((block) => [nameOf(block), numbered(block, { next: 0 })]))
}

/** A stack gets wider switches, up to what one leg holds. */
const strengthIn = (stack: number): number => Math.min(stack, 1.5)

/** The mean of rising and falling. */
function gateDelay(block: Block, drive: number, load: number, unit: UnitInverter): number {
  const { height, width } = shapeOf(block)
  const [n, p] = [drive * strengthIn(height), drive * strengthIn(width)]
  const own = unit.junction.n * n * (width + (height - 1) / 2) + unit.junction.p * p * (height + (width - 1) / 2)
  return (((unit.resistance.n * height) / n + (unit.resistance.p * width) / p) / 2) * (own + load)
}

const pinLoad = (block: Block, drive: number, unit: UnitInverter): number =>
  unit.wire + drive * (unit.gate.n * strengthIn(shapeOf(block).height) + unit.gate.p * strengthIn(shapeOf(block).width))

/** A gate's area is its inputs and one more column. */
export function mapperLibrary(gates: StaticGates, forDelay: boolean, technology: Technology): GateLibrary {
  const unit = unitInverter(technology)
  const conducts = (block: Block): LogicFunction =>
    typeof block === 'number'
      ? { op: 'pin', name: pinName(block) }
      : { op: block.kind === 'series' ? 'and' : 'or', operands: block.parts.map(conducts) }
  const cells = [...gates].map(([name, block]): LibraryCell => {
    const inputs = Array.from({ length: blockSize(block) }, (_, pin) => pinName(pin))
    const [load, capacitance] = [3 * pinLoad(0, 1, unit), pinLoad(block, 1, unit)]
    const table = { rows: [0], columns: [load], values: [[gateDelay(block, 1, load, unit)]] }
    const timing = inputs.map((relatedPin) => ({
      relatedPin,
      type: 'combinational' as const,
      delay: { rise: table, fall: table },
      transition: {},
      constraint: {},
    }))
    const pins = inputs.map((pin) => ({
      name: pin,
      direction: 'input' as const,
      capacitance: { rise: capacitance, fall: capacitance },
      timing: [],
      power: [],
    }))
    return {
      name,
      area: inputs.length + 1,
      leakage: 0,
      leakageByState: [],
      powerPins: [],
      pins: [
        ...pins,
        { name: 'Y', direction: 'output', function: { op: 'not', operand: conducts(block) }, timing, power: [] },
      ],
    }
  })
  return new GateLibrary({ name: 'generated', cells }, forDelay)
}

function staticCell(name: string, block: Block, drive: number, technology: Technology): Cell {
  const inputs = Array.from({ length: blockSize(block) }, (_, pin) => pinName(pin))
  const gate = new GateBuilder(technology, [...inputs, 'Y'])
  const dual = (own: Block): Block =>
    typeof own === 'number' ? own : { kind: other[own.kind], parts: own.parts.map(dual) }
  gate.plane(
    'p',
    expand([{ from: 0, to: 1, label: dual(block) }]),
    'Y',
    gate.power,
    (pin) => inputs[pin],
    (stack) => drive * strengthIn(stack),
  )
  gate.plane(
    'n',
    expand([{ from: 0, to: 1, label: block }]),
    'Y',
    gate.ground,
    (pin) => inputs[pin],
    (stack) => drive * strengthIn(stack),
  )
  return gate.cell(name, inputs, ['Y'])
}

/** Returns the net of each output, and the delay by the switch model. */
export function addStaticLogic(
  builder: LogicBuilder,
  { inputCount, gates, outputs }: MappedLogic,
  offered: StaticGates,
): { nets: number[]; delay: number } {
  const unit = unitInverter(builder.technology)
  const blockOf = (at: number): Block => offered.get(gates[at].type!.cell)!
  const loads = new Float64Array(inputCount + gates.length)
  const drives: number[] = []
  for (const output of outputs) loads[output] += pinLoad(0, 1, unit)
  for (let at = gates.length - 1; at >= 0; at--) {
    drives[at] = driveFor(loads[inputCount + at] / pinLoad(0, 1, unit))
    for (const fanin of gates[at].fanins) loads[fanin] += pinLoad(blockOf(at), drives[at], unit)
  }
  const nets = Array.from({ length: inputCount }, (_, input) => input)
  const arrival = nets.map(() => 0)
  gates.forEach(({ fanins, logic, type }, at) => {
    arrival.push(
      fanins.length
        ? Math.max(...fanins.map((fanin) => arrival[fanin])) +
            gateDelay(blockOf(at), drives[at], loads[inputCount + at], unit)
        : 0,
    )
    if (!fanins.length) return nets.push(builder.constant(logic.low !== 0))
    const [discharged] = builder.conducting(
      expand([{ from: 0, to: 1, label: blockOf(at) }]),
      1,
      (pin) => nets[fanins[pin]],
    )
    const pins = {
      ...Object.fromEntries(fanins.map((fanin, pin) => [pinName(pin), nets[fanin]])),
      Y: builder.net((discharged ?? 0) ^ 1, -1),
    }
    builder.place(
      `static_${type!.cell}_${drives[at]}`,
      (name) => staticCell(name, blockOf(at), drives[at], builder.technology),
      pins,
    )
    return nets.push(pins.Y)
  })
  return {
    nets: outputs.map((output) => nets[output]),
    delay: outputs.reduce((latest, output) => Math.max(latest, arrival[output]), 0),
  }
}
