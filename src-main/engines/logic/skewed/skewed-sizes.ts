/** The sizes of a skewed gate, and its delays by the technology's switch model. */
import type { Polarity } from '../../../model/cells/circuit.ts'
import type { UnitInverter } from '../../cells/networks/unit-inverter.ts'
import { isHeldByOne, type SkewedGate } from './skew-directions.ts'

/** How much further than usual the P/N ratio leans towards the evaluating side. */
export const skewValues = [1.5, 2.5, 4]

export interface Sizing {
  skew: number
  clocked: boolean
}

type Shape = Pick<SkewedGate, 'kind' | 'rest' | 'fanins'>

export const evaluatingSide = ({ rest }: Shape): Polarity => (rest ? 'n' : 'p')

/** Transistors in series on a side. The clock's is in series on the evaluating side, and in parallel on the other. */
export function stackOf(gate: Shape, side: Polarity, clocked: boolean): number {
  const logic = (gate.kind === 'nand') === (side === 'n') ? gate.fanins.length : 1
  return logic + Number(clocked && side === evaluatingSide(gate))
}

/** In unit inverters. The precharging side is not made wider for its stack: it has half a cycle. */
export function strengthOf(gate: Shape, side: Polarity, { skew, clocked }: Sizing, unit: UnitInverter): number {
  const wanted =
    side === evaluatingSide(gate) ? Math.sqrt((skew * stackOf(gate, side, clocked)) / 1.5) : 1 / Math.sqrt(skew)
  return Math.max(unit.leastStrength[side], wanted)
}

export function inputCapacitance(gate: Shape, sizing: Sizing, unit: UnitInverter): number {
  return unit.gate.n * strengthOf(gate, 'n', sizing, unit) + unit.gate.p * strengthOf(gate, 'p', sizing, unit)
}

export function delaysOf(
  gate: Shape,
  sizing: Sizing,
  load: number,
  unit: UnitInverter,
): { evaluate: number; precharge: number } {
  const fast = evaluatingSide(gate)
  const slow = fast === 'n' ? 'p' : 'n'
  const [strong, weak] = [strengthOf(gate, fast, sizing, unit), strengthOf(gate, slow, sizing, unit)]
  const pins = gate.fanins.length
  const [onFast, onSlow] = isHeldByOne(gate) ? [1 + (pins - 1) / 2, pins] : [pins, 1 + (pins - 1) / 2]
  const total =
    load + unit.junction[fast] * strong * onFast + unit.junction[slow] * weak * (onSlow + Number(sizing.clocked))
  return {
    evaluate: (unit.resistance[fast] * stackOf(gate, fast, sizing.clocked) * total) / strong,
    precharge: (unit.resistance[slow] * (sizing.clocked ? 1 : stackOf(gate, slow, false)) * total) / weak,
  }
}
