/** The options of block placement. */
import { z } from 'zod'
import { libertyEndings } from './cell-options.ts'
import { described, type CommonOptions } from './command.ts'
import { designEndings, designOptions } from './design-options.ts'

export const placeOptions = {
  design: described(
    z.array(z.string()).min(1).optional(),
    "a logic design, a netlist of cells, a DEF file, or a Bookshelf .aux file; without it, the project's current design",
    { placeholder: 'DESIGN|DEF|AUX', endings: ['def', 'aux', ...designEndings] },
  ),
  top: designOptions.top,
  lef: described(
    z.array(z.string()).optional(),
    'the cells and the technology; without it, the files beside --liberty or the DEF, or else generated cells',
    { endings: ['lef', 'tlef', 'gz'] },
  ),
  gds: described(z.array(z.string()).optional(), "the cells' masks; without it, the file beside each LEF", {
    endings: ['gds'],
  }),
  liberty: described(z.array(z.string()).min(1).optional(), 'the cells to map onto, and to time the result with', {
    placeholder: 'LIB',
    endings: libertyEndings,
  }),
  flipOnly: described(z.boolean().default(false), 'change orientations, and move no cell'),
  utilization: described(
    z.number().positive().optional(),
    "the cells' share of a new core (0.7); a DEF file keeps its own rows without this or --aspect",
    { placeholder: 'U' },
  ),
  aspect: described(z.number().min(0.01).max(100).optional(), 'the height of a new core over its width (1)', {
    placeholder: 'R',
  }),
  sitesPerPin: described(
    z.number().min(0).max(10).optional(),
    'spread the cells for a router, up to this many sites for each pin (2 in new rows, or else 0)',
  ),
  tapDistance: described(
    z.number().min(0).default(14),
    'the farthest that a point of a new row may be from a well tap, in µm; 0 for no taps',
    { placeholder: 'UM' },
  ),
  fill: described(z.boolean().default(true), 'put fill cells in the gaps of new rows, and of rows that had them'),
  sdc: described(z.array(z.string()).min(1).optional(), 'the constraints that the placed block must meet', {
    placeholder: 'FILE',
    endings: ['sdc', 'tcl'],
  }),
  period: described(z.number().positive().default(10), 'the clock period for the slacks without --sdc, in ns', {
    placeholder: 'NS',
  }),
  wireCapacitance: described(z.number().min(0).default(0.2), 'in fF/µm', { placeholder: 'C' }),
  wireResistance: described(z.number().min(0).default(1), 'in Ω/µm', { placeholder: 'R' }),
}

export type PlaceRequest = z.output<z.ZodObject<typeof placeOptions>> & CommonOptions & { design: string[] }
