/** The options that the commands on transistor netlists share. */
import { z } from 'zod'
import { preferences } from '../../model/cells/cell-layout.ts'
import { described } from './command.ts'

export const spiceEndings = ['spice', 'sp', 'spi', 'cir', 'cdl', 'net', 'scs', 'gz']
export const libertyEndings = ['lib', 'gz']

export const driveOption = described(
  z.number().min(0.5).max(32).optional(),
  'size the gate of an expression by logical effort, to drive like so many unit inverters; without it, every transistor is of unit size',
)

export const fileOptions = {
  netlist: described(
    z.array(z.string()).min(1),
    'SPICE or CDL files with the cells as subcircuits, or gates such as "aoi: !(a*b + c)"',
    {
      placeholder: 'NETLIST',
      endings: spiceEndings,
    },
  ),
  cells: described(z.array(z.string()).optional(), 'only these cells; * and ? match any text', { placeholder: 'A,B' }),
}

export const netlistOptions = { ...fileOptions, drive: driveOption }

export const layoutOptions = {
  rows: described(z.int().min(1).max(4).default(1), 'the height of each cell in rows, from 1 to 4'),
  flex: described(z.number().min(0).max(0.5).default(0), "how far a transistor's width may move, as a fraction"),
  prefer: described(
    z.enum(preferences).default('routability'),
    "routability keeps the block router's metal free; width spends it to save sites",
  ),
  constraints: described(z.string().optional(), 'the places of pins, the order of transistors, layers and widths', {
    endings: ['json'],
  }),
}

export function fillersOption(byDefault: boolean): z.ZodDefault<z.ZodBoolean> {
  return described(z.boolean().default(byDefault), 'add tie, fill, tap, decap and diode cells')
}

export const timingOptions = {
  engine: described(z.enum(['fast', 'ngspice']).default('fast'), 'the simulator; fast is spot-checked against ngspice'),
  models: described(z.array(z.string()).optional(), 'device models, in place of those under PDK_ROOT or built in', {
    endings: [...spiceEndings, 'lib', 'ngspice'],
  }),
  corner: described(z.string().optional(), "the process corner, such as ss; without it, the technology's nominal one", {
    placeholder: 'NAME',
  }),
  voltage: described(z.number().optional(), 'the supply in volts', { placeholder: 'V' }),
  temperature: described(z.number().optional(), 'in °C', { placeholder: 'C' }),
  like: described(z.string().optional(), 'take index grids and thresholds from this Liberty file', {
    placeholder: 'LIB',
    endings: libertyEndings,
  }),
}

/** For the commands whose result is a library. */
export const libraryOptions = {
  ...timingOptions,
  corners: described(
    z.array(z.string()).min(1).max(64).optional(),
    'corners such as tt_025C_1v80,ss_100C_1v60; each gets a Liberty file, and the first is also cells.lib',
    { placeholder: 'A,B' },
  ),
  supplies: described(
    z.array(z.string()).optional(),
    'the volts of power ports below the main supply, for level shifters',
    {
      placeholder: 'PORT=V',
    },
  ),
  pinCapacitance: described(
    z.enum(['full-swing', 'half-swing']).default('full-swing'),
    "full-swing agrees best with simulation; half-swing is like sky130's own Liberty",
  ),
  ccs: described(z.boolean().default(false), 'add current-source (CCS) timing tables'),
  simulator: described(z.string().min(1).optional(), 'your own ngspice, which then reads the device models itself', {
    placeholder: 'PATH',
  }),
}

export type NetlistOptions = z.output<z.ZodObject<typeof netlistOptions>>
export type TimingOptions = z.output<z.ZodObject<typeof timingOptions>> &
  Partial<z.output<z.ZodObject<typeof libraryOptions>>>
