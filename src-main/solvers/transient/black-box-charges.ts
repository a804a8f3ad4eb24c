/**
 * The terminal charges of a device whose inner nodes cannot be taken out. Small-signal capacitances are measured at the
 * middle of each step of the grid and summed: from copy to copy, along the drain at zero gate bias, and along the gate.
 */
import type { DeviceCard } from '../../model/cells/device-card.ts'
import { instanceLine, modelLines } from '../spice/device-lines.ts'
import { runNative } from '../spice/native-ngspice.ts'
import { vectorOf } from '../spice/ngspice.ts'
import type { Sweep, Terminals } from './sample-device.ts'

/** Low enough for a transistor to be quasi-static. */
const frequency = 1e6
const terminals = ['gate', 'drain', 'bulk'] as const

const middles = (points: ArrayLike<number>): number[] =>
  Array.from({ length: points.length - 1 }, (_, at) => (points[at] + points[at + 1]) / 2)

export async function blackBoxCharges(
  card: DeviceCard,
  temperature: number,
  { gates, drains, copies }: Sweep,
): Promise<Terminals[]> {
  const sign = card.polarity === 'n' ? 1 : -1
  const lines = ['* Cellwright', modelLines([card]), `.option temp=${temperature}`]
  /** A device of its own, on which one terminal carries the signal. Drain and bulk rest on the named nodes. */
  const probe = (name: string, excited: string, gate: number, drain: string, bulk: string, copy: number): void => {
    const source = (terminal: string, base: string, level = 0): string =>
      `v${terminal}${name} ${terminal}${name} ${base} dc ${level} ac ${+(terminal === excited)}`
    const nodes = [`drain${name}`, `gate${name}`, '0', `bulk${name}`]
    lines.push(instanceLine(name, nodes, card, 0, copies[copy].junction))
    lines.push(source('gate', '0', sign * gate), source('drain', drain), source('bulk', bulk))
    lines.push(`.save ${terminals.map((terminal) => `i(v${terminal}${name})`).join(' ')}`)
  }
  middles(gates).forEach((gate, at) => probe(`g${at}`, 'gate', gate, 'd', 'b', 0))
  const hasJunctions = copies.some(({ junction }) => junction)
  const drainProbe = (copy: number): string => `d${hasJunctions ? copy : 0}`
  for (const copy of hasJunctions ? copies.keys() : [0]) probe(drainProbe(copy), 'drain', 0, 'dm', 'b', copy)
  probe('b', 'bulk', 0, 'd', 'bm', 0)
  lines.push(...['d', 'dm', 'b', 'bm'].map((node) => `vat${node} ${node} 0 0`), '.end\n')

  const before = (points: ArrayLike<number>, at: number): number => points[Math.max(0, at - 1)]
  const bodies = copies.map(({ body }) => body)
  const steps = bodies.flatMap((body, copy) =>
    Array.from(drains, (drain, row) => {
      const levels = {
        d: drain,
        dm: (drain + before(drains, row)) / 2,
        b: -body,
        bm: -(body + before(bodies, copy)) / 2,
      }
      const changes = Object.entries(levels).map(([node, level]) => `alter vat${node} ${sign * level}`)
      return [...changes, `ac lin 1 ${frequency} ${frequency}`]
    }),
  )
  const plots = await runNative(card.blackBox!.program, lines.join('\n'), steps)

  const results = copies.map(() => ({}) as Terminals)
  const zero = gates.indexOf(0)
  for (const terminal of terminals) {
    let start = 0
    results.forEach((result, copy) => {
      const capacitance = (row: number, name: string): number =>
        -vectorOf(plots[copy * drains.length + row], `i(v${terminal}${name}) imaginary`)[0] / (2 * Math.PI * frequency)
      const charges = (result[terminal] = new Float64Array(gates.length * drains.length))
      let anchor = (start -= capacitance(0, 'b') * (bodies[copy] - before(bodies, copy)))
      drains.forEach((drain, row) => {
        anchor += capacitance(row, drainProbe(copy)) * (drain - before(drains, row))
        const sums = [0]
        for (let at = 1; at < gates.length; at++)
          sums.push(sums[at - 1] + capacitance(row, `g${at - 1}`) * (gates[at] - gates[at - 1]))
        sums.forEach((sum, at) => (charges[row * gates.length + at] = anchor + sum - sums[zero]))
      })
    })
  }
  return results
}
