import { z } from 'zod'
import { spiceEndings, timingOptions } from './framework/cell-options.ts'
import { defineCommand, described } from './framework/command.ts'
import { cellLibraryEndings, designEndings, designOptions } from './framework/design-options.ts'

const file = (description: string, endings: string[], placeholder = 'FILE'): z.ZodOptional<z.ZodString> =>
  described(z.string().optional(), description, { placeholder, endings: [...endings, 'gz'] })

const files = (description: string, endings: string[]): z.ZodOptional<z.ZodArray<z.ZodString>> =>
  described(z.array(z.string()).min(1).optional(), description, { endings: [...endings, 'gz'] })

export default defineCommand({
  summary: 'Check the timing of a mapped design, or of transistors and their dynamic nodes',
  positional: ['design'],
  options: {
    ...designOptions,
    design: described(
      z.array(z.string()).min(1).optional(),
      "a mapped design, or a SPICE or CDL netlist of transistors; without it, the project's current design",
      {
        placeholder: 'DESIGN',
        endings: [...new Set([...designEndings, ...spiceEndings])],
      },
    ),
    liberty: described(
      z.array(z.string()).min(1).optional(),
      "the design's cells; libraries of the same cells are corners",
      {
        placeholder: 'LIB',
        endings: cellLibraryEndings,
      },
    ),
    sdc: files(
      'the constraints, read in order; without them, one ideal clock of --period times all registers and ports',
      ['sdc', 'tcl'],
    ),
    period: described(z.number().positive().default(10), 'the clock period without --sdc, in ns', {
      placeholder: 'NS',
    }),
    spef: files(
      "extracted wires, where files of the same nets are corners; without them, those of --placement or of the library's wire load model",
      ['spef'],
    ),
    placement: file('estimate wires from where this DEF file puts the cells', ['def'], 'DEF'),
    wireCapacitance: described(z.number().min(0).default(0.2), 'with --placement, in fF/µm', { placeholder: 'C' }),
    wireResistance: described(z.number().min(0).default(1), 'with --placement, in Ω/µm', { placeholder: 'R' }),
    sdf: described(z.boolean().default(false), 'also write the delays and checks as SDF'),
    paths: described(z.int().min(0).default(10), 'the worst paths to report, for setup and again for hold'),
    to: described(z.array(z.string()).optional(), 'report the paths to these endpoints first', { placeholder: 'A,B' }),
    resize: described(z.array(z.string()).optional(), 'time these gates as other cells of the same function', {
      placeholder: 'INSTANCE=CELL',
    }),
    cellNetlist: described(
      z.array(z.string()).optional(),
      "SPICE or CDL of the library's cells, so that the window can descend to their transistors",
      { placeholder: 'NETLIST', endings: spiceEndings },
    ),
    models: timingOptions.models,
    corner: timingOptions.corner,
    voltage: timingOptions.voltage,
    temperature: timingOptions.temperature,
  },
  reference: {
    writes:
      'timing.rpt, design.sdf with `--sdf` (design__CORNER.sdf for each of several corners), resized.v with `--resize`, and a SPICE deck for each failing check of a dynamic node',
    json: '`worstSlack`, `totalNegativeSlack`, `worstHoldSlack`, `totalNegativeHoldSlack`, `worstPulseSlack`; `endpoints[]`: `name`, `setupSlack`, `holdSlack` (null where unchecked), and with several corners `setupCorner` and `holdCorner`; `corners[]`: `name`, `files`, and the five figures; `unconstrained[]`, `paths[]`, `pulses[]`, `limits[]`, `loops[]`, `clocks[]`, `dynamicNodes[]` and `heldNodes[]` (`net`, `kind`, `clock`, `devices`, `checks[]`: `kind`, `margin`, `input`, `window`, `repair`, `path`, `deck`), `problems[]`',
    example: 'resources/examples/timed/alu.v --liberty resources/examples/timed/cells.lib.gz --period 8 -o alu',
  },
  async run(options, context) {
    const { design } = options
    if (design?.every((path) => /\.(spice|spi?|cir|cdl|net|scs)(\.gz)?$/i.test(path)))
      return (await import('./steps/timing/time-netlist.ts')).timeNetlist({ ...options, design }, context)
    const { timeFiles } = await import('./steps/timing/time-files.ts')
    return timeFiles(options, context)
  },
})
