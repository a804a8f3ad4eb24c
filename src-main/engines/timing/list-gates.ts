/** Every gate of a timed circuit, with the slack through it and the symbol that draws it. */
import { evaluate } from '../../model/logic-function.ts'
import type { GateKind, TimedGates } from '../../model/timed-gates.ts'
import { findRequiredTimes, netSlack } from './required-times.ts'
import type { TimedCell } from './timed-cell.ts'
import type { Timer } from './timer.ts'
import { none } from './timing-graph.ts'

const mostSymbolInputs = 6

function symbolOf({ role, pins, inputCount, isSequential }: TimedCell): Pick<GateKind, 'symbol' | 'inverts'> {
  const { logic, floatsWhen } = pins[inputCount] ?? {}
  if (role !== 'gate') return { symbol: 'port', inverts: false }
  if (logic && !floatsWhen && pins.length === inputCount + 1 && inputCount > 0 && inputCount <= mostSymbolInputs) {
    const inputs = pins.slice(0, inputCount).map(({ name }) => name)
    const rows = Array.from({ length: 2 ** inputCount }, (_, row) => inputs.filter((_pin, at) => (row >> at) & 1))
    const inverts = evaluate(logic, () => false)
    const shapes = {
      and: (high: number) => high === inputCount,
      or: (high: number) => high > 0,
      xor: (high: number) => high % 2 === 1,
    }
    for (const symbol of ['and', 'or', 'xor'] as const)
      if (
        rows.every((high) => evaluate(logic, (pin) => high.includes(pin)) === (shapes[symbol](high.length) !== inverts))
      )
        return { symbol: inputCount > 1 ? symbol : 'buffer', inverts }
  }
  return { symbol: isSequential ? 'register' : 'box', inverts: false }
}

export function listGates(timer: Timer): TimedGates {
  const { graph } = timer
  findRequiredTimes(timer)
  const kinds = new Map([...new Set(graph.cells)].map((cell, at) => [cell, at]))
  const slack = Float32Array.from(graph.cells, ({ inputCount }, gate) => {
    const slacks = graph.pinsOf(gate).map((pin, at) => {
      if (at < inputCount) return graph.isEndpoint(pin) ? timer.slack(pin) : Infinity
      return graph.pinNet[pin] === none ? Infinity : netSlack(timer, graph.pinNet[pin])
    })
    return 1e9 * Math.min(...slacks)
  })
  return {
    kinds: [...kinds.keys()].map((cell) => {
      const { name, area, pins, inputCount } = cell
      return { name, area, inputCount, pins: pins.map((pin) => pin.name), ...symbolOf(cell) }
    }),
    names: graph.gateNames,
    kindOf: Int32Array.from(graph.cells, (cell) => kinds.get(cell)!),
    slack,
    firstPin: Int32Array.from(graph.firstPin),
    pinNet: Int32Array.from(graph.pinNet),
    netNames: graph.netNames,
  }
}
