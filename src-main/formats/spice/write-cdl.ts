/** Writes flat cells as CDL, for LVS: M devices under the names that the foundry's decks know. */
import type { Cell } from '../../model/cells/circuit.ts'
import type { Technology } from '../../model/technology/technology.ts'
import { writeSpice } from './write-spice.ts'

export function writeCdl(cells: Cell[], technology: Technology): string {
  const names = technology.handOff?.cdlDevices ?? {}
  const devices = Object.fromEntries(
    technology.devices.map(({ name }) => [name, { element: 'M' as const, model: names[name] ?? name }]),
  )
  // CDL has no options: its readers take a plain number for microns.
  return writeSpice(cells, { ...technology, simulation: { ...technology.simulation, devices } })
    .replace(/^\.option scale=.*$/m, '*.SCALE MICRON')
    .replace(/^\.(subckt|ends)/gm, (keyword) => keyword.toUpperCase())
}
