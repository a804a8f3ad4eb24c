import { z } from 'zod'
import { netlistOptions } from './framework/cell-options.ts'
import { defineCommand, described } from './framework/command.ts'

export default defineCommand({
  summary: 'Check any GDS against the design rules and a netlist',
  positional: ['gds'],
  options: {
    gds: described(z.array(z.string()).min(1), 'the layouts', { placeholder: 'GDS', endings: ['gds', 'gds2', 'gz'] }),
    ...netlistOptions,
    widthTolerance: described(
      z.number().min(0).max(1).default(0.01),
      "how far a transistor's width may be from the netlist's, as a fraction",
    ),
  },
  reference: {
    writes: 'markers.json, and markers.lyrdb for the marker browser of KLayout',
    json: '`cells[]`: `name`, `status`, `drc[]` (`rule`, `name`, `kind`, `layer`, `message`, `box`), `lvs` (true when the layout is the netlist), `lvsProblems[]`. `unchecked[]`: structures that are in no netlist',
    example: 'cells/cells.gds --netlist cells/cells.spice',
  },
  async run(options, context) {
    const { verifyLayouts } = await import('./steps/cells/verify-layouts.ts')
    return verifyLayouts(options, context)
  },
})
