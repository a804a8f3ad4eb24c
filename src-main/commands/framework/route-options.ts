/** The options of place and route. */
import { z } from 'zod'
import { described, type CommonOptions } from './command.ts'
import { designEndings } from './design-options.ts'
import { placeOptions } from './place-options.ts'

/** Those that `build --route` has too. */
export const macroOptions = {
  outline: described(z.string().optional(), "the die, pins and supply straps to keep: a macro's LEF, or a DEF", {
    placeholder: 'LEF|DEF',
    endings: ['lef', 'def', 'gz'],
  }),
  utilization: described(
    z.number().positive().optional(),
    "the cells' share of a new core (0.7); a DEF file keeps its own rows and placement without this or --aspect",
    { placeholder: 'U' },
  ),
  aspect: placeOptions.aspect,
  topLayer: described(z.string().optional(), 'the highest metal to use; without it, all but a much coarser last one', {
    placeholder: 'NAME',
  }),
  strapPitch: described(
    z.number().min(10).max(2000).default(120),
    'from one new strap of a supply to the next, in µm',
    {
      placeholder: 'UM',
    },
  ),
  tapDistance: placeOptions.tapDistance,
  decaps: described(z.boolean().default(true), 'fill the gaps with decoupling capacitors where they fit'),
}

export const routeOptions = {
  design: described(
    z.array(z.string()).min(1).optional(),
    'a logic design, a netlist of cells or a DEF file; without it, the current design of --project',
    { placeholder: 'DESIGN|DEF', endings: ['def', ...designEndings] },
  ),
  top: placeOptions.top,
  lef: placeOptions.lef,
  gds: placeOptions.gds,
  liberty: placeOptions.liberty,
  sdc: described(placeOptions.sdc, 'the constraints that the routed block must meet', {
    placeholder: 'FILE',
    endings: ['sdc', 'tcl'],
  }),
  period: described(
    z.number().positive().optional(),
    'in place of --sdc, the period of one clock for all registers and ports, in ns',
    {
      placeholder: 'NS',
    },
  ),
  ...macroOptions,
}

export type RouteRequest = z.output<z.ZodObject<typeof routeOptions>> & CommonOptions
export type MacroRequest = z.output<z.ZodObject<typeof macroOptions>>
