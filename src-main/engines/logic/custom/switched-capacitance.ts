/** The capacitance that custom logic charges in a cycle of random inputs, by the switch model. Glitches are not counted. */
import { countOnes } from '../../../model/bits.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { Random } from '../../../model/random.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import type { BuiltLogic } from './logic-builder.ts'

const words = 32

/** In farads, by net. */
function netCapacitances({ transistors }: Cell, { switchModel, devices }: Technology): Map<string, number> {
  const total = new Map<string, number>()
  const add = (net: string, attofarads: number): unknown => total.set(net, (total.get(net) ?? 0) + 1e-18 * attofarads)
  for (const { device, gate, drain, source, width, length } of transistors) {
    add(gate, (switchModel.gateCapacitance * width * length) / devices.find(({ name }) => name === device)!.minLength)
    for (const net of [drain, source]) add(net, switchModel.junctionCapacitance * width)
  }
  return total
}

/** A node inside a stack swings about half as far as one that drives gates. Both switch with the cell's outputs. */
function innerCapacitance(cell: Cell, byNet: Map<string, number>): number {
  const inner = [...byNet].filter(([net]) => !cell.ports.some(({ name }) => name === net))
  return inner.reduce(
    (sum, [net, value]) => sum + value * (cell.transistors.some(({ gate }) => gate === net) ? 1 : 0.5),
    0,
  )
}

export function switchedCapacitance(
  { logic, aig, literals }: BuiltLogic,
  technology: Technology,
  random: Random,
): { logic: number; clock: number } {
  const values = aig.simulate(words, () => random.below(2 ** 32))
  const rises = literals.map((literal, net) => {
    const high =
      values
        .subarray((literal >> 1) * words, ((literal >> 1) + 1) * words)
        .reduce((sum, word) => sum + countOnes(word ^ -(literal & 1)), 0) /
      (32 * words)
    return logic.rest[net] < 0 ? high * (1 - high) : Math.abs(high - logic.rest[net])
  })
  const byNet = logic.cells.map((cell) => netCapacitances(cell, technology))
  const inner = logic.cells.map((cell, at) => innerCapacitance(cell, byNet[at]))
  const clocks = new Set(logic.clockNets)
  const total = { logic: 0, clock: 0 }
  for (const { cell, pins } of logic.instances) {
    const outputs = logic.cells[cell].ports.filter(({ role }) => role === 'output').map(({ name }) => name)
    for (const [pin, net] of Object.entries(pins)) {
      const own = outputs.includes(pin) ? inner[cell] / outputs.length : 1e-15 * technology.switchModel.wireCapacitance
      total[clocks.has(net) ? 'clock' : 'logic'] += rises[net] * (byNet[cell].get(pin)! + own)
    }
  }
  return total
}
