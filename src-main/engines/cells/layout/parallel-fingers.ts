/** Finds the fingers of a netlist that are one transistor. */
import type { Transistor } from '../../../model/cells/circuit.ts'

/** Groups fingers of the same device, length and gate that lie between the same two nets. */
export function parallelFingers(transistors: Transistor[], ofAnyLength = false): Transistor[][] {
  const key = ({ polarity, device, length, gate, bulk, source, drain }: Transistor): string =>
    JSON.stringify([polarity, device, ofAnyLength || length, gate, bulk, ...[source, drain].sort()])
  return [...Map.groupBy(transistors, key).values()]
}

export function totalWidth(fingers: Transistor[]): number {
  return fingers.reduce((sum, finger) => sum + finger.width, 0)
}
