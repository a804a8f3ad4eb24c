/** The shapes of every net and transistor of a layout, under the netlist's names where one is given and matches. */
import { adoptNames, checkLvs } from '../../../engines/cells/verification/lvs.ts'
import { extractCircuit } from '../../../engines/cells/verification/extract-circuit.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { Layout, Rect } from '../../../model/geometry.ts'
import type { Technology } from '../../../model/technology/technology.ts'

export interface LayoutNets {
  /** Without their wells. */
  nets: { name: string; shapes: Layout['shapes'] }[]
  /** `transistors` are those of the netlist that lie between the same nets. */
  fingers: { box: Rect; transistors: string[] }[]
}

export default function run({
  layout,
  cell,
  technology,
}: {
  layout: Layout
  cell?: Cell
  technology: Technology
}): LayoutNets {
  const extracted = extractCircuit(layout, technology)
  if (cell) adoptNames(extracted, checkLvs(extracted, cell, technology, { unevenFingers: true }).netNames)
  const names = extracted.nets.map(({ name }) => name)
  const key = (polarity: string, gate: string, ...ends: string[]): string =>
    JSON.stringify([polarity, gate, ends.sort()])
  const alike = Map.groupBy(cell?.transistors ?? [], (own) => key(own.polarity, own.gate, own.drain, own.source))
  const nets = extracted.nets.map(({ name, shapes }) => ({
    name,
    shapes: Object.fromEntries(Object.entries(shapes).filter(([layer]) => layer !== technology.frontEnd.nwell)),
  }))
  return {
    nets: nets.filter(({ shapes }) => Object.keys(shapes).length),
    fingers: extracted.devices.map(({ box, polarity, gate, drain, source }) => ({
      box,
      transistors: alike.get(key(polarity, names[gate], names[drain], names[source]))?.map(({ name }) => name) ?? [],
    })),
  }
}
