/** What holds without an SDC file: one ideal clock, with inputs that change and outputs that are due at its rising edge. */
import { none } from '../../../model/design/database.ts'
import {
  everyCorner,
  idealClock,
  noConstraints,
  portConstraints,
  type TimingConstraints,
} from '../../../model/timing/timing-constraints.ts'
import type { Circuit } from './circuit.ts'

/** The clock starts at the inputs that reach a register's clock pin through cells of one input, or through clock gates. */
export function defaultConstraints({ design, inputs, outputs }: Circuit, period: number): TimingConstraints {
  const clockNets = new Set<number>()
  const addClockPins = (gate: number, pins: number[]): void =>
    pins.forEach((pin) => clockNets.add(design.pinNet[design.firstPin[gate] + pin]))
  design.masters.forEach(({ pins, isSequential }, gate) => {
    if (!isSequential) return
    addClockPins(
      gate,
      pins.flatMap(({ checks }) => checks.map(({ clockPin }) => clockPin)),
    )
    addClockPins(
      gate,
      pins.flatMap(({ arcs }) => arcs.filter(({ kind }) => kind === 'launch').map(({ from }) => from)),
    )
  })
  clockNets.delete(none)
  const derived: string[] = []
  for (const net of clockNets)
    for (const driver of net === none ? [] : design.driversOf(net)) {
      const { after, arcs } = design.pinOf(driver)
      if (after.length === 1 && arcs[0].kind === 'logic') addClockPins(design.pinInstance[driver], after)
      else if (after.length) derived.push(design.pinName(driver))
    }
  const isClock = (name: string): boolean => clockNets.has(design.pinNet[inputs.get(name)!])
  const sources = [
    ...[...inputs.keys()].filter(isClock).map((name) => ({ kind: 'port' as const, name })),
    // Behind other logic or a register, the same clock is taken to start anew.
    ...derived.map((name) => ({ kind: 'pin' as const, name })),
  ]
  const constraints = noConstraints()
  constraints.clocks.push(idealClock('clock', period, sources))
  const atEdge = [{ clock: 'clock', clockEdge: 0, delay: everyCorner(0) }]
  for (const name of inputs.keys()) if (!isClock(name)) portConstraints(constraints, name).inputDelays = atEdge
  for (const name of outputs.keys()) portConstraints(constraints, name).outputDelays = atEdge
  return constraints
}
