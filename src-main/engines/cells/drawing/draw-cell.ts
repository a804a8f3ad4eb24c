/** From a routing on the grid to finished masks. */
import { isSignal } from '../../../model/circuit.ts'
import type { Technology } from '../../../model/technology.ts'
import type { FoldedCell } from '../legs.ts'
import type { Negotiation } from '../routing/negotiation.ts'
import { assemble, type Drawing } from './assemble.ts'
import { mendNotches } from './notches.ts'
import { enlargePins, multiplyContacts } from './reinforce.ts'
import { Wiring } from './wiring.ts'

export interface Finish {
  moreContacts: boolean
  largerPins: boolean
}

export function drawCell(cell: FoldedCell, routing: Negotiation, technology: Technology, finish: Finish): Drawing {
  const { grid, routes, frame } = routing
  const wiring = new Wiring(frame, technology)
  for (const route of routes) if (route) wiring.addRoute(route, grid)
  if (finish.moreContacts)
    for (const { contacts } of routes)
      for (const [terminal, cut] of contacts)
        if (terminal.kind === 'junction') multiplyContacts(wiring, terminal.junction, grid.rectOf(cut))
  if (finish.largerPins) enlargePins(wiring)
  mendNotches(wiring, grid.footprints.layers.slice(0, 3))
  const drawable = cell.ports.filter((port) => !isSignal(port) || wiring.access.has(cell.nets.indexOf(port.name)))
  return assemble(cell.name, drawable, cell.nets, wiring)
}
