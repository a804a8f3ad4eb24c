/** Checks that a netlist can be drawn in the template, and gives it the well ports that a tapless cell needs. */
import { isSignal, portWithRole, type Cell, type Transistor } from '../../../model/cells/circuit.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import type { Pitches } from './pitches.ts'

/** Above this a netlist is a block, not a cell, and the search would take hours. */
export const maxLegs = 400

export function prepareCell(cell: Cell, technology: Technology, pitches: Pitches): Cell {
  const refuse = (code: string, message: string, hint: string, transistor?: Transistor): never => {
    throw new InputError(code, message, { cell: cell.name, place: transistor?.place ?? cell.place, hint })
  }
  const microns = (length: number): string => `${length / 1000} µm`
  if (!cell.transistors.length)
    refuse('layout.no-transistors', 'it has no transistors', 'Fill, tap and tie cells come from the template')
  const [passive] = cell.resistors
  if (passive)
    refuse('layout.unsupported-device', `resistor ${passive.name} cannot be drawn`, 'Remove it, or leave this cell out')
  for (const role of ['power', 'ground'] as const) {
    const names = cell.ports.filter((port) => port.role === role).map(({ name }) => name)
    if (names.length !== 1)
      refuse(
        'layout.supplies',
        `it has ${names.length} ${role} ports${names.length ? ` (${names.join(', ')})` : ''}`,
        `The template has one ${role} rail`,
      )
  }
  const wells = {
    p: portWithRole(cell, 'nwell') ?? technology.template.ports.nwell,
    n: portWithRole(cell, 'pwell') ?? technology.template.ports.pwell,
  }
  const supplies = { p: portWithRole(cell, 'power'), n: portWithRole(cell, 'ground') }
  let legs = 0
  for (const transistor of cell.transistors) {
    const { name, polarity, bulk, length, width } = transistor
    const device = technology.devices.find((known) => known.name === transistor.device)
    if (!device)
      return refuse(
        'layout.unknown-device',
        `${name} is a ${transistor.device}, which ${technology.name} lacks`,
        'Use one of its devices',
        transistor,
      )
    if (length < device.minLength || length % technology.grid)
      refuse(
        'layout.length',
        `${name} has L = ${microns(length)}`,
        `Use at least ${microns(device.minLength)}, in steps of ${microns(technology.grid)}`,
        transistor,
      )
    if (bulk !== wells[polarity] && bulk !== supplies[polarity])
      refuse(
        'layout.bulk',
        `the bulk of ${name} is on ${bulk}`,
        `All ${polarity.toUpperCase()} transistors share one well: use ${wells[polarity]}`,
        transistor,
      )
    if ([transistor.gate, transistor.source, transistor.drain].some((net) => net === wells.n || net === wells.p))
      refuse('layout.bulk', `${name} uses a well port as a signal`, 'Connect it to the supply', transistor)
    legs += width / pitches.maxLeg[polarity === 'n' ? 0 : 1]
  }
  if (
    Math.max(legs, new Set(cell.transistors.map(({ gate, source, drain }) => [gate, source, drain].join())).size) >
    maxLegs
  )
    refuse('layout.too-large', `it needs more than ${maxLegs} gate fingers`, 'Split it into several cells')
  const used = new Set(cell.transistors.flatMap(({ gate, source, drain }) => [gate, source, drain]))
  const unused = cell.ports.find((port) => isSignal(port) && !used.has(port.name))
  if (unused) refuse('layout.unused-port', `port ${unused.name} reaches no transistor`, 'Remove the port')

  const ports = [...cell.ports]
  if (!portWithRole(cell, 'pwell')) ports.push({ name: wells.n, role: 'pwell' })
  if (!portWithRole(cell, 'nwell')) ports.push({ name: wells.p, role: 'nwell' })
  const transistors = cell.transistors.map((transistor) => ({ ...transistor, bulk: wells[transistor.polarity] }))
  return { ...cell, ports, transistors, capacitors: [] }
}
