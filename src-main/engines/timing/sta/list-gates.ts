/** Every gate of a timed circuit, with the slack through it and the symbol that draws it. */
import { none } from '../../../model/design/database.ts'
import { portBits } from '../../../model/design/gate-netlist.ts'
import { shapeOf } from '../../../model/design/gate-shape.ts'
import type { GateKind, ModuleInstance, TimedGates } from '../../../model/design/timed-gates.ts'
import { evaluate } from '../../../model/logic/logic-function.ts'
import type { Circuit } from './circuit.ts'
import { findRequiredTimes, netSlack } from './required-times.ts'
import type { TimedCell } from './timed-cell.ts'
import type { Timer } from './timer.ts'

function symbolOf({ role, pins, inputCount, isSequential }: TimedCell): Pick<GateKind, 'symbol' | 'inverts' | 'shape'> {
  if (role !== 'gate') return { symbol: 'port', inverts: false }
  const { logic, floatsWhen } = pins[inputCount] ?? {}
  const isHigh = (row: number, name: string): boolean => !!((row >> pins.findIndex((pin) => pin.name === name)) & 1)
  const shape =
    logic && !floatsWhen && pins.length === inputCount + 1
      ? shapeOf((row) => evaluate(logic, (name) => isHigh(row, name)), inputCount)
      : undefined
  if (shape && shape.body !== 'mux' && shape.groups.length === inputCount && !shape.negated.length)
    return { symbol: shape.body, inverts: shape.inverts }
  return { symbol: isSequential ? 'register' : 'box', inverts: false, shape }
}

function clockPinsOf({ pins }: TimedCell): number[] {
  return [...new Set(pins.flatMap(({ arcs }) => arcs.filter(({ kind }) => kind === 'launch').map(({ from }) => from)))]
}

export function gateKind(cell: TimedCell): GateKind {
  const { name, area, pins, inputCount } = cell
  return { name, area, inputCount, pins: pins.map((pin) => pin.name), clockPins: clockPinsOf(cell), ...symbolOf(cell) }
}

function sourcesOf({ uses, design }: Circuit): Pick<TimedGates, 'modules' | 'places'> {
  const files = [...new Set(uses.flatMap(({ module }) => module.place?.file ?? []))]
  const [fileOf, lines] = [new Int32Array(design.masters.length), new Int32Array(design.masters.length)]
  for (const { module, instances } of uses)
    instances.forEach((gate, at) => {
      if (gate === none || !module.place) return
      fileOf[gate] = files.indexOf(module.place.file)
      lines[gate] = module.instances[at].line ?? 0
    })
  const modules = uses.map(({ module, prefix, nets }): ModuleInstance => ({
    path: prefix.slice(0, -1),
    name: module.name,
    ports: prefix ? [...portBits(module)].map(([name, net]) => [name, nets[net]]) : [],
    place: module.place,
  }))
  return { modules, places: { files, fileOf, lines } }
}

/** The setup slack through each net that has one, in ns. */
export function listNetSlacks(timer: Timer): [net: string, slack: number][] {
  findRequiredTimes(timer)
  const slacks = timer.design.netNames.map((name, net): [string, number] => [name, 1e9 * netSlack(timer, net)])
  return slacks.filter(([, slack]) => Number.isFinite(slack))
}

export function listGates(timer: Timer): TimedGates {
  const { design } = timer
  findRequiredTimes(timer)
  const kinds = new Map([...new Set(design.masters)].map((cell, at) => [cell, at]))
  const slack = Float32Array.from(design.masters, ({ pins, inputCount }, gate) => {
    let least = Infinity
    for (let at = 0, pin = design.firstPin[gate]; at < pins.length; at++, pin++)
      if (at < inputCount) least = timer.state.isEndpoint(pin) ? Math.min(least, timer.slack(pin)) : least
      else if (design.pinNet[pin] !== none) least = Math.min(least, netSlack(timer, design.pinNet[pin]))
    return 1e9 * least
  })
  return {
    kinds: [...kinds.keys()].map(gateKind),
    names: design.instanceNames,
    kindOf: Int32Array.from(design.masters, (cell) => kinds.get(cell)!),
    slack,
    firstPin: design.firstPin.slice(0, design.instanceCount),
    pinNet: design.pinNet.slice(0, design.pinCount),
    netNames: design.netNames,
    ...sourcesOf(timer.state.circuit),
  }
}
