/** Decides how many legs each transistor gets, and how wide they are. */
import { portWithRole, type Cell, type Transistor } from '../../model/circuit.ts'
import { numberNets, type FoldedCell, type Leg } from './legs.ts'
import type { Pitches } from './pitches.ts'

export function foldIntoLegs(cell: Cell, pitches: Pitches): FoldedCell {
  const nets = numberNets(cell, portWithRole(cell, 'ground')!, portWithRole(cell, 'power')!)
  const groups = Map.groupBy(cell.transistors, (t: Transistor) =>
    [t.device, t.length, t.gate, ...[t.source, t.drain].sort()].join(' '),
  )
  const legs = [...groups.values()].flatMap((fingers): Leg[] => {
    const [t] = fingers
    const total = fingers.reduce((sum, finger) => sum + finger.width, 0)
    const count = Math.ceil(total / pitches.maxLeg[t.polarity === 'n' ? 0 : 1])
    const width = Math.round(total / count / pitches.grid) * pitches.grid
    return Array.from({ length: count }, () => ({
      transistor: t.name,
      polarity: t.polarity,
      device: t.device,
      gate: nets.indexOf(t.gate),
      source: nets.indexOf(t.source),
      drain: nets.indexOf(t.drain),
      width,
      length: t.length,
    }))
  })
  return { name: cell.name, nets, ports: cell.ports, legs, ground: 0, power: 1 }
}
