/** The power by which sizes are compared. */
import { netlistOfModule, type GateModule } from '../../../model/design/gate-netlist.ts'
import type { Library } from '../../../model/cells/liberty.ts'
import { netlistFigures } from '../../logic/synthesis/netlist-figures.ts'

/** In farads for each pin, and in hertz. */
export interface Switching {
  wire: number
  frequency: number
}

/** In µW: leakage, and the switching of the characterised pins and their wires. */
export function pinPower(module: GateModule, library: Library, { wire, frequency }: Switching): number {
  const cells = library.cells.map((cell) => ({
    ...cell,
    pins: cell.pins.map(({ capacitance: own, ...pin }) => ({
      ...pin,
      capacitance: own && { rise: own.rise + wire, fall: own.fall + wire },
    })),
  }))
  return netlistFigures(netlistOfModule(module), { ...library, cells }, frequency).power
}
