/** The technologies that ship with Cellwright. */
import gf180mcu from '../../../resources/technologies/gf180mcu.json' with { type: 'json' }
import gf180mcuHandOff from '../../../resources/technologies/gf180mcu.hand-off.json' with { type: 'json' }
import gf180mcuParasitics from '../../../resources/technologies/gf180mcu.parasitics.json' with { type: 'json' }
import gf180mcuSimulation from '../../../resources/technologies/gf180mcu.simulation.json' with { type: 'json' }
import sky130 from '../../../resources/technologies/sky130.json' with { type: 'json' }
import sky130HandOff from '../../../resources/technologies/sky130.hand-off.json' with { type: 'json' }
import sky130Parasitics from '../../../resources/technologies/sky130.parasitics.json' with { type: 'json' }
import sky130Simulation from '../../../resources/technologies/sky130.simulation.json' with { type: 'json' }
import { technologySchema, type Technology } from '../../model/technology/technology.ts'

const files = {
  sky130: { ...sky130, parasitics: sky130Parasitics, simulation: sky130Simulation, handOff: sky130HandOff },
  gf180mcu: { ...gf180mcu, parasitics: gf180mcuParasitics, simulation: gf180mcuSimulation, handOff: gf180mcuHandOff },
}

export type BuiltInName = keyof typeof files
export const builtInNames = Object.keys(files) as BuiltInName[]

export function builtInTechnology(name: BuiltInName): Technology {
  return technologySchema.parse(files[name])
}
